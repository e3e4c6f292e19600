package text

import (
	"strings"
	"unicode/utf8"
)

// Repair replaces each maximal subpart of invalid UTF-8 with U+FFFD.
// [strings.ToValidUTF8] would replace a whole run with one.
func Repair(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	var repaired strings.Builder
	repaired.Grow(len(s) + 8)
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			// FullRune is false for exactly the proper prefixes of valid sequences.
			for size < len(s) && !utf8.FullRuneInString(s[:size+1]) {
				size++
			}
		}
		repaired.WriteRune(r)
		s = s[size:]
	}
	return repaired.String()
}

// Cut returns the longest prefix of whole code points that fits in size bytes.
func Cut(s string, size int) string {
	if len(s) <= size {
		return s
	}
	for size > 0 && !utf8.RuneStart(s[size]) {
		size--
	}
	return s[:size]
}
