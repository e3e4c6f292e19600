package tree

import (
	"bytes"
	"encoding"
	"encoding/json"
	"log/slog"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// maxHops bounds the steps that lead to another value without going deeper.
const maxHops = 100

// envelopeOf hides an error's LogValue method, because its envelope wins.
type envelopeOf struct{ err error }

// Value converts a value that will stand at that depth. It returns nil for an absent one.
func (b *Builder) Value(value any, depth int) *Node {
	switch v := value.(type) {
	case nil:
		return b.New(Null)
	case string:
		return b.String(v)
	case bool:
		return b.Bool(v)
	case int:
		return b.Int(int64(v))
	case int64:
		return b.Int(v)
	case float64:
		return b.Float(v)
	case []string:
		return b.array(len(v), depth, func(i int) *Node { return b.String(v[i]) })
	case map[string]any:
		return b.stringMap(v, depth)
	case time.Time:
		return b.String(Timestamp(v))
	case slog.Attr:
		return b.Attrs([]slog.Attr{v}, depth)
	case []slog.Attr:
		return b.Attrs(v, depth)
	case slog.Value:
		v = resolve(v)
		return b.slogValue(v, v.Kind(), depth)
	case json.Number:
		return b.jsonNumber(string(v))
	case envelopeOf:
		return b.foreign(v.err, depth)
	}
	return b.foreign(value, depth)
}

// foreign converts a value whose methods, if it has any, may panic.
func (b *Builder) foreign(value any, depth int) (n *Node) {
	defer b.survive(&n, len(b.within))
	if IsNil(value) {
		return b.New(Null)
	}
	switch v := value.(type) {
	case error:
		if b.isWithin(referenceTo(reflect.ValueOf(v))) {
			return b.String(Circular)
		}
		return b.envelope(v, depth, 0, false)
	case slog.LogValuer:
		return b.inside(reflect.ValueOf(v), depth, func() *Node { return b.Value(slog.AnyValue(v), depth) })
	case *time.Time:
		return b.String(Timestamp(*v))
	case *url.URL:
		return b.String(v.String())
	case json.Marshaler:
		return b.jsonForm(v, depth)
	case encoding.TextMarshaler:
		form, err := v.MarshalText()
		if err != nil {
			return b.String(Unreadable)
		}
		return b.String(string(form))
	}
	return b.byKind(reflect.ValueOf(value), depth)
}

// survive, when deferred, turns a panic into a note in place of the value.
func (b *Builder) survive(n **Node, within int) {
	if recover() != nil {
		b.within = b.within[:within]
		*n = b.String(Unreadable)
	}
}

// IsNil reports whether value is nil, or a nil pointer.
func IsNil(value any) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

func (b *Builder) jsonForm(value json.Marshaler, depth int) *Node {
	form, err := value.MarshalJSON()
	if err != nil || !json.Valid(form) {
		return b.String(Unreadable)
	}
	decoder := json.NewDecoder(bytes.NewReader(form))
	decoder.UseNumber()
	var plain any
	if decoder.Decode(&plain) != nil {
		return b.String(Unreadable)
	}
	b.spent += len(form) / nodeWeight // What is read and then trimmed takes time too.
	return b.Value(plain, depth)
}

func (b *Builder) jsonNumber(digits string) *Node {
	if i, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return b.Int(i)
	}
	if f, err := strconv.ParseFloat(digits, 64); err == nil && strings.ContainsAny(digits, ".eE") {
		return b.Float(f)
	}
	return b.String(digits)
}

func (b *Builder) array(length, depth int, item func(i int) *Node) *Node {
	array := b.New(Array)
	if depth >= b.rules.Depth {
		return array
	}
	for i := range min(length, b.rules.Items) {
		if b.exhausted() {
			array.Add(b.String(Truncated))
			break
		}
		value := item(i)
		if value == nil {
			value = b.New(Null)
		}
		array.Add(value)
	}
	return array
}

func (b *Builder) object(length, depth int, member func(i int) (string, *Node)) *Node {
	object := b.New(Object)
	if depth >= b.rules.Depth {
		return object
	}
	for i := range length {
		isLast := b.exhausted()
		name, value := member(i)
		if isLast {
			object.Put(b.Named(name, b.String(Truncated)))
			break
		}
		if value == nil {
			b.spent += nodeWeight
			continue
		}
		object.Put(b.Named(name, value))
	}
	return object
}

// mostKeys is a number of members that the rest of the budget cannot pay for.
func (b *Builder) mostKeys() int { return max(b.rules.Budget-b.spent, 0)/nodeWeight + 2 }

func (b *Builder) stringMap(m map[string]any, depth int) *Node {
	if spent := b.spent; depth < b.rules.Depth && b.isUnwatched() {
		if object := b.plainMap(m); object != nil {
			return object
		}
		b.spent = spent
	}
	return b.inside(reflect.ValueOf(m), depth, func() *Node {
		if depth >= b.rules.Depth {
			return b.New(Object)
		}
		names, most := make([]string, 0, 16), b.mostKeys()
		for name := range m {
			if names = append(names, name); len(names) == most {
				break
			}
		}
		slices.Sort(names)
		return b.object(len(names), depth, func(i int) (string, *Node) { return names[i], b.Value(m[names[i]], depth+1) })
	})
}
