package wide_test

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"testing"

	"example.com/wide"
	"example.com/wide/widetest"
)

func TestWrongOptionIsNamed(t *testing.T) {
	shallow := wide.DefaultLimits()
	shallow.Depth = 1
	keep := func(rule wide.KeepRule) wide.Option {
		return wide.WithSampling(wide.Sampling{Keep: []wide.KeepRule{rule}})
	}
	for field, option := range map[string]wide.Option{
		"options[0]":                  nil,
		"Service":                     wide.WithService(""),
		"Level":                       wide.WithLevel(9),
		"Clock":                       wide.WithClock(nil),
		"Limits.Depth":                wide.WithLimits(shallow),
		"Enrich[0]":                   wide.WithEnrich(nil),
		"Drains[0]":                   wide.WithDrains(wide.WriterDrain(nil)),
		"Redact.Keys[1]":              wide.WithRedact(wide.Redact{Keys: []string{"pin", "--"}}),
		"Redact.Patterns[0]":          wide.WithRedact(wide.Redact{Patterns: []*regexp.Regexp{nil}}),
		"Sampling.Rates[warn]":        wide.WithSampling(wide.Sampling{Rates: map[wide.Level]float64{wide.LevelWarn: math.NaN()}}),
		"Sampling.Keep[0]":            keep(wide.KeepRule{}),
		"Sampling.Keep[0].If":         keep(wide.KeepIf(nil)),
		"Sampling.Keep[0].Percentile": keep(wide.KeepStatus(400).And(wide.KeepPercentile(100))),
	} {
		t.Run(field, func(t *testing.T) {
			var fault *wide.ConfigError
			if _, err := wide.New(option); !errors.As(err, &fault) || fault.Field != field {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestWrongRequestOptionIsNamed(t *testing.T) {
	var fault *wide.ConfigError
	if _, err := wide.NewRequests(wide.RequestOptions{Exclude: []string{"health"}}); !errors.As(err, &fault) || fault.Field != "Exclude[0]" {
		t.Errorf("got %v", err)
	}
}

func TestEnvironmentFillsWhatIsNotGiven(t *testing.T) {
	for name, value := range map[string]string{
		"WIDE_SERVICE": "", "OTEL_SERVICE_NAME": "shop", "WIDE_ENVIRONMENT": "", "APP_ENV": "staging",
		"WIDE_REGION": "eu", "WIDE_LEVEL": "", "LOG_LEVEL": "WARNING",
	} {
		t.Setenv(name, value)
	}
	var got []any
	instance, err := wide.New(wide.WithRegion("us"), wide.WithDrains(wide.DrainFunc(func(event *wide.Event) error {
		for _, name := range []string{"message", "service", "environment", "region"} {
			value, _ := event.Get(name)
			got = append(got, value)
		}
		return nil
	})))
	if err != nil {
		t.Fatal(err)
	}
	instance.Log(t.Context()).Info("below")
	instance.Log(t.Context()).Warn("at")
	if want := []any{"at", "shop", "staging", "us"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBrokenIDGeneratorIsReplaced(t *testing.T) {
	r := widetest.New(t, wide.WithNewID(func() string { panic("no") }))
	r.Log(t.Context()).Info("hello")
	uuid := regexp.MustCompile(`"request_id":"[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}"`)
	if line := r.Event(0).Line; !uuid.MatchString(line) {
		t.Error(line)
	}
}

func TestAnEmptySettingCountsAsNotGiven(t *testing.T) {
	t.Setenv("WIDE_REGION", "eu-1")
	r := widetest.New(t, wide.WithRegion(""), wide.WithVersion("2"), wide.WithVersion(""))
	r.Log(t.Context()).Info("a")
	r.Event(0).Expect(wide.Fields{"region": "eu-1", "version": "2"})
}
