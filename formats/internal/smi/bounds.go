package smi

import (
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A bound is one end of a declared interval.
type bound struct {
	pos   syntax.Pos
	value rat.Rat
	open  bool
}

// strict reports whether the bound excludes a point. Declared bounds include
// their ends, so that takes an assertion.
func (b bound) strict() bool { return b.open && !b.value.IsInf() }

func (r *reader) reals() {
	declared := r.names()
	lo, hi := bound{value: rat.NegInf}, bound{value: rat.Inf}
	if r.tok.isWord("in") {
		r.next()
		lo, hi = r.interval()
	}
	for _, d := range declared {
		limit.Check(r.theory.Real(d.Pos, d.Name, lo.value, hi.value))
		if lo.strict() {
			r.assertLess(lo.pos, syntax.NewNumber(lo.pos, lo.value), limit.Must(r.scope(d.Name)))
		}
		if hi.strict() {
			r.assertLess(hi.pos, limit.Must(r.scope(d.Name)), syntax.NewNumber(hi.pos, hi.value))
		}
	}
}

func (r *reader) assertLess(pos syntax.Pos, a, b *syntax.Term) {
	limit.Check(r.theory.Assert(pos, r.apply(pos, syntax.Less, a, b)))
}

func (r *reader) interval() (lo, hi bound) {
	r.accept(tokNewline) // "in" is an operator too
	open := r.accept(tokOpenParen)
	if !open {
		r.expect(tokOpenSquare, "an interval such as [0, 1]")
	}
	lo = r.bound()
	r.expect(tokComma, `"," between the bounds`)
	hi = r.bound()
	if lo.open, hi.open = open, r.accept(tokCloseParen); !hi.open {
		r.expect(tokCloseSquare, `"]" after the two bounds`)
	}
	return lo, hi
}

func (r *reader) bound() bound {
	pos, ahead := r.tok.pos, r.lexer
	infinity := rat.Inf
	if ahead.tok.kind == tokMinus {
		infinity = rat.NegInf
	}
	if ahead.tok.kind == tokMinus || ahead.tok.kind == tokPlus {
		ahead.next()
	}
	if !isInfinity(ahead.next()) {
		return bound{pos: pos, value: r.constant("a bound")}
	}
	r.lexer = ahead
	return bound{pos: pos, value: infinity}
}

func isInfinity(tok token) bool { return tok.isWord("inf") || tok.isWord("∞") }
