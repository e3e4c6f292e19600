package calls

import (
	"regexp"
	"strings"

	"example.com/wide/internal/text"
)

// isKind reports whether a kind can be a member of "calls", where it must not take the place of another.
func isKind(kind string) bool {
	if kind == "" || len(kind) > 32 || kind == "steps" || kind == "waited_ms" || kind == "error_step" {
		return false
	}
	return 'a' <= kind[0] && kind[0] <= 'z' && strings.Trim(kind, "abcdefghijklmnopqrstuvwxyz0123456789_") == ""
}

// MostRead is how many characters of a name need be read.
const MostRead = 20_000

// Shortened cuts the middle out of a long name. Its end says more than that does, as a query's FROM and WHERE do.
func Shortened(name string) string {
	const most, head, gap, tail = 500, 250, " … ", 247
	if len(name) <= most {
		return name
	}
	characters := []rune(text.Repair(text.Cut(name, 4*MostRead)))
	if len(characters) <= most {
		return name
	}
	characters = characters[:min(len(characters), MostRead)]
	return string(characters[:head]) + gap + string(characters[len(characters)-tail:])
}

// FoldPath keeps the first segments of a URL's path, with ":id" for each that is no plain word (SPEC 16.2).
func FoldPath(path string) string {
	const most = 1 + 12 // The first is the nothing before the leading slash.
	segments := strings.SplitN(path, "/", most+1)
	segments = segments[:min(len(segments), most)]
	for i, segment := range segments {
		if !isWord(segment) && !version.MatchString(segment) {
			segments[i] = ":id"
		}
	}
	return strings.Join(segments, "/")
}

var version = regexp.MustCompile(`^(v\d{1,2}([a-z]{1,8}\d?)?|oauth2)$`)

// isWord reports whether a segment has no digit, and few enough capitals not to be a random token.
func isWord(segment string) bool {
	capitals := 0
	for _, c := range segment {
		if 'A' <= c && c <= 'Z' {
			capitals++
		} else if (c < 'a' || c > 'z') && !strings.ContainsRune("_.$~-", c) {
			return false
		}
	}
	return len(segment) <= 32 && capitals <= 4
}
