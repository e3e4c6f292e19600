package wide

import (
	"cmp"
	"context"
	"time"

	"example.com/wide/internal/sweep"
	"example.com/wide/internal/tree"
)

const (
	outcomeOK          = "ok"
	outcomeError       = "error"
	outcomeAborted     = "aborted"
	outcomeInterrupted = "interrupted"
)

// verbatim marks a string that is neither masked nor cut.
const verbatim = tree.Exempt | tree.Uncut

// The labels of the members that most events have.
var (
	formatLabel    = tree.OwnLabel("wide", 0)
	timestampLabel = tree.OwnLabel("timestamp", verbatim)
	levelLabel     = tree.OwnLabel("level", verbatim)
	serviceLabel   = tree.OwnLabel("service", 0)
	requestIDLabel = tree.OwnLabel("request_id", verbatim)
	durationLabel  = tree.OwnLabel("duration_ms", 0)
	outcomeLabel   = tree.OwnLabel("outcome", verbatim)
	methodLabel    = tree.OwnLabel("method", 0)
	pathLabel      = tree.OwnLabel("path", 0)
	routeLabel     = tree.OwnLabel("route", 0)
	statusLabel    = tree.OwnLabel("status", 0)
	httpLabel      = tree.OwnLabel("http", 0)
)

// mostPooledLine keeps one large event from pinning its buffer.
const mostPooledLine = 64 << 10

func (w *Wide) since(t time.Time) time.Duration {
	if w.hasOwnClock {
		return max(w.now().Sub(t), 0)
	}
	return max(time.Since(t), 0) // It reads one clock, where time.Now reads two.
}

// newLogger returns the logger of an event that no other goroutine knows of yet,
// and a context below ctx in which it is current.
func (w *Wide) newLogger(ctx context.Context, from lineage) (context.Context, *Logger) {
	if from.requestID == "" {
		from.requestID = w.newRequestID()
	}
	from.service = cmp.Or(from.service, w.service)
	d := w.drafts.Get().(*draft)
	b := d.builder
	d.root = b.New(tree.Object)
	for _, setting := range w.settings {
		d.root.Add(b.String(setting.value).Own(setting.name, 0))
	}
	from.passed.addTo(d.root, b, traceID, spanID, parentSpanID)
	inside := &eventContext{Context: orBackground(ctx)}
	l := &inside.logger
	l.wide, l.opened, l.draft, l.lineage = w, w.now(), d, from
	return inside, l
}

// writeAtOnce writes an event that is not timed.
func (w *Wide) writeAtOnce(from lineage, level Level, fill func(*draft, *tree.Builder)) {
	_, l := w.newLogger(context.Background(), from)
	d := l.draft
	fill(d, d.builder)
	l.publish(d, d.builder, level, "")
}

// finish ends a timed event, once. The outcome is "" unless the work was cut short.
// response is nil unless a request has ended.
func (l *Logger) finish(outcome string, response *Ending) {
	l.mu.Lock()
	d := l.draft
	if d == nil {
		l.mu.Unlock()
		return
	}
	l.lineage.update(d.root)
	l.draft = nil
	b := d.lend(l.wide)
	l.mu.Unlock()
	l.wide.open.remove(l)
	if response != nil {
		d.addResponse(b, response)
	}
	level, outcome := d.conclude(outcome)
	l.publish(d, b, level, outcome)
}

// conclude decides the level and the outcome (SPEC 7.2).
func (d *draft) conclude(outcome string) (Level, string) {
	level, status := d.level, statusOf(d.root)
	if status >= 500 {
		level = max(level, LevelError)
	} else if status >= 400 || outcome != "" {
		level = max(level, LevelWarn)
	}
	if d.isLevelFixed {
		level = d.fixedLevel
	}
	if d.hasError || status >= 500 {
		return level, cmp.Or(outcome, outcomeError)
	}
	return level, cmp.Or(outcome, outcomeOK)
}

func statusOf(root *tree.Node) int {
	if status := root.Get("http").Get("status"); status != nil {
		return int(status.Number)
	}
	return 0
}

// publish takes a finished draft through the rest of its way: enrich, sample, redact, limit, drains.
func (l *Logger) publish(d *draft, b *tree.Builder, level Level, outcome string) {
	w := l.wide
	defer l.release(d, b)
	if !w.Enabled(level) && !d.hasAudit {
		return
	}
	event := &l.view
	d.finished = finished{wide: w, root: d.root, level: level, opened: l.opened}
	event.finished = &d.finished
	l.addEnvelope(d, b, level, outcome)
	for _, enricher := range w.enrichers {
		b.Settle()
		d.set(b, b.Value(w.hooks.enrich(enricher, event), 0))
	}

	mustKeep := level >= LevelError || outcome == outcomeInterrupted || d.keep || d.hasAudit
	weight := w.sampler.weigh(event, l.lineage.requestID, mustKeep)
	if weight == 0 {
		w.sampledOut.Add(1)
		return
	}
	if weight > 1 {
		d.root.Add(b.Float(weight).Own("sample_weight", 0))
	}
	w.kept.Add(1)

	d.line = append(d.sweeper.Encode(d.line[:0], d.root, &w.policy, d.isIncomplete), '\n')
	event.line = d.line
	for _, outlet := range w.outlets {
		outlet.write(event)
	}
}

func (l *Logger) addEnvelope(d *draft, b *tree.Builder, level Level, outcome string) {
	head := b.New(tree.Object)
	head.Add(b.Int(1).As(formatLabel))
	head.Add(b.Token(d.timestamp(l.opened)).As(timestampLabel))
	head.Add(b.Token(level.String()).As(levelLabel))
	head.Add(b.String(l.lineage.service).As(serviceLabel))
	head.Add(b.Token(l.lineage.requestID).As(requestIDLabel))
	if outcome != "" {
		took := l.wide.since(l.opened)
		head.Add(b.Float(tree.Milliseconds(float64(took))).As(durationLabel))
		head.Add(b.Token(outcome).As(outcomeLabel))
		if d.calls != nil {
			d.addCalls(b, took)
		}
	}
	if d.isLate {
		head.Add(b.Bool(true).Own("late", 0))
	}
	d.root.Prepend(head)
	if d.hasTimings {
		for timing := range d.root.Get("timings").All() {
			timing.Number = tree.Milliseconds(timing.Number)
		}
	}
}

// timestamp spells t, unless the draft's last event began in the same millisecond.
func (d *draft) timestamp(t time.Time) string {
	if ms := t.UnixMilli(); ms != d.stampedMs || d.stamp == "" {
		d.stampedMs, d.stamp = ms, tree.Timestamp(t)
	}
	return d.stamp
}

// release reuses the draft, unless a call that raced with the end still has its builder.
func (l *Logger) release(d *draft, b *tree.Builder) {
	l.view.finished = &nothing
	if b != d.builder {
		return
	}
	b.Reset()
	d.draftState = draftState{}
	if cap(d.line) > mostPooledLine {
		d.line, d.sweeper = nil, sweep.Sweeper{}
	}
	l.wide.drafts.Put(d)
}
