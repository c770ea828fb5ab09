package plan

import (
	"github.com/smic/smic/eval/internal/bernstein"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// In this file and those on separation, x is the variable that a node
// eliminates and y is the node's context variable, if it has one.

// A bound is the values of x that a limit of integration takes as y crosses its interval.
type bound struct {
	cell.Interval
	falling bool
}

func boundOf(f *linear.Form, ys cell.Interval) bound {
	if f.IsConstant() {
		return bound{Interval: cell.Interval{Lo: f.Const, Hi: f.Const}}
	}
	start, end := f.At(ys.Lo), f.At(ys.Hi)
	if f.Terms[0].Coef.Sign() < 0 {
		return bound{cell.Interval{Lo: end, Hi: start}, true}
	}
	return bound{Interval: cell.Interval{Lo: start, Hi: end}}
}

func (b *bound) moves() bool { return !b.Lo.Equal(b.Hi) }

// isBelow reports whether b ≤ c for every y.
func (b *bound) isBelow(c *bound) bool {
	if b.falling != c.falling {
		return !c.Lo.Less(b.Hi)
	}
	return !c.Lo.Less(b.Lo) && !c.Hi.Less(b.Hi)
}

// eliminate returns an Integrate or Observe node on the interval ys.
func (p *planner) eliminate(n *dag.Node, ys cell.Interval) bernstein.Reg {
	if len(n.Context) > 0 && n.Context[0].Var == n.Var {
		return bernstein.Void
	}
	f := frame{x: n.Var, body: n.Body(), ys: ys}
	lo := boundOf(n.Form, ys)
	if n.Kind == dag.Observe {
		f.xs = lo.Interval
		return p.collapse(&f, func(r bernstein.Reg) bernstein.Reg { return r })
	}
	hi := boundOf(n.Upper, ys)
	f.tangled = !ys.Lo.Equal(ys.Hi) && p.rank(f.body) >= tangled
	switch {
	case !hi.Lo.Less(lo.Hi):
		return p.trapezium(&f, &lo, &hi)
	case lo.isBelow(&hi):
		return p.band(&f, &lo, &hi)
	}
	return bernstein.Void
}

// trapezium integrates between bounds that a constant separates. It starts
// from there and works outwards, so that it subtracts nothing.
func (p *planner) trapezium(f *frame, lo, hi *bound) bernstein.Reg {
	middle := cell.Interval{Lo: lo.Hi, Hi: hi.Lo}
	switch { // unless a ramp has to be a triangle, it can take in the middle
	case f.tangled:
	case hi.moves():
		middle.Hi = middle.Lo
	case lo.moves():
		middle.Lo = middle.Hi
	}
	below := p.ramp(f, cell.Interval{Lo: lo.Lo, Hi: middle.Lo}, bernstein.Upper, lo)
	above := p.ramp(f, cell.Interval{Lo: middle.Hi, Hi: hi.Hi}, bernstein.Lower, hi)
	return p.Add(p.Add(p.rectangle(f, middle), below), above)
}

func (p *planner) rectangle(f *frame, xs cell.Interval) bernstein.Reg {
	if xs.Lo.Equal(xs.Hi) {
		return bernstein.Zero
	}
	f.xs, f.triangle = xs, nil
	return p.collapse(f, func(r bernstein.Reg) bernstein.Reg { return p.Integral(r, xs) })
}

// ramp integrates from one end of xs to a bound that stays within xs.
func (p *planner) ramp(f *frame, xs cell.Interval, from bernstein.End, to *bound) bernstein.Reg {
	if xs.Lo.Equal(xs.Hi) {
		return bernstein.Zero
	}
	f.xs, f.triangle = xs, nil
	if f.tangled {
		f.triangle = &triangle{base: from, tip: from != bernstein.End(to.falling)}
	}
	return p.collapse(f, func(r bernstein.Reg) bernstein.Reg {
		return p.along(to, p.Restrict(p.Antiderivative(r, xs, from), xs, to.Interval))
	})
}

// band integrates between bounds that move the same way through overlapping intervals.
func (p *planner) band(f *frame, lo, hi *bound) bernstein.Reg {
	f.xs = lo.Hull(hi.Interval)
	return p.collapse(f, func(r bernstein.Reg) bernstein.Reg {
		return p.along(lo, p.Band(r, lo.Interval, hi.Interval))
	})
}

// along turns a polynomial on a bound's interval into one in y.
func (p *planner) along(b *bound, r bernstein.Reg) bernstein.Reg {
	if b.falling {
		return p.Reverse(r)
	}
	return r
}

// collapse returns the image of f's body under a linear map from polynomials in x to polynomials in y.
func (p *planner) collapse(f *frame, apply func(bernstein.Reg) bernstein.Reg) bernstein.Reg {
	inX, inY, terms := p.factor(f)
	start := len(p.args)
	for len(terms) > 0 {
		alike := 1
		for alike < len(terms) && terms[alike].inY == terms[0].inY {
			alike++
		}
		image := p.Mul(apply(p.absorbGaps(f, inX, terms[:alike])), p.polynomialOf(terms[0].inY))
		p.args, terms = append(p.args, image), terms[alike:]
	}
	return p.Mul(p.Sum(p.popArgs(start)), inY)
}

// absorbGaps takes terms in descending order of their gap, times a common
// factor, and returns a polynomial in x alone with the same integral up to the
// bound. The integral of gap^j·g is j! times the (j+1)-fold antiderivative of
// g, so Horner's rule applies, with a factor of j as the length of an interval.
func (p *planner) absorbGaps(f *frame, common bernstein.Reg, terms []term) bernstein.Reg {
	sum := bernstein.Zero
	for j := terms[0].gap; ; j-- {
		if len(terms) > 0 && terms[0].gap == j {
			sum, terms = p.Add(sum, p.Mul(terms[0].x, common)), terms[1:]
		}
		if j == 0 {
			return sum
		}
		sum = p.Antiderivative(sum, cell.Interval{Hi: rat.Int(int64(j))}, f.triangle.base)
	}
}

func (p *planner) polynomialOf(m inY) bernstein.Reg {
	return p.Mul(p.Monomial(m.up, m.down), m.y)
}
