package wide

import (
	"context"
	"strings"
)

// ContextKey is the name under which [From] also looks for a *Logger. It serves
// frameworks whose contexts store values by name, such as gin and fasthttp.
const ContextKey = "wide.logger"

// currentKey leads to a *Logger or a given, whichever was added last.
type currentKey struct{}

// given holds what the next event was given, beside the current one.
type given struct {
	current *Logger
	id      string
	headers *Incoming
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

// givenIn returns the logger in ctx or nil, and what the next event was given.
func givenIn(ctx context.Context) given {
	if ctx == nil {
		return given{}
	}
	switch value := ctx.Value(currentKey{}).(type) {
	case *Logger:
		return given{current: value}
	case given:
		return value
	}
	l, _ := ctx.Value(ContextKey).(*Logger)
	return given{current: l}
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
	next := givenIn(ctx)
	next.id = id
	return context.WithValue(orBackground(ctx), currentKey{}, next)
}

// ContextWithHeaders gives the next event that [Job] or [Start] opens the [Logger.OutgoingHeaders] of
// the event that queued it. It takes its request id and its trace from those, as a request does.
func ContextWithHeaders(ctx context.Context, headers map[string]string) context.Context {
	named := map[string]string{}
	for name, value := range headers {
		named[strings.ToLower(name)] = value
	}
	next := givenIn(ctx)
	next.headers = &Incoming{
		RequestID: named["x-request-id"], CorrelationID: named["x-correlation-id"],
		Traceparent: named["traceparent"], Tracestate: named["tracestate"], Baggage: named["baggage"],
	}
	return context.WithValue(orBackground(ctx), currentKey{}, next)
}

// Lookup returns the current event's logger, if ctx has one.
func Lookup(ctx context.Context) (*Logger, bool) {
	l := givenIn(ctx).current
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
