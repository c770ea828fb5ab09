package reduce

import (
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
)

// completeSquares writes a quadratic that is not piecewise as positive
// multiples of squares and an affine rest, if it is convex.
func (m *measurer) completeSquares(e *logic.Expr) (summands []*logic.Expr, ok bool) {
	var box []cell.Range
	for _, v := range e.Vars() {
		box = append(box, cell.Range{Var: v, Interval: cell.Interval{Hi: rat.One}}) // on which u is v itself
	}
	x := newMultiplier(box, m.Meter)
	for axis, r := range box {
		p, u := x.multiplyOut(e), exponents{}.times(axis)
		if a := p[u.times(axis)]; a.Sign() > 0 {
			// Half the derivative by the axis, over a.
			base := p.linearPart(box, u).AddScaled(a, linear.Variable(r.Var)).Scale(a.Add(a).Inv())
			square := m.Mul(m.Number(a), m.Pow(m.Affine(base), 2))
			summands, e = append(summands, square), m.Sub(e, square)
		}
	}
	rest := x.multiplyOut(e)
	for k := range rest {
		if k.degree() > 1 {
			return nil, false
		}
	}
	if len(rest) > 0 || len(summands) == 0 {
		summands = append(summands, m.Affine(rest.linearPart(box, exponents{})))
	}
	return summands, true
}

// linearPart returns the affine form whose product with the monomial k is part of p.
func (p polynomial) linearPart(box []cell.Range, k exponents) linear.Form {
	form := linear.Constant(p[k])
	for axis, r := range box {
		form = form.AddScaled(p[k.times(axis)], linear.Variable(r.Var))
	}
	return form
}

func (k exponents) times(axis int) exponents {
	k[axis]++
	return k
}

func (k exponents) degree() (sum int) {
	for _, n := range k {
		sum += n
	}
	return sum
}
