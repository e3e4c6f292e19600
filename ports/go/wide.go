package wide

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"example.com/wide/internal/console"
	"example.com/wide/internal/sweep"
	"example.com/wide/internal/tree"
)

// Wide is one configuration of the library, with its drains and open events.
// Most programs need only the default one, which the package's functions use.
type Wide struct {
	service         string
	settings        []setting
	inferred        []setting
	threshold       Level
	traces          bool
	now             func() time.Time
	hasOwnClock     bool
	newID           func() string
	enrichers       []Enricher
	sampler         sampler
	policy          sweep.Policy
	rules           tree.Rules
	outlets         []*outlet
	replaced        atomic.Pointer[[]*Wide] // earlier default instances that may still hold events
	hasRedactOption bool

	drafts        sync.Pool
	hooks         hookGuard
	holders       holders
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
		inferred:        c.inferred(),
		hasRedactOption: c.hasRedactOption,
		threshold:       c.threshold(),
		traces:          c.traces,
		now:             c.clock(),
		hasOwnClock:     c.hasOwnClock,
		newID:           c.newID,
		enrichers:       slices.Clone(c.enrichers),
		policy:          c.policy(),
		stopExitHooks:   func() {},
	}
	w.sampler.configure(c.sampling, &w.hooks)
	w.rules = tree.Rules{
		Window:    c.limits.StringBytes + sweep.Lookahead,
		Depth:     c.limits.Depth,
		Items:     c.limits.Members + 1,
		Budget:    max(16*c.limits.EventBytes, 4_000_000),
		Repeats:   max(2*c.limits.EventBytes, 500_000),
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

var (
	defaultWide   atomic.Pointer[Wide]
	defaultChange sync.Mutex
)

// Init configures the default instance. Without it, environment variables and
// defaults serve. Events that are already open keep the earlier configuration,
// and [Flush] and [Shutdown] still reach them and its drains.
func Init(options ...Option) error {
	w, err := New(options...)
	if err != nil {
		return err
	}
	w.replaceDefault()
	return nil
}

func (w *Wide) replaceDefault() {
	defaultChange.Lock()
	defer defaultChange.Unlock()
	if earlier := defaultWide.Load(); earlier != nil {
		w.succeed(earlier)
		earlier.stopExitHooks()
		if !w.hasRedactOption && earlier.policy.MasksMoreThanDefault() {
			console.Warn("Init was called again without WithRedact, so what the earlier call masked is now written")
		}
	}
	defaultWide.Store(w)
}

// Default returns the default instance.
func Default() *Wide {
	if w := defaultWide.Load(); w != nil {
		return w
	}
	defaultChange.Lock()
	defer defaultChange.Unlock()
	if defaultWide.Load() == nil {
		w, _ := New() // No default is refused.
		defaultWide.Store(w)
	}
	return defaultWide.Load()
}

// Enabled reports whether lines and events at that level are written.
func (w *Wide) Enabled(level Level) bool { return level >= w.threshold }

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
