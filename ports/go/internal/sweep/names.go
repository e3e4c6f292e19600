package sweep

import (
	"cmp"
	"slices"
	"strconv"

	"example.com/wide/internal/redact"
	"example.com/wide/internal/text"
	"example.com/wide/internal/tree"
)

// JudgeName returns the flags that spare a name from being looked at again.
func (p *Policy) JudgeName(name string) tree.Flags {
	traits := text.TraitsOf(name)
	if cleaned, _ := clean(name, "", traits, nameBytes, p.Redactor); cleaned != name || traits.Has(text.Escaped) {
		return 0
	}
	return tree.PlainName | p.secrecy(name)
}

func (p *Policy) secrecy(name string) tree.Flags {
	if p.Redactor == nil {
		return 0
	}
	switch p.Redactor.Secrecy(name) {
	case redact.Listed:
		return tree.SecretName | tree.ListedName
	case redact.Secret:
		return tree.SecretName
	}
	return 0
}

// rename judges the names in an object that are not known to be plain, and
// masks and cuts them (SPEC 11.4). It returns the members whose names were cut.
func (s *Sweeper) rename(object *tree.Node) (cut map[*tree.Node]bool) {
	var taken map[string]bool
	var suffixes map[string]int
	for member := object.First; member != nil; member = member.Next {
		if member.Flags&tree.PlainName != 0 {
			continue
		}
		member.Flags |= s.policy.secrecy(member.Name)
		base, isCut := clean(member.Name, "", text.TraitsOf(member.Name), nameBytes, s.policy.Redactor)
		if base == member.Name {
			continue
		}
		if taken == nil {
			taken, suffixes, cut = map[string]bool{}, map[string]int{}, map[*tree.Node]bool{}
			for each := range object.All() {
				taken[each.Name] = true
			}
		}
		name := base
		for taken[name] {
			suffixes[base]++
			name = base + "#" + strconv.Itoa(suffixes[base]+1)
		}
		if s.originalNames == nil {
			s.originalNames = map[*tree.Node]string{}
		}
		s.originalNames[member] = member.Name
		object.Rename(member, name)
		taken[name], cut[member] = true, isCut
	}
	return cut
}

// nearestName returns the original name of the member that the current value is, or is an item of.
func (s *Sweeper) nearestName() string {
	for _, step := range slices.Backward(s.path) {
		if step.member != nil {
			return cmp.Or(s.originalNames[step.member], step.member.Name)
		}
	}
	return ""
}

// isHidden reports whether n is under a name that hides a value of its kind.
func isHidden(n *tree.Node) bool {
	if n.Kind == tree.True || n.Kind == tree.False {
		return n.Flags&tree.ListedName != 0
	}
	return n.Flags&tree.SecretName != 0
}
