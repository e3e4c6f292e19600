package tree

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"example.com/wide/internal/text"
)

// maxInteger is the largest integer that every JSON reader keeps exact.
const maxInteger = 1 << 53

// Rules say how much of a value is worth copying (SPEC 12.5), and how to read errors.
type Rules struct {
	Window  int // bytes of a string
	Depth   int // containers from this depth on are left empty
	Items   int // items of an array
	Budget  int // the weight that one call may copy
	Repeats int // the weight that one value may spend on containers that it has been through
	// JudgeName returns PlainName, SecretName and ListedName, as they apply to a valid name.
	JudgeName func(name string) Flags
	// Describe reads one error. It may panic.
	Describe func(err error) Description
}

// A Builder makes nodes. It serves one goroutine at a time.
type Builder struct {
	rules *Rules
	arena *arena
	spent int
	// within holds the references whose contents are being read, to find cycles.
	within []reference
	graph  graph
}

// An arena is memory that events use one after another. Nodes beyond it come
// from the heap, so that a long job's replaced values are collected.
type arena struct {
	nodes  [160]Node
	used   int
	labels [256][2]*Label // the latest two for each hash
}

// NewBuilder returns a builder whose nodes live as long as they are referred to.
func NewBuilder(rules *Rules) *Builder { return &Builder{rules: rules} }

// NewArenaBuilder returns a builder whose nodes live until [Builder.Reset].
func NewArenaBuilder(rules *Rules) *Builder { return &Builder{rules: rules, arena: new(arena)} }

// Reset takes back all the nodes of the arena.
func (b *Builder) Reset() {
	clear(b.arena.nodes[:b.arena.used])
	b.arena.used, b.spent = 0, 0
}

// Settle returns the weight built since the last call, and renews the budget.
func (b *Builder) Settle() (spent int) {
	spent, b.spent = b.spent, 0
	return spent
}

func (b *Builder) exhausted() bool { return b.spent > b.rules.Budget }

// New returns an empty value of that kind.
func (b *Builder) New(kind Kind) *Node {
	b.spent += nodeWeight
	if a := b.arena; a != nil && a.used < len(a.nodes) {
		n := &a.nodes[a.used]
		a.used++
		n.Kind = kind
		return n
	}
	return &Node{Kind: kind}
}

// String returns a string, repaired and no longer than the window.
func (b *Builder) String(s string) *Node {
	if keep := b.rules.Window + utf8.UTFMax; len(s) > keep {
		s = strings.Clone(s[:keep]) // A slice would keep all of it alive.
	}
	traits := text.TraitsOf(s)
	if traits&text.NonASCII != 0 {
		s = text.Repair(s)
	}
	b.spent += len(s)
	n := b.New(String)
	n.Text, n.Traits = s, traits
	return n
}

// Token returns a short string of printable ASCII that is never searched for secrets.
func (b *Builder) Token(s string) *Node {
	n := b.New(String)
	n.Text = s
	return n
}

// Bool returns true or false.
func (b *Builder) Bool(value bool) *Node {
	if value {
		return b.New(True)
	}
	return b.New(False)
}

// Int returns a number, or its digits if a double cannot be trusted with it.
func (b *Builder) Int(i int64) *Node {
	if i < -maxInteger || i > maxInteger {
		return b.String(strconv.FormatInt(i, 10))
	}
	n := b.New(Number)
	n.Number = float64(i)
	return n
}

func (b *Builder) uint(u uint64) *Node {
	if u > maxInteger {
		return b.String(strconv.FormatUint(u, 10))
	}
	return b.Int(int64(u))
}

// Float returns a number, or the name of one that JSON lacks.
func (b *Builder) Float(f float64) *Node {
	switch {
	case math.IsNaN(f):
		return b.String("NaN")
	case math.IsInf(f, 1):
		return b.String("Infinity")
	case math.IsInf(f, -1):
		return b.String("-Infinity")
	}
	n := b.New(Number)
	n.Number = f
	return n
}

// Timestamp spells t in UTC, cut to milliseconds.
func Timestamp(t time.Time) string {
	// The standard layout has a fast path, which one with milliseconds misses.
	stamp := t.UTC().AppendFormat(make([]byte, 0, 32), time.RFC3339)
	ms := t.Nanosecond() / 1e6
	return string(append(stamp[:len(stamp)-1], '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10), 'Z'))
}

// Milliseconds rounds as SPEC 2.3 says. The conversion forbids a fused multiply-add.
func Milliseconds(nanoseconds float64) float64 {
	return math.Floor(float64(nanoseconds/1e6*100)+0.5) / 100
}
