package wide

import (
	"time"

	"example.com/wide/internal/tree"
)

func (d *draft) addLine(b *tree.Builder, w *Wide, level Level, message *tree.Node, at time.Duration, fields *tree.Node) {
	d.level = max(d.level, level)
	// One line past the limit is kept, so that the cut is noticed.
	if d.lineCount() > w.policy.Limits.Logs {
		b.Settle()
		return
	}
	if d.admit(b.Settle(), w.rules.Budget) {
		d.lines(b).Add(newLine(b, level, message, at, fields))
	}
}

func (d *draft) lines(b *tree.Builder) *tree.Node { return d.owned(b, "logs", tree.Array, tree.Lines) }

func (d *draft) lineCount() int {
	if logs := d.root.Get("logs"); logs != nil {
		return int(logs.Len)
	}
	return 0
}

func newLine(b *tree.Builder, level Level, message *tree.Node, at time.Duration, fields *tree.Node) *tree.Node {
	line := b.New(tree.Object)
	line.Flags = tree.Library
	line.Add(b.Token(level.String()).Own("level", verbatim))
	line.Add(message.Own("message", 0))
	line.Add(b.Float(tree.Milliseconds(float64(at))).Own("at_ms", 0))
	if fields != nil && fields.Len > 0 {
		line.Add(fields.Own("fields", 0))
	}
	return line
}

// A failure is an error, and how it came to the event.
type failure struct {
	level    Level
	err      error
	text     *string // what the call said besides, if anything
	endsWork bool
}

// recorded is a failure with its converted parts.
type recorded struct {
	failure
	envelope, fields *tree.Node
	at               time.Duration
	weight           int
}

// standing is the error that stands in "error", with what its line needs if another displaces it.
type standing struct {
	err      error
	level    Level
	at       time.Duration
	position int
}

// record follows SPEC 6.3.
func (d *draft) record(b *tree.Builder, w *Wide, r recorded) {
	d.level = max(d.level, r.level)
	isStanding := d.hasError && sameError(r.err, d.standing.err)
	takesPlace := !d.hasError || r.endsWork && !d.hasEnded && !isStanding
	isLine := !takesPlace && !isStanding && !sameError(r.err, d.latestError)
	d.latestError, d.hasEnded = r.err, d.hasEnded || r.endsWork
	if takesPlace {
		d.setError(b, r)
	}
	if !d.admit(r.weight, w.rules.Budget) {
		return
	}
	if !isLine {
		if d.set(b, r.fields); r.text != nil {
			d.addLine(b, w, r.level, b.String(*r.text), r.at, nil)
		}
		return
	}
	message := r.envelope.TextOf("message")
	if r.text != nil {
		message = *r.text
	}
	putEnvelope(b, r.fields, r.envelope)
	d.addLine(b, w, r.level, b.String(message), r.at, r.fields)
}

// setError puts an envelope in "error". One that stood there becomes a line, at the place of its call.
func (d *draft) setError(b *tree.Builder, r recorded) {
	if d.hasError {
		place, earlier, fields := d.root.Get("error"), b.New(tree.Null), b.New(tree.Object)
		earlier.Become(place)
		place.Become(r.envelope)
		putEnvelope(b, fields, earlier)
		line := newLine(b, d.standing.level, b.String(earlier.TextOf("message")), d.standing.at, fields)
		d.lines(b).Insert(d.standing.position, line)
	} else {
		d.root.Add(r.envelope.Own("error", 0))
	}
	d.hasError, d.standing = true, standing{r.err, r.level, r.at, d.lineCount()}
}

// putEnvelope gives a line's fields their "error". One that they had moves aside.
func putEnvelope(b *tree.Builder, fields, envelope *tree.Node) {
	disown(envelope)
	given := fields.Get("error")
	if given == nil {
		fields.Add(b.Named("error", envelope))
		return
	}
	displaced, aside := b.Named("error", b.New(tree.Null)), b.Named("fields", b.New(tree.Object))
	displaced.Become(given)
	aside.Add(displaced)
	fields.Put(aside)
	given.Become(envelope)
}

// disown makes an envelope an application member, as it is anywhere but under "error".
func disown(n *tree.Node) {
	if n.Flags&tree.Library != 0 {
		n.Flags = 0
	}
	for child := range n.All() {
		disown(child)
	}
}
