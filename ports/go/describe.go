package wide

import (
	"go/token"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"example.com/wide/internal/tree"
)

// describe reads the members of an error's envelope (SPEC 5.1).
func describe(err error, stacks bool) (d tree.Description) {
	var stack []uintptr
	switch e := err.(type) {
	case *Error:
		stack = e.stack
		d = tree.Description{
			Name: "WideError", Message: e.Message, Status: e.status(), Code: e.Code, Why: e.Why, Fix: e.Fix,
			Link: e.Link, Data: e.Data, Cause: e.Cause, Internal: e.Internal,
		}
	case *recovered:
		stack = e.stack
		if inner, ok := e.value.(error); ok && !tree.IsNil(inner) {
			d = describe(inner, stacks)
		} else {
			d = tree.Description{NonError: true, Value: e.value}
		}
	default:
		d = describeForeign(err)
	}
	if stacks && d.Stack == "" {
		d.Stack = formatStack(stack)
	}
	return d
}

func describeForeign(err error) tree.Description {
	d := tree.Description{Name: "Error", Message: err.Error(), Internal: Fields{}}
	t := reflect.TypeOf(err)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if name, _, _ := strings.Cut(t.Name(), "["); token.IsExported(name) {
		d.Name = name
	}
	switch e := err.(type) {
	case interface{ Unwrap() error }:
		d.Cause = e.Unwrap()
	case interface{ Unwrap() []error }:
		d.Errors = e.Unwrap()
	}
	for name, value := range tree.PublicFields(err) {
		if !place(&d, strings.ToLower(name), value) {
			d.Internal[name] = value
		}
	}
	return d
}

// place puts an error's field where the envelope has room for it, and reports whether it did.
func place(d *tree.Description, name string, value any) bool {
	switch value := value.(type) {
	case nil:
		return true
	case error:
		isLogged := func(other error) bool { return sameError(value, other) }
		return isLogged(d.Cause) || slices.ContainsFunc(d.Errors, isLogged)
	case []error:
		return slices.EqualFunc(value, d.Errors, sameError)
	}
	v := reflect.ValueOf(value)
	texts := map[string]*string{"code": &d.Code, "why": &d.Why, "fix": &d.Fix, "link": &d.Link}
	switch {
	case v.Kind() == reflect.String && texts[name] != nil:
		*texts[name] = v.String()
	case v.Kind() == reflect.String && name == "message":
		return v.String() == d.Message
	case v.CanInt() && name == "code":
		d.Code = strconv.FormatInt(v.Int(), 10)
	case v.CanUint() && name == "code":
		d.Code = strconv.FormatUint(v.Uint(), 10)
	case v.CanInt() && name == "status" && isStatus(float64(v.Int())):
		d.Status = int(v.Int())
	case name == "data":
		d.Data = value
	default:
		return false
	}
	return true
}

// sameError reports whether two errors are one object, or equal values (SPEC 6.3).
func sameError(a, b error) bool {
	x, y := identityOf(a), identityOf(b)
	switch {
	case !x.IsValid() || !y.IsValid():
		return x.IsValid() == y.IsValid()
	case x.Type() != y.Type():
		return false
	case x.Kind() == reflect.Map || x.Kind() == reflect.Slice:
		return x.Pointer() == y.Pointer() && x.Len() == y.Len()
	case x.CanFloat() && math.IsNaN(x.Float()):
		return math.IsNaN(y.Float())
	case x.Comparable() && y.Comparable():
		return x.Equal(y)
	}
	return reflect.DeepEqual(x.Interface(), y.Interface())
}

func identityOf(err error) reflect.Value {
	if r, ok := err.(*recovered); ok {
		return reflect.ValueOf(r.value)
	}
	return reflect.ValueOf(err)
}
