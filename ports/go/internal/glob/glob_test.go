package glob

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

// expressionOf is SPEC 8.5 as a regular expression, for a subject with a "/" before it.
func expressionOf(glob string) *regexp.Regexp {
	pattern := `(?s)\A`
	for step := range strings.SplitSeq(glob, "/") {
		if step == "**" {
			pattern += `(/.*)?`
		} else {
			pattern += "/" + strings.ReplaceAll(regexp.QuoteMeta(step), `\*`, `[^/]*`)
		}
	}
	return regexp.MustCompile(pattern + `\z`)
}

func TestRandomGlobsMatchAsSpecified(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	pieces := []string{"a", "a", "b", "/", "/", "*", "**", "/**", ".", "[", "é", "\n"}
	text := func() (text string) {
		for range random.IntN(7) {
			text += pieces[random.IntN(len(pieces))]
		}
		return text
	}
	matches := 0
	for range 1000 {
		glob := text()
		set, expression := New("/", glob), expressionOf(glob)
		for _, subject := range []string{text(), text(), strings.ReplaceAll(glob, "*", text())} {
			want := expression.MatchString("/" + subject)
			if set.Match(subject) != want {
				t.Fatalf("%q on %q: want %v", glob, subject, want)
			}
			if want {
				matches++
			}
		}
	}
	if matches < 300 {
		t.Errorf("only %d matched", matches)
	}
}

// A matcher that tried every way to fill the stars would never end.
func TestManyStarsDoNotHang(t *testing.T) {
	for _, unit := range [][2]string{{"**/a/", "a/"}, {"*a", "a"}} {
		set, subject := New("/", strings.Repeat(unit[0], 30)+"b"), strings.Repeat(unit[1], 20_000)
		if set.Match(subject) || !set.Match(subject+"b") {
			t.Errorf("%q is matched wrongly", unit)
		}
	}
}
