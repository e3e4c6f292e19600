package redact

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

var (
	mailbox        = oneOf(wordBytes + ".%+-")
	domain         = oneOf(alnumBytes + ".-")
	wordOrColon    = oneOf(wordBytes + ":")
	hexOrColon     = oneOf(digitBytes + "abcdefABCDEF:")
	phoneSeparator = oneOf(" .()-")
)

// hasRune reports whether r is in the class, or is an accented Latin letter.
func (c *class) hasRune(r rune) bool {
	return r < utf8.RuneSelf && c[r] || 0xC0 <= r && r <= 0x24F
}

// emails adds to the spans of urlCredentials, whose closing '@' it skips.
func emails(spans []span, s string) []span {
	urls := spans
	for i := 0; i < len(s); i++ {
		host := i + 1
		if s[i] == '%' && strings.HasPrefix(s[i:], "%40") {
			host = i + len("%40")
		} else if s[i] != '@' {
			continue
		}
		for len(urls) > 0 && urls[0].end < i {
			urls = urls[1:]
		}
		if len(urls) > 0 && urls[0].end == i {
			continue
		}
		if size := domainSize(s[host:]); size > 0 {
			if start := startOfMailbox(s, i); start < i {
				spans = append(spans, span{start, host + size})
			}
		}
	}
	return spans
}

func startOfMailbox(s string, i int) int {
	for range 64 {
		if mailbox.at(s, i-1) {
			i--
			continue
		}
		r, size := utf8.DecodeLastRuneInString(s[:i])
		if !mailbox.hasRune(r) {
			break
		}
		i -= size
	}
	return i
}

func domainSize(s string) (size int) {
	if digit.at(s, 0) && strings.HasPrefix(s[1:], "x.") || isVersion(s) { // logo@2x.png, pkg@1.0.0-beta.rc
		return 0
	}
	ending := 0
	for i := 0; i < len(s); {
		if s[i] == '.' && i > 0 {
			end := letter.skip(s, i+1)
			if end > i+2 {
				ending, size = i, end
			}
			i = end
		} else if domain[s[i]] {
			i++
		} else if r, width := utf8.DecodeRuneInString(s[i:]); domain.hasRune(r) {
			i += width
		} else {
			break
		}
	}
	if isSystemdUnit(s[ending:size]) { // getty@tty1.service
		return 0
	}
	return size
}

func isSystemdUnit(ending string) bool {
	switch ending {
	case ".service", ".socket", ".timer", ".target", ".mount", ".slice", ".scope":
		return true
	}
	return false
}

func isVersion(s string) bool {
	s = strings.TrimPrefix(s, "v")
	dot := digit.skip(s, 0)
	return dot > 0 && byteAt(s, dot) == '.' && digit.at(s, dot+1)
}

func ipv4s(spans []span, s string) []span {
	for i := digit.nextWord(s, 0); i >= 0; {
		end, parts, inRange := i, 0, true
		for part := i; ; part = end + 1 {
			partEnd := digit.skipUpTo(s, part, 3)
			if partEnd == part || word.at(s, partEnd) {
				break
			}
			number, _ := strconv.Atoi(s[part:partEnd])
			end, parts, inRange = partEnd, parts+1, inRange && number <= 255
			if byteAt(s, end) != '.' {
				break
			}
		}
		isProduct := byteAt(s, i-1) == '/' && letter.at(s, i-2) // Chrome/120.0.0.0
		if parts == 4 && inRange && !isProduct {
			spans = append(spans, span{i, end})
		}
		i = digit.nextWord(s, max(end, i+1))
	}
	return spans
}

func ipv6s(spans []span, s string) []span {
	for i := 0; i < len(s); i++ {
		start := i
		if i = wordOrColon.skip(s, i); isIPv6(s[start:i]) {
			spans = append(spans, span{start, i})
		}
	}
	return spans
}

func isIPv6(s string) bool {
	if len(s) < 3 || len(s) > 39 || !hexOrColon.covers(s) || !strings.ContainsAny(s, digitBytes) ||
		strings.Contains(s, ":::") || s[0] == ':' && s[1] != ':' || s[len(s)-1] == ':' && s[len(s)-2] != ':' {
		return false
	}
	for group := range strings.SplitSeq(s, ":") {
		if len(group) > 4 {
			return false
		}
	}
	gaps, colons := strings.Count(s, "::"), strings.Count(s, ":")
	return gaps == 1 && colons <= 7 || gaps == 0 && colons == 7
}

func phones(spans []span, s string) []span {
	for i := find(s, 0, "+"); i >= 0; i = find(s, i+1, "+") {
		if word.at(s, i-1) {
			continue
		}
		end := i
		for next, digits := i+1, 1; digits <= 15 && digit.at(s, next); digits++ {
			if digits >= 8 && !word.at(s, next+1) {
				end = next + 1
			}
			next = phoneSeparator.skipUpTo(s, next+1, 2)
		}
		spans = addSpan(spans, i, end)
	}
	return spans
}
