package tree

import (
	"log/slog"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestSmallNumbersAreSpelledAsStrconvDoes(t *testing.T) {
	for hundredths := 0; hundredths < 1_000_200; hundredths += 7 {
		f := float64(hundredths) / 100
		for _, each := range []float64{f, math.Nextafter(f+1, 0)} {
			if got, want := string(appendNumber(nil, each)), strconv.FormatFloat(each, 'f', -1, 64); got != want {
				t.Fatalf("got %s, want %s", got, want)
			}
		}
	}
}

func TestTheShortWaysGiveWhatTheLongOnesDo(t *testing.T) {
	rules := &Rules{Window: 40, Depth: 4, Items: 5, Budget: 4000, JudgeName: func(string) Flags { return 0 }}
	values := []any{nil, "a", "é\xfc", strings.Repeat("x", 99), true, false, 7, 1 << 60, 1.5, math.NaN(), uint64(3), time.Second, []string{"a"}}
	names, taken := []string{"a", "b", "", "a.b", "\xfc", "\xfd", strings.Repeat("n", 70)}, 0
	agree := func(short, long *Node) {
		t.Helper()
		if short == nil {
			return
		}
		if taken++; string(short.AppendJSON(nil)) != string(long.AppendJSON(nil)) || short.Weight() != long.Weight() {
			t.Errorf("got %s, want %s", short.AppendJSON(nil), long.AppendJSON(nil))
		}
	}
	for _, value := range values {
		for _, first := range names {
			for _, second := range names {
				short, long := NewArenaBuilder(rules), NewBuilder(rules)
				attrs := []slog.Attr{slog.Int(first, 1), slog.Any(second, value)}
				agree(short.PlainAttrs(attrs), long.Attrs(attrs, 0))
				// A type of its own takes a map the long way.
				type named map[string]any
				m := map[string]any{first: 1, second: value}
				agree(short.PlainFields([]any{first, m, second, value}), long.Fields([]any{first, named(m), second, value}))
			}
		}
	}
	if taken < 500 {
		t.Errorf("a short way was taken only %d times", taken)
	}
}
