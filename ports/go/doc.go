// Package wide writes one JSON event for each request or job, with all its
// context, and with errors that say why they happened and how to fix them.
//
// Middleware, [Job] or [Start] opens an event and puts it in a context. Code
// anywhere below adds to it through [From]. When the work ends, the event is
// enriched, sampled, redacted, limited and handed to the drains.
//
// A logging call never panics, never changes its arguments, and never waits
// for the network. Everything here is safe for concurrent use.
//
// # Fields
//
// A call that takes "args ...any" reads them from left to right:
//
//   - a string is a dotted path, and the next argument is its value;
//   - a [log/slog.Attr], a map or a struct gives members, whose names are not split;
//   - an error is logged under "error", and any other value under "value".
//
// Values are copied at once. An error becomes its envelope. Otherwise
// [log/slog.LogValuer], [encoding/json.Marshaler], [encoding.TextMarshaler] and
// json tags are honoured, in that order.
package wide

import "log/slog"

// Fields is an object to log. It is read in the order of its sorted keys.
type Fields = map[string]any

// Group is [slog.Group] for attributes alone, which it does not box.
func Group(name string, attrs ...slog.Attr) slog.Attr {
	return slog.Attr{Key: name, Value: slog.GroupValue(attrs...)}
}
