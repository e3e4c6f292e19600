package redact

import "strings"

// A class is a set of bytes. The detectors scan with these because package
// regexp has no lookaround, and is many times slower on short strings.
type class [256]bool

const (
	digitBytes = "0123456789"
	upperBytes = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	lowerBytes = "abcdefghijklmnopqrstuvwxyz"
	alnumBytes = digitBytes + upperBytes + lowerBytes
	wordBytes  = alnumBytes + "_"
)

var (
	digit        = oneOf(digitBytes)
	upper        = oneOf(upperBytes)
	letter       = oneOf(upperBytes + lowerBytes)
	upperOrDigit = oneOf(upperBytes + digitBytes)
	alphanumeric = oneOf(alnumBytes)
	word         = oneOf(wordBytes)
	wordOrDash   = oneOf(wordBytes + "-")
	space        = oneOf(" ")
	quote        = oneOf(`"'`)
)

func oneOf(members string) *class {
	var c class
	for i := range len(members) {
		c[members[i]] = true
	}
	return &c
}

// visibleBut is everything above the space, except for some bytes.
func visibleBut(others string) *class {
	var c class
	for b := ' ' + 1; b < 256; b++ {
		c[b] = strings.IndexByte(others, byte(b)) < 0
	}
	return &c
}

// at reports whether s has a byte of the class at i, which may be out of range.
func (c *class) at(s string, i int) bool { return uint(i) < uint(len(s)) && c[s[i]] }

// skip returns the end of the run that starts at i.
func (c *class) skip(s string, i int) int {
	for i < len(s) && c[s[i]] {
		i++
	}
	return i
}

// skipUpTo is skip for a run of at most that many bytes.
func (c *class) skipUpTo(s string, i, most int) int { return c.skip(s[:min(len(s), i+most)], i) }

func (c *class) covers(s string) bool { return c.skip(s, 0) == len(s) }

// byteAt returns s[i], or 0 out of range.
func byteAt(s string, i int) byte {
	if uint(i) < uint(len(s)) {
		return s[i]
	}
	return 0
}

// find returns the first index of mark from i on, or -1.
func find(s string, i int, mark string) int {
	if offset := strings.Index(s[i:], mark); offset >= 0 {
		return i + offset
	}
	return -1
}

// nextWord returns the first index from i on at which a word starts with a byte of the class, or -1.
func (c *class) nextWord(s string, i int) int {
	for ; i < len(s); i++ {
		if c[s[i]] && !word.at(s, i-1) {
			return i
		}
	}
	return -1
}
