package wide_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"strings"
	"sync"
	"testing"

	"example.com/wide"
	"example.com/wide/widetest"
)

func TestConcurrentWritesAreNeitherLostNorMixed(t *testing.T) {
	const events, writers, writes = 30, 6, 20
	r := widetest.New(t)
	var all sync.WaitGroup
	for i := range events {
		id := fmt.Sprint("r-", i)
		_, log := r.Start(wide.ContextWithRequestID(t.Context(), id))
		for writer := range writers {
			all.Add(1)
			go func() {
				defer all.Done()
				for write := range writes {
					log.Increment("count", 1)
					log.Set("owner", wide.Fields{"set": id})
					log.SetAttrs("owner", slog.String("attrs", id))
					log.Info(id)
					if writer == 0 && write == writes/2 {
						log.Emit()
					}
				}
			}()
		}
	}
	all.Wait()
	counts, timed := map[any]float64{}, 0
	for _, event := range r.Events() {
		id := event.Get("request_id")
		count, _ := event.Get("count").(float64)
		counts[id] += count
		if event.Get("late") == nil {
			timed++
		}
		if strings.Count(event.Line, `"r-`) != strings.Count(event.Line, fmt.Sprintf("%q", id)) {
			t.Fatalf("another event's write is in %s", event.Line)
		}
	}
	for id, count := range counts {
		if count != writers*writes {
			t.Errorf("%s counts %v", id, count)
		}
	}
	if timed != events {
		t.Errorf("%d events were written, want %d", timed, events)
	}
}

// meddler logs to the event, and ends it, while it is being logged.
type meddler struct{ log *wide.Logger }

func (m meddler) LogValue() slog.Value {
	m.log.Set("inner", true)
	m.log.Emit()
	return slog.StringValue("outer")
}

func TestValueMayLogWhileItIsRead(t *testing.T) {
	r := widetest.New(t)
	_, log := r.Start(t.Context())
	log.Set("before", 1, "v", meddler{log})
	r.Event(0).Expect(wide.Fields{"inner": true, "v": nil})
	r.Event(1).Expect(wide.Fields{"late": true, "before": 1, "v": "outer"})
}

func TestJobRecordsAPanicAndPassesItOn(t *testing.T) {
	r := widetest.New(t)
	defer func() {
		if value := recover(); value != 42 {
			t.Errorf("recovered %v", value)
		}
		event := r.Event(0)
		event.Expect(wide.Fields{"outcome": "error", "error.name": "NonError", "error.internal.value": 42})
		if stack, _ := event.Get("error.stack").(string); !strings.HasPrefix(stack, "example.com/wide_test.explode\n") {
			t.Errorf("the stack does not start at the panic:\n%s", stack)
		}
	}()
	_ = r.Job(t.Context(), "job", explode)
}

func explode(context.Context) error { panic(42) }

func TestErrorThatCannotBeComparedIsRecordedOnce(t *testing.T) {
	r, err := widetest.New(t), listError{"a", "b"}
	_ = r.Job(t.Context(), "job", func(ctx context.Context) error {
		wide.From(ctx).Error(err)
		return err
	})
	r.Event(0).Expect(wide.Fields{"error.message": "a, b", "logs": nil})
}

func TestErrorWorksWithPackageErrors(t *testing.T) {
	cause := errors.New("cause")
	declined := wide.NewError(wide.Error{Message: "Declined", Code: "declined", Status: 402, Cause: cause})
	joined := errors.Join(errors.New("other"), fmt.Errorf("paying: %w", declined))
	var found *wide.Error
	if !errors.As(joined, &found) || found != declined || !errors.Is(joined, cause) || errors.Unwrap(declined) != cause {
		t.Error("the error or its cause is not found")
	}
	if !errors.Is(joined, &wide.Error{Code: "declined"}) || errors.Is(joined, &wide.Error{Code: "other"}) || errors.Is(&wide.Error{}, &wide.Error{}) {
		t.Error("errors must match by a code that is not empty")
	}
	for err, want := range map[error]int{joined: 500, fmt.Errorf("a: %w", declined): 402, fmt.Errorf("a: %v", declined): 500, nil: 500} {
		if status, _ := wide.Problem(err, "r-1"); status != want {
			t.Errorf("%v is answered with %d, want %d", err, status, want)
		}
	}
}

func TestProblemShowsNoStackOfAnErrorInItsData(t *testing.T) {
	_, body := wide.Problem(&wide.Error{Data: wide.NewError(wide.Error{Message: "Shown"})}, "r-1")
	if text := string(body); !strings.Contains(text, "Shown") || strings.Contains(text, "stack") {
		t.Error(text)
	}
}

func TestAuditEntryKeepsAWrongOutcome(t *testing.T) {
	r := widetest.New(t)
	r.Log(t.Context()).Audit(wide.AuditEntry{Outcome: "maybe", Fields: wide.Fields{"ticket": 7}})
	r.Event(0).Expect(wide.Fields{
		"audit.0.action": "unknown", "audit.0.outcome": "failure", "audit.0.fields": wide.Fields{"outcome": "maybe", "ticket": 7},
	})
}

func TestKeptEventShowsNothingOfALaterOne(t *testing.T) {
	var first *wide.Event
	r := widetest.New(t, wide.WithEnrich(func(event *wide.Event) wide.Fields {
		if first == nil {
			first = event
		}
		return wide.Fields{"seen": first.Summary()}
	}))
	r.Log(t.Context()).Info("one")
	r.Log(t.Context()).Info("two")
	r.Event(0).Expect(wide.Fields{"seen": "one"})
	r.Event(1).Expect(wide.Fields{"seen": "event"})
}

func TestHookThatLogsIsNotCalledForItsOwnEvents(t *testing.T) {
	var r *widetest.Recorder
	var inside sync.WaitGroup
	inside.Add(2)
	r = widetest.New(t,
		wide.WithEnrich(func(*wide.Event) wide.Fields {
			inside.Done()
			inside.Wait() // Another goroutine's hook must not pass for one's own.
			r.Log(t.Context()).Info("inner")
			return wide.Fields{"enriched": true}
		}),
		wide.WithSampling(wide.Sampling{Rates: map[wide.Level]float64{wide.LevelInfo: 0}, Keep: []wide.KeepRule{
			wide.KeepIf(func(*wide.Event) bool {
				r.Log(t.Context()).Info("inner")
				return true
			}),
		}}))
	go r.Log(t.Context()).Info("outer")
	r.Log(t.Context()).Info("outer")
	counts := map[string]int{}
	for i := range 6 {
		counts[fmt.Sprint(r.Event(i).Get("message"), " ", r.Event(i).Get("enriched"))]++
	}
	if counts["outer true"] != 2 || counts["inner <nil>"] != 4 {
		t.Error(counts)
	}
}

func TestRequestOptions(t *testing.T) {
	r := widetest.New(t)
	requests, err := wide.NewRequests(wide.RequestOptions{
		Instance: r.Wide, Include: []string{"/api/**"}, Exclude: []string{"/api/health"},
		Routes: []wide.RouteOptions{{Path: "/api/pay/*", Service: "billing", Fields: wide.Fields{"team": "money"}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"/other", "/api/health", "/api/pay/1"} {
		_, request := requests.Begin(t.Context(), wide.Incoming{Method: "GET", Target: path, RequestID: path})
		request.Set("a", 1)
		if path == "/api/health" {
			request.Audit(wide.AuditEntry{Action: "probe"})
		}
		request.End(wide.Ending{Status: 200, Err: errors.New("x")})
	}
	r.Event(0).Expect(wide.Fields{"request_id": "/api/health", "audit.0.action": "probe", "a": nil, "late": nil})
	r.Event(1).Expect(wide.Fields{"request_id": "/api/pay/1", "service": "billing", "team": "money", "a": 1})
	if events := r.Events(); len(events) != 2 {
		t.Errorf("%d events were written", len(events))
	}
}

func TestTextWithAnErrorInEveryFormOfArguments(t *testing.T) {
	gone := errors.New("disk gone")
	fields := wide.Fields{"err": gone, "id": 7}
	for name, args := range map[string][]any{
		"alone": {gone, "id", 7}, "pair": {"id", 7, "err", gone}, "fields": {fields},
		"attribute": {slog.Any("error", gone), "id", 7}, "attributes": {[]slog.Attr{slog.Int("id", 7), slog.Any("exception", gone)}},
	} {
		t.Run(name, func(t *testing.T) {
			r := widetest.New(t)
			_, log := r.Start(t.Context())
			log.Log(wide.LevelError, "save failed", args...)
			log.Emit()
			r.Log(t.Context()).Error("save failed", args...)
			r.Event(0).Expect(wide.Fields{"error.message": "disk gone", "logs.0.message": "save failed", "id": 7, "err": nil, "fields": nil})
			r.Event(1).Expect(wide.Fields{"error.message": "disk gone", "message": "save failed", "id": 7, "err": nil, "fields": nil})
		})
	}
}

func TestHookThatLogsFromDeepInItsOwnCallsIsNotCalledAgain(t *testing.T) {
	var r *widetest.Recorder
	var descend func(levels int)
	descend = func(levels int) {
		if levels == 0 {
			r.Log(t.Context()).Info("inner")
		} else {
			descend(levels - 1)
		}
	}
	r = widetest.New(t, wide.WithEnrich(func(*wide.Event) wide.Fields {
		descend(1000)
		return wide.Fields{"enriched": true}
	}))
	for i := range 2 { // The second shows that the goroutine's mark has gone.
		r.Log(t.Context()).Info("outer")
		r.Event(2 * i).Expect(wide.Fields{"message": "inner", "enriched": nil})
		r.Event(2*i + 1).Expect(wide.Fields{"message": "outer", "enriched": true})
	}
	if debug.SetPanicOnFault(false) {
		t.Error("the goroutine is still marked")
	}
}
