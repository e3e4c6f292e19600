package wide

import (
	"math"
	"math/bits"
	"slices"
	"sync"
	"time"

	"example.com/wide/internal/glob"
)

// Sampling says which events are kept. Those at error or above, interrupted,
// audited or marked by [Logger.Keep] always are.
type Sampling struct {
	// Rates is the fraction of each level to keep, 1 by default. The request id decides,
	// so services with the same rates and seed keep the same requests, in any language.
	Rates map[Level]float64
	// Keep keeps every event that any of these rules matches.
	Keep []KeepRule
	// Seed varies which requests the rates keep. It is from 0 to 2³² − 1.
	Seed int64
}

// A KeepRule keeps the events that meet all its conditions.
type KeepRule struct{ conditions []condition }

type condition struct {
	name, fault string // fault is empty unless the argument was wrong
	holds       func(*Event, *sampler) bool
}

func newRule(name string, ok bool, fault string, holds func(*Event, *sampler) bool) KeepRule {
	if ok {
		fault = ""
	}
	return KeepRule{[]condition{{name, fault, holds}}}
}

// And returns a rule with the conditions of both.
func (r KeepRule) And(other KeepRule) KeepRule {
	return KeepRule{slices.Concat(r.conditions, other.conditions)}
}

// KeepStatus matches an HTTP status of at least least.
func KeepStatus(least int) KeepRule {
	return newRule("Status", isStatus(float64(least)), "must be from 100 to 999",
		func(e *Event, _ *sampler) bool { return statusOf(e.root) >= least })
}

// KeepDuration matches work that took at least least.
func KeepDuration(least time.Duration) KeepRule {
	return newRule("Duration", least >= 0, "must not be negative", func(e *Event, _ *sampler) bool {
		duration := e.root.Get("duration_ms")
		return duration != nil && duration.Number >= float64(least)/1e6
	})
}

// KeepPath matches a request's path against a glob, such as "/admin/**".
func KeepPath(pattern string) KeepRule {
	paths := glob.New("/", pattern)
	return newRule("Path", pattern != "", "must not be empty", func(e *Event, _ *sampler) bool {
		path := e.root.Get("http").Get("path")
		return path != nil && paths.Match(path.Text)
	})
}

// KeepPercentile matches a request that was slower than this percentage of the last 1,000.
func KeepPercentile(percentile float64) KeepRule {
	return newRule(percentileCondition, 0 < percentile && percentile < 100, "must be above 0 and below 100",
		func(e *Event, s *sampler) bool {
			duration, ok := requestDuration(e)
			return ok && s.window.isAbove(duration, percentile)
		})
}

const percentileCondition = "Percentile"

// KeepIf matches by a predicate, which sees the enriched, unredacted event. A panic keeps the event.
func KeepIf(predicate func(*Event) bool) KeepRule {
	return newRule("If", predicate != nil, "must not be nil",
		func(e *Event, s *sampler) bool { return s.hooks.keeps(predicate, e) })
}

func (s *Sampling) check(faults *checks) {
	for level, rate := range s.Rates {
		field := indexed("Sampling.Rates", level)
		faults.require(level == level.clamped(), field, "must be for a level from trace to fatal")
		faults.require(0 <= rate && rate <= 1, field, "must be a fraction from 0 to 1, not %v", rate)
	}
	for i, rule := range s.Keep {
		field := indexed("Sampling.Keep", i)
		faults.require(len(rule.conditions) > 0, field, "must have a condition, such as KeepStatus(400)")
		for _, condition := range rule.conditions {
			faults.require(condition.fault == "", field+"."+condition.name, "%s", condition.fault)
		}
	}
	faults.between("Sampling.Seed", s.Seed, 0, math.MaxUint32)
}

type sampler struct {
	rates  [LevelSilent - LevelTrace]float64
	rules  []KeepRule
	seed   uint32
	hooks  *hookGuard
	window *window // nil unless a rule needs it
}

func (s *sampler) configure(sampling Sampling, hooks *hookGuard) {
	s.hooks = hooks
	s.rules, s.seed = slices.Clone(sampling.Keep), uint32(sampling.Seed)
	for i := range s.rates {
		s.rates[i] = 1
	}
	for level, rate := range sampling.Rates {
		s.rates[level-LevelTrace] = rate
	}
	for _, rule := range s.rules {
		if slices.ContainsFunc(rule.conditions, func(c condition) bool { return c.name == percentileCondition }) {
			s.window = new(window)
		}
	}
}

// weigh returns how many events this one stands for, or 0 to leave it out (SPEC 10).
func (s *sampler) weigh(event *Event, requestID string, mustKeep bool) float64 {
	if s.window != nil {
		if duration, ok := requestDuration(event); ok {
			defer s.window.add(duration)
		}
	}
	rate := s.rates[event.level-LevelTrace]
	switch {
	case mustKeep || rate == 1 || s.matches(event):
		return 1
	case float64(murmur3(requestID, s.seed))/(1<<32) < rate:
		return min(1/rate, math.MaxFloat64)
	}
	return 0
}

func (s *sampler) matches(event *Event) bool {
	return slices.ContainsFunc(s.rules, func(rule KeepRule) bool {
		return !slices.ContainsFunc(rule.conditions, func(c condition) bool { return !c.holds(event, s) })
	})
}

func requestDuration(e *Event) (float64, bool) {
	if duration := e.root.Get("duration_ms"); duration != nil && e.root.Get("http") != nil {
		return duration.Number, true
	}
	return 0, false
}

// A window holds the durations of the latest requests.
type window struct {
	mu         sync.Mutex
	durations  [1000]float64
	size, next int
}

func (w *window) add(duration float64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.durations[w.next] = duration
	w.size, w.next = max(w.size, w.next+1), (w.next+1)%len(w.durations)
}

func (w *window) isAbove(duration, percentile float64) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	below := 0
	for _, other := range w.durations[:w.size] {
		if other < duration {
			below++
		}
	}
	return w.size >= 20 && float64(below*100) >= percentile*float64(w.size)
}

// murmur3 is MurmurHash3_x86_32.
func murmur3(s string, hash uint32) uint32 {
	scramble := func(block string) (k uint32) {
		for i := range len(block) {
			k |= uint32(block[i]) << (8 * i)
		}
		return bits.RotateLeft32(k*0xcc9e2d51, 15) * 0x1b873593
	}
	size := uint32(len(s))
	for ; len(s) >= 4; s = s[4:] {
		hash = bits.RotateLeft32(hash^scramble(s[:4]), 13)*5 + 0xe6546b64
	}
	hash ^= scramble(s) ^ size
	hash = (hash ^ hash>>16) * 0x85ebca6b
	hash = (hash ^ hash>>13) * 0xc2b2ae35
	return hash ^ hash>>16
}
