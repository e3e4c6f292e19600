package wide_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"
	"time"

	"example.com/wide"
	"example.com/wide/internal/bare"
	"example.com/wide/widetest"
)

func init() { bare.Environment() }

func TestTreePutsTheErrorWithItsWhyAndFixFirst(t *testing.T) {
	var out strings.Builder
	now := time.Date(2026, 3, 3, 10, 23, 45, 612e6, time.UTC)
	r := widetest.New(t, wide.WithService("shop"),
		wide.WithDrains(wide.PrettyDrain(&out)), wide.WithClock(func() time.Time { return now }))
	requests, _ := wide.NewRequests(wide.RequestOptions{Instance: r.Wide})
	_, request := requests.Begin(t.Context(), wide.Incoming{Method: "POST", Target: "/checkout", RequestID: "r-1"})
	request.Set("user.id", "u_1", "user.name", "A B", "tags", []string{"web"})
	now = now.Add(3 * time.Millisecond)
	request.Info("Charging", "cents", 999)
	now = now.Add(9410 * time.Microsecond)
	request.End(wide.Ending{Route: "/checkout", Status: 402, Err: wide.NewError(wide.Error{
		Message: "Payment failed", Status: 402, Why: "Declined", Fix: "Try another card", Cause: &wide.Error{Message: "No", Code: "E1"},
	})})

	frames := regexp.MustCompile(`at \S+\.TestTree\w+ \(.*pretty_test.go:\d+\)(\n  │    at .*)*`)
	const want = `10:23:45.612 WARN  [shop] POST /checkout 402 error in 12.41 ms r-1
  ├─ error: WideError: Payment failed
  │    why: Declined
  │    fix: Try another card
  │    at …
  │    cause: WideError: No
  │      code: E1
  ├─ http: route=/checkout
  ├─ user: id=u_1 name="A B"
  ├─ tags: ["web"]
  └─ +3 ms info: Charging cents=999
`
	if got := frames.ReplaceAllString(out.String(), "at …"); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestNoNameOrValueCanMoveTheCursorOrStartALine(t *testing.T) {
	tree := func(s string) string {
		var out strings.Builder
		r := widetest.New(t, wide.WithService(s), wide.WithDrains(wide.PrettyDrain(&out)))
		_, log := r.Start(t.Context(), "message", s, "http.path", s, s, s, "list", []string{s})
		log.Info(s, s, s)
		log.Error(&wide.Error{Message: s, Why: s, Data: wide.Fields{s: []string{s}}, Cause: errors.New(s)})
		log.Emit()
		return out.String()
	}
	hostile := tree("a\x1b[2J\r\n\u009b\u202e\u2028")
	if strings.ContainsAny(hostile, "\x1b\r\u009b\u202e\u2028") || strings.Count(hostile, "\n") != strings.Count(tree("x"), "\n") {
		t.Errorf("%q", hostile)
	}
}
