package bernstein

import (
	"math"

	"github.com/smic/smic/eval/internal/kernel"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

const (
	// slack covers second-order terms, and the rounding of the bounds themselves.
	slack = 1 + 0x1p-24
	// drift is how far from 1 the largest value of a register may be before it is rescaled.
	drift = 0x1p24
	// floor bounds what one op can lose to underflow, given operands within drift.
	floor = 0x1p-990
	// faint is the magnitude above which floor is lost in slack.
	faint = 0x1p-900
	// vague is the relative error beyond which a register is bounded absolutely, which cannot overflow.
	vague = 0x1p-10
)

// roundoff returns the relative error of so many roundings.
func roundoff(roundings int) float64 { return float64(roundings) * (wide.Unit * slack) }

// compound returns the relative error of a product of values with relative errors x and y.
func compound(x, y float64) float64 { return (x + y + x*y) * slack }

// bound finishes dst, whose values o has just made from a and b, with each term passing through so many roundings.
func (m *machine) bound(o *op, dst, a, b *Poly, roundings int) {
	own := roundoff(roundings + 1)
	switch {
	case a.state == loose || b.state == loose || o.code == opAdd && a.state != b.state:
		m.propagate(o, dst, a, b, own)
		dst.settleLoose()
	case o.code == opReverse:
		dst.state, dst.rel = a.state, a.rel
	case o.code == opAdd:
		dst.settle(compound(max(a.rel, b.rel), own))
	default:
		dst.settle(compound(compound(a.rel, b.rel), own))
	}
}

// propagate sets dst.e by sending the operands' errors through o. The op's own
// relative error, which applies to each term's magnitude, is charged to an operand.
func (m *machine) propagate(o *op, dst, a, b *Poly, own float64) {
	errors := &vector{shape: dst.shape, v: dst.e}
	if o.code == opAdd {
		m.apply(o, errors, m.radius(0, a, own), m.radius(1, b, own))
	} else if !o.code.isBilinear() {
		m.apply(o, errors, m.radius(0, a, own), &b.vector)
	} else if rel, ok := b.relative(); ok {
		m.apply(o, errors, m.radius(0, a, own+rel), m.radius(1, b, 1))
	} else if rel, ok := a.relative(); ok {
		m.apply(o, errors, m.radius(0, a, 1), m.radius(1, b, own+rel))
	} else {
		m.apply(o, errors, m.radius(0, a, own), m.radius(1, b, 1))
		m.partial = kernel.Sized(m.partial, len(dst.e))
		m.apply(o, &vector{shape: dst.shape, v: m.partial}, m.radius(0, a, 1), &vector{b.shape, b.e, b.exp})
		kernel.Combine(dst.e, dst.e, m.partial, 1, 1)
	}
}

// radius returns the error of p plus extra times its magnitude. With extra = 1 that bounds p's true magnitude.
func (m *machine) radius(buffer int, p *Poly, extra float64) *vector {
	r := &m.radii[buffer]
	r.shape, r.v, r.exp = p.shape, kernel.Sized(r.v, len(p.v)), p.exp
	if p.state == loose {
		kernel.Widen(r.v, p.e, p.v, 1, extra, floor)
	} else {
		kernel.Widen(r.v, p.v, p.v, 0, p.rel+extra, floor)
	}
	return r
}

// settle records that, underflow aside, every value of p has a relative error of at most rel.
func (p *Poly) settle(rel float64) {
	lo, hi := kernel.Extremes(p.v)
	switch p.rel = rel; {
	case lo >= faint && rel < vague:
		p.state = positive
	case hi <= -faint && rel < vague:
		p.state, hi = negative, -lo
	default:
		kernel.Widen(p.e, p.v, p.v, 0, rel, 0)
		p.settleLoose()
		return
	}
	p.normalize(hi)
}

// settleLoose records that, underflow and its own rounding aside, p.e bounds the errors of p.
func (p *Poly) settleLoose() {
	kernel.Widen(p.e, p.e, p.e, slack, 0, floor)
	p.state, p.rel = loose, 0
	lo, hi := kernel.Extremes(p.v)
	_, worst := kernel.Extremes(p.e)
	if lo >= faint {
		p.tighten(positive)
	} else if hi <= -faint {
		p.tighten(negative)
	}
	p.normalize(max(hi, -lo, worst))
}

// tighten goes back to one relative bound if it can.
func (p *Poly) tighten(sign state) {
	if rel, ok := p.relative(); ok {
		p.state, p.rel = sign, rel
	}
}

// relative returns one relative bound on all of p's errors, if that gives little
// away. Giving away even a small factor at every step of a chain would compound.
func (p *Poly) relative() (rel float64, ok bool) {
	if p.state != loose {
		return p.rel, true
	}
	least, most := math.Inf(1), 0.0
	for i, x := range p.v {
		rel := p.e[i] / math.Abs(x)
		least, most = min(least, rel), max(most, rel)
		if most >= vague || most > least*(1+1.0/64)+64*wide.Unit {
			return 0, false
		}
	}
	return most * slack, true
}

// normalize keeps top, the largest magnitude in p, within drift of 1.
func (p *Poly) normalize(top float64) {
	if top > drift || top < 1/drift || uint(p.exp+limit.BinaryExponent) > 2*limit.BinaryExponent {
		p.rescale(exponent(top))
	}
}

func (p *Poly) rescale(shift int) {
	if p.exp += shift; max(p.exp, -p.exp) > limit.BinaryExponent {
		limit.Abort(limit.Exceeded("for the binary exponent of a value", limit.BinaryExponent))
	}
	kernel.Scale(p.v, p.v, pow2(-shift))
	if p.state == loose {
		kernel.Widen(p.e, p.e, p.e, pow2(-shift), 0, floor)
	}
}
