package smi

import (
	"strings"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// prefix reads what can start an expression.
func (p *parser) prefix() *syntax.Term {
	switch pos := p.tok.pos; p.tok.kind {
	case tokNumber:
		return limit.Must(p.terms.Number(pos, p.next().text))
	case tokWord, tokQuoted:
		return p.nameOrCall()
	case tokTrue:
		p.next()
		return p.apply(pos, syntax.True)
	case tokFalse:
		p.next()
		return p.apply(pos, syntax.False)
	case tokOpenParen:
		p.next()
		term := p.expression(levelIf)
		p.closeParen(pos)
		return term
	case tokNot:
		p.next()
		return p.apply(pos, syntax.Not, p.operand(levelNot))
	case tokMinus, tokPlus:
		return p.signed()
	case tokIf:
		return p.conditional()
	default:
		p.expected("an expression")
		return nil
	}
}

func (p *parser) closeParen(opened syntax.Pos) {
	if !p.accept(tokCloseParen) {
		opened.File = nil // the error names it once
		p.expected(`")" to close the "(" at ` + opened.String())
	}
}

func (p *parser) signed() *syntax.Term {
	sign := p.next()
	literal := p.tok.kind == tokNumber
	arg := p.operand(levelSign)
	switch {
	case arg.Sort != syntax.Real:
		abort(sign.pos, `%s needs a real term, not a formula; "not" negates a formula`, sign)
	case sign.kind == tokPlus:
		return arg
	case literal && arg.Op == syntax.Number: // not in -2^2
		return syntax.NewNumber(sign.pos, arg.Value.Neg())
	}
	return p.apply(sign.pos, syntax.Neg, arg)
}

func (p *parser) conditional() *syntax.Term {
	pos := p.next().pos
	condition := p.operand(levelIf)
	if condition.Sort != syntax.Bool {
		abort(pos, `the condition of "if" must be a formula, not a real term`)
	}
	p.branchWord(tokThen, `"then"`)
	then := p.operand(levelIf)
	elsePos := p.branchWord(tokElse, `"else"`)
	// A real branch cannot hold a comparison, so one that follows is of the whole "if".
	loosest := levelIf
	if then.Sort == syntax.Real {
		loosest = levelSum
	}
	otherwise := p.operand(loosest)
	if otherwise.Sort != then.Sort {
		abort(elsePos, `the branches of "if" must be both formulas or both real terms`)
	}
	return p.apply(pos, syntax.If, condition, then, otherwise)
}

// branchWord reads "then" or "else", which may start a line.
func (p *parser) branchWord(k kind, what string) syntax.Pos {
	if lineEnd := p.tok; p.accept(tokNewline) && p.tok.kind != k {
		p.tok = lineEnd
	}
	pos := p.tok.pos
	p.expect(k, what)
	return pos
}

// name reads a name, with or without backquotes.
func (p *parser) name() string {
	switch tok := p.tok; {
	case tok.kind == tokWord:
		return p.next().text
	case tok.kind == tokQuoted:
		name, err := unquote(p.next().text)
		if err != nil {
			abort(tok.pos, "%w", err)
		}
		return name
	case keyword(tok.text) != tokWord:
		abort(tok.pos, "%s is a keyword; as a name it needs backquotes", tok)
	}
	p.expected("a name")
	return ""
}

func (p *parser) nameOrCall() *syntax.Term {
	tok := p.tok
	name := p.name()
	if tok.kind == tokWord && p.tok.kind == tokOpenParen {
		return p.call(tok)
	}
	term, err := p.scope(name)
	switch {
	case err == nil:
		limit.Check(p.terms.Charge(tok.pos, 1))
	case keyword(strings.ToLower(tok.text)) != tokWord:
		abort(tok.pos, "unknown name %s; did you mean %q?", tok, strings.ToLower(name))
	default:
		abort(tok.pos, "%w", err)
	}
	return term
}

var functions = map[string]syntax.Op{"abs": syntax.Abs, "min": syntax.Min, "max": syntax.Max}

func (p *parser) call(function token) *syntax.Term {
	op, known := functions[function.text]
	if !known {
		abort(function.pos, "%s is not a function; there are only abs, min and max, and a product needs *", function)
	}
	opened := p.next().pos
	args := []*syntax.Term{p.operand(levelIf)}
	for p.accept(tokComma) {
		args = append(args, p.operand(levelIf))
	}
	p.closeParen(opened)
	return p.apply(function.pos, op, args...)
}
