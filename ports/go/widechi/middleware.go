// Package widechi gives each request of a chi router one event.
// Handlers return errors through [widehttp.HandlerFunc].
package widechi

import (
	"net/http"

	"example.com/wide/widehttp"
	"github.com/go-chi/chi/v5"
)

// Options configure [New].
type Options = widehttp.Options

// Middleware is the middleware of [New] with the default options.
func Middleware(next http.Handler) http.Handler {
	middleware, _ := New(Options{}) // No default is refused.
	return middleware(next)
}

// New is [widehttp.New] with chi's pattern as the route. Pass the middleware to the router's Use.
func New(options Options) (func(http.Handler) http.Handler, error) {
	if options.Route == nil {
		options.Route = route
	}
	return widehttp.New(options)
}

func route(r *http.Request) string {
	if routing := chi.RouteContext(r.Context()); routing != nil {
		return routing.RoutePattern()
	}
	return ""
}
