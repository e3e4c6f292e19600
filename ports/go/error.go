package wide

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"example.com/wide/internal/fault"
)

// An Error says why it happened and how to fix it. Middleware answers it as a
// problem response, in which everything but Cause and Internal reaches the client.
type Error struct {
	Message  string
	Status   int    // from 400 to 599; anything else counts as 500
	Code     string // a stable name for this kind of failure
	Why      string
	Fix      string
	Link     string // where to read more
	Data     any    // details for the client
	Cause    error
	Internal Fields // details for the log alone

	stack []uintptr
}

// NewError returns a copy of e that has the caller's stack. A literal &Error{…} works too, without one.
func NewError(e Error) *Error {
	e.stack = callers()
	return &e
}

// Wrap returns a copy of e that has this cause and the caller's stack. It is how
// an error of a [Catalog] is returned. The cause may be nil.
func (e *Error) Wrap(cause error) *Error {
	wrapped := *e
	wrapped.Cause, wrapped.stack = cause, callers()
	return &wrapped
}

// Error returns the message, followed by that of the cause.
func (e *Error) Error() string {
	if e.Cause == nil {
		return e.Message
	}
	return e.Message + ": " + e.Cause.Error()
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// Is reports whether target is an *Error with the same, non-empty code.
func (e *Error) Is(target error) bool {
	other, ok := target.(*Error)
	return ok && other != nil && e.Code != "" && e.Code == other.Code
}

func (e *Error) status() int {
	if 400 <= e.Status && e.Status <= 599 {
		return e.Status
	}
	return 500
}

// Recovered turns what recover returned into an error. It is logged as that
// value would be, with the stack of the panic if called in the deferred function.
func Recovered(value any) error { return &recovered{value, fromPanic(callers())} }

// fromPanic returns the part of a stack that panicked, if any did.
func fromPanic(stack []uintptr) []uintptr {
	for i, pc := range slices.Backward(stack) {
		if function := runtime.FuncForPC(pc - 1); function != nil && function.Name() == "runtime.gopanic" {
			return stack[i+1:]
		}
	}
	return nil
}

type recovered struct {
	value any
	stack []uintptr
}

func (r *recovered) Error() string { return "panic: " + fault.Text(r.value) }

func (r *recovered) Unwrap() error {
	err, _ := r.value.(error)
	return err
}

// callers returns the stack of its caller's caller.
func callers() []uintptr {
	stack := make([]uintptr, 48)
	return stack[:runtime.Callers(3, stack)]
}

// formatStack lays a stack out as the runtime does.
func formatStack(stack []uintptr) string {
	var text strings.Builder
	for frames, more := runtime.CallersFrames(stack), len(stack) > 0; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		fmt.Fprintf(&text, "%s\n\t%s:%d\n", cmp.Or(frame.Function, "?"), frame.File, frame.Line)
	}
	return strings.TrimSuffix(text.String(), "\n")
}
