package tree

import (
	"math"
	"reflect"
)

// A graph follows the conversion of one value, so that its work is bounded by
// the limits and not by the number of paths through it (SPEC 12.5).
type graph struct {
	isOpen    bool
	watchFrom int // what the builder has spent when containers start to be remembered
	// seen holds its containers, so that no later one gets the same address.
	seen map[reference]reflect.Value

	floor   int // repeats from this depth on are left out
	deepest int // the depth of the deepest repeat that was read
	room    int // the weight that repeats may still have
	// repeatFrom is what the builder had spent at the start of the outermost repeat that it is in, or -1.
	repeatFrom int
}

// unwatched is the weight up to which a value is spared the bookkeeping.
const unwatched = 32 << 10

// isUnwatched reports whether a container that holds no other may be read with no bookkeeping.
func (b *Builder) isUnwatched() bool {
	return !b.graph.isOpen || b.spent < b.graph.watchFrom && len(b.within) < b.rules.Depth
}

// outermost reads a whole value. If its repeats are too many, it starts over with fewer levels of them.
func (b *Builder) outermost(depth int, read func() *Node) *Node {
	start := b.spent
	b.graph = graph{isOpen: true, watchFrom: start + unwatched, floor: math.MaxInt, room: b.rules.Repeats, repeatFrom: -1}
	defer func() { b.graph = graph{} }()
	for {
		if n := read(); b.graph.room >= 0 {
			return n
		}
		// What is left should fit in the event, or shedding would cost the other fields too.
		b.graph = graph{isOpen: true, floor: (depth + b.graph.deepest + 1) / 2, room: b.rules.Repeats / 8, repeatFrom: -1}
		b.spent = start
	}
}

// watched reads a container of a large value, and charges it if it is a repeat.
func (b *Builder) watched(v reflect.Value, r reference, depth int, read func() *Node) *Node {
	g := &b.graph
	if g.repeatFrom >= 0 {
		g.room, g.repeatFrom = g.room-(b.spent-g.repeatFrom), b.spent
	}
	_, isRepeat := g.seen[r]
	if g.room < 0 || isRepeat && depth >= g.floor {
		return b.String(Truncated)
	}
	if isRepeat {
		if g.deepest = max(g.deepest, depth); g.repeatFrom < 0 {
			g.repeatFrom = b.spent
			defer func() { g.room, g.repeatFrom = g.room-(b.spent-g.repeatFrom), -1 }()
		}
		return read()
	}
	n := read()
	if n != nil && n.IsContainer() {
		if g.seen == nil {
			g.seen = map[reference]reflect.Value{}
		}
		g.seen[r] = v
	}
	return n
}
