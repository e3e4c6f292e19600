package wideslog

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"runtime"
	"slices"

	"example.com/wide"
)

// HandlerOptions configure [NewHandler]. The zero value has the defaults.
type HandlerOptions struct {
	// Fallback handles records outside any event. By default each becomes a one-line event.
	// It must not be slog's initial default handler, which writes back through slog.SetDefault.
	Fallback slog.Handler
	// Instance writes those one-line events. It is the default instance if nil.
	Instance *wide.Wide
	// AddSource adds the place of each call as the field "source".
	AddSource bool
	// AddTime adds each record's own time as the field "time". A line has "at_ms" in any case.
	AddTime bool
}

// NewHandler returns a handler that adds each record to the "logs" of the event in its
// context, so calls need their Context form, such as [slog.InfoContext]. options may be nil.
func NewHandler(options *HandlerOptions) slog.Handler {
	return &handler{HandlerOptions: *cmp.Or(options, new(HandlerOptions))}
}

type handler struct {
	HandlerOptions
	scopes []scope
}

// A scope is one call of WithGroup or of WithAttrs.
type scope struct {
	group string
	attrs []slog.Attr
}

var errLoop = errors.New("wideslog: a Drain leads back into wide's own Handler; give the Drain another handler")

func (h *handler) instance() *wide.Wide {
	if h.Instance != nil {
		return h.Instance
	}
	return wide.Default()
}

func (h *handler) Enabled(ctx context.Context, level slog.Level) bool {
	if log, ok := wide.Lookup(ctx); ok {
		return log.Enabled(levelOf(level))
	}
	if h.Fallback != nil {
		return h.Fallback.Enabled(ctx, level)
	}
	return h.instance().Enabled(levelOf(level))
}

func (h *handler) Handle(ctx context.Context, record slog.Record) error {
	switch log, ok := wide.Lookup(ctx); {
	case ok:
		log.Log(levelOf(record.Level), record.Message, h.attrs(record))
	case h.Fallback != nil:
		return h.Fallback.Handle(ctx, record)
	case ctx != nil && ctx.Value(drainKey{}) != nil:
		return errLoop
	default:
		h.instance().Log(ctx).Log(levelOf(record.Level), record.Message, h.attrs(record))
	}
	return nil
}

func (h *handler) attrs(record slog.Record) []slog.Attr {
	attrs := slices.AppendSeq(make([]slog.Attr, 0, record.NumAttrs()), record.Attrs)
	for _, scope := range slices.Backward(h.scopes) {
		if scope.group == "" {
			attrs = slices.Concat(scope.attrs, attrs)
		} else if slices.ContainsFunc(attrs, func(attr slog.Attr) bool { return !attr.Equal(slog.Attr{}) }) {
			attrs = []slog.Attr{wide.Group(scope.group, attrs...)}
		}
	}
	// These go first, so that the call's own attributes win.
	if h.AddTime && !record.Time.IsZero() {
		attrs = slices.Insert(attrs, 0, slog.Time(slog.TimeKey, record.Time))
	}
	if h.AddSource && record.PC != 0 {
		frame, _ := runtime.CallersFrames([]uintptr{record.PC}).Next()
		source := slog.Source{Function: frame.Function, File: frame.File, Line: frame.Line}
		attrs = slices.Insert(attrs, 0, slog.Any(slog.SourceKey, source))
	}
	return attrs
}

func (h *handler) WithAttrs(attrs []slog.Attr) slog.Handler {
	child := h.with(scope{attrs: attrs})
	if h.Fallback != nil {
		child.Fallback = h.Fallback.WithAttrs(slices.Clone(attrs))
	}
	return child
}

func (h *handler) WithGroup(name string) slog.Handler {
	child := h.with(scope{group: name})
	if h.Fallback != nil {
		child.Fallback = h.Fallback.WithGroup(name)
	}
	return child
}

func (h *handler) with(inner scope) *handler {
	return &handler{h.HandlerOptions, append(slices.Clip(h.scopes), inner)}
}
