package wide

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"strings"
	"time"

	"example.com/wide/internal/calls"
	"example.com/wide/internal/fault"
	"example.com/wide/internal/sqlname"
	"example.com/wide/internal/text"
	"example.com/wide/internal/tree"
)

// CallDetails say what a call is. Calls that are alike in all three are one step of the event.
type CallDetails struct {
	Kind   string // "db", "http", "cache", "queue", or a lower-case word of your own
	Name   string // what is asked, with no data in it, such as "send receipt"
	Target string // who is asked: a host, a database or a queue
}

// A CallResult says how a call has ended.
type CallResult struct {
	Status       int   // the HTTP status of the answer; from 500 on, the call has failed
	Hits, Misses int   // for a cache: how many of the keys that were read it had, and how many it did not
	Err          error // why it has failed
}

// A Call is something that an event waits for outside the process. It stays with the event that
// made it, on whichever goroutine it ends. Only its first end counts. A nil *Call does nothing.
type Call struct {
	logger *Logger
	step   *calls.Step // nil once it has ended; guarded by the logger's lock
}

// StartCall starts a call in the current event. Outside an open event it returns nil.
func StartCall(ctx context.Context, details CallDetails) *Call {
	l, ok := Lookup(ctx)
	if !ok || calls.IsCovered(ctx, l, details.Kind) {
		return nil
	}
	identity := calls.Identity{
		Kind: details.Kind, Name: text.Repair(calls.Shortened(details.Name)), Target: text.Repair(calls.Shortened(details.Target)),
	}
	at := l.wide.since(l.opened)
	l.mu.Lock()
	defer l.mu.Unlock()
	d := l.draft
	if d == nil {
		return nil
	}
	if d.calls == nil {
		d.calls = new(calls.Log)
	}
	return &Call{l, d.calls.Start(identity, at)}
}

// End ends the call, as a failure unless err is nil. A failure is counted, and
// does not become the event's error, since the application may retry or recover.
func (c *Call) End(err error) { c.EndWith(CallResult{Err: err}) }

// EndWith is [Call.End] for a call that has a status, or that has read a cache.
func (c *Call) EndWith(result CallResult) {
	if c == nil {
		return
	}
	l := c.logger
	at := l.wide.since(l.opened)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.draft != nil && c.step != nil {
		l.draft.calls.End(c.step, calls.Result(result), at)
	}
	c.step = nil
}

// RecordCall runs fn as a call of the current event. Its error or panic counts as a failure, and is passed on.
func RecordCall(ctx context.Context, details CallDetails, fn func() error) (err error) {
	call := StartCall(ctx, details)
	defer func() {
		if value := recover(); value != nil {
			call.End(Recovered(value))
			panic(value)
		}
		call.End(err)
	}()
	return fn()
}

// A Dialect says how a database quotes and comments.
type Dialect string

// The dialects of SQL.
const (
	Postgres Dialect = "postgres"
	MySQL    Dialect = "mysql"
	SQLite   Dialect = "sqlite"
)

// FoldSQL makes a call's name of a statement: values become "?", lists of them one "?", and comments go.
func FoldSQL(statement string, dialect Dialect) string {
	return sqlname.Fold(statement, sqlname.Dialect(dialect))
}

var defaultPorts = map[string]string{"http": ":80", "https": ":443"}

// HTTPCall describes a request without its data: the query goes, and each segment of the path
// that is no plain word becomes ":id".
func HTTPCall(method string, to *url.URL) CallDetails {
	return CallDetails{
		Kind:   "http",
		Name:   strings.ToUpper(cmp.Or(method, "GET")) + " " + calls.FoldPath(cmp.Or(to.EscapedPath(), "/")),
		Target: strings.TrimSuffix(strings.ToLower(to.Host), defaultPorts[to.Scheme]),
	}
}

// addCalls sets "calls" on an event that has taken that long (SPEC 16.1).
func (d *draft) addCalls(b *tree.Builder, took time.Duration) {
	summary := b.Named("calls", d.calls.Summary(b, took, d.errorStep()))
	if own := d.root.Get("calls"); own != nil && own.Kind != tree.Object {
		d.moveAside(b, own.Clone())
	}
	d.root.Put(summary)
}

// errorStep returns the step whose call gave the event's error, or the nearest of its causes.
func (d *draft) errorStep() *calls.Step {
	defer fault.Survive("finding an error's cause")
	const mostCauses = 9
	err := d.standing.err
	if r, ok := err.(*recovered); ok && r.Unwrap() != nil {
		err = r.Unwrap()
	}
	for level := 0; level <= mostCauses && !tree.IsNil(err); level, err = level+1, errors.Unwrap(err) {
		if step := d.calls.ThrownBy(func(thrown error) bool { return sameError(thrown, err) }); step != nil {
			return step
		}
	}
	return nil
}
