package wide

import (
	"time"

	"example.com/wide/internal/tree"
)

func (d *draft) addLine(b *tree.Builder, w *Wide, level Level, message *tree.Node, at time.Duration, fields *tree.Node) {
	d.level = max(d.level, level)
	// One line past the limit is kept, so that the cut is noticed.
	if logs := d.root.Get("logs"); logs != nil && int(logs.Len) > w.policy.Limits.Logs {
		b.Settle()
		return
	}
	if !d.admit(b.Settle(), w.rules.Budget) {
		return
	}
	line := b.New(tree.Object)
	line.Flags = tree.Library
	line.Add(b.Token(level.String()).Own("level", verbatim))
	line.Add(message.Own("message", 0))
	line.Add(b.Float(milliseconds(float64(at))).Own("at_ms", 0))
	if fields.Len > 0 {
		line.Add(fields.Own("fields", 0))
	}
	d.owned(b, "logs", tree.Array, tree.Lines).Add(line)
}

// recorded is one call of Error or Fatal.
type recorded struct {
	level            Level
	err              error
	envelope, fields *tree.Node
	at               time.Duration
	weight           int
}

// record follows SPEC 6.3.
func (d *draft) record(b *tree.Builder, w *Wide, r recorded) {
	d.level = max(d.level, r.level)
	isFirst := !d.hasError
	isKnown := !isFirst && (sameError(r.err, d.firstError) || sameError(r.err, d.latestError))
	d.latestError = r.err
	if isFirst {
		d.hasError, d.firstError = true, r.err
		d.root.Add(r.envelope.Own("error", 0))
	}
	if !d.admit(r.weight, w.rules.Budget) {
		return
	}
	if isFirst || isKnown {
		d.set(b, r.fields)
		return
	}
	message := b.String(r.envelope.TextOf("message"))
	disown(r.envelope)
	if given := r.fields.Get("error"); given != nil {
		displaced, aside := b.Named("error", b.New(tree.Null)), b.Named("fields", b.New(tree.Object))
		displaced.Become(given)
		aside.Add(displaced)
		r.fields.Put(aside)
		given.Become(r.envelope)
	} else {
		r.fields.Add(b.Named("error", r.envelope))
	}
	d.addLine(b, w, r.level, message, r.at, r.fields)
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
