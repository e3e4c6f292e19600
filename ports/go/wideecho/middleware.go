// Package wideecho gives each request of an echo server one event.
// Handlers reach it by wide.From(c.Request().Context()).
package wideecho

import (
	"net/http"
	"reflect"

	"example.com/wide"
	"example.com/wide/internal/exchange"
	"github.com/labstack/echo/v4"
)

// Options configure [New].
type Options = wide.RequestOptions

// Middleware is the middleware of [New] with the default options.
func Middleware(next echo.HandlerFunc) echo.HandlerFunc { return wrap(new(wide.Requests), next) }

// New returns middleware that writes one event for each request. It answers errors and panics
// itself, so that it knows their status: by the application's own HTTPErrorHandler if that
// writes a response, by echo's for an *echo.HTTPError, and otherwise with a problem response.
func New(options Options) (echo.MiddlewareFunc, error) {
	requests, err := wide.NewRequests(options)
	if err != nil {
		return nil, err
	}
	return func(next echo.HandlerFunc) echo.HandlerFunc { return wrap(requests, next) }, nil
}

func wrap(requests *wide.Requests, next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		response, inner := c.Response(), c.Response().Writer
		e := exchange.Begin(requests, response.Header(), c.Request())
		e.Route = c.Path
		c.SetRequest(e.Request)
		response.Writer = &exchange.Writer{ResponseWriter: inner, Exchange: e}
		defer func() { response.Writer = inner }()

		fail := func(err error) { answer(c, e, err) }
		e.Run(inner, func() {
			if err := next(c); err != nil {
				fail(err)
			}
		}, fail)
		return nil
	}
}

func answer(c echo.Context, e *exchange.Exchange, err error) {
	own, isEchos := err.(*echo.HTTPError)
	isRouting := isEchos && own.Internal == nil && (own.Code < 400 || own.Code == http.StatusNotFound || own == echo.ErrMethodNotAllowed)
	if !isRouting && !e.Fail(err) {
		return
	}
	if isEchos || hasOwnErrorHandler(c.Echo()) {
		c.Error(err)
	}
	if !e.HasStarted() && isEchos {
		c.Echo().DefaultHTTPErrorHandler(err, c)
	}
	e.Answer(c.Response(), err)
}

// hasOwnErrorHandler compares code pointers, which is all that Go allows for functions.
func hasOwnErrorHandler(server *echo.Echo) bool {
	return reflect.ValueOf(server.HTTPErrorHandler).Pointer() != reflect.ValueOf(server.DefaultHTTPErrorHandler).Pointer()
}
