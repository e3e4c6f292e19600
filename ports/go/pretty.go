package wide

import (
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/wide/internal/console"
	"example.com/wide/internal/text"
	"example.com/wide/internal/tree"
)

// PrettyDrain writes each event as a tree for people: a headline, the error with its
// why and fix, the fields and the lines. A terminal gets colour, unless NO_COLOR is set.
func PrettyDrain(out io.Writer) Drain {
	if out == nil {
		return nil // New names the fault.
	}
	file, isFile := out.(*os.File)
	p := painter{hasColor: isFile && console.IsTerminal(file) && os.Getenv("NO_COLOR") == ""}
	writer := newLineWriter(out)
	return DrainFunc(func(event *Event) error { return writer.write([]byte(p.tree(event))) })
}

const (
	bold, dim                = "1", "2"
	red, green, yellow, cyan = "31", "32", "33", "36"

	shownFrames = 5
)

var (
	levelColors   = map[string]string{"trace": dim, "debug": dim, "info": green, "warn": yellow, "error": red, "fatal": red}
	headlineNames = []string{"wide", "timestamp", "level", "service", "request_id", "message", "operation", "duration_ms", "outcome"}
)

// A painter lays events out. Every text passes through paint or show, which disarm it.
type painter struct{ hasColor bool }

func (p painter) paint(color, s string) string {
	if s = text.Printable(s); p.hasColor && s != "" {
		return "\x1b[" + color + "m" + s + "\x1b[0m"
	}
	return s
}

func (p painter) row(color, name, value string) string { return p.paint(color, name+":") + " " + value }

func (p painter) tree(event *Event) string {
	var out strings.Builder
	out.WriteString(p.headline(event))
	branches := p.branches(event.root)
	for i, lines := range branches {
		corner, stem := "├─", "│ "
		if i == len(branches)-1 {
			corner, stem = "└─", "  "
		}
		out.WriteString("\n  " + p.paint(dim, corner) + " " + strings.Join(lines, "\n  "+p.paint(dim, stem)+" "))
	}
	return out.String() + "\n"
}

func (p painter) headline(event *Event) string {
	root, level := event.root, event.level.String()
	parts := []string{
		p.paint(dim, event.opened.UTC().Format("15:04:05.000")),
		p.paint(levelColors[level], (strings.ToUpper(level) + " ")[:5]),
		p.paint(cyan, "["+root.TextOf("service")+"]"),
	}
	for _, part := range append(event.subject(), root.TextOf("message")) {
		parts = append(parts, p.paint(bold, part))
	}
	if outcome := root.TextOf("outcome"); outcome != "" {
		parts = append(parts, p.paint(dim, outcome+" in "+show(root.Get("duration_ms"))+" ms"))
	}
	return joinSome(" ", append(parts, p.paint(dim, root.TextOf("request_id")))...)
}

func (p painter) branches(root *tree.Node) (branches [][]string) {
	if envelope := root.Get("error"); envelope != nil {
		branches = append(branches, p.explain("error", envelope))
	}
	if http := root.Get("http"); http != nil {
		rest := http.Clone()
		rest.Filter(func(member *tree.Node) bool { return member.Name == "route" || !isTypedInHTTP(member.Name) })
		if rest.Len > 0 {
			branches = append(branches, []string{p.row(cyan, "http", show(rest))})
		}
	}
	for member := range root.All() {
		if name := member.Name; name != "error" && name != "http" && name != "logs" && !slices.Contains(headlineNames, name) {
			branches = append(branches, []string{p.row(cyan, name, show(member))})
		}
	}
	for line := range root.Get("logs").All() {
		level := line.TextOf("level")
		words := p.paint(dim, "+"+show(line.Get("at_ms"))+" ms") + " " + p.row(levelColors[level], level, show(line.Get("message")))
		if fields := line.Get("fields"); fields != nil {
			words += " " + show(fields)
		}
		branches = append(branches, []string{words})
	}
	return branches
}

func (p painter) explain(label string, envelope *tree.Node) []string {
	var details []string
	for _, name := range []string{"why", "fix", "link", "code", "data", "internal"} {
		color := yellow
		if name == "fix" {
			color = green
		}
		if member := envelope.Get(name); member != nil {
			details = append(details, p.row(color, name, show(member)))
		}
	}
	stack := strings.Split(envelope.TextOf("stack"), "\n")
	for i := 0; i+1 < min(len(stack), 2*shownFrames); i += 2 {
		details = append(details, p.paint(dim, "at "+stack[i]+" ("+strings.TrimSpace(stack[i+1])+")"))
	}
	for each := range envelope.Get("errors").All() {
		details = append(details, p.explain("error", each)...)
	}
	if cause := envelope.Get("cause"); cause != nil {
		details = append(details, p.explain("cause", cause)...)
	}
	lines := []string{p.row(red, label, p.paint(bold, envelope.TextOf("name")+": "+envelope.TextOf("message")))}
	for _, detail := range details {
		lines = append(lines, "  "+detail)
	}
	return lines
}

// show writes a string as it is, an object as path=value pairs, and anything else as JSON.
func show(n *tree.Node) string {
	switch {
	case n.Kind == tree.String:
		return text.Printable(n.Text)
	case n.Kind == tree.Object && n.Len > 0:
		return text.Printable(strings.Join(appendPairs(nil, "", n), " "))
	}
	return text.Printable(string(n.AppendJSON(nil)))
}

func appendPairs(pairs []string, prefix string, container *tree.Node) []string {
	breaksPair := func(r rune) bool { return unicode.IsSpace(r) || r == '"' || r == '=' }
	index := 0
	for child := range container.All() {
		name := strings.Map(func(r rune) rune {
			if breaksPair(r) {
				return '_'
			}
			return r
		}, child.Name)
		if container.Kind == tree.Array {
			name = strconv.Itoa(index)
			index++
		}
		switch {
		case child.Len > 0:
			pairs = appendPairs(pairs, prefix+name+".", child)
		case child.Text != "" && !strings.ContainsFunc(child.Text, breaksPair) && !strings.Contains(child.Text, `\`):
			pairs = append(pairs, prefix+name+"="+child.Text)
		default:
			pairs = append(pairs, prefix+name+"="+string(child.AppendJSON(nil)))
		}
	}
	return pairs
}
