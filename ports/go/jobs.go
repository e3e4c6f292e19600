package wide

import "context"

// Start opens an event, on the instance of the current event or else the
// default one. The event stays in memory until [Logger.Emit], so defer that.
func Start(ctx context.Context, args ...any) (context.Context, *Logger) {
	return instanceIn(ctx).Start(ctx, args...)
}

// Start is the function [Start] on w.
func (w *Wide) Start(ctx context.Context, args ...any) (context.Context, *Logger) {
	ctx, l := w.newLogger(ctx, w.lineageIn(ctx))
	if w.open.add(l); len(args) > 0 {
		l.Set(args...)
	}
	return ctx, l
}

// Job runs fn inside an event of its own, on the instance of the current event
// or else the default one. An error or a panic is recorded and passed on.
func Job(ctx context.Context, operation string, fn func(context.Context) error) error {
	return instanceIn(ctx).Job(ctx, operation, fn)
}

// Job is the function [Job] on w.
func (w *Wide) Job(ctx context.Context, operation string, fn func(context.Context) error) error {
	return w.run(ctx, w.lineageIn(ctx), operation, fn)
}

// Fork runs fn inside an event of its own that shares l's request id, and waits
// for it. For work that outlives a request:
//
//	go log.Fork(context.WithoutCancel(ctx), "send-receipt", send)
func (l *Logger) Fork(ctx context.Context, operation string, fn func(context.Context) error) error {
	return l.wide.run(ctx, l.wide.lineageBelow(l), operation, fn)
}

func (w *Wide) run(ctx context.Context, from lineage, operation string, fn func(context.Context) error) (err error) {
	ctx, l := w.newLogger(ctx, from)
	w.open.add(l)
	defer func() {
		value := recover()
		if value != nil {
			err = Recovered(value)
		}
		if err != nil {
			l.record(failure{level: LevelError, err: err, endsWork: true}, nil)
		}
		l.Emit()
		if value != nil {
			panic(value)
		}
	}()
	l.Set("operation", operation)
	return fn(ctx)
}

// lineageIn returns what a timed event that is opened in ctx takes over.
func (w *Wide) lineageIn(ctx context.Context) (from lineage) {
	next := givenIn(ctx)
	if next.headers != nil {
		from.read(next.headers, w.traces)
	} else {
		from = w.lineageBelow(next.current)
	}
	if next.id != "" {
		from.requestID = next.id
	}
	return from
}

// lineageBelow returns what a timed event takes over from its parent, which may be nil.
func (w *Wide) lineageBelow(parent *Logger) (from lineage) {
	if parent != nil {
		from = parent.bequest()
	}
	if w.traces {
		from.startSpan()
	}
	return from
}
