package sqlname

import "strings"

// A Dialect says how a database quotes and comments.
type Dialect string

// The dialects.
const (
	Postgres Dialect = "postgres"
	MySQL    Dialect = "mysql"
	SQLite   Dialect = "sqlite"
)

type tokenKind uint8

const (
	gap   tokenKind = iota // white space or a comment
	value                  // a literal or a placeholder
	word
	quoted
	sign
)

// next returns the kind and the size of the token that sql starts with. sql must not be empty.
func (d Dialect) next(sql string) (tokenKind, int) {
	if size := d.gapSize(sql); size > 0 {
		return gap, size
	}
	if size := d.valueSize(sql); size > 0 {
		return value, size
	}
	switch c := sql[0]; {
	case startsWord(c):
		return word, skip(sql, 1, func(c byte) bool { return continuesTag(c) || c == '$' })
	case c == '"' || c == '`' && d != Postgres:
		return quoted, endOfQuoted(sql, 0, false)
	case c == '[' && d == SQLite:
		return quoted, after(sql, 0, "]")
	case strings.HasPrefix(sql, "::"):
		return sign, 2
	case strings.HasPrefix(sql, "@@"):
		return sign, skip(sql, 2, isWordByte)
	}
	return sign, 1
}

func (d Dialect) gapSize(sql string) int {
	switch {
	case strings.HasPrefix(sql, "/*") && d == Postgres:
		return endOfNestedComment(sql)
	case strings.HasPrefix(sql, "/*"):
		return after(sql, 2, "*/")
	case strings.HasPrefix(sql, "--") && (d != MySQL || byteAt(sql, 2) <= ' '), sql[0] == '#' && d == MySQL:
		return after(sql, 0, "\n")
	}
	return skip(sql, 0, func(c byte) bool { return c <= ' ' })
}

func (d Dialect) valueSize(sql string) int {
	c := sql[0]
	if quote := prefixSize(sql); byteAt(sql, quote) == '\'' {
		return endOfQuoted(sql, quote, d == MySQL || d == Postgres && (c == 'E' || c == 'e'))
	}
	if c == '$' && d == Postgres && !isDigit(byteAt(sql, 1)) {
		if end := skip(sql, 1, continuesTag); byteAt(sql, end) == '$' {
			return after(sql, end+1, sql[:end+1])
		}
	}
	switch {
	case c == '"' && d == MySQL:
		return endOfQuoted(sql, 0, true)
	case isDigit(c) || c == '.' && isDigit(byteAt(sql, 1)):
		return numberSize(sql)
	case c == '?':
		return skip(sql, 1, isDigit)
	case (c == ':' || c == '@' || c == '$') && isWordByte(byteAt(sql, 1)):
		return skip(sql, 1, isWordByte)
	}
	return 0
}

// prefixSize measures what may stand right before a string: E, N, X, B, U&, or MySQL's character set.
func prefixSize(sql string) int {
	switch c := sql[0]; {
	case strings.IndexByte("ENXBenxb", c) >= 0:
		return 1
	case (c == 'U' || c == 'u') && byteAt(sql, 1) == '&':
		return 2
	case c == '_' && isWordByte(byteAt(sql, 1)):
		return skip(sql[:min(len(sql), 17)], 1, isWordByte)
	}
	return 0
}

// numberSize takes in any letters that follow, which make 0x1F, 1_000 and 1e9 whole.
func numberSize(sql string) int {
	end := skip(sql, 1, func(c byte) bool { return isWordByte(c) || c == '.' })
	last, next := sql[end-1], byteAt(sql, end)
	if (last == 'e' || last == 'E') && (next == '+' || next == '-') && isDigit(byteAt(sql, end+1)) {
		return skip(sql, end+1, isDigit)
	}
	return end
}

// after returns where the next closer ends. What is never closed runs to the end, so that none of it is shown.
func after(sql string, from int, closer string) int {
	if at := strings.Index(sql[from:], closer); at >= 0 {
		return from + at + len(closer)
	}
	return len(sql)
}

func endOfQuoted(sql string, at int, hasEscapes bool) int {
	quote := sql[at]
	for at++; at < len(sql); at++ {
		if hasEscapes && sql[at] == '\\' {
			at++
		} else if sql[at] == quote {
			if at++; byteAt(sql, at) != quote {
				return at
			}
		}
	}
	return len(sql)
}

func endOfNestedComment(sql string) int {
	at := len("/*")
	for depth := 1; depth > 0 && at < len(sql); at++ {
		if strings.HasPrefix(sql[at:], "/*") {
			depth, at = depth+1, at+1
		} else if strings.HasPrefix(sql[at:], "*/") {
			depth, at = depth-1, at+1
		}
	}
	return at
}

func skip(sql string, at int, belongs func(byte) bool) int {
	for at < len(sql) && belongs(sql[at]) {
		at++
	}
	return at
}

// byteAt returns 0 past the end.
func byteAt(sql string, at int) byte {
	if at < len(sql) {
		return sql[at]
	}
	return 0
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' || isDigit(c)
}

func continuesTag(c byte) bool { return isWordByte(c) || c >= 0x80 }

func startsWord(c byte) bool { return continuesTag(c) && !isDigit(c) }
