// Package host fits an event into the record of another logger.
package host

import (
	"log/slog"
	"slices"

	"example.com/wide"
)

// Attrs returns the event's members, without those that a record has places for.
// A member under a name that the logger writes itself gets "fields." in front.
func Attrs(event *wide.Event, taken ...string) []slog.Attr {
	attrs := slices.DeleteFunc(event.Attrs(), func(attr slog.Attr) bool {
		return attr.Key == "timestamp" || attr.Key == "level" || attr.Key == "message"
	})
	for i, attr := range attrs {
		if slices.Contains(taken, attr.Key) {
			attrs[i].Key = "fields." + attr.Key
		}
	}
	return attrs
}
