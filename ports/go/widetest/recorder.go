// Package widetest keeps events in memory, for tests to look at.
package widetest

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/wide"
)

// A Recorder is an instance whose events stay in memory.
type Recorder struct {
	*wide.Wide
	t      testing.TB
	mu     sync.Mutex
	events []Event
	grown  chan struct{} // closed and replaced at each event
}

// New returns a recorder for the service "test" at the level info, unless the options say otherwise.
func New(t testing.TB, options ...wide.Option) *Recorder {
	t.Helper()
	r := &Recorder{t: t, grown: make(chan struct{})}
	defaults := []wide.Option{wide.WithService("test"), wide.WithLevel(wide.LevelInfo), wide.WithDrains(wide.DrainFunc(r.write))}
	var err error
	if r.Wide, err = wide.New(append(defaults, options...)...); err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *Recorder) write(written *wide.Event) error {
	event := Event{Line: string(bytes.TrimSpace(written.Line())), t: r.t}
	if err := json.Unmarshal(written.Line(), &event.members); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.events = append(r.events, event)
	close(r.grown)
	r.grown = make(chan struct{})
	return nil
}

// Events returns the events so far.
func (r *Recorder) Events() []Event {
	r.mu.Lock()
	defer r.mu.Unlock()
	return append([]Event(nil), r.events...)
}

// Event returns the event of that index. It waits up to ten seconds, since a
// server may write an event after its client has the response.
func (r *Recorder) Event(index int) Event {
	r.t.Helper()
	for deadline := time.After(10 * time.Second); ; {
		r.mu.Lock()
		events, grown := r.events, r.grown
		r.mu.Unlock()
		if index < len(events) {
			return events[index]
		}
		select {
		case <-grown:
		case <-deadline:
			r.t.Fatalf("waited for event %d, but %d were written", index, len(events))
		}
	}
}

// An Event is one that was written.
type Event struct {
	Line    string // its JSON
	t       testing.TB
	members any
}

// Get returns the value at a dotted path as encoding/json reads it, or nil.
func (e Event) Get(path string) any {
	value := e.members
	for step := range strings.SplitSeq(path, ".") {
		items, _ := value.([]any)
		members, _ := value.(map[string]any)
		if index, err := strconv.Atoi(step); err == nil && 0 <= index && index < len(items) {
			value = items[index]
		} else {
			value = members[step]
		}
	}
	return value
}

// Expect fails the test unless each dotted path holds that value, compared as JSON. nil also stands for no value.
func (e Event) Expect(values wide.Fields) {
	e.t.Helper()
	for path, value := range values {
		got, _ := json.Marshal(e.Get(path))
		if want, err := json.Marshal(value); err != nil || !bytes.Equal(got, want) {
			e.t.Errorf("%s is %.300s, want %.300s, in %.1000s", path, got, want, e.Line)
		}
	}
}
