package smtlib

import (
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// boundsFlag is the set-info keyword by which [Write] says that an assertion
// (<= LO x HI), right after the declaration of x, is part of that declaration.
// Other programs ignore it and still read the same theory.
const boundsFlag = ":smic-bounds"

// bounds reads such an assertion if one comes next. Either end may be missing.
func (p *parser) bounds(name string, sort syntax.Sort) (cell.Interval, bool) {
	l := p.lexer
	if !p.boundsFirst || p.queryFile || sort != syntax.Real || !l.acceptCall("assert") || !l.acceptCall("<=") {
		return cell.Everywhere, false
	}
	lo := l.bound(rat.NegInf)
	variable := l.next()
	hi := l.bound(rat.Inf)
	if !variable.isSymbol() || variable.text != name || lo.IsInf() && hi.IsInf() || !l.accept(closing) || !l.accept(closing) {
		return cell.Everywhere, false
	}
	p.lexer = l
	return cell.Interval{Lo: lo, Hi: hi}, true
}

// bound reads a number as [Write] spells one, or else stays put and returns missing.
func (l *lexer) bound(missing rat.Rat) rat.Rat {
	ahead := *l
	value, ok := ahead.signed()
	if !ok {
		return missing
	}
	*l = ahead
	return value
}

func (l *lexer) signed() (rat.Rat, bool) {
	if !l.acceptCall("-") {
		return l.fraction()
	}
	value, ok := l.fraction()
	return value.Neg(), ok && l.accept(closing)
}

func (l *lexer) fraction() (rat.Rat, bool) {
	if !l.acceptCall("/") {
		return l.decimal()
	}
	num, okNum := l.decimal()
	den, okDen := l.decimal()
	if !okNum || !okDen || den.IsZero() || !l.accept(closing) {
		return rat.Rat{}, false
	}
	return num.Div(den), true
}

func (l *lexer) decimal() (rat.Rat, bool) {
	t := l.next()
	value, err := rat.Parse(t.text)
	l.meter.Spend(value.BitLen())
	// A short spelling of a huge number must be counted, so it is left to the parser.
	return value, t.kind == word && err == nil && value.BitLen() <= 4*len(t.text)
}

// acceptCall moves past "(" and the word head, if both come next.
func (l *lexer) acceptCall(head string) bool {
	ahead := *l
	ok := ahead.accept(opening) && ahead.acceptWord(head)
	if ok {
		*l = ahead
	}
	return ok
}
