// Package wideslog connects wide and log/slog, in both directions: [Drain] hands
// events to a slog.Handler, and [NewHandler] folds slog's calls into the current event.
package wideslog

import (
	"context"
	"log/slog"

	"example.com/wide"
	"example.com/wide/internal/host"
)

// drainKey marks the context of an event on its way out, which a Handler must not fold back in.
type drainKey struct{}

var draining = context.WithValue(context.Background(), drainKey{}, true)

// Drain hands each event to handler as one record, whose message is the event's summary. The
// event's timestamp, level and message are the record's own; all else becomes attributes.
// The application's "time" and "msg", which would clash, become "fields.time" and "fields.msg".
func Drain(handler slog.Handler) wide.Drain {
	if handler == nil {
		return nil // wide.New names the fault.
	}
	return wide.DrainFunc(func(event *wide.Event) error {
		level := slog.Level(event.Level()) * levelStep
		if !handler.Enabled(draining, level) {
			return nil
		}
		record := slog.NewRecord(event.Time(), level, event.Summary(), 0)
		record.AddAttrs(host.Attrs(event, slog.TimeKey, slog.MessageKey)...)
		return handler.Handle(draining, record)
	})
}

// levelStep is the distance between slog's levels. Trace and fatal lie one step outside them.
const levelStep = slog.LevelWarn - slog.LevelInfo

// levelOf rounds a level of slog's down to one of wide's.
func levelOf(level slog.Level) wide.Level {
	result := wide.LevelFatal
	for result > wide.LevelTrace && level < slog.Level(result)*levelStep {
		result--
	}
	return result
}
