package widehttp_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"example.com/wide"
	"example.com/wide/widehttp"
	"example.com/wide/widetest"
)

// payments fails at /charges, hangs up at /cut, and otherwise answers with the traceparent that it got.
func payments(t *testing.T) *httptest.Server {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case strings.HasPrefix(r.URL.Path, "/charges"):
			w.WriteHeader(http.StatusGatewayTimeout)
		case r.URL.Path == "/cut":
			panic(http.ErrAbortHandler)
		default:
			io.WriteString(w, r.Header.Get("Traceparent"))
		}
	}))
	t.Cleanup(server.Close)
	return server
}

func fetch(ctx context.Context, through http.RoundTripper, url string) (response *http.Response, body string, err error) {
	request, _ := http.NewRequestWithContext(ctx, "GET", url, nil)
	if response, err = (&http.Client{Transport: through}).Do(request); err != nil {
		return nil, "", err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return response, string(text), err
}

func TestTransportRecordsEachRequestOnce(t *testing.T) {
	r, server := widetest.New(t), payments(t)
	twice := widehttp.Transport(widehttp.Transport(server.Client().Transport))
	_ = r.Job(t.Context(), "pay", func(ctx context.Context) error {
		response, _, _ := fetch(ctx, twice, server.URL+"/charges/ch_1?card=4242")
		fetch(response.Request.Context(), twice, server.URL+"/charges/ch_2")
		_, _, err := fetch(ctx, twice, server.URL+"/cut")
		return err
	})
	r.Event(0).Expect(wide.Fields{
		"calls.http.count": 3, "calls.http.errors": 3, "calls.error_step.name": "GET /cut",
		"calls.steps.0.name": "GET /charges/:id", "calls.steps.0.count": 2, "calls.steps.0.status": 504,
		"calls.steps.0.target": server.Listener.Addr().String(),
	})
}

func TestTransportForPassesTheIDsToSomeHostsOnly(t *testing.T) {
	r, server := widetest.New(t, wide.WithTrace(true)), payments(t)
	ctx, log := r.Start(t.Context())
	own := log.OutgoingHeaders()["traceparent"]
	for hosts, want := range map[string]string{"": "", "**.internal": "", "a 127.0.0.*": own, server.Listener.Addr().String(): own} {
		if _, got, err := fetch(ctx, widehttp.TransportFor(server.Client().Transport, strings.Fields(hosts)...), server.URL); got != want || own == "" {
			t.Errorf("for %q, got %q and %v", hosts, got, err)
		}
	}
	log.Emit()
	r.Event(0).Expect(wide.Fields{"calls.http.count": 4, "calls.http.errors": 0, "calls.steps.0.name": "GET /"})
}
