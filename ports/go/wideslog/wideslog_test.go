package wideslog_test

import (
	"context"
	"encoding/json"
	"errors"
	"log"
	"log/slog"
	"maps"
	"os"
	"strings"
	"testing"
	"testing/slogtest"
	"time"

	"example.com/wide"
	"example.com/wide/internal/bare"
	"example.com/wide/wideslog"
	"example.com/wide/widetest"
)

func init() { bare.Environment() }

// inEvent stands in for the contexts that slogtest does not pass.
type inEvent struct {
	slog.Handler
	ctx context.Context
}

func (h inEvent) Handle(_ context.Context, r slog.Record) error { return h.Handler.Handle(h.ctx, r) }
func (h inEvent) WithAttrs(a []slog.Attr) slog.Handler          { return inEvent{h.Handler.WithAttrs(a), h.ctx} }
func (h inEvent) WithGroup(name string) slog.Handler {
	return inEvent{h.Handler.WithGroup(name), h.ctx}
}

func TestHandlerPassesSlogtestInsideAnEvent(t *testing.T) {
	var r *widetest.Recorder
	var log *wide.Logger
	slogtest.Run(t, func(t *testing.T) slog.Handler {
		var ctx context.Context
		r = widetest.New(t)
		ctx, log = r.Start(t.Context())
		return inEvent{wideslog.NewHandler(&wideslog.HandlerOptions{Instance: r.Wide, AddTime: true, AddSource: true}), ctx}
	}, func(*testing.T) map[string]any {
		log.Emit()
		event := r.Event(0)
		record := map[string]any{slog.LevelKey: event.Get("logs.0.level"), slog.MessageKey: event.Get("logs.0.message")}
		fields, _ := event.Get("logs.0.fields").(map[string]any)
		maps.Copy(record, fields)
		return record
	})
}

func TestHandlerPassesSlogtestOutsideAnyEvent(t *testing.T) {
	var r *widetest.Recorder
	slogtest.Run(t, func(t *testing.T) slog.Handler {
		r = widetest.New(t)
		return wideslog.NewHandler(&wideslog.HandlerOptions{Instance: r.Wide, AddTime: true, AddSource: true})
	}, func(t *testing.T) (record map[string]any) {
		if err := json.Unmarshal([]byte(r.Event(0).Line), &record); err != nil {
			t.Fatal(err)
		}
		record[slog.MessageKey] = record["message"]
		return record
	})
}

func TestCallsFoldIntoTheEventAndOthersFallBack(t *testing.T) {
	var out strings.Builder
	r := widetest.New(t)
	logger := slog.New(wideslog.NewHandler(&wideslog.HandlerOptions{Fallback: slog.NewTextHandler(&out, nil)})).WithGroup("db").With("shard", 2)
	ctx, log := r.Start(t.Context())
	logger.DebugContext(ctx, "below the threshold")
	logger.Log(ctx, slog.LevelError+1, "Query failed", "err", errors.New("timeout"), "a.b", 1)
	logger.Info("outside")
	log.Emit()
	r.Event(0).Expect(wide.Fields{
		"level": "error", "logs.0.message": "Query failed", "logs.1": nil,
		"logs.0.fields.db": wide.Fields{"shard": 2, "a.b": 1, "err": wide.Fields{"name": "Error", "message": "timeout"}},
	})
	if !strings.HasSuffix(out.String(), "msg=outside db.shard=2\n") || strings.Count(out.String(), "\n") != 1 {
		t.Error(out.String())
	}
}

func TestDrainIntoWidesOwnHandlerIsNoEndlessLoop(t *testing.T) {
	r := widetest.New(t, wide.WithDrains(wideslog.Drain(wideslog.NewHandler(nil))))
	if r.Log(t.Context()).Fatal("hello"); r.Stats().Dropped != 1 {
		t.Errorf("got %+v", r.Stats())
	}
}

func ExampleDrain() {
	instance, err := wide.New(
		wide.WithDrains(wideslog.Drain(slog.NewJSONHandler(os.Stdout, nil))),
		wide.WithService("shop"), wide.WithLevel(wide.LevelInfo),
		// The rest only keeps this example's output the same each time.
		wide.WithEnvironment(""),
		wide.WithClock(func() time.Time { return time.Unix(0, 0).UTC() }), wide.WithNewID(func() string { return "r-1" }))
	if err != nil {
		log.Fatal(err)
	}
	instance.Log(context.Background()).Warn("Slow", "user.token", "t", "msg", "mine", "empty", wide.Fields{})
	// Output:
	// {"time":"1970-01-01T00:00:00Z","level":"WARN","msg":"Slow","wide":1,"service":"shop","request_id":"r-1","user":{"token":"[REDACTED]"},"fields.msg":"mine","empty":{}}
}
