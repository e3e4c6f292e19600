// Package widefiber gives each request of a Fiber v3 application one event.
//
// [wide.From] takes the fiber.Ctx, or its Context(). Since Fiber reuses the
// former, a goroutine that outlives the handler needs the latter.
package widefiber

import (
	"errors"

	"example.com/wide"
	"example.com/wide/widefasthttp"
	"github.com/gofiber/fiber/v3"
	"github.com/valyala/fasthttp"
)

// Options configure [New].
type Options = wide.RequestOptions

var defaultMiddleware, _ = New(Options{}) // No default is refused.

// Middleware is the middleware of [New] with the default options.
func Middleware(c fiber.Ctx) error { return defaultMiddleware(c) }

// New returns middleware that writes one event for each request. It answers errors and panics itself, so
// that it knows their status: by the application's ErrorHandler, or with a problem response where that
// returns an error or leaves an error other than a *fiber.Error to Fiber's default.
func New(options Options) (fiber.Handler, error) {
	logged, err := widefasthttp.New(widefasthttp.Options{
		RequestOptions: options,
		ErrorHandler:   func(raw *fasthttp.RequestCtx, err error) bool { return answer(ctxOf(raw), err) },
		Route: func(raw *fasthttp.RequestCtx) string {
			if c := ctxOf(raw); c.Matched() {
				return c.FullPath()
			}
			return ""
		},
	})
	if err != nil {
		return nil, err
	}
	handle := logged(widefasthttp.Handler(next))
	return func(c fiber.Ctx) error {
		c.Locals(ctxKey{}, c)
		handle(c.RequestCtx())
		return nil
	}, nil
}

type ctxKey struct{}

func ctxOf(raw *fasthttp.RequestCtx) fiber.Ctx { return raw.UserValue(ctxKey{}).(fiber.Ctx) }

// next runs the handlers. A redirect or an unknown path is answered here, since it is no error of the event's.
func next(raw *fasthttp.RequestCtx) error {
	c := ctxOf(raw)
	c.SetContext(wide.NewContext(c.Context(), wide.From(raw)))
	err := c.Next()
	own, _ := err.(*fiber.Error)
	if own == nil || own.Code >= 400 && own.Code != fiber.StatusNotFound && own != fiber.ErrMethodNotAllowed {
		return err
	}
	answer(c, err)
	return nil
}

// answer hands err to the application, and reports whether the response may stand.
func answer(c fiber.Ctx, err error) bool {
	if c.App().ErrorHandler(c, err) != nil {
		_ = fiber.DefaultErrorHandler(c, err) // It only sets a status and a text.
	}
	status := fiber.StatusInternalServerError
	if own := new(*fiber.Error); errors.As(err, own) {
		if status = (*own).Code; !errors.As(err, new(*wide.Error)) {
			return true
		}
	}
	// Fiber's default shows the client any error's text. Only its answer tells that it ran, since each mounted application has a handler.
	return c.Response().StatusCode() != status || c.Response().IsBodyStream() || string(c.Response().Body()) != err.Error()
}
