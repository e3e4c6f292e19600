package wide_test

import (
	"context"
	"regexp"
	"strings"
	"testing"

	"example.com/wide"
	"example.com/wide/internal/garble"
)

const traceparent = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01"

// The expressions of SPEC 8.1.
var (
	saneID      = regexp.MustCompile(`^[A-Za-z0-9_.:/+=-]{1,128}$`)
	traceHeader = regexp.MustCompile(`^([0-9a-f]{2})-([0-9a-f]{32})-([0-9a-f]{16})-([0-9a-f]{2})(-.*)?$`)
)

func TestGarbledHeadersAreTakenOnlyWhenValid(t *testing.T) {
	instance, _ := wide.New(wide.WithLevel(wide.LevelSilent))
	requests, _ := wide.NewRequests(wide.RequestOptions{Instance: instance})
	passedOn := func(in wide.Incoming) map[string]string {
		_, request := requests.Begin(context.Background(), in)
		defer request.End(wide.Ending{})
		return request.OutgoingHeaders()
	}
	isZero := func(id string) bool { return strings.Trim(id, "0") == "" }

	for header := range garble.Texts(3000, traceparent, "01"+traceparent[2:]+"-more", "ff"+traceparent[2:],
		traceparent[:36]+"0000000000000000-01", "00-"+strings.Repeat("0", 32)+traceparent[35:], "req-1", strings.Repeat("a", 128)) {
		parts := traceHeader.FindStringSubmatch(header)
		isValid := parts != nil && parts[1] != "ff" && !isZero(parts[2]) && !isZero(parts[3]) && (parts[1] != "00" || parts[5] == "")
		headers := passedOn(wide.Incoming{Target: header, RequestID: header, Traceparent: header})
		if next, has := headers["traceparent"]; has != isValid || has && next[3:35] != parts[2] {
			t.Fatalf("the traceparent %.200q gave %q", header, next)
		}
		if id := headers["x-request-id"]; !saneID.MatchString(id) || (id == header) != saneID.MatchString(header) {
			t.Fatalf("the id %.200q gave %q", header, id)
		}
	}
}

func TestAGarbledLevelInTheEnvironmentMeansInfo(t *testing.T) {
	known := map[string]wide.Level{"debug": wide.LevelDebug, "warning": wide.LevelWarn, "off": wide.LevelSilent}
	t.Setenv("LOG_LEVEL", "error")
	for name := range garble.Texts(200, "debug", "WARNING", "Off") {
		t.Setenv("WIDE_LEVEL", name)
		t.Setenv("WIDE_SERVICE", name)
		instance, err := wide.New()
		if err != nil {
			t.Fatalf("%.200q: %v", name, err)
		}
		want := known[strings.ToLower(name)]
		if instance.Enabled(want-1) || want != wide.LevelSilent && !instance.Enabled(want) {
			t.Fatalf("%.200q is not read as %v", name, want)
		}
	}
}
