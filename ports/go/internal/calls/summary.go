package calls

import (
	"time"

	"example.com/wide/internal/tree"
)

// An object is one that is being built.
type object struct {
	*tree.Node
	b *tree.Builder
}

func newObject(b *tree.Builder) object { return object{b.New(tree.Object), b} }

func (o object) add(name string, value *tree.Node) { o.Add(o.b.Named(name, value)) }

func (o object) count(name string, count int) { o.add(name, o.b.Int(int64(count))) }

func (o object) countIfAny(name string, count int) {
	if count != 0 {
		o.count(name, count)
	}
}

func (o object) time(name string, time time.Duration) {
	o.add(name, o.b.Float(tree.Milliseconds(float64(time))))
}

// Summary returns the value of "calls" for an event that ends now (SPEC 16.1). errorStep may be nil.
func (l *Log) Summary(b *tree.Builder, now time.Duration, errorStep *Step) *tree.Node {
	now = l.advance(now)
	summary := newObject(b)
	summary.time("waited_ms", l.waited)
	for _, totals := range l.kinds {
		summary.add(totals.kind, totals.describe(b, now))
	}
	steps := b.New(tree.Array)
	for _, step := range l.mostImportant(listedSteps) {
		steps.Add(step.describe(b, now))
	}
	summary.add("steps", steps)
	if errorStep != nil {
		summary.add("error_step", errorStep.identify(b).Node)
	}
	return summary.Node
}

func (t *totals) describe(b *tree.Builder, now time.Duration) *tree.Node {
	o := newObject(b)
	o.count("count", t.count)
	o.time("ms", t.timeAt(now))
	o.count("errors", t.errors)
	o.count("most_repeated", t.mostRepeated)
	o.countIfAny("unfinished", t.open)
	if t.kind == "cache" {
		o.count("hits", t.hits)
		o.count("misses", t.misses)
	}
	return o.Node
}

func (s *Step) identify(b *tree.Builder) object {
	o := newObject(b)
	o.add("kind", b.String(s.Kind))
	o.add("name", b.String(s.Name))
	if s.Target != "" {
		o.add("target", b.String(s.Target))
	}
	return o
}

func (s *Step) describe(b *tree.Builder, now time.Duration) *tree.Node {
	o := s.identify(b)
	o.count("count", s.count)
	o.time("ms", s.timeAt(now))
	o.time("at_ms", s.firstAt)
	o.countIfAny("status", s.status)
	o.countIfAny("errors", s.errors)
	o.countIfAny("unfinished", s.open)
	return o.Node
}
