package tree

import (
	"log/slog"

	"example.com/wide/internal/text"
)

// This file holds the short ways for plain values, which most are: those that hold no cycle and
// have no method of the application's. Each returns nil if it meets any other, or exhausts the budget.

// PlainAttrs converts attributes to an object.
func (b *Builder) PlainAttrs(attrs []slog.Attr) *Node {
	object := b.New(Object)
	for i := range attrs {
		attr := &attrs[i]
		label := b.labelOf(attr.Key)
		if label == nil {
			return nil
		}
		// The node is filled in place, since this loop is most of what SetAttrs costs.
		n := b.New(Null).As(label)
		switch kind := attr.Value.Kind(); kind {
		case slog.KindString:
			s := attr.Value.String()
			if len(s) > b.rules.Window {
				return nil
			}
			if n.Kind, n.Text, n.Traits = String, s, text.TraitsOf(s); n.Traits&text.NonASCII != 0 {
				n.Text = text.Repair(s)
			}
			b.spent += len(n.Text)
		case slog.KindInt64:
			i := attr.Value.Int64()
			if n.Kind, n.Number = Number, float64(i); i < -maxInteger || i > maxInteger {
				return nil
			}
		case slog.KindBool:
			if n.Kind = False; attr.Value.Bool() {
				n.Kind = True
			}
		case slog.KindFloat64, slog.KindUint64, slog.KindDuration, slog.KindTime:
			n.Become(b.slogValue(attr.Value, kind, 1))
		default:
			if kind != slog.KindAny || attr.Value.Any() != nil {
				return nil
			}
		}
		if b.spent += len(attr.Key); object.lacks(label.mark) {
			object.link(n, label.mark)
		} else {
			object.putAmongOthers(n)
		}
	}
	return b.ifAffordable(object)
}

// PlainFields is [Builder.Fields] for paths and their values.
func (b *Builder) PlainFields(args []any) *Node {
	fields := b.New(Object)
	for ; len(args) > 1; args = args[2:] {
		path, isPath := args[0].(string)
		if !isPath {
			return nil
		}
		var value *Node
		if m, isMap := args[1].(map[string]any); isMap {
			value = b.plainMap(m)
		} else if _, isList := args[1].([]string); isList || isScalar(args[1]) {
			value = b.Value(args[1], 1)
		}
		if value == nil {
			return nil
		}
		fields.Put(b.Nest(path, value))
	}
	if len(args) > 0 {
		return nil
	}
	return b.ifAffordable(fields)
}

func isScalar(value any) bool {
	switch value.(type) {
	case nil, string, bool, int, int64, float64:
		return true
	}
	return false
}

// plainMap converts a small map of scalars, in the order of its keys.
func (b *Builder) plainMap(m map[string]any) *Node {
	var members [12]struct {
		name  string
		value *Node
	}
	size := len(m)
	if size > len(members) {
		return nil
	}
	count := 0
	for name, value := range m {
		if !isScalar(value) {
			return nil
		}
		at := count
		for ; at > 0 && isBefore(name, members[at-1].name); at-- {
			members[at] = members[at-1]
		}
		members[at].name, members[at].value = name, b.Value(value, 0)
		if count++; count == size {
			break // The search for one more would look at every empty slot.
		}
	}
	object := b.New(Object)
	for i := range members[:count] {
		object.Put(b.Named(members[i].name, members[i].value))
	}
	return b.ifAffordable(object)
}

// isBefore is a < b, without a call for the many names that differ in their first bytes.
func isBefore(a, b string) bool {
	if a != "" && b != "" && a[0] != b[0] {
		return a[0] < b[0]
	}
	return a < b
}

func (b *Builder) ifAffordable(n *Node) *Node {
	if b.exhausted() {
		return nil
	}
	return n
}
