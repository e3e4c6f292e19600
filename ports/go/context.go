package wide

import "context"

// ContextKey is the name under which [From] also looks for a *Logger. It serves
// frameworks whose contexts store values by name, such as gin and fasthttp.
const ContextKey = "wide.logger"

// currentKey leads to a *Logger or a givenID, whichever was added last.
type currentKey struct{}

type givenID struct {
	id      string
	current *Logger
}

// An eventContext is context.WithValue for a new logger, in the logger's own allocation.
type eventContext struct {
	context.Context
	logger Logger
}

func (c *eventContext) Value(key any) any {
	if _, ok := key.(currentKey); ok {
		return &c.logger
	}
	return c.Context.Value(key)
}

// current returns the logger in ctx or nil, and the id that the next event was given.
func current(ctx context.Context) (l *Logger, id string) {
	if ctx == nil {
		return nil, ""
	}
	switch value := ctx.Value(currentKey{}).(type) {
	case *Logger:
		return value, ""
	case givenID:
		return value.current, value.id
	}
	l, _ = ctx.Value(ContextKey).(*Logger)
	return l, ""
}

func orBackground(ctx context.Context) context.Context {
	if ctx == nil {
		return context.Background()
	}
	return ctx
}

// NewContext returns a context in which l is the current event's logger.
func NewContext(ctx context.Context, l *Logger) context.Context {
	if l != nil && l == &l.wide.outside {
		l = nil
	}
	return context.WithValue(orBackground(ctx), currentKey{}, l)
}

// ContextWithRequestID gives the next event that [Job] or [Start] opens an id,
// such as one that came with a message from a queue. An id that is not sane is ignored.
func ContextWithRequestID(ctx context.Context, id string) context.Context {
	if !isSaneID(id) {
		return orBackground(ctx)
	}
	l, _ := current(ctx)
	return context.WithValue(orBackground(ctx), currentKey{}, givenID{id, l})
}

// Lookup returns the current event's logger, if ctx has one.
func Lookup(ctx context.Context) (*Logger, bool) {
	l, _ := current(ctx)
	return l, l != nil
}

// From returns the current event's logger. It is never nil: outside any event,
// each write becomes an event of its own on the default instance.
func From(ctx context.Context) *Logger {
	if l, ok := Lookup(ctx); ok {
		return l
	}
	return &Default().outside
}

// From is the function [From], with w in place of the default instance.
func (w *Wide) From(ctx context.Context) *Logger {
	if l, ok := Lookup(ctx); ok {
		return l
	}
	return &w.outside
}

// instanceIn returns the instance of the current event, or else the default one.
func instanceIn(ctx context.Context) *Wide {
	if l, ok := Lookup(ctx); ok {
		return l.wide
	}
	return Default()
}
