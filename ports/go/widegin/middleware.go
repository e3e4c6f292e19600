// Package widegin gives each request of a gin engine one event.
//
// [wide.From] takes the *gin.Context. Since gin reuses that, a goroutine that
// outlives the handler needs the logger itself, or c.Request.Context().
package widegin

import (
	"bufio"
	"net"
	"net/http"

	"example.com/wide"
	"example.com/wide/internal/exchange"
	"github.com/gin-gonic/gin"
)

// Options configure [New].
type Options = wide.RequestOptions

// Middleware is the middleware of [New] with the default options.
func Middleware(c *gin.Context) { serve(new(wide.Requests), c) }

// New returns middleware that writes one event for each request. It records
// panics and the errors given to c.Error, and answers them with a problem
// response unless the handler or a later middleware has chosen a status.
func New(options Options) (gin.HandlerFunc, error) {
	requests, err := wide.NewRequests(options)
	if err != nil {
		return nil, err
	}
	return func(c *gin.Context) { serve(requests, c) }, nil
}

func serve(requests *wide.Requests, c *gin.Context) {
	inner := c.Writer
	e := exchange.Begin(requests, inner.Header(), c.Request)
	e.Route = c.FullPath
	w := &writer{inner, e}
	c.Request, c.Writer = e.Request, w
	c.Set(wide.ContextKey, e.Logger())
	defer func() { c.Writer = inner }()

	e.Run(inner, func() {
		c.Next()
		for _, err := range c.Errors {
			e.Note(err.Err)
		}
		if last := c.Errors.Last(); last != nil && w.Status() == http.StatusOK {
			e.Answer(w, last.Err)
		}
		e.Sending(w.Status()) // gin writes it once all middleware has returned.
	}, func(err error) {
		if c.Abort(); e.Fail(err) {
			e.Answer(w, err)
		}
	})
}

// A writer tells the exchange what is sent. In gin, WriteHeader only chooses the status.
type writer struct {
	gin.ResponseWriter
	exchange *exchange.Exchange
}

func (w *writer) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *writer) WriteHeaderNow() {
	w.ResponseWriter.WriteHeaderNow()
	w.exchange.Sending(w.Status())
}

func (w *writer) Write(p []byte) (int, error) {
	w.WriteHeaderNow()
	size, err := w.ResponseWriter.Write(p)
	w.exchange.Wrote(int64(size), err)
	return size, err
}

func (w *writer) WriteString(s string) (int, error) {
	w.WriteHeaderNow()
	size, err := w.ResponseWriter.WriteString(s)
	w.exchange.Wrote(int64(size), err)
	return size, err
}

func (w *writer) Flush() {
	w.WriteHeaderNow()
	w.ResponseWriter.Flush()
}

func (w *writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	connection, buffers, err := w.ResponseWriter.Hijack()
	if err == nil {
		w.exchange.Hijacked()
	}
	return connection, buffers, err
}
