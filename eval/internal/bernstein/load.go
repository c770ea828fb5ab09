package bernstein

import (
	"math"

	"github.com/smic/smic/eval/internal/kernel"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// load runs an op that has no operands.
func (m *machine) load(o *op, dst *Poly) {
	switch o.code {
	case opLiteral:
		var frac float64
		frac, dst.exp = o.x.Parts()
		for i := range dst.v {
			dst.v[i] = frac
		}
		dst.settle(roundoff(int(o.roundings)))
	case opLine:
		dst.set([]wide.Float{o.x, o.y}, roundoff(int(o.roundings)))
	case opBall:
		dst.setBall(wide.Ball{Mid: o.x, Rad: o.y})
	default:
		m.loadParameter(int(o.index), dst)
	}
}

func (m *machine) loadParameter(index int, dst *Poly) {
	if m.lanes == 1 {
		dst.set(m.rows[0][index:index+1], roundoff(rat.Roundings))
		return
	}
	var values [kernel.Lanes]wide.Float
	for lane := range values {
		values[lane] = m.rows[lane][index]
	}
	dst.set(values[:], roundoff(rat.Roundings))
}

// set stores values that have a relative error of at most rel.
func (p *Poly) set(values []wide.Float, rel float64) {
	top := math.MinInt
	for _, x := range values {
		if frac, exp := x.Parts(); frac != 0 {
			top = max(top, exp)
		}
	}
	if top == math.MinInt {
		p.state = zero
		return
	}
	for i, x := range values {
		frac, exp := x.Parts()
		p.v[i] = frac * pow2(min(exp-top, 0))
	}
	p.exp = top
	p.settle(rel)
}

func (p *Poly) setBall(x wide.Ball) {
	if x.IsZero() {
		p.state = zero
		return
	}
	_, p.exp = x.Mid.Abs().Add(x.Rad).Parts()
	p.v[0], p.e[0] = x.Mid.Shift(-p.exp).Float64(), x.Rad.Shift(-p.exp).Float64()
	p.settleLoose()
}
