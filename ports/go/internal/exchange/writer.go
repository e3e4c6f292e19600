package exchange

import (
	"bufio"
	"io"
	"net"
	"net/http"
)

// A Writer tells an exchange what is written, and buffers nothing.
type Writer struct {
	http.ResponseWriter
	Exchange *Exchange
}

// Unwrap serves [http.ResponseController].
func (w *Writer) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *Writer) WriteHeader(status int) {
	w.ResponseWriter.WriteHeader(status) // First, since it panics on a wrong status.
	w.Exchange.Sending(status)
}

func (w *Writer) Write(p []byte) (int, error) {
	w.Exchange.Sending(http.StatusOK)
	size, err := w.ResponseWriter.Write(p)
	w.Exchange.Wrote(int64(size), err)
	return size, err
}

func (w *Writer) WriteString(s string) (int, error) {
	w.Exchange.Sending(http.StatusOK)
	size, err := io.WriteString(w.ResponseWriter, s)
	w.Exchange.Wrote(int64(size), err)
	return size, err
}

// ReadFrom keeps sendfile working.
func (w *Writer) ReadFrom(source io.Reader) (size int64, err error) {
	if !w.Exchange.HasStarted() {
		// The status is open until the source has yielded something.
		const first = 512
		if size, err = io.Copy(struct{ io.Writer }{w}, io.LimitReader(source, first)); err != nil || size < first {
			return size, err
		}
	}
	rest, err := io.Copy(w.ResponseWriter, source)
	w.Exchange.Wrote(rest, err)
	return size + rest, err
}

func (w *Writer) Flush() { _ = w.FlushError() }

func (w *Writer) FlushError() error {
	w.Exchange.Sending(http.StatusOK)
	return http.NewResponseController(w.ResponseWriter).Flush()
}

func (w *Writer) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	connection, buffers, err := http.NewResponseController(w.ResponseWriter).Hijack()
	if err == nil {
		w.Exchange.Hijacked()
	}
	return connection, buffers, err
}

func (w *Writer) Push(target string, options *http.PushOptions) error {
	if pusher, ok := w.ResponseWriter.(http.Pusher); ok {
		return pusher.Push(target, options)
	}
	return http.ErrNotSupported
}

// CloseNotify is deprecated in net/http, but gin panics on a writer that lacks it.
func (w *Writer) CloseNotify() <-chan bool {
	if notifier, ok := w.ResponseWriter.(interface{ CloseNotify() <-chan bool }); ok {
		return notifier.CloseNotify()
	}
	return nil
}
