// Package glob matches request paths and value paths (SPEC 8.5).
package glob

import "strings"

// Set is a list of globs, each split into steps.
type Set struct {
	separator string
	globs     [][]string
}

// New returns the set of these globs, whose steps lie between separators.
func New(separator string, globs ...string) Set {
	set := Set{separator: separator}
	for _, glob := range globs {
		set.globs = append(set.globs, strings.Split(glob, separator))
	}
	return set
}

// Empty reports whether the set holds no glob.
func (s Set) Empty() bool { return len(s.globs) == 0 }

// Match reports whether any glob matches the whole subject.
func (s Set) Match(subject string) bool {
	if s.Empty() {
		return false
	}
	steps := make([]string, 0, 16)
	for more := true; more; {
		var step string
		step, subject, more = strings.Cut(subject, s.separator)
		steps = append(steps, step)
	}
	for _, glob := range s.globs {
		if matchSteps(glob, steps) {
			return true
		}
	}
	return false
}

// matchSteps backtracks only to the latest "**", so it is never exponential.
func matchSteps(glob, steps []string) bool {
	g, star, resume := 0, -1, 0
	for s := 0; s < len(steps); {
		switch {
		case g < len(glob) && glob[g] == "**":
			g++
			star, resume = g, s
		case g < len(glob) && matchStep(glob[g], steps[s]):
			g++
			s++
		case star >= 0:
			resume++
			g, s = star, resume
		default:
			return false
		}
	}
	for g < len(glob) && glob[g] == "**" {
		g++
	}
	return g == len(glob)
}

func matchStep(glob, step string) bool {
	literal, glob, starred := strings.Cut(glob, "*")
	step, ok := strings.CutPrefix(step, literal)
	if !starred {
		return ok && step == ""
	}
	for ok {
		if literal, glob, starred = strings.Cut(glob, "*"); !starred {
			return strings.HasSuffix(step, literal)
		}
		_, step, ok = strings.Cut(step, literal)
	}
	return false
}
