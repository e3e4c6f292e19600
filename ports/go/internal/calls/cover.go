package calls

import "context"

type coverKey string

// Cover returns a context in which an event's calls of this kind are only parts of one that is
// being recorded. A client that is watched twice, or on top of a watched driver, then counts once.
func Cover(ctx context.Context, event any, kind string) context.Context {
	return context.WithValue(ctx, coverKey(kind), event)
}

// IsCovered reports whether ctx comes from [Cover] for this event and kind.
func IsCovered(ctx context.Context, event any, kind string) bool {
	return ctx.Value(coverKey(kind)) == event
}
