package wide

import (
	"runtime/debug"
	"sync/atomic"

	"example.com/wide/internal/console"
	"example.com/wide/internal/fault"
)

// A hookGuard keeps an enricher or a predicate that logs from being called for its own events, without end.
type hookGuard struct{ running atomic.Int32 }

// run calls hook, unless this goroutine is inside one, and reports whether it did.
//
// A hook may log with any context, so the mark must be on the goroutine. Go has one such flag that can
// be set and read: whether a bad address panics. While a hook runs it does, and that panic is reported like any other.
func (g *hookGuard) run(hook func()) bool {
	wasMarked := debug.SetPanicOnFault(true)
	defer debug.SetPanicOnFault(wasMarked)
	defer g.running.Add(-1)
	if g.running.Add(1) > 1 && wasMarked {
		return false
	}
	hook()
	return true
}

func (g *hookGuard) enrich(enricher Enricher, event *Event) (fields Fields) {
	defer func() {
		if value := recover(); value != nil {
			console.Warn("an enricher panicked and was skipped: %s", fault.Text(value))
		}
	}()
	g.run(func() { fields = enricher(event) })
	return fields
}

// keeps asks a predicate. An event that it cannot judge is kept.
func (g *hookGuard) keeps(predicate func(*Event) bool, event *Event) (keep bool) {
	defer func() {
		if value := recover(); value != nil {
			console.Warn("a sampling rule panicked, so its event is kept: %s", fault.Text(value))
			keep = true
		}
	}()
	wasAsked := g.run(func() { keep = predicate(event) })
	return keep || !wasAsked
}
