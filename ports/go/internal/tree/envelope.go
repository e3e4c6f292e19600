package tree

import "reflect"

// maxErrorLevel is the level at which a chain of errors is cut (SPEC 5.1).
const maxErrorLevel = 10

// A Description is what one error says of itself.
type Description struct {
	Name, Message        string
	Code, Why, Fix, Link string
	Status               int
	Data                 any
	Stack                string
	Cause                error
	Errors               []error
	Internal             map[string]any
	// NonError is set where Value, which is no error, took the place of one (SPEC 5.2).
	NonError bool
	Value    any
}

// Error converts err to an envelope at that depth. The members of an owned one are library members.
func (b *Builder) Error(err error, depth int, owned bool) *Node {
	return b.envelope(err, depth, 0, owned)
}

func (b *Builder) describe(err error, level int) (d Description) {
	defer func() {
		if recover() != nil {
			d = Description{Name: "Error", Message: Unreadable}
		}
	}()
	switch {
	case IsNil(err):
		return Description{NonError: true}
	case b.isWithin(referenceTo(reflect.ValueOf(err))):
		return Description{Name: "Error", Message: Circular}
	case level == maxErrorLevel || level > 0 && b.exhausted():
		return Description{Name: "Error", Message: Truncated}
	}
	return b.rules.Describe(err)
}

func (b *Builder) envelope(err error, depth, level int, owned bool) *Node {
	envelope := b.New(Object)
	if !owned && depth >= b.rules.Depth {
		return envelope
	}
	d := b.describe(err, level)
	b.within = append(b.within, referenceTo(reflect.ValueOf(err)))
	defer func(size int) { b.within = b.within[:size] }(len(b.within) - 1)

	add := func(name string, value *Node, flags Flags) {
		if owned {
			envelope.Add(value.Own(name, flags))
		} else {
			envelope.Add(b.Named(name, value))
		}
	}
	addText := func(name, value string) {
		if value != "" {
			add(name, b.String(value), 0)
		}
	}

	var internal *Node
	if d.NonError {
		d.Name, d.Message, internal = b.nonError(d.Value, depth+2)
	}
	add("name", b.String(d.Name), 0)
	add("message", b.String(d.Message), 0)
	addText("code", d.Code)
	addText("why", d.Why)
	addText("fix", d.Fix)
	addText("link", d.Link)
	if d.Status != 0 {
		add("status", b.Int(int64(d.Status)), 0)
	}
	if data := b.Value(d.Data, depth+1); data != nil && data.Kind != Null {
		add("data", data, Free)
	}
	addText("stack", d.Stack)
	if !IsNil(d.Cause) {
		add("cause", b.envelope(d.Cause, depth+1, level+1, owned), 0)
	}
	if len(d.Errors) > 0 {
		add("errors", b.group(d.Errors, depth+1, level+1, owned), 0)
	}
	if len(d.Internal) > 0 {
		// Its scalars outlast the depth limit, since it may be a library member.
		internal = b.stringMap(d.Internal, min(depth+1, b.rules.Depth-1))
	}
	if internal != nil && internal.Len > 0 {
		add("internal", internal, 0)
	}
	return envelope
}

func (b *Builder) group(errs []error, depth, level int, owned bool) *Node {
	items := b.New(Array)
	for _, err := range errs[:min(len(errs), b.rules.Items)] {
		isLast := b.exhausted()
		item := b.envelope(err, depth+1, level, owned)
		if owned {
			item.Flags = Library
		}
		if items.Add(item); isLast {
			break
		}
	}
	return items
}

func (b *Builder) nonError(value any, depth int) (name, message string, internal *Node) {
	n := b.Value(value, depth)
	if n == nil {
		n = b.New(Null)
	}
	if n.Kind == String {
		return "Error", n.Text, nil
	}
	internal = b.New(Object)
	internal.Add(b.Named("value", n))
	if n.IsContainer() {
		return "NonError", "A value that is not an error", internal
	}
	return "NonError", string(n.AppendJSON(nil)), internal
}
