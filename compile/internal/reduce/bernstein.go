package reduce

import (
	"maps"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
)

// Exponents are the power of each axis of a box.
type exponents [mostVariables]int

// A polynomial is in u, which runs from 0 to 1 along each axis of a box.
type polynomial map[exponents]rat.Rat

// inBernsteinBasis measures e on a bounded box, if its coefficients there have one sign.
func (m *measurer) inBernsteinBasis(e *logic.Expr, box []cell.Range) (measure, bool) {
	if slices.ContainsFunc(box, cell.Range.IsEmpty) {
		return m.segment(logic.Zero), true
	}
	p := newMultiplier(box, m.Meter).multiplyOut(e)
	degrees := p.degrees()
	for axis := range box {
		p = p.homogenised(axis, degrees[axis], m.Meter)
	}
	whole, signs := &solid{kind: union}, map[int]bool{}
	for _, k := range slices.SortedFunc(maps.Keys(p), func(a, b exponents) int { return slices.Compare(a[:], b[:]) }) {
		signs[p[k].Sign()] = true
		whole.parts = append(whole.parts, m.basisMember(box, p[k].Abs(), k, degrees))
	}
	if len(p) == 0 {
		whole = &solid{kind: segment, expr: logic.Zero}
	}
	return measure{whole, logic.Truth(signs[-1]), logic.False}, len(signs) <= 1
}

// basisMember returns a solid of volume c·∏ uᵏ·(1-u)ⁿ⁻ᵏ.
func (m *measurer) basisMember(box []cell.Range, c rat.Rat, k, n exponents) *solid {
	member := &solid{kind: product, parts: []*solid{{kind: segment, expr: m.Number(c)}}}
	for axis, r := range box {
		slope := r.Hi.Sub(r.Lo).Inv()
		u := linear.Line(slope, r.Var, r.Lo.Mul(slope).Neg())
		for i := range n[axis] {
			height := u
			if i >= k[axis] {
				height = linear.Constant(rat.One).Sub(u)
			}
			member.parts = append(member.parts, &solid{kind: segment, expr: m.Affine(height)})
		}
	}
	return member
}

func (p polynomial) accumulate(k exponents, c rat.Rat, meter *limit.Meter) {
	meter.Spend(100 + 20*c.BitLen())
	if p[k] = p[k].Add(c); p[k].IsZero() {
		delete(p, k)
	}
}

func (p polynomial) degrees() (most exponents) {
	for k := range p {
		for axis := range k {
			most[axis] = max(most[axis], k[axis])
		}
	}
	return most
}

// homogenised returns p's coefficients of uᵏ·(1-u)ⁿ⁻ᵏ along one axis, by
// expanding uʲ·(u + (1-u))ⁿ⁻ʲ.
func (p polynomial) homogenised(axis, n int, meter *limit.Meter) polynomial {
	q := polynomial{}
	for k, c := range p {
		for j := k[axis]; k[axis] <= n; k[axis]++ {
			q.accumulate(k, c, meter)
			c = c.Mul(rat.Frac(int64(n-k[axis]), int64(k[axis]-j+1)))
		}
	}
	return q
}

type multiplier struct {
	box   []cell.Range
	meter *limit.Meter
	done  map[*logic.Expr]polynomial
}

func newMultiplier(box []cell.Range, meter *limit.Meter) *multiplier {
	return &multiplier{box, meter, map[*logic.Expr]polynomial{}}
}

// multiplyOut expands a term that is not piecewise.
func (x *multiplier) multiplyOut(e *logic.Expr) polynomial {
	if p, ok := x.done[e]; ok {
		return p
	}
	var p polynomial
	switch e.Kind {
	case logic.KindAdd:
		p = x.sum(e.Args)
	case logic.KindMul:
		p = x.product(e.Args)
	case logic.KindPow:
		p = x.product(slices.Repeat(e.Args, int(e.Index)))
	default:
		p = x.affine(e.Form)
	}
	x.done[e] = p
	return p
}

func (x *multiplier) affine(f linear.Form) polynomial {
	p := polynomial{}
	p.accumulate(exponents{}, f.Const, x.meter)
	for axis, r := range x.box {
		p.accumulate(exponents{}, f.Coef(r.Var).Mul(r.Lo), x.meter)
		p.accumulate(exponents{}.times(axis), f.Coef(r.Var).Mul(r.Hi.Sub(r.Lo)), x.meter)
	}
	return p
}

func (x *multiplier) sum(terms []*logic.Expr) polynomial {
	p := polynomial{}
	for _, e := range terms {
		for k, c := range x.multiplyOut(e) {
			p.accumulate(k, c, x.meter)
		}
	}
	return p
}

func (x *multiplier) product(factors []*logic.Expr) polynomial {
	p := polynomial{{}: rat.One}
	for _, e := range factors {
		p = p.times(x.multiplyOut(e), x.meter)
	}
	return p
}

func (p polynomial) times(q polynomial, meter *limit.Meter) polynomial {
	product := polynomial{}
	for j, a := range p {
		for k, b := range q {
			for axis := range k {
				k[axis] += j[axis]
			}
			product.accumulate(k, a.Mul(b), meter)
		}
	}
	return product
}
