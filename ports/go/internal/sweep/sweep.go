// Package sweep redacts, limits and encodes a finished event (SPEC 11 and 12).
package sweep

import (
	"slices"
	"strconv"
	"strings"

	"example.com/wide/internal/glob"
	"example.com/wide/internal/redact"
	"example.com/wide/internal/text"
	"example.com/wide/internal/tree"
)

// Lookahead is how far past a cut secrets are searched for.
const Lookahead = 4096

const (
	nameBytes   = 256
	pathBytes   = 256
	listedPaths = 32
	leastBytes  = 32
)

// Limits are those of SPEC 12.
type Limits struct{ StringBytes, Depth, Members, Logs, EventBytes int }

// A Policy says what may be written. It does not change once in use.
type Policy struct {
	Limits       Limits
	Redactor     *redact.Redactor // nil to mask nothing
	Paths, Allow glob.Set
}

// MasksMoreThanDefault reports whether p has secrets besides the built-in ones.
func (p *Policy) MasksMoreThanDefault() bool {
	return p.Redactor != nil && (len(p.Redactor.Keys) > 0 || p.Redactor.HasOwnDetectors() || !p.Paths.Empty())
}

// A Sweeper applies a policy to one event at a time.
type Sweeper struct {
	policy Policy
	// firstPass is false while the limits are tightened, when nothing is masked or renamed again.
	firstPass bool
	hasGlobs  bool
	// looksAtAll is set by the options under which any value may be masked.
	looksAtAll bool
	path       []step
	listed     []string // sorted
	// originalNames holds the names of the members that were renamed.
	originalNames map[*tree.Node]string
}

// A step is a member, or else an index.
type step struct {
	member *tree.Node
	index  int
}

// Encode changes event to what the policy allows, and appends it to dst.
// With incomplete, the event itself is listed as truncated.
func (s *Sweeper) Encode(dst []byte, event *tree.Node, policy *Policy, incomplete bool) []byte {
	s.policy, s.firstPass, s.listed, s.originalNames = *policy, true, s.listed[:0], nil
	s.hasGlobs = !policy.Paths.Empty() || !policy.Allow.Empty()
	s.looksAtAll = s.hasGlobs || policy.Redactor != nil && policy.Redactor.HasOwnDetectors()
	if incomplete {
		s.list()
	}
	for {
		s.container(event, false)
		if len(s.listed) > 0 {
			event.Add(s.truncated())
		}
		line := event.AppendJSON(dst)
		if len(line)-len(dst) <= policy.Limits.EventBytes || !s.policy.Limits.tighten() {
			return line
		}
		dst = line[:len(dst)]
		event.Filter(func(member *tree.Node) bool { return member.Name != "truncated" })
		s.policy.Redactor, s.firstPass, s.hasGlobs = nil, false, false
	}
}

// tighten takes one step of SPEC 12.4, and reports whether there was one.
func (l *Limits) tighten() bool {
	switch floor := max(l.EventBytes/256, leastBytes); {
	case l.StringBytes > floor:
		l.StringBytes = max(l.StringBytes/2, floor)
	case l.Members > 0 || l.Logs > 0:
		l.Members, l.Logs = l.Members/2, l.Logs/2
	case l.StringBytes > leastBytes:
		l.StringBytes = max(l.StringBytes/2, leastBytes)
	default:
		return false
	}
	return true
}

// container sweeps the children of n. With matched, a glob in Paths counts for each of them.
func (s *Sweeper) container(n *tree.Node, matched bool) {
	if n.Len > 1 && s.policy.Redactor != nil {
		s.markNeighbours(n)
	}
	if int(n.Len) > s.policy.Limits.Members || n.Flags&tree.Lines != 0 {
		s.limitSize(n)
	}
	isObject := n.Kind == tree.Object
	var cutNames map[*tree.Node]bool
	hasNoLines, index := false, -1
	// plain is what the flags of a child must say for it to be passed over.
	plain := tree.PlainName
	if !isObject || !s.firstPass {
		plain = 0
	}
	for child := n.First; child != nil; child = child.Next {
		if index++; !s.looksAtAll && cutNames == nil {
			if child, index = s.passOver(child, index, plain); child == nil {
				break
			}
		}
		if child.Flags&plain != plain {
			cutNames, plain = s.rename(n), 0
		}
		if isObject {
			s.path = append(s.path, step{member: child})
		} else {
			s.path = append(s.path, step{index: index})
		}
		if cutNames != nil && cutNames[child] {
			s.list()
		}
		s.value(child, matched)
		s.path = s.path[:len(s.path)-1]
		hasNoLines = hasNoLines || child.Flags&tree.Lines != 0 && child.Len == 0
	}
	if hasNoLines {
		n.Filter(func(member *tree.Node) bool { return member.Flags&tree.Lines == 0 })
	}
}

// passOver returns the first child from this one on that may need something done. Most do not, which is cheap to tell.
func (s *Sweeper) passOver(child *tree.Node, index int, plain tree.Flags) (*tree.Node, int) {
	for ; child != nil && child.Flags&(plain|tree.SecretName) == plain && !child.IsContainer(); child, index = child.Next, index+1 {
		if size := len(child.Text); child.Kind == tree.String &&
			(size > s.policy.Limits.StringBytes || redact.MayHoldSecret(size, child.Traits) || child.Text == tree.Truncated) {
			break
		}
	}
	return child, index
}

func (s *Sweeper) limitSize(n *tree.Node) {
	room := s.policy.Limits.Members
	if n.Flags&tree.Lines != 0 {
		room = s.policy.Limits.Logs
	}
	if int(n.Len) <= room || n.Flags&tree.Uncut != 0 {
		return
	}
	n.Filter(func(child *tree.Node) bool {
		if n.Kind == tree.Object && child.Flags&tree.Library != 0 {
			return true
		}
		room--
		return room >= 0
	})
	if room < 0 {
		s.list()
	}
}

func (s *Sweeper) value(n *tree.Node, matched bool) {
	keepsShape := n.Flags&(tree.Library|tree.Free) == tree.Library
	redactor := s.policy.Redactor
	if n.Flags&tree.Exempt != 0 || keepsShape && n.Kind < tree.String {
		redactor = nil
	}
	if redactor != nil && s.hasGlobs {
		path := s.pathText()
		if matched = matched || s.policy.Paths.Match(path); s.policy.Allow.Match(path) {
			redactor, matched = nil, false
		}
	}
	switch {
	case redactor != nil && (matched || isHidden(n)) && !(keepsShape && n.IsContainer()):
		n.BecomeText(redact.Mask)
	case n.IsContainer() && !keepsShape && len(s.path) >= s.policy.Limits.Depth:
		n.BecomeText(tree.Truncated)
		s.list()
	case n.IsContainer():
		s.container(n, matched)
	case n.Kind == tree.String && n.Flags&tree.Uncut == 0:
		// The traits still hold: a mask has nothing to escape, and is not searched again.
		isMarker, isCut := n.Text == tree.Truncated, false
		if n.Text, isCut = clean(n.Text, s.nearestName(), n.Traits, s.policy.Limits.StringBytes, redactor); isCut || isMarker {
			s.list()
		}
	}
}

// clean masks the secrets in a text and cuts it to size, so that no part of one shows (SPEC 12.2).
func clean(original, member string, traits text.Traits, size int, redactor *redact.Redactor) (result string, isCut bool) {
	result = text.Cut(original, size)
	if redactor != nil {
		result = redactor.MaskHead(text.Cut(original, size+Lookahead), member, len(result), traits)
	}
	return text.Cut(result, size), len(original) > size || len(result) > size
}

func (s *Sweeper) pathText() string {
	if len(s.path) == 0 {
		return "."
	}
	var path strings.Builder
	for i, step := range s.path {
		if i > 0 {
			path.WriteByte('.')
		}
		if step.member != nil {
			path.WriteString(step.member.Name)
		} else {
			path.WriteString(strconv.Itoa(step.index))
		}
	}
	return path.String()
}

// list notes that the value at the current path was cut.
func (s *Sweeper) list() {
	path := text.Cut(s.pathText(), pathBytes)
	if at, found := slices.BinarySearch(s.listed, path); !found {
		s.listed = slices.Insert(s.listed, at, path)
		s.listed = s.listed[:min(len(s.listed), listedPaths)]
	}
}

func (s *Sweeper) truncated() *tree.Node {
	paths := &tree.Node{Kind: tree.Array}
	for _, path := range s.listed {
		item := new(tree.Node)
		item.BecomeText(path)
		paths.Add(item)
	}
	return paths.Own("truncated", 0)
}
