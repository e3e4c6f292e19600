package httpdrain

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"example.com/wide"
)

// Options configure a drain. A zero field has its default.
type Options struct {
	// URL is the endpoint. A user and password in it are sent as basic credentials.
	URL     string
	Headers map[string]string // more request headers, which win over the drain's own
	Gzip    bool              // whether to compress requests
	Client  *http.Client      // its redirects are never followed

	BatchSize  int           // the most events in a batch: 500
	BatchBytes int           // the most bytes of events in a batch: 1,000,000
	Interval   time.Duration // the longest that an event waits for its batch to fill: 1 s
	QueueBytes int           // the most bytes that wait; past it the least important are dropped: 32 MiB
	Attempts   int           // how often a batch is tried before it is dropped: 12
	Backoff    time.Duration // the wait before the first retry, which doubles up to 30 s: 200 ms
	Timeout    time.Duration // how long one attempt may take: 10 s

	// OnDropped is told of events that are lost, and why. It must be quick, and must not write
	// to this drain. By default each kind of loss is reported once on standard error.
	OnDropped func(events int, reason error)
}

// complete checks the options and fills in the defaults. No error shows the URL or a header's value.
func (o *Options) complete() error {
	var faults []error
	require := func(ok bool, field, fix string) {
		if !ok {
			faults = append(faults, &wide.ConfigError{Field: field, Fix: fix})
		}
	}
	endpoint, err := url.Parse(o.URL)
	require(err == nil && (endpoint.Scheme == "http" || endpoint.Scheme == "https") && endpoint.Hostname() != "",
		"URL", "must start with http:// or https:// and a host")
	for name, value := range o.Headers {
		isToken := name != "" && !strings.ContainsFunc(name, func(r rune) bool {
			return r <= ' ' || r > '~' || strings.ContainsRune(`"(),/:;<=>?@[\]{}`, r)
		})
		require(isToken, "Headers", "must have only valid header names")
		hasControl := strings.ContainsFunc(value, func(r rune) bool { return r < ' ' && r != '\t' || r == 0x7f })
		require(!isToken || !hasControl, "Headers["+name+"]", "must hold no line break or other control character")
	}
	const fix = "must not be negative"
	require(o.BatchSize >= 0, "BatchSize", fix)
	require(o.BatchBytes >= 0, "BatchBytes", fix)
	require(o.Interval >= 0, "Interval", fix)
	require(o.QueueBytes >= 0, "QueueBytes", fix)
	require(o.Attempts >= 0, "Attempts", fix)
	require(o.Backoff >= 0, "Backoff", fix)
	require(o.Timeout >= 0, "Timeout", fix)

	o.BatchSize, o.BatchBytes = cmp.Or(o.BatchSize, 500), cmp.Or(o.BatchBytes, 1_000_000)
	o.Interval, o.QueueBytes = cmp.Or(o.Interval, time.Second), cmp.Or(o.QueueBytes, 32<<20)
	o.Attempts, o.Backoff = cmp.Or(o.Attempts, 12), cmp.Or(o.Backoff, 200*time.Millisecond)
	o.Timeout = cmp.Or(o.Timeout, 10*time.Second)
	client := *cmp.Or(o.Client, new(http.Client))
	// A redirect would turn the POST into a GET that "succeeds", or take the credentials elsewhere.
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	o.Client = &client
	return errors.Join(faults...)
}
