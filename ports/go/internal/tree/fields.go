package tree

import (
	"log/slog"
	"strings"
)

// Fields converts the arguments of a logging call to an object at that depth.
func (b *Builder) Fields(args []any, depth int) *Node {
	fields := b.New(Object)
	for i := 0; i < len(args); i++ {
		if path, ok := args[i].(string); ok && i+1 < len(args) {
			i++
			if member := b.nested(path, args[i], depth+1); member != nil {
				fields.Put(member)
			}
			continue
		}
		value := b.Value(args[i], depth)
		switch _, isError := args[i].(error); {
		case value == nil || value.Kind == Null:
		case isError:
			fields.Put(b.Named("error", value))
		case value.Kind != Object:
			fields.Put(b.Named("value", value))
		case fields.Len == 0:
			fields = value
		default:
			fields.Merge(value)
		}
	}
	return fields
}

// nested returns the member that holds value at a dotted path, or nil if value is absent.
func (b *Builder) nested(path string, value any, depth int) *Node {
	name, rest, more := strings.Cut(path, ".")
	var inner *Node
	if more && depth <= b.rules.Depth {
		inner = b.nested(rest, value, depth+1)
	} else {
		inner = b.Value(value, depth)
	}
	if inner == nil {
		return nil
	}
	if !more {
		return b.Named(name, inner)
	}
	object := b.New(Object)
	if depth <= b.rules.Depth {
		object.Add(inner)
	}
	return b.Named(name, object)
}

// Attrs converts attributes to an object at that depth.
func (b *Builder) Attrs(attrs []slog.Attr, depth int) *Node {
	object := b.New(Object)
	if depth < b.rules.Depth {
		b.putAttrs(object, attrs, depth+1, 0)
	}
	return object
}

// putAttrs follows the rules of slog: an empty attribute or group is left
// out, and a group without a key is inlined.
func (b *Builder) putAttrs(object *Node, attrs []slog.Attr, depth, inlined int) {
	for i := range attrs {
		attr := &attrs[i]
		if b.exhausted() || inlined > maxHops {
			object.Put(b.Named(attr.Key, b.String(Truncated)))
			return
		}
		value, kind := attr.Value, attr.Value.Kind()
		if kind == slog.KindLogValuer {
			value = resolve(value)
			kind = value.Kind()
		}
		if kind == slog.KindGroup && (attr.Key == "" || len(value.Group()) == 0) {
			b.spent += nodeWeight
			b.putAttrs(object, value.Group(), depth, inlined+1)
		} else if attr.Key != "" || kind != slog.KindAny || value.Any() != nil {
			if member := b.slogValue(value, kind, depth); member != nil {
				object.Put(b.Named(attr.Key, member))
			}
		}
	}
}

func (b *Builder) slogValue(value slog.Value, kind slog.Kind, depth int) *Node {
	switch kind {
	case slog.KindString:
		return b.String(value.String())
	case slog.KindInt64:
		return b.Int(value.Int64())
	case slog.KindBool:
		return b.Bool(value.Bool())
	case slog.KindFloat64:
		return b.Float(value.Float64())
	case slog.KindGroup:
		return b.Attrs(value.Group(), depth)
	}
	return b.Value(value.Any(), depth)
}

// resolve is [slog.Value.Resolve] with this format's word for a failure.
func resolve(value slog.Value) (resolved slog.Value) {
	defer func() {
		if recover() != nil {
			resolved = slog.StringValue(Unreadable)
		}
	}()
	for range maxHops {
		if value.Kind() != slog.KindLogValuer {
			return value
		}
		valuer := value.LogValuer()
		if IsNil(valuer) {
			return slog.Value{}
		}
		if err, ok := valuer.(error); ok {
			return slog.AnyValue(envelopeOf{err})
		}
		value = valuer.LogValue()
	}
	return slog.StringValue(Circular)
}
