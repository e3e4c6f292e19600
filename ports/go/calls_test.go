package wide_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"example.com/wide"
	"example.com/wide/widetest"
)

func TestCallsOnManyGoroutinesAreAllCounted(t *testing.T) {
	r := widetest.New(t)
	ctx, log := r.Start(t.Context())
	var work sync.WaitGroup
	for i := range 3000 {
		work.Add(1)
		go func() {
			defer work.Done()
			call := wide.StartCall(ctx, wide.CallDetails{Kind: "db", Name: fmt.Sprint("query ", i)})
			if i == 7 {
				call.End(errors.New("no"))
			}
			call.End(nil)
		}()
	}
	work.Wait()
	late := wide.StartCall(ctx, wide.CallDetails{Kind: "mail", Name: "send"})
	log.Emit()
	late.End(nil)
	wide.StartCall(ctx, wide.CallDetails{Kind: "mail", Name: "send"}).End(nil)

	event := r.Event(0)
	event.Expect(wide.Fields{"calls.db.count": 3000, "calls.db.errors": 1, "calls.db.unfinished": nil, "calls.mail.unfinished": 1})
	if steps := event.Get("calls.steps").([]any); len(steps) != 50 || !strings.Contains(event.Line, `"query 7"`) || len(r.Events()) != 1 {
		t.Error(r.Events())
	}
}

func TestRecordCallPassesAnErrorOrAPanicOn(t *testing.T) {
	refused, send := errors.New("refused"), wide.CallDetails{Kind: "mail", Name: "send", Target: "smtp"}
	for name, fail := range map[string]func() error{"error": func() error { return refused }, "panic": func() error { panic(refused) }} {
		t.Run(name, func(t *testing.T) {
			r := widetest.New(t)
			var seen any
			func() {
				defer func() {
					if value := recover(); value != nil {
						seen = value
					}
				}()
				seen = errors.Unwrap(r.Job(t.Context(), "receipt", func(ctx context.Context) error {
					return fmt.Errorf("sending: %w", wide.RecordCall(ctx, send, fail))
				}))
			}()
			if seen != refused {
				t.Errorf("got %v", seen)
			}
			r.Event(0).Expect(wide.Fields{"calls.mail.errors": 1, "calls.error_step": wide.Fields{"kind": "mail", "name": "send", "target": "smtp"}})
		})
	}
}

func TestAJobTakesTheIDsOfTheEventThatQueuedIt(t *testing.T) {
	r := widetest.New(t, wide.WithTrace(true))
	_, log := r.Start(t.Context())
	log.Emit()
	headers := map[string]string{}
	for name, value := range log.OutgoingHeaders() {
		headers[strings.ToUpper(name)] = value // as a broker may
	}
	_ = r.Job(wide.ContextWithHeaders(t.Context(), headers), "invoice", func(ctx context.Context) error {
		return r.Job(ctx, "inner", func(context.Context) error { return nil })
	})
	queuer, inner, job := r.Event(0), r.Event(1), r.Event(2)
	job.Expect(wide.Fields{"request_id": log.RequestID(), "trace_id": queuer.Get("trace_id").(string), "parent_span_id": queuer.Get("span_id").(string)})
	inner.Expect(wide.Fields{"parent_span_id": job.Get("span_id")})
}

func FuzzFoldSQLHidesAString(f *testing.F) {
	for _, seed := range []string{"", "a::", "/*/", "$a$", "(?, ?), (?, ?)", "1e-", "_x'", "[", ")", "\xff", `"`, "--"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, rest string) {
		for _, dialect := range []wide.Dialect{wide.Postgres, wide.MySQL, wide.SQLite} {
			if name := wide.FoldSQL("'hunter2' "+rest, dialect); !strings.HasPrefix(name, "?") {
				t.Errorf("%s gives %q", dialect, name)
			}
		}
	})
}
