package wide

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"example.com/wide/internal/sweep"
	"example.com/wide/internal/tree"
)

// Wide is one configuration of the library, with its drains and open events.
// Most programs need only the default one, which the package's functions use.
type Wide struct {
	service     string
	settings    []setting
	threshold   Level
	now         func() time.Time
	hasOwnClock bool
	newID       func() string
	enrichers   []Enricher
	sampler     sampler
	policy      sweep.Policy
	rules       tree.Rules
	outlets     []*outlet

	drafts        sync.Pool
	hooks         hookGuard
	open          openEvents
	outside       Logger
	stopExitHooks func()

	kept, sampledOut atomic.Uint64
}

// A setting is a member that every event starts with.
type setting struct{ name, value string }

// New returns an isolated instance. Its error holds a [*ConfigError] for each wrong setting.
func New(options ...Option) (*Wide, error) {
	c := defaultConfig()
	for i, option := range options {
		if option == nil {
			return nil, &ConfigError{indexed("options", i), "must not be nil"}
		}
		option(&c)
	}
	if err := c.check(); err != nil {
		return nil, err
	}
	w := &Wide{
		service: c.service,
		settings: slices.DeleteFunc(
			[]setting{{"environment", c.environment}, {"version", c.version}, {"commit", c.commit}, {"region", c.region}},
			func(s setting) bool { return s.value == "" }),
		threshold:     c.threshold(),
		now:           c.now,
		hasOwnClock:   c.hasOwnClock,
		newID:         c.newID,
		enrichers:     slices.Clone(c.enrichers),
		policy:        c.policy(),
		stopExitHooks: func() {},
	}
	w.sampler.configure(c.sampling, &w.hooks)
	w.rules = tree.Rules{
		Window:    c.limits.StringBytes + sweep.Lookahead,
		Depth:     c.limits.Depth,
		Items:     c.limits.Members + 1,
		Budget:    max(16*c.limits.EventBytes, 4_000_000),
		JudgeName: w.policy.JudgeName,
		Describe:  func(err error) tree.Description { return describe(err, c.stacks) },
	}
	w.drafts.New = func() any { return &draft{builder: tree.NewArenaBuilder(&w.rules)} }
	w.outside.wide = w
	if c.drains == nil {
		c.drains = []Drain{c.defaultDrain()}
	}
	for _, drain := range c.drains {
		w.outlets = append(w.outlets, &outlet{drain: drain})
	}
	if c.exitHooks {
		w.startExitHooks()
	}
	return w, nil
}

var defaultWide atomic.Pointer[Wide]

// Init configures the default instance. Without it, environment variables and
// defaults serve. Events that are already open keep the earlier configuration.
func Init(options ...Option) error {
	w, err := New(options...)
	if err != nil {
		return err
	}
	if earlier := defaultWide.Swap(w); earlier != nil {
		earlier.stopExitHooks()
	}
	return nil
}

// Default returns the default instance.
func Default() *Wide {
	if defaultWide.Load() == nil {
		w, _ := New() // No default is refused.
		defaultWide.CompareAndSwap(nil, w)
	}
	return defaultWide.Load()
}

// Enabled reports whether lines and events at that level are written.
func (w *Wide) Enabled(level Level) bool { return level >= w.threshold }

// Flush waits until the drains have delivered or dropped what they hold, or ctx ends.
func (w *Wide) Flush(ctx context.Context) error {
	return w.eachDrain(func(drain BufferedDrain) error { return drain.Flush(ctx) })
}

// Shutdown writes every open event as interrupted, and then flushes and closes
// the drains. Defer it in main, where it also runs on a panic.
func (w *Wide) Shutdown(ctx context.Context) error {
	defer w.stopExitHooks()
	w.open.interrupt()
	return w.eachDrain(func(drain BufferedDrain) error { return drain.Close(ctx) })
}

// eachDrain calls the buffered drains side by side, so that one that hangs costs the others no time.
func (w *Wide) eachDrain(call func(BufferedDrain) error) error {
	errs := make([]error, len(w.outlets))
	var calls sync.WaitGroup
	for i, outlet := range w.outlets {
		if drain, ok := outlet.drain.(BufferedDrain); ok {
			calls.Add(1)
			go func() {
				defer calls.Done()
				errs[i] = call(drain)
			}()
		}
	}
	calls.Wait()
	return errors.Join(errs...)
}

// Stats counts what became of an instance's events.
type Stats struct {
	Kept       uint64   // events that passed sampling
	SampledOut uint64   // events that sampling left out
	Counts              // the sums over all drains
	Drains     []Counts // in the order of [WithDrains]
}

// Stats returns the counts so far.
func (w *Wide) Stats() Stats {
	stats := Stats{Kept: w.kept.Load(), SampledOut: w.sampledOut.Load()}
	for _, outlet := range w.outlets {
		counts := outlet.counts()
		stats.Drains = append(stats.Drains, counts)
		stats.Delivered += counts.Delivered
		stats.Queued += counts.Queued
		stats.Dropped += counts.Dropped
		stats.Retried += counts.Retried
	}
	return stats
}

// Flush calls [Wide.Flush] on the default instance.
func Flush(ctx context.Context) error { return Default().Flush(ctx) }

// Shutdown calls [Wide.Shutdown] on the default instance.
func Shutdown(ctx context.Context) error { return Default().Shutdown(ctx) }
