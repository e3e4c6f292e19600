// Package widezerolog hands events to a zerolog logger.
package widezerolog

import (
	"log/slog"

	"example.com/wide"
	"example.com/wide/internal/host"
	"github.com/rs/zerolog"
)

var levels = map[wide.Level]zerolog.Level{
	wide.LevelTrace: zerolog.TraceLevel, wide.LevelDebug: zerolog.DebugLevel, wide.LevelInfo: zerolog.InfoLevel,
	wide.LevelWarn: zerolog.WarnLevel, wide.LevelError: zerolog.ErrorLevel, wide.LevelFatal: zerolog.FatalLevel,
}

// Drain writes each event as one entry, whose message is the event's summary. A fatal event does
// not end the process. The event keeps its "timestamp", since zerolog's own is optional and is
// the time of writing. zerolog reports a failed write to its ErrorHandler, so it is not counted.
func Drain(logger zerolog.Logger) wide.Drain {
	return wide.DrainFunc(func(event *wide.Event) error {
		entry := logger.WithLevel(levels[event.Level()])
		if !entry.Enabled() {
			return nil
		}
		timestamp, _ := event.Get("timestamp")
		attrs := host.Attrs(event, zerolog.TimestampFieldName, zerolog.LevelFieldName, zerolog.MessageFieldName)
		add(entry.Interface("timestamp", timestamp), attrs).Msg(event.Summary())
		return nil
	})
}

func add(entry *zerolog.Event, attrs []slog.Attr) *zerolog.Event {
	for _, attr := range attrs {
		switch value := attr.Value; value.Kind() {
		case slog.KindGroup:
			entry.Dict(attr.Key, add(zerolog.Dict(), value.Group()))
		case slog.KindString:
			entry.Str(attr.Key, value.String())
		case slog.KindInt64:
			entry.Int64(attr.Key, value.Int64())
		case slog.KindBool:
			entry.Bool(attr.Key, value.Bool())
		default:
			entry.Interface(attr.Key, value.Any())
		}
	}
	return entry
}
