package wide

import (
	"regexp"
	"time"
)

// An Option configures [New] or [Init]. Of two of a kind, the later wins.
// An empty environment, version, commit or region counts as not given.
type Option func(*config)

// WithService names the service. The default is WIDE_SERVICE, OTEL_SERVICE_NAME
// or one of their kin, and otherwise the program's name.
func WithService(name string) Option {
	return func(c *config) { c.service, c.given = name, append(c.given, "service") }
}

// WithEnvironment says where the service runs. The default is WIDE_ENVIRONMENT or APP_ENV.
func WithEnvironment(name string) Option {
	return func(c *config) { c.give("environment", &c.environment, name) }
}

// WithVersion gives the service's version. The default is WIDE_VERSION or one
// of its kin, and otherwise the main module's version.
func WithVersion(version string) Option {
	return func(c *config) { c.give("version", &c.version, version) }
}

// WithCommit gives the revision that was built. The default is WIDE_COMMIT or one of its kin.
func WithCommit(commit string) Option {
	return func(c *config) { c.give("commit", &c.commit, commit) }
}

// WithRegion gives the service's region. The default is WIDE_REGION or one of its kin.
func WithRegion(region string) Option {
	return func(c *config) { c.give("region", &c.region, region) }
}

// WithLevel sets the lowest level that is written. The default is WIDE_LEVEL or LOG_LEVEL, else info.
func WithLevel(threshold Level) Option { return func(c *config) { c.level = &threshold } }

// WithPretty says whether the default drain writes a readable tree instead of
// NDJSON. Without it WIDE_FORMAT decides, as "pretty" or "json"; and without that,
// it does on a terminal, outside production.
func WithPretty(pretty bool) Option { return func(c *config) { c.pretty = &pretty } }

// WithStacks says whether errors are logged with their stacks. They are by default.
func WithStacks(stacks bool) Option { return func(c *config) { c.stacks = stacks } }

// WithTrace says whether each request, job and fork is a span. One that
// was given no traceparent then starts a trace. It is off by default.
func WithTrace(on bool) Option { return func(c *config) { c.traces = on } }

// WithSampling says which events are kept. All are by default.
func WithSampling(sampling Sampling) Option { return func(c *config) { c.sampling = sampling } }

// WithRedact says what is masked besides the built-in secrets.
func WithRedact(redact Redact) Option {
	return func(c *config) { c.redact, c.hasRedactOption = &redact, true }
}

// WithoutRedact masks nothing.
func WithoutRedact() Option { return func(c *config) { c.redact, c.hasRedactOption = nil, true } }

// WithLimits replaces all the limits. Start from [DefaultLimits].
func WithLimits(limits Limits) Option { return func(c *config) { c.limits = limits } }

// WithEnrich adds fields to every event, before sampling and redaction.
func WithEnrich(enrichers ...Enricher) Option { return func(c *config) { c.enrichers = enrichers } }

// WithDrains lists every place that events go to. The default is standard output.
func WithDrains(drains ...Drain) Option {
	return func(c *config) { c.drains = append([]Drain{}, drains...) }
}

// WithExitHooks says whether SIGINT and SIGTERM call [Wide.Shutdown], for at most
// two seconds, before they end the process. It is off by default, because a Go
// library cannot tell whether the program handles these signals itself.
func WithExitHooks(on bool) Option { return func(c *config) { c.exitHooks = on } }

// WithClock replaces [time.Now], for tests. When it panics, that is reported and the real time is used.
func WithClock(now func() time.Time) Option {
	return func(c *config) { c.now, c.hasOwnClock = now, true }
}

// WithNewID replaces the random UUIDs that serve as request ids. An id has up to
// 128 of the characters A-Za-z0-9_.:/+=-; any other is reported and replaced.
func WithNewID(newID func() string) Option { return func(c *config) { c.newID = newID } }

// An Enricher sees a finished event, unredacted, and returns fields to set on it, or nil.
// Events that it writes itself are not enriched.
type Enricher func(*Event) Fields

// Redact says what is masked besides the built-in secrets. In a glob, "*" is
// part of one step of a dotted path, and "**" is any number of steps.
// A step may stand in brackets, as in people[*].street and headers["x-pin"].
type Redact struct {
	Keys     []string         // names whose values are masked, ignoring case and separators
	Paths    []string         // globs of values that are masked
	Allow    []string         // globs of values that are not masked
	Patterns []*regexp.Regexp // text that is masked wherever it stands
	IP       bool             // mask IP addresses
	Phone    bool             // mask international phone numbers
}

// Limits say how large an event may be. What is cut is listed in its "truncated".
type Limits struct {
	StringBytes int // bytes of a string; at least 32
	Depth       int // levels of nesting; from 4 to 128
	Members     int // members of an object, or items of an array; at least 1
	Logs        int // lines in "logs"
	EventBytes  int // bytes of the whole event; at least 1,024
}

// DefaultLimits returns the limits that apply without [WithLimits].
func DefaultLimits() Limits {
	return Limits{StringBytes: 32 << 10, Depth: 16, Members: 1000, Logs: 500, EventBytes: 250_000}
}
