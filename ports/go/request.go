package wide

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"strings"

	"example.com/wide/internal/fault"
	"example.com/wide/internal/glob"
	"example.com/wide/internal/tree"
)

// RequestOptions are the options of every middleware. In a glob, "*" is part
// of one step of the path, and "**" is any number of steps.
type RequestOptions struct {
	Include  []string       // if any are given, only paths that match one get an event
	Exclude  []string       // paths that match one get none; their logger is still safe to call
	Routes   []RouteOptions // the first that matches counts
	Instance *Wide          // nil for the default instance
}

// RouteOptions say what the events of some paths get.
type RouteOptions struct {
	Path    string // a glob
	Service string // instead of the configured one
	Fields  Fields // what each starts with
}

// Requests is the lifecycle that every middleware shares, and all that a new
// one needs. The zero value has the default options.
type Requests struct {
	instance         *Wide
	include, exclude glob.Set
	routes           []route
}

type route struct {
	RouteOptions
	paths glob.Set
}

// NewRequests checks the options. Its error holds a [*ConfigError] for each wrong one.
func NewRequests(options RequestOptions) (*Requests, error) {
	var faults checks
	check := func(field, pattern string) {
		isRooted := strings.HasPrefix(pattern, "/") || strings.HasPrefix(pattern, "*")
		faults.require(isRooted, field, `must be a glob that starts with "/" or "*", unlike %q`, pattern)
	}
	for i, pattern := range options.Include {
		check(indexed("Include", i), pattern)
	}
	for i, pattern := range options.Exclude {
		check(indexed("Exclude", i), pattern)
	}
	r := &Requests{
		instance: options.Instance,
		include:  glob.New("/", options.Include...),
		exclude:  glob.New("/", options.Exclude...),
	}
	for i, each := range options.Routes {
		check(indexed("Routes", i)+".Path", each.Path)
		each.Fields = maps.Clone(each.Fields)
		r.routes = append(r.routes, route{each, glob.New("/", each.Path)})
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	return r, nil
}

// Incoming is what a request came with. A header sent twice counts as its values joined by ", ".
type Incoming struct {
	Method        string
	Target        string // as sent: a path with its query, or an absolute URL
	RequestID     string // the header x-request-id
	CorrelationID string // the header x-correlation-id
	Traceparent   string // the header traceparent
	Tracestate    string // the header tracestate
	Baggage       string // the header baggage
}

// Ending is how a request ended.
type Ending struct {
	Route       string // the template that matched, if any
	Status      int    // 0 if none was sent
	ContentType string // the response's, which tells a stream of server-sent events
	Err         error  // what the handler returned or panicked with
	Aborted     bool   // the client left before the body had ended
}

// A Request is the logger of a request's event, for the middleware that ends it.
type Request struct{ *Logger }

// Begin opens a request's event, and makes it current in the context that it returns.
// It never panics: after a fault of its own, the request goes on without an event.
func (r *Requests) Begin(ctx context.Context, in Incoming) (inside context.Context, request Request) {
	w := r.wide()
	var from lineage
	defer func() {
		if value := recover(); value != nil {
			fault.Report("opening a request's event", value)
			from.requestID = cmp.Or(from.requestID, newUUID())
			inside, request = w.unlogged(ctx, from)
		}
	}()
	from.read(&in, w.traces)
	path := pathOf(in.Target)
	var fields Fields
	for _, route := range r.routes {
		if route.paths.Match(path) {
			from.service, fields = route.Service, route.Fields
			break
		}
	}

	if r.exclude.Match(path) || !r.include.Empty() && !r.include.Match(path) {
		if from.requestID == "" {
			from.requestID = w.newRequestID()
		}
		return w.unlogged(ctx, from)
	}
	inside, l := w.newLogger(ctx, from)
	b := l.draft.builder
	http := b.New(tree.Object).As(httpLabel)
	l.draft.root.Add(http)
	http.Add(b.String(in.Method).As(methodLabel))
	http.Add(b.String(path).As(pathLabel))
	if w.open.add(l); len(fields) > 0 {
		l.Set(fields)
	}
	return inside, Request{l}
}

func (r *Requests) wide() *Wide {
	if r.instance != nil {
		return r.instance
	}
	return Default()
}

func (w *Wide) unlogged(ctx context.Context, from lineage) (context.Context, Request) {
	l := &Logger{wide: w, lineage: from, excluded: true}
	return NewContext(ctx, l), Request{l}
}

// Shares reports whether outer, which a middleware further out has opened for the same request,
// is an event of r's instance. Then a middleware opens no second one, and ends with [Request.Note].
func (r *Requests) Shares(outer Request) bool { return outer.wide == r.wide() && !outer.excluded }

// Note gives the event its route and the error that ended the work, and leaves it open.
func (r Request) Note(end Ending) {
	defer fault.Survive("ending a request's event")
	if end.Route != "" {
		r.editAtOnce(func(d *draft, b *tree.Builder) {
			if http := d.owned(b, "http", tree.Object, 0); http.Get("route") == nil {
				http.Add(b.String(end.Route).As(routeLabel))
			}
		})
	}
	if end.Err != nil {
		level := LevelError
		if end.Aborted || 400 <= end.Status && end.Status <= 499 {
			level = LevelWarn
		}
		r.record(failure{level: level, err: end.Err, endsWork: true}, nil)
	}
}

// End finishes the request's event (SPEC 8.3), and never panics. After that, only an error still counts, as a late one.
func (r Request) End(end Ending) {
	defer fault.Survive("ending a request's event")
	if end.Route != "" || end.Err != nil {
		r.Note(end)
	}
	outcome := ""
	if end.Aborted {
		outcome = outcomeAborted
	}
	r.finish(outcome, &end)
}

// addResponse notes what a request was answered with.
func (d *draft) addResponse(b *tree.Builder, end *Ending) {
	if isStatus(float64(end.Status)) {
		d.owned(b, "http", tree.Object, 0).Put(b.Int(int64(end.Status)).As(statusLabel))
	}
	if end.ContentType != "" && isEventStream(end.ContentType) {
		if http := d.owned(b, "http", tree.Object, 0); http.Get("stream") == nil {
			http.Add(b.Named("stream", b.Bool(true)))
		}
	}
}

func isEventStream(contentType string) bool {
	mediaType, _, _ := strings.Cut(contentType, ";")
	return strings.EqualFold(strings.TrimSpace(mediaType), "text/event-stream")
}

// pathOf returns a request target without its scheme, host, query and fragment.
func pathOf(target string) string {
	for _, mark := range []byte("?#") {
		if i := strings.IndexByte(target, mark); i >= 0 {
			target = target[:i]
		}
	}
	if strings.HasPrefix(target, "/") {
		return target
	}
	if _, rest, isAbsolute := strings.Cut(target, "://"); isAbsolute {
		_, path, _ := strings.Cut(rest, "/")
		return "/" + path
	}
	return cmp.Or(target, "/")
}
