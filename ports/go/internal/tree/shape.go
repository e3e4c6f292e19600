package tree

import (
	"encoding"
	"encoding/json"
	"fmt"
	"iter"
	"log/slog"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// A shape is what conversion needs to know of a type.
type shape struct {
	isSpecial      bool // Builder.Value has a case for it
	pointerHasForm bool // it has none, but a pointer to it has
	isOpaque       bool // a struct, or a pointer to one, that shows nothing but a String method
	fields         []field
}

type field struct {
	name                string
	index               []int
	omitEmpty, omitZero bool
}

var shapes sync.Map // reflect.Type → *shape

var (
	formInterfaces = []reflect.Type{
		reflect.TypeFor[error](), reflect.TypeFor[slog.LogValuer](),
		reflect.TypeFor[json.Marshaler](), reflect.TypeFor[encoding.TextMarshaler](),
	}
	specialTypes = []reflect.Type{
		reflect.TypeFor[slog.Attr](), reflect.TypeFor[[]slog.Attr](), reflect.TypeFor[slog.Value](),
		reflect.TypeFor[json.Number](), reflect.TypeFor[*url.URL](), reflect.TypeFor[map[string]any](),
	}
)

func hasForm(t reflect.Type) bool {
	return t == reflect.TypeFor[*url.URL]() || slices.ContainsFunc(formInterfaces, t.Implements)
}

func shapeOf(t reflect.Type) *shape {
	if known, ok := shapes.Load(t); ok {
		return known.(*shape)
	}
	s := &shape{isSpecial: hasForm(t) || slices.Contains(specialTypes, t)}
	s.pointerHasForm = !s.isSpecial && hasForm(reflect.PointerTo(t))
	if target := pointee(t); target.Kind() == reflect.Struct {
		s.fields = fieldsOf(target)
		s.isOpaque = len(s.fields) == 0 && t.Implements(reflect.TypeFor[fmt.Stringer]())
	}
	shapes.Store(t, s)
	return s
}

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// fieldsOf lists the exported fields of a struct, named and promoted as encoding/json has them.
func fieldsOf(t reflect.Type) (fields []field) {
	var closed [][]int // embedded fields whose own fields are not promoted
	for _, f := range reflect.VisibleFields(t) {
		if slices.ContainsFunc(closed, func(index []int) bool {
			return len(index) < len(f.Index) && slices.Equal(index, f.Index[:len(index)])
		}) {
			continue
		}
		tag := f.Tag.Get("json")
		options := strings.Split(tag, ",")
		name, options := options[0], options[1:]
		if f.Anonymous && name == "" && pointee(f.Type).Kind() == reflect.Struct && !hasForm(reflect.PointerTo(pointee(f.Type))) {
			continue
		}
		closed = append(closed, f.Index)
		if name == "" {
			name = f.Name
		}
		if f.IsExported() && tag != "-" {
			fields = append(fields, field{name, f.Index, slices.Contains(options, "omitempty"), slices.Contains(options, "omitzero")})
		}
	}
	return fields
}

// of returns the field's value in a struct, unless it is to be left out.
func (f field) of(parent reflect.Value) (reflect.Value, bool) {
	v, err := parent.FieldByIndexErr(f.index)
	if err != nil || f.omitZero && v.IsZero() {
		return v, false
	}
	if f.omitEmpty {
		switch v.Kind() {
		case reflect.Map, reflect.Slice, reflect.Array:
			return v, v.Len() > 0
		case reflect.Struct:
		default:
			return v, !v.IsZero()
		}
	}
	return v, true
}

// PublicFields iterates over the fields that a struct, or a pointer to one, is logged with.
func PublicFields(value any) iter.Seq2[string, any] {
	return func(yield func(string, any) bool) {
		v := reflect.Indirect(reflect.ValueOf(value))
		if v.Kind() != reflect.Struct {
			return
		}
		for _, f := range shapeOf(v.Type()).fields {
			if each, ok := f.of(v); ok && !yield(f.name, each.Interface()) {
				return
			}
		}
	}
}
