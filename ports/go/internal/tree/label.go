package tree

import "example.com/wide/internal/text"

// A Label is a name with all that can be known from it alone. Programs use the same few names over and over.
type Label struct {
	name  string
	mark  uint64
	flags Flags
	// spelled holds ,"name": in its first size bytes, so that one move copies it. size is 0 for any other name.
	size    uint8
	spelled [spelledBytes]byte
}

const spelledBytes = 32

func newLabel(name string, flags Flags) *Label {
	label := &Label{name: name, mark: markOf(name), flags: flags}
	if flags&PlainName != 0 && len(name)+len(`,"":`) <= spelledBytes {
		label.size = uint8(len(append(append(append(label.spelled[:0], `,"`...), name...), `":`...)))
	}
	return label
}

// OwnLabel returns the label of a library member, for [Node.As].
func OwnLabel(name string, flags Flags) *Label { return newLabel(name, flags|Library|PlainName) }

// As makes n the member of that label.
func (n *Node) As(label *Label) *Node {
	n.Name, n.Flags, n.label = label.name, label.flags, label
	return n
}

// markOf picks one bit for a name. An object that lacks the bit has no such member, which spares most searches.
func markOf(name string) uint64 {
	if name == "" {
		return 1
	}
	return 1 << ((uint(len(name))*11 + uint(name[0]) + uint(name[len(name)-1])*5) % 64)
}

// Named makes n the application member of that name.
func (b *Builder) Named(name string, n *Node) *Node {
	b.spent += len(name)
	if label := b.labelOf(name); label != nil {
		return n.As(label)
	}
	n.Name, n.label = text.Repair(name), nil
	return n
}

// labelOf returns nil for a name that is not worth remembering.
func (b *Builder) labelOf(name string) *Label {
	if b.arena == nil || name == "" || len(name) > 64 {
		return nil
	}
	last := len(name) - 1
	key := uint32(name[0]) | uint32(name[last/2])<<8 | uint32(name[last])<<16 | uint32(last)<<24
	known := &b.arena.labels[uint8(key*0x9e3779b1>>24)]
	if label := known[0]; label != nil && label.name == name {
		return label
	}
	return b.labelAmong(known, name)
}

func (b *Builder) labelAmong(known *[2]*Label, name string) *Label {
	if label := known[1]; label != nil && label.name == name {
		return label
	}
	name = text.Repair(name)
	known[0], known[1] = newLabel(name, b.rules.JudgeName(name)), known[0]
	return known[0]
}
