// Package databases holds widesql and widepgx to real drivers and a real PostgreSQL.
package databases

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"sync"
	"testing"

	"example.com/wide"
	"example.com/wide/widehttp"
	"example.com/wide/widetest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func address(t *testing.T) string {
	port := os.Getenv("POSTGRES_PORT")
	if port == "" {
		t.Fatal("Run this with npm test -- go, which starts PostgreSQL")
	}
	return "postgres://shop@127.0.0.1:" + port + "/postgres?sslmode=disable"
}

// eventOf runs work in a job, and returns its event.
func eventOf(t *testing.T, work func(context.Context) error) widetest.Event {
	r := widetest.New(t)
	_ = r.Job(t.Context(), "test", work) // The event has the error.
	return r.Event(0)
}

// stepsOf lists each step of one kind, with its count and its failures.
func stepsOf(event widetest.Event, kind string) (steps []string) {
	listed, _ := event.Get("calls.steps").([]any)
	for _, each := range listed {
		if step := each.(map[string]any); step["kind"] == kind {
			steps = append(steps, fmt.Sprint(step["name"], " ×", step["count"]))
			if step["errors"] != nil || step["unfinished"] != nil {
				steps[len(steps)-1] += fmt.Sprint(" errors=", step["errors"], " unfinished=", step["unfinished"])
			}
		}
	}
	return steps
}

func expectSteps(t *testing.T, event widetest.Event, want ...string) {
	t.Helper()
	if got := stepsOf(event, "db"); fmt.Sprintf("%q", got) != fmt.Sprintf("%q", want) {
		t.Errorf("got %q\nwant %q\nin %s", got, want, event.Line)
	}
}

// shareOneConnection makes 100 requests at once, each of which runs a statement of its own from one to three times.
func shareOneConnection(t *testing.T, selectNumber func(ctx context.Context, statement string, number int) (int, error)) []widetest.Event {
	const requests = 100
	r := widetest.New(t)
	statementOf := func(n int) string { return fmt.Sprintf("SELECT $1::int AS n%d FROM pg_sleep(0.001)", n) }
	logged := must(widehttp.New(widehttp.Options{RequestOptions: wide.RequestOptions{Instance: r.Wide}}))
	server := httptest.NewServer(logged(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		n := must(strconv.Atoi(request.URL.Path[1:]))
		wide.From(request.Context()).Set("n", n)
		for range 1 + n%3 {
			if got, err := selectNumber(request.Context(), statementOf(n), n); got != n {
				t.Errorf("request %d got %d and %v", n, got, err)
			}
		}
	})))
	defer server.Close()
	var clients sync.WaitGroup
	for n := range requests {
		clients.Go(func() { must(server.Client().Get(fmt.Sprint(server.URL, "/", n))).Body.Close() })
	}
	clients.Wait()
	for i := range requests {
		n := int(r.Event(i).Get("n").(float64))
		expectSteps(t, r.Event(i), fmt.Sprintf("SELECT ? AS n%d FROM pg_sleep(?) ×%d", n, 1+n%3))
	}
	return r.Events()
}
