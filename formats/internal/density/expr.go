package density

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// expression returns the term that the string v spells.
func (r reader) expression(v *value) *syntax.Term {
	p := parser{reader: r, cursor: cursor{v.raw, v.pos}}
	p.pos.Column++ // past the quote
	p.next()
	term := p.term(0)
	if p.tok.text != "" {
		p.expected("the end of the expression")
	}
	return term
}

// A parser reads a string with its escapes still in it, so that columns are those of the file.
type parser struct {
	reader
	cursor
	tok token
}

// A token is a bracket or a word, or empty at the end.
type token struct {
	text string
	pos  syntax.Pos
}

// firstRune returns the character at the start of raw and the bytes that spell it.
func firstRune(raw string) (rune, int) {
	switch {
	case len(raw) < 2 || raw[0] != '\\':
		return utf8.DecodeRuneInString(raw)
	case raw[1] == 'u' && len(raw) >= 6:
		if code, err := strconv.ParseUint(raw[2:6], 16, 16); err == nil {
			return rune(code), 6
		}
	case strings.IndexByte("fnrt", raw[1]) >= 0:
		return ' ', 2
	case raw[1] == '\\':
		return '\\', 2
	}
	return '\\', 1
}

// span returns the length of the longest prefix of raw whose characters all fit.
func span(raw string, fits func(rune) bool) (n int) {
	for n < len(raw) {
		r, size := firstRune(raw[n:])
		if !fits(r) {
			break
		}
		n += size
	}
	return n
}

func inWord(r rune) bool { return r != '(' && r != ')' && !text.IsSpace(r) }

// next returns the current token and moves to the one after it.
func (p *parser) next() token {
	current := p.tok
	p.take(span(p.rest, text.IsSpace))
	size := span(p.rest, inWord)
	if size == 0 {
		_, size = firstRune(p.rest)
	}
	pos := p.pos
	p.tok = token{unescape(pos, p.take(size)), pos}
	return current
}

func (p *parser) expected(what string) {
	if p.tok.text == "" {
		abort(p.tok.pos, "expected %s, found the end of the string", what)
	}
	abort(p.tok.pos, "expected %s, found %.40q", what, p.tok.text)
}

func (p *parser) expect(bracket string) {
	if p.tok.text != bracket {
		p.expected(strconv.Quote(bracket))
	}
	p.next()
}

func (p *parser) word(what string) token {
	if p.tok.text == "" || p.tok.text == "(" || p.tok.text == ")" {
		p.expected(what)
	}
	return p.next()
}

func (p *parser) term(depth int) (term *syntax.Term) {
	checkDepth(p.tok.pos, depth)
	p.expect("(")
	switch head := p.word("an operator"); head.text {
	case "var":
		term = p.use(p.word("a type"), p.word("a name"))
	case "const":
		term = p.constant(p.word("a type"), p.word("a value"))
	default:
		op := operatorNamed(head)
		var args []*syntax.Term
		for p.tok.text == "(" {
			args = append(args, p.term(depth+1))
		}
		if p.tok.text == ")" {
			term = p.operation(head, op, args)
		}
	}
	p.expect(")")
	return term
}

func (p *parser) use(kind, name token) *syntax.Term {
	sort := sortNamed(kind.pos, kind.text)
	term, err := p.Lookup(name.pos, name.text)
	if limit.Check(err); term.Sort != sort {
		abort(name.pos, "%.80q is used as a %s here, but declared as a %s at %s", name.text, sort, term.Sort, term.Pos)
	}
	return term
}

func (p *parser) constant(kind, literal token) *syntax.Term {
	switch {
	case kind.text == "real" || kind.text == "int":
		return limit.Must(p.Number(literal.pos, literal.text))
	case kind.text != "bool":
		abort(kind.pos, "unknown type %.40q: a constant is real, int or bool", kind.text)
	case strings.EqualFold(literal.text, "True"):
		return limit.Must(p.Apply(literal.pos, syntax.True))
	case !strings.EqualFold(literal.text, "False"):
		abort(literal.pos, "a Boolean constant is True or False, not %.40q", literal.text)
	}
	return limit.Must(p.Apply(literal.pos, syntax.False))
}

var operators = map[string]syntax.Op{
	"&": syntax.And, "|": syntax.Or, "~": syntax.Not, "->": syntax.Implies, "ite": syntax.If,
	"<": syntax.Less, ">": syntax.Less, "<=": syntax.LessEq, ">=": syntax.LessEq, "=": syntax.Equal,
	"+": syntax.Add, "-": syntax.Neg, "*": syntax.Mul, "/": syntax.Div, "^": syntax.Pow,
}

func operatorNamed(head token) syntax.Op {
	op, known := operators[text.PlainMinus(head.text)]
	switch {
	case head.text == "exp":
		abort(head.pos, "exp is not supported: weights must be piecewise polynomials")
	case !known:
		abort(head.pos, "unknown operator %.40q", head.text)
	}
	return op
}

func (p *parser) operation(head token, op syntax.Op, args []*syntax.Term) *syntax.Term {
	switch {
	case len(args) != 2:
	case op == syntax.Neg:
		op, args[1] = syntax.Add, limit.Must(p.Apply(head.pos, syntax.Neg, args[1]))
	case op == syntax.Equal && args[0].Sort == syntax.Bool:
		op = syntax.Iff
	case head.text[0] == '>':
		args[0], args[1] = args[1], args[0]
	}
	return limit.Must(p.Apply(head.pos, op, args...))
}
