package redact

import "strings"

var (
	nameByte  = oneOf(wordBytes + ".-")
	bareValue = visibleBut(`&;"'<>`)
)

// nameBefore returns the start of the name that ends at end.
func nameBefore(s string, end int) int {
	start := end
	for end-start < 64 && nameByte.at(s, start-1) {
		start--
	}
	return start
}

func (r *Redactor) parameters(spans []span, s string) []span {
	for i := find(s, 0, "="); i >= 0; i = find(s, i, "=") {
		name := nameBefore(s, i)
		before := byteAt(s, name-1)
		isSecret := r.isSecret(s[name:i], before == '?' || before == '&')
		if i++; !isSecret {
			continue
		}
		start := i
		if quote.at(s, start) {
			start++
			if i = find(s, start, s[start-1:start]); i < 0 {
				i = len(s)
			}
		} else {
			i = bareValue.skip(s, start)
		}
		spans = addSpan(spans, start, i)
	}
	return spans
}

func (r *Redactor) quotedValues(spans []span, s string) []span {
	for from, colon := 0, find(s, 0, ":"); colon >= 0; colon = find(s, max(from, colon+1), ":") {
		opening := space.skipUpTo(s, colon+1, 1)
		if !quote.at(s, opening) {
			continue
		}
		nameEnd := colon
		if nameEnd > from && s[nameEnd-1] == ' ' {
			nameEnd--
		}
		if nameEnd > from && quote[s[nameEnd-1]] {
			nameEnd--
		}
		if from = opening; !r.IsSecretName(s[nameBefore(s, nameEnd):nameEnd]) {
			continue
		}
		for from++; from < len(s) && s[from] != s[opening]; from++ {
			if s[from] == '\\' {
				from++
			}
		}
		from = min(from, len(s))
		spans = addSpan(spans, opening+1, from)
	}
	return spans
}

func (r *Redactor) headerLines(spans []span, s string) []span {
	for i := find(s, 0, "\r\n"); i >= 0; i = find(s, i, "\r\n") {
		name := i + len("\r\n")
		if i = wordOrDash.skipUpTo(s, name, 64); !strings.HasPrefix(s[i:], ": ") || !r.IsSecretName(s[name:i]) {
			continue
		}
		value := i + len(": ")
		size := strings.IndexAny(s[value:], "\r\n")
		if size < 0 {
			size = len(s) - value
		}
		i = value + size
		spans = addSpan(spans, value, i)
	}
	return spans
}
