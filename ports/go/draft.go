package wide

import (
	"math"
	"strings"
	"time"

	"example.com/wide/internal/calls"
	"example.com/wide/internal/sweep"
	"example.com/wide/internal/text"
	"example.com/wide/internal/tree"
)

// A draft is an event that is being written. Drafts are reused, so a Logger
// lets go of its own when the event finishes.
type draft struct {
	draftState
	builder  *tree.Builder
	sweeper  sweep.Sweeper
	line     []byte
	finished finished

	stamp     string
	stampedMs int64
}

type draftState struct {
	root                 *tree.Node
	level, fixedLevel    Level
	isLevelFixed         bool
	isLent               bool // a call is using the builder
	keep, isLate         bool
	hasError             bool
	hasEnded             bool // an error has ended the work
	hasTimings, hasAudit bool
	standing             standing
	latestError          error
	calls                *calls.Log // nil until the first

	// weight is at least what root holds; unweighed is what was offered since that was counted.
	weight, unweighed int
	isIncomplete      bool
}

// lend returns the draft's own builder, or another while that is in use.
func (d *draft) lend(w *Wide) *tree.Builder {
	if d.isLent {
		return tree.NewBuilder(&w.rules)
	}
	d.isLent = true
	return d.builder
}

func (d *draft) takeBack(b *tree.Builder) {
	if d.charge(b.Settle()); b == d.builder {
		d.isLent = false
	}
}

// nameRule says who may write a top-level name (SPEC 2.1).
type nameRule uint8

const (
	applicationName nameRule = iota
	ownedName
	textName
	traceName
	httpName
)

func ruleOf(name string) nameRule {
	switch name {
	case "wide", "timestamp", "level", "service", "request_id", "duration_ms", "outcome", "error", "logs",
		"timings", "sample_weight", "truncated", "late", "fields", "audit", "audit_chain":
		return ownedName
	case "message", "operation", "environment", "version", "commit", "region":
		return textName
	case "trace_id", "span_id", "parent_span_id":
		return traceName
	case "http":
		return httpName
	}
	return applicationName
}

func (r nameRule) flags() tree.Flags {
	if r == traceName {
		return tree.Exempt
	}
	return 0
}

func isTypedInHTTP(name string) bool {
	return name == "method" || name == "path" || name == "route" || name == "status"
}

func isStatus(number float64) bool {
	return 100 <= number && number <= 999 && number == math.Trunc(number)
}

// owned returns the library's container of that name, which it makes if need be.
func (d *draft) owned(b *tree.Builder, name string, kind tree.Kind, flags tree.Flags) *tree.Node {
	container := d.root.Get(name)
	if container == nil {
		container = b.New(kind).Own(name, flags)
		d.root.Add(container)
	}
	return container
}

// set merges fields into the event, and moves aside those that would break it (SPEC 4.3).
func (d *draft) set(b *tree.Builder, fields *tree.Node) {
	for member, next := fields.Detach(), (*tree.Node)(nil); member != nil; member = next {
		next = member.Next
		d.setMember(b, member)
	}
}

func (d *draft) setMember(b *tree.Builder, member *tree.Node) {
	switch rule := ruleOf(member.Name); {
	case rule == applicationName:
		d.root.Put(member)
	case (rule == textName || rule == traceName) && member.Kind == tree.String:
		d.root.Put(member.Own(member.Name, rule.flags()))
	case rule == httpName && member.Kind == tree.Object:
		d.setHTTP(b, member)
	default:
		d.moveAside(b, member)
	}
}

func (d *draft) setHTTP(b *tree.Builder, fields *tree.Node) {
	http := d.owned(b, "http", tree.Object, 0)
	for member, next := fields.Detach(), (*tree.Node)(nil); member != nil; member = next {
		next = member.Next
		fits := member.Kind == tree.String
		if member.Name == "status" {
			fits = member.Kind == tree.Number && isStatus(member.Number)
		}
		switch {
		case !isTypedInHTTP(member.Name):
			http.Put(member)
		case fits:
			http.Put(member.Own(member.Name, 0))
		default:
			misfit := b.Named("http", b.New(tree.Object))
			misfit.Add(member)
			d.moveAside(b, misfit)
		}
	}
}

func (d *draft) moveAside(b *tree.Builder, member *tree.Node) {
	d.owned(b, "fields", tree.Object, 0).Put(member)
}

// setMessage gives a one-line event its message, which displaces one among its fields.
func (d *draft) setMessage(b *tree.Builder, message *tree.Node) {
	if displaced := d.root.Get("message"); displaced != nil {
		d.moveAside(b, b.Named("message", b.String(displaced.Text)))
	}
	d.root.Put(message.Own("message", 0))
}

// walk returns the value at a path, which is null if new (SPEC 4.2).
// It returns nil if the path leads below the depth that is kept.
func (d *draft) walk(b *tree.Builder, rules *tree.Rules, path string) *tree.Node {
	n, depth := d.root, 0
	first, rest, hasRest := strings.Cut(path, ".")
	second, _, _ := strings.Cut(rest, ".")
	if rule := ruleOf(first); rule == httpName && hasRest && !isTypedInHTTP(second) {
		n, depth, path = d.owned(b, "http", tree.Object, 0), 1, rest
	} else if rule != applicationName {
		n, depth = d.owned(b, "fields", tree.Object, 0), 1
	}
	for name := range strings.SplitSeq(path, ".") {
		if n.Kind != tree.Object {
			n.Become(&tree.Node{Kind: tree.Object})
		}
		if depth++; depth > rules.Depth {
			return nil
		}
		n = memberOf(b, n, name)
	}
	return n
}

// memberOf returns the member of that name, which it adds as null if need be.
func memberOf(b *tree.Builder, object *tree.Node, name string) *tree.Node {
	member := object.Get(text.Repair(name))
	if member == nil {
		member = b.Named(name, b.New(tree.Null))
		object.Add(member)
	}
	return member
}

func (d *draft) append(b *tree.Builder, rules *tree.Rules, path string, item *tree.Node) {
	target := d.walk(b, rules, path)
	if target == nil {
		return
	}
	if target.Kind != tree.Array {
		array := tree.Node{Kind: tree.Array}
		if target.Kind != tree.Null {
			old := b.New(tree.Null)
			old.Become(target)
			array.Add(old)
		}
		target.Become(&array)
	}
	if int(target.Len) < rules.Items {
		target.Add(item)
	}
}

func (d *draft) increment(b *tree.Builder, rules *tree.Rules, path string, by float64) {
	target := d.walk(b, rules, path)
	if target == nil {
		return
	}
	if target.Kind == tree.Number {
		by += target.Number
	}
	if math.IsInf(by, 0) {
		target.Become(b.Float(by))
	} else {
		target.Become(&tree.Node{Kind: tree.Number, Number: by})
	}
}

// addTiming sums nanoseconds, which become milliseconds when the event finishes.
func (d *draft) addTiming(b *tree.Builder, name string, took time.Duration) {
	timing := memberOf(b, d.owned(b, "timings", tree.Object, 0), name)
	timing.Kind = tree.Number
	timing.Flags |= tree.Exempt
	timing.Number += float64(took)
	d.hasTimings = true
}

func (d *draft) charge(weight int) {
	d.weight += weight
	d.unweighed += weight
}

// admit reports whether the event has room for more (SPEC 12.5). It holds up to two budgets.
// Replaced values do not count, so a long job may write the same fields without end.
func (d *draft) admit(weight, budget int) bool {
	if d.weight+weight > 2*budget && d.unweighed+weight > budget/8 {
		d.weight, d.unweighed = d.root.Weight(), 0
	}
	if d.weight+weight > 2*budget {
		d.isIncomplete = true
		return false
	}
	d.charge(weight)
	return true
}
