package main

import (
	"encoding/json"
	"math"
	"regexp"
	"time"

	"example.com/wide"
)

type config struct {
	Service, Environment, Version, Commit, Region, Level *string

	Stacks, Trace *bool
	Limits        json.RawMessage
	Redact        json.RawMessage
	Sampling      struct {
		Rates map[string]float64
		Seed  int64
		Keep  []rule
	}
	Enrich []enricher
}

type rule struct {
	Status                 *int
	DurationMs, Percentile *float64
	Path, Where            *string
	Equals                 string
	Throws                 bool
}

type enricher struct {
	Fields json.RawMessage
	Copy   *string
	To     string
	Throws bool
}

func duration(ms float64) time.Duration { return time.Duration(math.Round(ms * 1e6)) }

func given[T any](options []wide.Option, with func(T) wide.Option, value *T) []wide.Option {
	if value == nil {
		return options
	}
	return append(options, with(*value))
}

func (s *scenario) options(c config) (options []wide.Option, err error) {
	options = given(options, wide.WithService, c.Service)
	options = given(options, wide.WithEnvironment, c.Environment)
	options = given(options, wide.WithVersion, c.Version)
	options = given(options, wide.WithCommit, c.Commit)
	options = given(options, wide.WithRegion, c.Region)
	options = given(options, wide.WithStacks, c.Stacks)
	options = given(options, wide.WithTrace, c.Trace)
	if c.Level != nil {
		level, err := wide.ParseLevel(*c.Level)
		if err != nil {
			return nil, err
		}
		options = append(options, wide.WithLevel(level))
	}
	limits := wide.DefaultLimits()
	if c.Limits != nil {
		check(json.Unmarshal(c.Limits, &limits))
	}
	sampling := wide.Sampling{Seed: c.Sampling.Seed, Rates: map[wide.Level]float64{}}
	for name, rate := range c.Sampling.Rates {
		level, err := wide.ParseLevel(name)
		if err != nil {
			return nil, err
		}
		sampling.Rates[level] = rate
	}
	for _, each := range c.Sampling.Keep {
		sampling.Keep = append(sampling.Keep, each.build())
	}
	var enrichers []wide.Enricher
	for _, each := range c.Enrich {
		enrichers = append(enrichers, s.enricher(each))
	}
	redact, err := redactOption(c.Redact)
	return append(options, redact, wide.WithLimits(limits), wide.WithSampling(sampling), wide.WithEnrich(enrichers...)), err
}

func redactOption(source json.RawMessage) (wide.Option, error) {
	if string(source) == "false" {
		return wide.WithoutRedact(), nil
	}
	var settings struct {
		wide.Redact
		Patterns []string
	}
	if source != nil {
		check(json.Unmarshal(source, &settings))
	}
	for _, expression := range settings.Patterns {
		pattern, err := regexp.Compile(expression)
		if err != nil {
			return nil, err
		}
		settings.Redact.Patterns = append(settings.Redact.Patterns, pattern)
	}
	return wide.WithRedact(settings.Redact), nil
}

func (r rule) build() (built wide.KeepRule) {
	if r.Status != nil {
		built = built.And(wide.KeepStatus(*r.Status))
	}
	if r.DurationMs != nil {
		built = built.And(wide.KeepDuration(duration(*r.DurationMs)))
	}
	if r.Path != nil {
		built = built.And(wide.KeepPath(*r.Path))
	}
	if r.Percentile != nil {
		built = built.And(wide.KeepPercentile(*r.Percentile))
	}
	if r.Where != nil || r.Throws {
		built = built.And(wide.KeepIf(func(event *wide.Event) bool {
			if r.Throws {
				panic("the rule broke")
			}
			value, _ := event.Get(*r.Where)
			return value == r.Equals
		}))
	}
	return built
}

func (s *scenario) enricher(e enricher) wide.Enricher {
	return func(event *wide.Event) wide.Fields {
		if e.Throws {
			panic("the enricher broke")
		}
		if e.Copy == nil {
			return s.value(e.Fields).(wide.Fields)
		}
		switch value, _ := event.Get(*e.Copy); value.(type) {
		case string, bool, int64, float64:
			return wide.Fields{e.To: value}
		}
		return nil
	}
}
