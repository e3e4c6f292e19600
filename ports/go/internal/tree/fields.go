package tree

import (
	"log/slog"
	"reflect"
	"strings"
)

// Fields converts the arguments of a logging call to an object.
func (b *Builder) Fields(args []any) *Node {
	fields := b.New(Object)
	for i := 0; i < len(args); i++ {
		if path, ok := args[i].(string); ok && i+1 < len(args) {
			i++
			if value := b.Value(args[i], 1); value != nil {
				fields.Put(b.Nest(path, value))
			}
			continue
		}
		value := b.Value(args[i], 0)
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

// Nest returns the member that holds value at a dotted path.
func (b *Builder) Nest(path string, value *Node) *Node {
	if strings.IndexByte(path, '.') < 0 {
		return b.Named(path, value)
	}
	// What lies below the depth is never written, so a path without end costs nothing.
	for steps, i := 0, 0; i < len(path); i++ {
		if path[i] != '.' {
			continue
		}
		if steps++; steps > b.rules.Depth {
			path, value = path[:i], b.New(Object)
		}
	}
	for {
		dot := strings.LastIndexByte(path, '.')
		member := b.Named(path[dot+1:], value)
		if dot < 0 {
			return member
		}
		path, value = path[:dot], b.New(Object)
		value.Add(member)
	}
}

// AttrsAt converts attributes to fields that hold them at a dotted path, or at the top for "".
func (b *Builder) AttrsAt(path string, attrs []slog.Attr) *Node {
	object := b.Attrs(attrs, 0) // A depth that is too low only keeps more than will be written.
	if path == "" {
		return object
	}
	fields := b.New(Object)
	fields.Add(b.Nest(path, object))
	return fields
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
		kind := attr.Value.Kind()
		value := attr.Value
		if kind == slog.KindLogValuer && attr.Key != "" {
			if member := b.valuer(value, depth); member != nil {
				object.Put(b.Named(attr.Key, member))
			}
			continue
		}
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

// valuer converts an attribute's LogValuer, which may lead back to itself. It returns nil for an empty group.
func (b *Builder) valuer(value slog.Value, depth int) *Node {
	source := reflect.ValueOf(value.LogValuer())
	if _, isError := value.LogValuer().(error); isError {
		source = reflect.Value{} // Its envelope keeps track of it.
	}
	return b.inside(source, depth, func() *Node {
		resolved := resolve(value)
		if resolved.Kind() == slog.KindGroup && len(resolved.Group()) == 0 {
			b.spent += nodeWeight
			return nil
		}
		return b.slogValue(resolved, resolved.Kind(), depth)
	})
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
