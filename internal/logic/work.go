package logic

import (
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// spend counts the arithmetic that one use of e takes, in units of about 200 ns.
// A table counts only new expressions, and a short text can ask for a large old
// one any number of times.
func (l *Lowerer) spend(e *Expr) {
	work := len(e.Form.Terms)/2 + arithmeticCost(e.Form.Const)
	for _, term := range e.Form.Terms {
		work += arithmeticCost(term.Coef)
	}
	l.table.Meter.Spend(200 * (1 + work))
	if l.work += work; l.work > limit.Terms {
		limit.Abort(limit.Exceeded("steps of arithmetic on long numbers and sums", limit.Terms))
	}
}

// arithmeticCost is quadratic in the denominator, like reducing a fraction.
func arithmeticCost(x rat.Rat) int {
	if x.BitLen() < 1024 {
		return 0
	}
	_, den := x.Ints()
	size := den.BitLen() / 1024
	return x.BitLen()/16 + size*size
}

// sum is linear.Sum, but stops as soon as a number passes the limit. Fractions
// with different denominators grow with every summand.
func (t *Table) sum(forms []linear.Form) linear.Form {
	if len(forms) <= 2 {
		return linear.Sum(forms)
	}
	total := linear.Sum([]linear.Form{t.sum(forms[:len(forms)/2]), t.sum(forms[len(forms)/2:])})
	t.checkNumber(total.Const)
	for _, term := range total.Terms {
		t.checkNumber(term.Coef)
	}
	return total
}

func (t *Table) checkNumber(x rat.Rat) {
	if t.Meter.Spend(200 * arithmeticCost(x)); x.BitLen() > limit.NumberBits {
		limit.Abort(errNumberSize)
	}
}
