package smi

import (
	"slices"

	"github.com/smic/smic/formats/internal/declare"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// A Scope returns the term that a name stands for.
type Scope func(name string) (*syntax.Term, error)

// ParseQuestion returns the one formula or real term that src spells.
func ParseQuestion(src string, scope Scope) (_ *syntax.Term, err error) {
	defer limit.Catch(&err)
	p := parser{lexer: newLexer(nil, src, nil), terms: new(declare.Terms), scope: scope}
	p.question = true
	p.next()
	term := p.expression(levelIf)
	if p.tok.kind != tokEnd {
		p.expected("an operator")
	}
	return term, nil
}

// A parser reads expressions by precedence climbing, and calls limit.Abort on an error.
type parser struct {
	lexer
	terms   *declare.Terms
	scope   Scope
	pending int // operators that wait for the operand being read
}

func (p *parser) expected(what string) {
	hint := ""
	if p.tok.kind == tokComma && p.tok.start == p.lastEnd && span(p.src[p.offset:], isDigit) > 0 {
		hint = "; numbers have a decimal point and no thousands separator"
	}
	abort(p.tok.pos, "expected %s, found %s%s", what, p.tok, hint)
}

func (p *parser) expect(k kind, what string) {
	if !p.accept(k) {
		p.expected(what)
	}
}

func (p *parser) accept(k kind) bool {
	if p.tok.kind != k {
		return false
	}
	p.next()
	return true
}

func (p *parser) apply(pos syntax.Pos, op syntax.Op, args ...*syntax.Term) *syntax.Term {
	return limit.Must(p.terms.Apply(pos, op, args...))
}

// expression reads operands joined by operators that bind at least as tightly as loosest.
func (p *parser) expression(loosest level) *syntax.Term {
	left := p.prefix()
	for levels[p.tok.kind] >= loosest {
		left = p.infix(left)
	}
	return left
}

// operand is expression below an operator, where depth has to be bounded.
func (p *parser) operand(loosest level) *syntax.Term {
	if p.pending++; p.pending > limit.Nesting {
		limit.Abort(errNesting(p.tok.pos))
	}
	term := p.expression(loosest)
	p.pending--
	return term
}

func (p *parser) infix(left *syntax.Term) *syntax.Term {
	switch pos := p.tok.pos; levels[p.tok.kind] {
	case levelIff:
		p.next()
		return p.apply(pos, syntax.Iff, left, p.operand(levelImplies))
	case levelImplies:
		p.next()
		return p.apply(pos, syntax.Implies, left, p.operand(levelImplies))
	case levelOr:
		return p.chain(syntax.Or, left)
	case levelXor:
		return p.chain(syntax.Xor, left)
	case levelAnd:
		return p.chain(syntax.And, left)
	case levelCompare:
		return p.comparisons(left)
	case levelSum:
		return p.chain(syntax.Add, left)
	case levelProduct:
		return p.product(left)
	default:
		p.next()
		return p.apply(pos, syntax.Pow, left, p.operand(levelSign))
	}
}

// chain makes one term of a whole run of an associative operator, so that length is not depth.
func (p *parser) chain(op syntax.Op, first *syntax.Term) *syntax.Term {
	pos, at := p.tok.pos, levels[p.tok.kind]
	args := append(make([]*syntax.Term, 0, 2), first)
	for levels[p.tok.kind] == at {
		operator := p.next()
		arg := p.operand(at + 1)
		checkSorts(operator, at >= levelSum, args[len(args)-1], arg)
		if operator.kind == tokMinus {
			arg = p.apply(operator.pos, syntax.Neg, arg)
		}
		args = append(args, arg)
	}
	return p.apply(pos, op, args...)
}

// product is like chain. Each divisor goes with the factor before it.
func (p *parser) product(first *syntax.Term) *syntax.Term {
	pos := p.tok.pos
	factors := append(make([]*syntax.Term, 0, 2), first)
	for levels[p.tok.kind] == levelProduct {
		operator := p.next()
		last, arg := &factors[len(factors)-1], p.operand(levelSign)
		checkSorts(operator, true, *last, arg)
		if operator.kind == tokOver {
			*last = p.apply(operator.pos, syntax.Div, *last, arg)
		} else {
			factors = append(factors, arg)
		}
	}
	if len(factors) == 1 {
		return factors[0]
	}
	return p.apply(pos, syntax.Mul, factors...)
}

// checkSorts words the error that syntax.Apply would find by the operator as
// it was written, which in a chain also has the better position.
func checkSorts(operator token, arithmetic bool, left, right *syntax.Term) {
	side, want, wanted := "left", syntax.Bool, "a formula on its %s, not a real term"
	if arithmetic {
		want, wanted = syntax.Real, "a real term on its %s, not a formula"
	}
	if left.Sort == want {
		if side = "right"; right.Sort == want {
			return
		}
	}
	abort(operator.pos, "%s needs "+wanted, operator, side)
}

// comparisons reads a run such as 0 < x <= 1 as a conjunction.
func (p *parser) comparisons(left *syntax.Term) *syntax.Term {
	first := p.tok
	links := make([]*syntax.Term, 0, 2)
	for levels[p.tok.kind] == levelCompare {
		operator := p.next()
		if len(links) > 0 && (first.kind == tokUnequal || operator.kind == tokUnequal) {
			abort(operator.pos, `"!=" does not chain; join the comparisons with "and"`)
		}
		right := p.operand(levelSum)
		links, left = append(links, p.compare(operator, left, right)), right
	}
	if len(links) == 1 {
		return links[0]
	}
	return p.apply(first.pos, syntax.And, slices.Clone(links)...)
}

func (p *parser) compare(operator token, a, b *syntax.Term) *syntax.Term {
	pos, formulas := operator.pos, a.Sort == syntax.Bool && operator.kind >= tokEqual
	checkSorts(operator, !formulas, a, b)
	switch k := operator.kind; {
	case formulas && k == tokEqual:
		return p.apply(pos, syntax.Iff, a, b)
	case formulas:
		return p.apply(pos, syntax.Xor, a, b)
	case k == tokLess:
		return p.apply(pos, syntax.Less, a, b)
	case k == tokLessEq:
		return p.apply(pos, syntax.LessEq, a, b)
	case k == tokGreater:
		return p.apply(pos, syntax.Less, b, a)
	case k == tokGreaterEq:
		return p.apply(pos, syntax.LessEq, b, a)
	case k == tokEqual:
		return p.apply(pos, syntax.Equal, a, b)
	default:
		return p.apply(pos, syntax.Not, p.apply(pos, syntax.Equal, a, b))
	}
}
