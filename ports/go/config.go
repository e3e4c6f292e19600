package wide

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"example.com/wide/internal/console"
	"example.com/wide/internal/fault"
	"example.com/wide/internal/glob"
	"example.com/wide/internal/redact"
	"example.com/wide/internal/sweep"
	"example.com/wide/internal/tree"
)

// A ConfigError names a wrong setting, and says what would be right.
type ConfigError struct {
	Field string // such as "Limits.Depth"
	Fix   string
}

func (e *ConfigError) Error() string { return "wide: " + e.Field + " " + e.Fix }

// checks collects the faults of a configuration.
type checks []error

func (c *checks) require(ok bool, field, fix string, args ...any) {
	if !ok {
		*c = append(*c, &ConfigError{field, fmt.Sprintf(fix, args...)})
	}
}

func (c *checks) between(field string, value, least, most int64) {
	c.require(least <= value && value <= most, field, "must be from %d to %d, not %d", least, most, value)
}

func indexed(field string, index any) string { return fmt.Sprintf("%s[%v]", field, index) }

type config struct {
	service, environment, version, commit, region string
	// given lists those of them that an option has set.
	given           []string
	hasRedactOption bool

	level       *Level
	pretty      *bool
	stacks      bool
	traces      bool
	sampling    Sampling
	redact      *Redact
	limits      Limits
	enrichers   []Enricher
	drains      []Drain
	exitHooks   bool
	now         func() time.Time
	hasOwnClock bool
	newID       func() string
}

// defaultConfig reads the environment as SPEC 13 says.
func defaultConfig() config {
	var program, version string
	if build, ok := debug.ReadBuildInfo(); ok {
		if build.Path != "" && build.Path != "command-line-arguments" {
			program = path.Base(build.Path)
		}
		if build.Main.Version != "(devel)" {
			version = build.Main.Version
		}
	}
	return config{
		service: cmp.Or(firstVariable("WIDE_SERVICE", "OTEL_SERVICE_NAME", "SERVICE_NAME", "K_SERVICE", "FLY_APP_NAME",
			"AWS_LAMBDA_FUNCTION_NAME"), program, "app"),
		environment: firstVariable("WIDE_ENVIRONMENT", "APP_ENV"),
		version:     cmp.Or(firstVariable("WIDE_VERSION", "SERVICE_VERSION", "APP_VERSION"), version),
		commit:      firstVariable("WIDE_COMMIT", "GIT_COMMIT", "COMMIT_SHA", "GITHUB_SHA", "VERCEL_GIT_COMMIT_SHA"),
		region:      firstVariable("WIDE_REGION", "AWS_REGION", "FLY_REGION", "VERCEL_REGION", "DENO_REGION"),
		stacks:      true,
		redact:      &Redact{},
		limits:      DefaultLimits(),
		now:         time.Now,
	}
}

func (c *config) give(name string, setting *string, value string) {
	if value != "" {
		*setting, c.given = value, append(c.given, name)
	}
}

// inferred returns the settings that were taken from the platform.
func (c *config) inferred() []setting {
	all := []setting{{"service", c.service}, {"environment", c.environment}, {"version", c.version}, {"commit", c.commit}, {"region", c.region}}
	return slices.DeleteFunc(all, func(s setting) bool {
		return s.value == "" || slices.Contains(c.given, s.name) || os.Getenv("WIDE_"+strings.ToUpper(s.name)) != "" ||
			s.name == "service" && os.Getenv("OTEL_SERVICE_NAME") != ""
	})
}

func firstVariable(names ...string) string {
	for _, name := range names {
		if value := os.Getenv(name); value != "" {
			return value
		}
	}
	return ""
}

var levelAliases = map[string]string{
	"warning": "warn", "notice": "info", "information": "info", "verbose": "debug",
	"critical": "fatal", "off": "silent", "none": "silent",
}

func (c *config) threshold() Level {
	if c.level != nil {
		return *c.level
	}
	name := strings.ToLower(cmp.Or(firstVariable("WIDE_LEVEL", "LOG_LEVEL"), "info"))
	level, err := ParseLevel(cmp.Or(levelAliases[name], name))
	if err != nil {
		console.Warn("WIDE_LEVEL or LOG_LEVEL is %q, which is ignored: use one of %v", name, levelNames)
		return LevelInfo
	}
	return level
}

func (c *config) clock() func() time.Time {
	if !c.hasOwnClock {
		return c.now
	}
	own := c.now
	return func() (now time.Time) {
		defer func() {
			if value := recover(); value != nil {
				fault.Report("the clock", value)
				now = time.Now()
			}
		}()
		return own()
	}
}

func (c *config) check() error {
	const mostSize = 1 << 26
	var faults checks
	faults.require(c.service != "", "Service", "must not be empty")
	if c.level != nil {
		faults.require(LevelTrace <= *c.level && *c.level <= LevelSilent, "Level", "must be one of %v, not %v", levelNames, *c.level)
	}
	faults.require(c.now != nil, "Clock", "must not be nil")
	faults.between("Limits.StringBytes", int64(c.limits.StringBytes), 32, mostSize)
	faults.between("Limits.Depth", int64(c.limits.Depth), 4, 128)
	faults.between("Limits.Members", int64(c.limits.Members), 1, mostSize)
	faults.between("Limits.Logs", int64(c.limits.Logs), 0, mostSize)
	faults.between("Limits.EventBytes", int64(c.limits.EventBytes), 1024, mostSize)
	for i, enricher := range c.enrichers {
		faults.require(enricher != nil, indexed("Enrich", i), "must not be nil")
	}
	for i, drain := range c.drains {
		faults.require(!tree.IsNil(drain), indexed("Drains", i), "must not be nil")
	}
	c.sampling.check(&faults)
	if c.redact != nil {
		c.redact.check(&faults)
	}
	return errors.Join(faults...)
}

func (r *Redact) check(faults *checks) {
	for i, key := range r.Keys {
		faults.require(redact.Fold(key) != "", indexed("Redact.Keys", i), "must hold a letter or a digit, unlike %q", key)
	}
	const form = `must be a path such as user.pin, people[*].street or headers["x-pin"], unlike %q`
	for i, path := range r.Paths {
		faults.require(glob.IsForValues(path), indexed("Redact.Paths", i), form, path)
	}
	for i, path := range r.Allow {
		faults.require(glob.IsForValues(path), indexed("Redact.Allow", i), form, path)
	}
	for i, pattern := range r.Patterns {
		faults.require(pattern != nil, indexed("Redact.Patterns", i), "must not be nil")
	}
}

func (c *config) policy() sweep.Policy {
	policy := sweep.Policy{Limits: sweep.Limits(c.limits)}
	if r := c.redact; r != nil {
		policy.Paths, policy.Allow = glob.ForValues(r.Paths...), glob.ForValues(r.Allow...)
		policy.Redactor = &redact.Redactor{Keys: map[string]bool{}, Patterns: slices.Clone(r.Patterns), IP: r.IP, Phone: r.Phone}
		for _, key := range r.Keys {
			policy.Redactor.Keys[redact.Fold(key)] = true
		}
	}
	return policy
}

func (c *config) defaultDrain() Drain {
	pretty := console.IsTerminal(os.Stdout) && c.environment != "production"
	if format := os.Getenv("WIDE_FORMAT"); format != "" {
		pretty = format == "pretty"
	}
	if c.pretty != nil {
		pretty = *c.pretty
	}
	if pretty {
		return PrettyDrain(os.Stdout)
	}
	return WriterDrain(os.Stdout)
}
