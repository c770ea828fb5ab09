package smi

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// A lexer splits a source into tokens, and calls limit.Abort on one that is malformed.
type lexer struct {
	src      string
	meter    *limit.Meter
	question bool  // the source is one expression: no comments, and line ends are spaces
	tok      token // the current token
	lastEnd  int   // where the token before it ends

	offset   int
	pos      syntax.Pos // of offset
	brackets int        // how many are open
}

func newLexer(file *string, src string, meter *limit.Meter) lexer {
	return lexer{src: src, meter: meter, pos: syntax.Pos{File: file, Line: 1, Column: 1}}
}

// next returns the current token and moves to the one after it.
func (l *lexer) next() token {
	current := l.tok
	l.lastEnd = current.end()
	l.skipSpace()
	kind, size := l.scan(l.src[l.offset:])
	l.tok = token{kind: kind, text: l.src[l.offset : l.offset+size], start: l.offset, pos: l.pos}
	l.advance(size)
	l.countBrackets()
	return current
}

func (l *lexer) advance(size int) {
	for _, r := range l.src[l.offset : l.offset+size] {
		if l.pos.Column++; r == '\n' {
			l.pos.Line, l.pos.Column = l.pos.Line+1, 1
		}
	}
	l.offset += size
}

func (l *lexer) skipSpace() {
	continued := l.question || l.brackets > 0 || l.tok.kind >= firstOperator || l.tok.kind <= tokNewline
	for l.offset < len(l.src) {
		switch r, size := utf8.DecodeRuneInString(l.src[l.offset:]); {
		case r == '#' && !l.question:
			size = lineLength(l.src[l.offset:])
			l.meter.Spend(5 * size)
			l.advance(size)
		case r == ' ' || text.IsSpace(r) && (r != '\n' || continued):
			l.meter.Spend(5)
			l.advance(size)
		default:
			return
		}
	}
}

// lineLength stops at whatever an editor may show as a line end, so that a
// comment never hides a statement.
func lineLength(s string) int {
	return span(s, func(r rune) bool { return r != '\n' && r != '\u0085' && r != '\u2028' && r != '\u2029' })
}

// span returns the length of the prefix of s whose characters all fit.
func span(s string, fits func(rune) bool) int {
	for i, r := range s {
		if !fits(r) {
			return i
		}
	}
	return len(s)
}

func (l *lexer) countBrackets() {
	switch l.tok.kind {
	case tokOpenParen, tokOpenSquare:
		if l.brackets++; l.brackets > limit.Nesting {
			limit.Abort(errNesting(l.tok.pos))
		}
	case tokCloseParen, tokCloseSquare:
		l.brackets = max(l.brackets-1, 0)
	default:
	}
}

func errNesting(pos syntax.Pos) error {
	return pos.Wrap(limit.Exceeded("levels of nesting", limit.Nesting))
}

// scan returns the kind and length of the token at the start of rest.
func (l *lexer) scan(rest string) (kind, int) {
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return tokEnd, 0
	case r == '\n':
		return tokNewline, 1
	case isDigit(r) || r == '.' && len(rest) > 1 && isDigit(rune(rest[1])):
		return tokNumber, l.numberLength(rest)
	case r == '`':
		return tokQuoted, l.quotedLength(rest)
	}
	for _, s := range symbols[rest[0]] {
		if strings.HasPrefix(rest, s.text) {
			return s.kind, len(s.text)
		}
	}
	switch {
	case startsName(r):
		size = span(rest, continuesName)
		return keyword(rest[:size]), size
	case !text.IsMinus(r):
		l.refuse(r)
	case strings.HasPrefix(rest[size:], ">"):
		return tokImplies, size + 1
	}
	return tokMinus, size
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func (l *lexer) numberLength(rest string) int {
	n := span(rest, isDigit)
	if strings.HasPrefix(rest[n:], ".") {
		n += 1 + span(rest[n+1:], isDigit)
	}
	n += exponentLength(rest[n:])
	if stuck := span(rest[n:], func(r rune) bool { return r == '.' || continuesName(r) }); stuck > 0 {
		abort(l.pos, "%.40q is not a number; a product needs *, and a name like this needs backquotes", rest[:n+stuck])
	}
	return n
}

func exponentLength(s string) int {
	if s == "" || s[0]|0x20 != 'e' {
		return 0
	}
	n := 1
	if sign, size := utf8.DecodeRuneInString(s[n:]); sign == '+' || text.IsMinus(sign) {
		n += size
	}
	if digits := span(s[n:], isDigit); digits > 0 {
		return n + digits
	}
	return 0
}

func (l *lexer) quotedLength(rest string) int {
	n := 0
	for strings.HasPrefix(rest[n:], "`") { // a doubled backquote closes and opens again
		inside := strings.IndexByte(rest[n+1:], '`')
		if inside < 0 {
			abort(l.pos, "this backquote is never closed")
		}
		n += inside + 2
	}
	return n
}

func (l *lexer) refuse(r rune) {
	hint := ""
	switch {
	case r == '#':
		hint = "; a question cannot have a comment"
	case r == ';' && !l.question:
		hint = "; write one statement a line"
	case unicode.Is(unicode.Quotation_Mark, r):
		hint = "; a name is quoted with backquotes"
	case r == '²' || r == '³':
		hint = "; a power is written with ^"
	}
	abort(l.pos, "unexpected character %q%s", r, hint)
}

// skipStatement moves past a faulty statement, to the next line that starts like one.
func (l *lexer) skipStatement(from token) {
	l.offset, l.pos, l.brackets, l.tok = from.start, from.pos, 0, token{}
	for first := true; l.offset < len(l.src) && (first || !startsStatement(l.src[l.offset:])); first = false {
		line, _, _ := strings.Cut(l.src[l.offset:], "\n")
		l.advance(min(len(line)+1, len(l.src)-l.offset))
	}
}

func abort(pos syntax.Pos, format string, args ...any) { limit.Abort(pos.Errorf(format, args...)) }
