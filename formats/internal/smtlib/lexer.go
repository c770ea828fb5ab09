package smtlib

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	opening
	closing
	word    // a simple symbol, a reserved word or a number
	quoted  // a symbol between bars, which the text leaves out
	keyword // starts with a colon
	stringLiteral
)

type token struct {
	kind tokenKind
	text string
	pos  syntax.Pos
}

func (t token) String() string {
	switch t.kind {
	case endOfFile:
		return "the end of the file"
	case stringLiteral:
		return "a string"
	default:
		return fmt.Sprintf("%.80q", t.text)
	}
}

func (t token) isWord(text string) bool { return t.kind == word && t.text == text }

func (t token) isSymbol() bool { return t.kind == quoted || t.kind == word && !isDigit(t.text[0]) }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// fail ends the parse with an error.
func fail(pos syntax.Pos, format string, args ...any) { limit.Abort(pos.Errorf(format, args...)) }

// A lexer holds one token of a text. A copy is a bookmark.
type lexer struct {
	token token
	rest  string
	pos   syntax.Pos // of rest
	meter *limit.Meter
}

// next returns the current token and moves on.
func (l *lexer) next() token {
	t := l.token
	l.meter.Spend(50)
	l.skipBlanks()
	pos := l.pos
	l.token.kind, l.token.text = l.scan()
	l.token.pos = pos
	return t
}

func (l *lexer) skipBlanks() {
	for {
		l.take(l.lengthUntil(func(r rune) bool { return !text.IsSpace(r) }))
		if !strings.HasPrefix(l.rest, ";") {
			return
		}
		l.take(l.lengthUntil(func(r rune) bool { return r == '\n' }))
	}
}

func (l *lexer) scan() (tokenKind, string) {
	if l.rest == "" {
		return endOfFile, ""
	}
	switch l.rest[0] {
	case '(':
		return opening, l.take(1)
	case ')':
		return closing, l.take(1)
	case '|':
		return quoted, l.delimited()
	case '"':
		// Strings are only ever skipped, so "a""b" may as well be two.
		return stringLiteral, l.delimited()
	case ':':
		return keyword, l.take(l.lengthUntil(endsWord))
	}
	return word, text.PlainMinus(l.take(l.lengthUntil(endsWord)))
}

func endsWord(r rune) bool {
	return r == '(' || r == ')' || r == '|' || r == '"' || r == ';' || text.IsSpace(r)
}

func (l *lexer) lengthUntil(stop func(rune) bool) int {
	if n := strings.IndexFunc(l.rest, stop); n >= 0 {
		return n
	}
	return len(l.rest)
}

// delimited returns the text from the next character to its next occurrence.
func (l *lexer) delimited() string {
	n := strings.IndexByte(l.rest[1:], l.rest[0])
	if n < 0 {
		fail(l.pos, "this %c is never closed", l.rest[0])
	}
	return l.take(n + 2)[1 : n+1]
}

func (l *lexer) take(n int) string {
	taken := l.rest[:n]
	l.rest = l.rest[n:]
	for i := range len(taken) {
		if taken[i] == '\n' {
			l.pos.Line, l.pos.Column = l.pos.Line+1, 1
		} else if utf8.RuneStart(taken[i]) {
			l.pos.Column++
		}
	}
	return taken
}

// accept moves past the current token if it is of the given kind.
func (l *lexer) accept(kind tokenKind) bool {
	if l.token.kind != kind {
		return false
	}
	l.next()
	return true
}

func (l *lexer) acceptWord(text string) bool { return l.token.isWord(text) && l.accept(word) }
