package tree

import (
	"log/slog"
	"math"
	"strconv"

	"example.com/wide/internal/text"
)

// AppendJSON appends n as SPEC 1 spells it.
func (n *Node) AppendJSON(dst []byte) []byte {
	switch n.Kind {
	case String:
		if n.Traits&text.Escaped != 0 {
			return text.AppendQuoted(dst, n.Text)
		}
		dst = append(dst, '"')
		dst = append(dst, n.Text...)
		return append(dst, '"')
	case Number:
		return appendNumber(dst, n.Number)
	case Object:
		return n.appendObject(dst)
	case Array:
		dst = append(dst, '[')
		for item := n.First; item != nil; item = item.Next {
			if dst = item.AppendJSON(dst); item.Next != nil {
				dst = append(dst, ',')
			}
		}
		return append(dst, ']')
	case True:
		return append(dst, "true"...)
	case False:
		return append(dst, "false"...)
	}
	return append(dst, "null"...)
}

// appendObject is the hottest loop, so it spells the commonest members itself.
func (n *Node) appendObject(dst []byte) []byte {
	if n.First == nil {
		return append(dst, '{', '}')
	}
	before := byte('{')
	for member := n.First; member != nil; member, before = member.Next, ',' {
		if member.Flags&PlainName == 0 {
			dst = member.AppendJSON(append(text.AppendQuoted(append(dst, before), member.Name), ':'))
			continue
		}
		dst = append(append(dst, before, '"'), member.Name...)
		if member.Kind == String && member.Traits&text.Escaped == 0 {
			dst = append(append(append(dst, '"', ':', '"'), member.Text...), '"')
		} else {
			dst = member.AppendJSON(append(dst, '"', ':'))
		}
	}
	return append(dst, '}')
}

func isInteger(f float64) bool { return math.Abs(f) <= maxInteger && float64(int64(f)) == f }

// appendNumber spells a finite number as ECMAScript does.
func appendNumber(dst []byte, f float64) []byte {
	if isInteger(f) {
		return strconv.AppendInt(dst, int64(f), 10)
	}
	if size := math.Abs(f); 1e-6 <= size && size < 1e21 {
		return strconv.AppendFloat(dst, f, 'f', -1, 64)
	}
	dst = strconv.AppendFloat(dst, f, 'e', -1, 64)
	if end := len(dst); dst[end-4] == 'e' && dst[end-2] == '0' { // 1e-07
		dst = append(dst[:end-2], dst[end-1])
	}
	return dst
}

// Plain returns n as nil, a bool, an int64, a float64, a string, a []any or a map[string]any.
func (n *Node) Plain() any {
	switch n.Kind {
	case True, False:
		return n.Kind == True
	case Number:
		if isInteger(n.Number) {
			return int64(n.Number)
		}
		return n.Number
	case String:
		return n.Text
	case Object:
		members := make(map[string]any, n.Len)
		for member := range n.All() {
			members[member.Name] = member.Plain()
		}
		return members
	case Array:
		items := make([]any, 0, n.Len)
		for item := range n.All() {
			items = append(items, item.Plain())
		}
		return items
	}
	return nil
}

// Attrs returns the members of n in order. Objects become groups, except
// those that a handler would drop or inline: the empty and the nameless.
func (n *Node) Attrs() []slog.Attr {
	attrs := make([]slog.Attr, 0, n.Len)
	for member := range n.All() {
		if member.Kind == Object && member.Len > 0 && member.Name != "" {
			attrs = append(attrs, slog.Attr{Key: member.Name, Value: slog.GroupValue(member.Attrs()...)})
		} else {
			attrs = append(attrs, slog.Any(member.Name, member.Plain()))
		}
	}
	return attrs
}
