package wide

import (
	"log/slog"
	"math"
	"sync"
	"time"

	"example.com/wide/internal/tree"
)

// A Logger writes to one event. Get one from [From] or [Start].
//
// A write after the event has finished becomes a follow-up event with the same
// request id and "late": true. A Logger is never reused for other work.
type Logger struct {
	wide   *Wide
	opened time.Time

	mu      sync.Mutex
	draft   *draft // nil once finished
	lineage lineage

	older, newer *Logger // guarded by wide.open
	view         Event
	excluded     bool
}

// Set merges fields into the event. Objects merge deeply; anything else replaces.
// A value under a name that the library owns moves to "fields".
//
//	log.Set("user.id", id, "cart", cart)
//	log.Set(wide.Fields{"user": wide.Fields{"plan": "pro"}})
func (l *Logger) Set(args ...any) {
	if l.setPlain("", func(b *tree.Builder) *tree.Node { return b.PlainFields(args) }) {
		return
	}
	b := l.borrow()
	fields := b.Fields(args)
	l.write(b, fields.Len > 0, func(d *draft) { d.set(b, fields) })
}

// SetAttrs is [Logger.Set] for attributes, which become members of the object at a dotted
// path, or of the event if the path is "". It is the fastest way to write, and does not allocate.
//
//	log.SetAttrs("user", slog.String("id", id), slog.Int("age", age))
func (l *Logger) SetAttrs(path string, attrs ...slog.Attr) {
	if l.setPlain(path, func(b *tree.Builder) *tree.Node { return b.PlainAttrs(attrs) }) {
		return
	}
	b := l.borrow()
	fields := b.AttrsAt(path, attrs)
	l.write(b, fields.Len > 0, func(d *draft) { d.set(b, fields) })
}

// setPlain is the short way to set fields, which takes the lock once. It reports whether that way was open.
// convert returns an object for that path, or nil, and must run none of the application's code.
func (l *Logger) setPlain(path string, convert func(*tree.Builder) *tree.Node) (isDone bool) {
	l.mu.Lock()
	if d := l.draft; d != nil && !d.isLent {
		b := d.builder
		fields := convert(b)
		if isDone = fields != nil; isDone && path != "" {
			fields = b.Nest(path, fields)
		}
		switch weight := b.Settle(); {
		case !isDone || !d.admit(weight, l.wide.rules.Budget):
		case path == "":
			d.set(b, fields)
		default:
			d.setMember(b, fields)
		}
		d.charge(b.Settle())
	}
	l.mu.Unlock()
	return isDone
}

// Append adds one item to the array at a dotted path.
func (l *Logger) Append(path string, value any) {
	b := l.borrow()
	item := b.Value(value, 2) // No item stands higher.
	l.write(b, item != nil, func(d *draft) { d.append(b, &l.wide.rules, path, item) })
}

// Increment adds to the number at a dotted path.
func (l *Logger) Increment(path string, by float64) {
	b := l.borrow()
	l.write(b, !math.IsNaN(by) && !math.IsInf(by, 0), func(d *draft) { d.increment(b, &l.wide.rules, path, by) })
}

// Time runs fn, and adds the time that it took to "timings". Its error is returned, not recorded.
func (l *Logger) Time(name string, fn func() error) error {
	defer l.Timer(name)()
	return fn()
}

// Timer starts to measure. Calling stop adds the time since then to "timings".
//
//	defer log.Timer("db")()
func (l *Logger) Timer(name string) (stop func()) {
	started := l.wide.now()
	return func() {
		took, b := l.wide.since(started), l.borrow()
		l.write(b, true, func(d *draft) { d.addTiming(b, name, took) })
	}
}

// Trace adds a line to the event's "logs".
func (l *Logger) Trace(message string, args ...any) { l.Log(LevelTrace, message, args...) }

// Debug adds a line to the event's "logs".
func (l *Logger) Debug(message string, args ...any) { l.Log(LevelDebug, message, args...) }

// Info adds a line to the event's "logs".
func (l *Logger) Info(message string, args ...any) { l.Log(LevelInfo, message, args...) }

// Warn adds a line to the event's "logs", and raises the event to warn.
func (l *Logger) Warn(message string, args ...any) { l.Log(LevelWarn, message, args...) }

// Log adds a line to the event's "logs", and raises the event to its level. At error and fatal it
// also records an error that is among args: alone, or under "error", "err" or "exception".
//
//	log.Log(wide.LevelError, "Saving failed", "err", err)
func (l *Logger) Log(level Level, message string, args ...any) {
	if level = level.clamped(); l.recordWithText(level, message, args) || !l.Enabled(level) {
		return
	}
	b := l.borrow()
	fields, text := b.Fields(args), b.String(message)
	at := l.wide.since(l.opened)
	if !l.edit(b, func(d *draft) { d.addLine(b, l.wide, level, text, at, fields) }) {
		l.followUp(level, func(d *draft) {
			if _, err := takeError(level, args); err != nil {
				d.say(b, level, message, args) // Its envelope is not that of a field.
				return
			}
			d.set(b, fields)
			d.setMessage(b, text)
		})
	}
}

// Enabled reports whether lines at that level are written.
func (l *Logger) Enabled(level Level) bool { return l.wide.Enabled(level) }

// Error records an error, sets the fields, and raises the event to error.
// A later, different error becomes a line that holds its own fields.
func (l *Logger) Error(err error, args ...any) { l.recordGiven(LevelError, err, args) }

// Fatal is [Logger.Error] at the level fatal. It does not end the process.
func (l *Logger) Fatal(err error, args ...any) { l.recordGiven(LevelFatal, err, args) }

// SetLevel fixes the event's level, whatever else happens to it.
func (l *Logger) SetLevel(level Level) {
	l.editAtOnce(func(d *draft, _ *tree.Builder) { d.fixedLevel, d.isLevelFixed = level.clamped(), true })
}

// Keep exempts the event from sampling.
func (l *Logger) Keep() { l.editAtOnce(func(d *draft, _ *tree.Builder) { d.keep = true }) }

// Emit finishes the event and writes it. Later calls do nothing.
func (l *Logger) Emit() { l.finish("", nil) }

// RequestID returns the event's request id, or "" outside any event.
func (l *Logger) RequestID() string { return l.lineage.requestID }

// borrow returns a builder for one call, which edit takes back. Values are
// converted outside the lock, because their methods may be slow, or may log.
func (l *Logger) borrow() *tree.Builder {
	if l != &l.wide.outside {
		l.mu.Lock()
		defer l.mu.Unlock()
		if l.draft != nil {
			return l.draft.lend(l.wide)
		}
	}
	return tree.NewBuilder(&l.wide.rules)
}

// editAtOnce is borrow and edit in one step, for a change that runs none of the application's code.
func (l *Logger) editAtOnce(change func(*draft, *tree.Builder)) (isOpen bool) {
	l.mu.Lock()
	if d := l.draft; d != nil {
		b := d.lend(l.wide)
		change(d, b)
		d.takeBack(b)
		isOpen = true
	}
	l.mu.Unlock()
	return isOpen
}

// edit changes the event, and reports whether it was still open. change must not call the application.
func (l *Logger) edit(b *tree.Builder, change func(*draft)) (isOpen bool) {
	l.mu.Lock()
	if isOpen = l.draft != nil; isOpen {
		change(l.draft)
		l.draft.takeBack(b)
	}
	l.mu.Unlock()
	return isOpen
}

// write makes a change to the fields, if it matters: on the event if that has room, or else on a late one.
func (l *Logger) write(b *tree.Builder, matters bool, change func(*draft)) {
	isOpen := l.edit(b, func(d *draft) {
		if matters && d.admit(b.Settle(), l.wide.rules.Budget) {
			change(d)
		}
	})
	if !isOpen && matters {
		l.followUp(LevelInfo, change)
	}
}

// followUp writes the event that stands for a write to a finished one, or to none (SPEC 7.4).
func (l *Logger) followUp(level Level, change func(*draft)) {
	if l.excluded {
		return
	}
	from := l.bequest()
	l.wide.writeAtOnce(from, level, func(d *draft, b *tree.Builder) {
		d.isLate = l != &l.wide.outside
		from.passed.addTo(d.root, b, operation)
		change(d)
	})
}
