// Package widezap hands events to a zap logger.
package widezap

import (
	"errors"
	"log/slog"
	"strings"

	"example.com/wide"
	"example.com/wide/internal/host"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

var levels = map[wide.Level]zapcore.Level{
	wide.LevelTrace: zapcore.DebugLevel, wide.LevelDebug: zapcore.DebugLevel, wide.LevelInfo: zapcore.InfoLevel,
	wide.LevelWarn: zapcore.WarnLevel, wide.LevelError: zapcore.ErrorLevel, wide.LevelFatal: zapcore.FatalLevel,
}

// Drain writes each event as one entry, whose message is the event's summary. A fatal event does
// not end the process. The application's "ts" and "msg" become "fields.ts" and "fields.msg".
//
// The logger's level and sampling apply. zap.NewProduction samples by message,
// which drops the events of a busy route: set its config's Sampling to nil.
func Drain(logger *zap.Logger) wide.Drain {
	if logger == nil {
		return nil // wide.New names the fault.
	}
	return wide.DrainFunc(func(event *wide.Event) error {
		entry := zapcore.Entry{LoggerName: logger.Name(), Time: event.Time(), Level: levels[event.Level()], Message: event.Summary()}
		checked := logger.Core().Check(entry, nil) // The core, unlike the logger, never exits.
		if checked == nil {
			return nil
		}
		var failure failure
		checked.ErrorOutput = zapcore.AddSync(&failure)
		checked.Write(zap.Inline(object(host.Attrs(event, "ts", "msg"))))
		return failure.err
	})
}

// A failure catches zap's report that a write failed.
type failure struct{ err error }

func (f *failure) Write(report []byte) (int, error) {
	f.err = errors.New(strings.TrimSpace(string(report)))
	return len(report), nil
}

type object []slog.Attr

func (o object) MarshalLogObject(encoder zapcore.ObjectEncoder) error {
	for _, attr := range o {
		if attr.Value.Kind() == slog.KindGroup {
			zap.Object(attr.Key, object(attr.Value.Group())).AddTo(encoder)
		} else {
			zap.Any(attr.Key, attr.Value.Any()).AddTo(encoder)
		}
	}
	return nil
}
