package tree

import (
	"bytes"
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
	// Each member starts with a comma, and the first of those becomes the brace.
	start := len(dst)
	for member := n.First; member != nil; member = member.Next {
		if label := member.label; label != nil && label.size > 0 && cap(dst)-len(dst) >= spelledBytes {
			*(*[spelledBytes]byte)(dst[len(dst) : len(dst)+spelledBytes]) = label.spelled
			dst = dst[:len(dst)+int(label.size)]
		} else {
			dst = member.appendName(dst)
		}
		switch {
		case member.Kind == String && member.Traits&text.Escaped == 0:
			dst = append(append(append(dst, '"'), member.Text...), '"')
		case member.Kind == Number:
			dst = appendNumber(dst, member.Number)
		case member.Kind == True:
			dst = append(dst, "true"...)
		case member.Kind == Object:
			dst = member.appendObject(dst)
		default:
			dst = member.AppendJSON(dst)
		}
	}
	dst[start] = '{'
	return append(dst, '}')
}

func (n *Node) appendName(dst []byte) []byte {
	if n.Flags&PlainName == 0 {
		return append(text.AppendQuoted(append(dst, ','), n.Name), ':')
	}
	return append(append(append(dst, ',', '"'), n.Name...), '"', ':')
}

// appendSmall spells a whole number below 10,000, which most are, in a fraction of the general way's time.
func appendSmall(dst []byte, i uint32) []byte {
	digit := func(of uint32) byte { return '0' + byte(of%10) }
	switch {
	case i < 10:
		return append(dst, '0'+byte(i))
	case i < 100:
		return append(dst, digit(i/10), digit(i))
	case i < 1000:
		return append(dst, digit(i/100), digit(i/10), digit(i))
	}
	return append(dst, digit(i/1000), digit(i/100), digit(i/10), digit(i))
}

func isInteger(f float64) bool { return math.Abs(f) <= maxInteger && float64(int64(f)) == f }

// appendNumber spells a finite number as ECMAScript does.
func appendNumber(dst []byte, f float64) []byte {
	if 0 <= f && f < 10_000 {
		if whole := uint32(f); float64(whole) == f {
			return appendSmall(dst, whole)
		}
		// Every time is in hundredths. No shorter spelling can stand for the same double.
		if hundredths := uint32(f*100 + 0.5); float64(hundredths)/100 == f {
			dst = append(appendSmall(dst, hundredths/100), '.', '0'+byte(hundredths/10%10), '0'+byte(hundredths%10))
			return bytes.TrimSuffix(dst, []byte("0"))
		}
	}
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
