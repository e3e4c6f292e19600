// Package sqlname makes a call's name of a SQL statement, in linear time (SPEC 16.3).
package sqlname

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"example.com/wide/internal/calls"
)

// An application runs the same few hundred statements over and over. One with its values in it never comes again.
const mostRemembered, longestRemembered = 1000, 8192

type statement struct {
	sql     string
	dialect Dialect
}

var (
	remembered      sync.Map // statement to string
	rememberedCount atomic.Int32
)

// Fold returns sql with "?" for each value or list of them, and without its comments.
func Fold(sql string, dialect Dialect) string {
	if len(sql) > longestRemembered {
		return fold(sql, dialect)
	}
	if known, ok := remembered.Load(statement{sql, dialect}); ok {
		return known.(string)
	}
	folded := fold(sql, dialect)
	if rememberedCount.Add(1)%mostRemembered == 0 {
		remembered.Clear()
	}
	remembered.Store(statement{strings.Clone(sql), dialect}, folded) // sql may be a view of a buffer that is reused.
	return folded
}

func fold(sql string, dialect Dialect) string {
	var n name
	for sql != "" && n.size < 4*calls.MostRead {
		kind, size := dialect.next(sql)
		token, next := sql[:size], byteAt(sql, size)
		sql = sql[size:]
		switch {
		case kind == gap:
			n.wantsSpace = true
		case kind == value || n.standsForValue(kind, token, next, dialect):
			n.add("?")
		case token == "::" && n.last == "?": // A value's cast goes with it, or a list of them would not fold.
			if sql != "" {
				_, size = dialect.next(sql)
				sql = sql[size:]
			}
		case (token == "-" || token == "+") && isAny(n.last, "(", ",", "[", "=", "<", ">") && (isDigit(next) || next == '.'):
		default:
			n.add(token)
		}
	}
	return calls.Shortened(strings.Clone(strings.Join(n.pieces, "")))
}

// A name is built from tokens, and drops each value or row that only repeats the one before it.
type name struct {
	pieces                 []string // the tokens so far, and the spaces between them
	size                   int
	brackets               []bracket // those that are open
	last                   string
	wantsSpace, isAfterRow bool
}

type bracket struct {
	start       int // among the pieces
	holdsValues bool
}

// isAny compares words as SQL does. The sizes must agree, or "ſ" would pass for "s".
func isAny(token string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return len(word) == len(token) && strings.EqualFold(word, token) })
}

// standsForValue reports whether a token stands for data where it is, though it is no literal by itself.
func (n *name) standsForValue(kind tokenKind, token string, next byte, dialect Dialect) bool {
	isItem := len(n.brackets) > 0 && n.brackets[len(n.brackets)-1].holdsValues && (n.last == "(" || n.last == ",")
	if kind == word {
		return isAny(token, "true", "false") || isItem && isAny(token, "null", "default")
	}
	// SQLite reads a name in double quotes as a string if there is no such column.
	return dialect == SQLite && token[0] == '"' && next != '.' && (isItem || isAny(n.last, "=", "<", ">", "like"))
}

func (n *name) add(token string) {
	isCloser := token == ")" || token == "]"
	hasSpace := n.last == "," || n.wantsSpace && n.last != "" && n.last != "(" && n.last != "["
	if hasSpace && !isCloser && token != "," {
		n.push(" ")
	}
	if token == "(" || token == "[" {
		n.brackets = append(n.brackets, bracket{len(n.pieces), isAny(n.last, "in", "values") || n.last == "," && n.isAfterRow})
	}
	n.push(token)
	var closed bracket
	if innermost := len(n.brackets) - 1; isCloser && innermost >= 0 {
		closed, n.brackets = n.brackets[innermost], n.brackets[:innermost]
		n.dropIfRepeated(closed.start)
	} else if token == "?" {
		n.dropIfRepeated(len(n.pieces) - 1)
	}
	if token != "," {
		n.isAfterRow = closed.holdsValues
	}
	n.last, n.wantsSpace = token, false
}

func (n *name) push(piece string) { n.pieces, n.size = append(n.pieces, piece), n.size+len(piece) }

// dropIfRepeated drops the pieces from start on, with the comma before them, if they hold a "?" and also stand before that.
func (n *name) dropIfRepeated(start int) {
	latest, comma := n.pieces[start:], start-2
	if comma < len(latest) || n.pieces[comma] != "," {
		return
	}
	if slices.Equal(latest, n.pieces[comma-len(latest):comma]) && slices.Contains(latest, "?") {
		for _, piece := range n.pieces[comma:] {
			n.size -= len(piece)
		}
		n.pieces = n.pieces[:comma]
	}
}
