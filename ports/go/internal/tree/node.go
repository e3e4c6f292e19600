// Package tree holds an event as ordered, mergeable JSON, and converts Go values to it (SPEC 3).
package tree

import (
	"iter"
	"strconv"
	"strings"

	"example.com/wide/internal/text"
)

// The strings that stand in for values.
const (
	Truncated  = "[Truncated]"
	Circular   = "[Circular]"
	Unreadable = "[Unreadable]"
)

// Kind is a JSON type.
type Kind uint8

// The kinds. Containers come last.
const (
	Null Kind = iota
	False
	True
	Number
	String
	Object
	Array
)

// Flags describe a member's place in its parent, so they outlast a change of its value.
type Flags uint8

// The flags. An application member has at most the first three, and Exempt.
const (
	PlainName  Flags = 1 << iota // the name needs no masking, cutting or escaping
	SecretName                   // it is under a secret name
	ListedName                   // that name hides a boolean too
	Library                      // a library member (SPEC 2.2)
	Free                         // a library member that holds any value
	Exempt                       // never masked
	Uncut                        // a string or an array that is never cut
	Lines                        // an array that the limit on logs applies to
)

// A Node is a JSON value, and its place in a parent. Members form a linked
// list, so that merging moves them without copying or allocating.
type Node struct {
	Name   string
	Text   string
	Number float64
	First  *Node
	Next   *Node
	last   *Node
	index  map[string]*Node
	label  *Label // that of Name, if one is known
	marks  uint64 // those of its members' names, or more
	Len    int32
	Traits text.Traits // those of Text, or more
	Kind   Kind
	Flags  Flags
}

// indexFrom is the size from which an object's members are found by a map.
const indexFrom = 32

// IsContainer reports whether n is an object or an array.
func (n *Node) IsContainer() bool { return n.Kind >= Object }

// All iterates over the members or items of n, which may be nil.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		if n == nil {
			return
		}
		for child := n.First; child != nil && yield(child); child = child.Next {
		}
	}
}

// Get returns the member of that name, or nil. n may be nil.
func (n *Node) Get(name string) *Node {
	if n == nil || n.marks&markOf(name) == 0 {
		return nil
	}
	return n.find(name)
}

func (n *Node) find(name string) *Node {
	if n.Kind != Object {
		return nil
	}
	if n.Len >= indexFrom {
		return n.indexed()[name]
	}
	for member := n.First; member != nil; member = member.Next {
		if member.Name == name {
			return member
		}
	}
	return nil
}

func (n *Node) indexed() map[string]*Node {
	if n.index == nil {
		n.index = make(map[string]*Node, 2*n.Len)
		for member := range n.All() {
			n.index[member.Name] = member
		}
	}
	return n.index
}

// Rename gives one of n's members another name.
func (n *Node) Rename(member *Node, name string) {
	member.Name, member.label = name, nil
	n.index, n.marks = nil, n.marks|markOf(name)
}

// TextOf returns the member of that name if it is a string, and otherwise "".
func (n *Node) TextOf(name string) string {
	if member := n.Get(name); member != nil {
		return member.Text
	}
	return ""
}

// At returns the value at a dotted path of names and indexes, or nil.
func (n *Node) At(path string) *Node {
	for step := range strings.SplitSeq(path, ".") {
		if n == nil || n.Kind != Array {
			n = n.Get(step)
			continue
		}
		index, err := strconv.Atoi(step)
		if err != nil || index < 0 || index >= int(n.Len) {
			return nil
		}
		for n = n.First; index > 0; index-- {
			n = n.Next
		}
	}
	return n
}

// Add appends an item, or a member whose name is new.
func (n *Node) Add(child *Node) {
	n.link(child, child.mark())
	if n.index != nil {
		n.index[child.Name] = child
	}
}

func (n *Node) mark() uint64 {
	if n.label != nil {
		return n.label.mark
	}
	return markOf(n.Name)
}

func (n *Node) link(child *Node, mark uint64) {
	if child.Next != nil { // A store of a pointer costs more than a look.
		child.Next = nil
	}
	if n.last == nil {
		n.First = child
	} else {
		n.last.Next = child
	}
	n.last = child
	n.Len++
	n.marks |= mark
}

// Insert adds an item to the array n, after that many others.
func (n *Node) Insert(position int, item *Node) {
	if position >= int(n.Len) {
		n.Add(item)
		return
	}
	link := &n.First
	for range position {
		link = &(*link).Next
	}
	item.Next, *link = *link, item
	n.Len++
}

// Prepend moves the members of head, whose names are new, to the front of n.
func (n *Node) Prepend(head *Node) {
	if n.last == nil {
		n.last = head.last
	}
	head.last.Next = n.First
	n.First, n.Len, n.index, n.marks = head.First, n.Len+head.Len, nil, n.marks|head.marks
}

// Put merges a member into the object n (SPEC 4.1).
func (n *Node) Put(member *Node) {
	if mark := member.mark(); n.lacks(mark) {
		n.link(member, mark)
	} else {
		n.putAmongOthers(member)
	}
}

// lacks reports whether a member with that mark is sure to be new, and needs no place in an index.
func (n *Node) lacks(mark uint64) bool { return n.marks&mark == 0 && n.index == nil }

func (n *Node) putAmongOthers(member *Node) {
	switch old := n.find(member.Name); {
	case old == nil:
		n.Add(member)
	case old.Kind == Object && member.Kind == Object:
		old.Merge(member)
	default:
		old.Become(member)
	}
}

// Merge moves all members of source into n.
func (n *Node) Merge(source *Node) {
	for member := source.Detach(); member != nil; {
		next := member.Next
		n.Put(member)
		member = next
	}
}

// Detach empties n, and returns the first of its former children.
func (n *Node) Detach() *Node {
	first := n.First
	n.First, n.last, n.index, n.Len, n.marks = nil, nil, nil, 0, 0
	return first
}

// Filter removes the children that keep refuses.
func (n *Node) Filter(keep func(*Node) bool) {
	for child := n.Detach(); child != nil; {
		next := child.Next
		if keep(child) {
			n.Add(child)
		}
		child = next
	}
}

// Become gives n the value of other. It keeps its own name and place.
func (n *Node) Become(other *Node) {
	name, label, flags, next := n.Name, n.label, n.Flags, n.Next
	*n = *other
	n.Name, n.label, n.Flags, n.Next = name, label, flags, next
}

// BecomeText makes n a string, which must be valid UTF-8.
func (n *Node) BecomeText(s string) {
	n.Detach()
	n.Kind, n.Text, n.Traits = String, s, text.TraitsOf(s)
}

// Own makes n the library member of that name.
func (n *Node) Own(name string, flags Flags) *Node {
	n.Name, n.Flags, n.label = name, flags|Library|PlainName, nil
	return n
}

// Clone returns a deep copy.
func (n *Node) Clone() *Node {
	clone := *n
	clone.Next = nil
	clone.Detach()
	for child := range n.All() {
		clone.Add(child.Clone())
	}
	return &clone
}

// nodeWeight is what a value counts besides its text (SPEC 12.5).
const nodeWeight = 16

// Weight estimates the memory that n holds, in the units of SPEC 12.5.
func (n *Node) Weight() int {
	weight := nodeWeight + len(n.Name) + len(n.Text)
	for child := n.First; child != nil; child = child.Next {
		weight += child.Weight()
	}
	return weight
}
