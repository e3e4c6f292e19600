package widehttp

import (
	"net/http"
	"strings"

	"example.com/wide"
	"example.com/wide/internal/calls"
	"example.com/wide/internal/glob"
)

// Transport records each request as a call of the event in the request's context. A call lasts
// until the response's headers have come. A nil base is [http.DefaultTransport].
//
// It also passes the event's ids on, as x-request-id and traceparent, with the tracestate and
// baggage that came in. Headers that a request already has stay.
func Transport(base http.RoundTripper) http.RoundTripper { return TransportFor(base, "**") }

// TransportFor is [Transport], but only the hosts that match one of these globs get the event's ids,
// such as "payments:8080" or "**.internal". With no globs, no host does.
func TransportFor(base http.RoundTripper, hosts ...string) http.RoundTripper {
	if base == nil {
		base = http.DefaultTransport
	}
	return &transport{base, glob.New(".", hosts...)}
}

type transport struct {
	base  http.RoundTripper
	hosts glob.Set
}

func (t *transport) RoundTrip(r *http.Request) (*http.Response, error) {
	log, ok := wide.Lookup(r.Context())
	if !ok || r.URL == nil {
		return t.base.RoundTrip(r)
	}
	details := wide.HTTPCall(r.Method, r.URL)
	// A RoundTripper must not change its request.
	sent := r.Clone(calls.Cover(r.Context(), log, details.Kind))
	if t.hosts.Match(details.Target) || t.hosts.Match(strings.ToLower(r.URL.Hostname())) {
		addIDs(sent, log)
	}
	call := wide.StartCall(r.Context(), details)
	response, err := t.base.RoundTrip(sent)
	if err != nil || response == nil {
		call.End(err)
		return response, err
	}
	call.EndWith(wide.CallResult{Status: response.StatusCode})
	if response.Request != nil { // A request that is made in its context is a call of its own.
		response.Request = response.Request.WithContext(r.Context())
	}
	return response, nil
}

func addIDs(r *http.Request, log *wide.Logger) {
	if r.Header == nil {
		r.Header = http.Header{}
	}
	headers := log.OutgoingHeaders()
	if r.Header.Get("Traceparent") != "" {
		delete(headers, "tracestate") // It belongs to the other traceparent.
	}
	for name, value := range headers {
		if r.Header.Get(name) == "" {
			r.Header.Set(name, value)
		}
	}
}

// CloseIdleConnections serves [http.Client.CloseIdleConnections].
func (t *transport) CloseIdleConnections() {
	if closer, ok := t.base.(interface{ CloseIdleConnections() }); ok {
		closer.CloseIdleConnections()
	}
}
