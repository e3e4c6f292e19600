// Package calls sums up what one event has waited for, in bounded memory (SPEC 16).
package calls

import (
	"cmp"
	"slices"
	"time"
)

const (
	listedSteps  = 50
	mostSteps    = 1000 // Past this many, the less important half is forgotten. The totals go on.
	mostKinds    = 32
	mostFailures = 32 // errors that are remembered, to find the one that ends the event
)

// Identity is what the calls of one step share.
type Identity struct{ Kind, Name, Target string }

// A Result is how a call has ended.
type Result struct {
	Status, Hits, Misses int
	Err                  error
}

// A tally holds the sums of some calls: those of one kind, or those of one step.
type tally struct {
	count, errors, open int
	took                time.Duration // the ends so far, less all the starts
}

func (t *tally) start(at time.Duration) { t.count, t.open, t.took = t.count+1, t.open+1, t.took-at }

func (t *tally) end(at time.Duration, hasFailed bool) {
	t.open, t.took = t.open-1, t.took+at
	if hasFailed {
		t.errors++
	}
}

// timeAt counts the calls that are still open up to now.
func (t *tally) timeAt(now time.Duration) time.Duration { return t.took + time.Duration(t.open)*now }

type totals struct {
	tally
	kind                       string
	mostRepeated, hits, misses int
}

// A Step is the calls that share an identity.
type Step struct {
	tally
	Identity
	totals  *totals
	firstAt time.Duration
	status  int
}

type failure struct {
	err  error
	step *Step
}

// A Log holds the calls of one event. Times count from the event's opening. It is not safe for concurrent use.
type Log struct {
	kinds      []*totals
	steps      []*Step // in the order of their first start
	byIdentity map[Identity]*Step
	failures   []failure
	open       int
	waited     time.Duration
	latest     time.Duration
}

// advance moves the log's clock, which never goes back: goroutines read the time before they take their turn.
func (l *Log) advance(at time.Duration) time.Duration {
	if at > l.latest {
		if l.open > 0 {
			l.waited += at - l.latest
		}
		l.latest = at
	}
	return l.latest
}

// Start opens a call, and returns the step to end it on.
func (l *Log) Start(identity Identity, at time.Duration) *Step {
	at = l.advance(at)
	totals := l.totalsOf(identity.Kind)
	identity.Kind = totals.kind
	step := l.byIdentity[identity]
	if step == nil {
		step = &Step{Identity: identity, totals: totals, firstAt: at}
		l.add(step)
	}
	step.start(at)
	totals.start(at)
	totals.mostRepeated = max(totals.mostRepeated, step.count)
	l.open++
	return step
}

// End closes one of a step's calls.
func (l *Log) End(step *Step, result Result, at time.Duration) {
	at = l.advance(at)
	l.open--
	hasFailed := result.Err != nil || result.Status >= 500
	step.end(at, hasFailed)
	step.totals.end(at, hasFailed)
	step.totals.hits += max(result.Hits, 0)
	step.totals.misses += max(result.Misses, 0)
	if 100 <= result.Status && result.Status <= 999 && (result.Status >= 500 || step.status < 500) {
		step.status = result.Status
	}
	if result.Err != nil {
		l.failures = append(l.failures[max(len(l.failures)-mostFailures+1, 0):], failure{result.Err, step})
	}
}

// ThrownBy returns the step of the earliest call whose error matches, or nil.
func (l *Log) ThrownBy(matches func(error) bool) *Step {
	for _, each := range l.failures {
		if matches(each.err) {
			return each.step
		}
	}
	return nil
}

func (l *Log) totalsOf(kind string) *totals {
	for _, each := range l.kinds {
		if each.kind == kind {
			return each
		}
	}
	if kind != "other" && (len(l.kinds) >= mostKinds || !isKind(kind)) {
		return l.totalsOf("other")
	}
	l.kinds = append(l.kinds, &totals{kind: kind})
	return l.kinds[len(l.kinds)-1]
}

func (l *Log) add(step *Step) {
	if l.byIdentity == nil || len(l.steps) >= mostSteps {
		l.steps, l.byIdentity = l.mostImportant(mostSteps/2), map[Identity]*Step{}
		for _, kept := range l.steps {
			l.byIdentity[kept.Identity] = kept
		}
	}
	l.steps, l.byIdentity[step.Identity] = append(l.steps, step), step
}

// mostImportant returns the steps that failed or are still open, and then the slowest, in their own order.
func (l *Log) mostImportant(count int) []*Step {
	if len(l.steps) <= count {
		return l.steps
	}
	trouble := func(step *Step) int { return min(step.errors+step.open, 1) }
	ranked := slices.SortedStableFunc(slices.Values(l.steps), func(a, b *Step) int {
		return cmp.Or(trouble(b)-trouble(a), cmp.Compare(b.timeAt(l.latest), a.timeAt(l.latest)))
	})
	chosen := make(map[*Step]bool, count)
	for _, step := range ranked[:count] {
		chosen[step] = true
	}
	return slices.DeleteFunc(slices.Clone(l.steps), func(step *Step) bool { return !chosen[step] })
}
