package sampler

import (
	"math"

	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// floats is the arithmetic of float64. A NaN from a ruler, like any other, ends in errUnsure.
type floats struct {
	scratch
	point []float64

	masses, raised, weighed []ball
	powers, collected       []float64
}

// An option is the table of a Sum's child, one kind or the other, and the
// factor that brings it to the exponent of the largest.
type option struct {
	curve     *curve
	expansion *expansion
	scale     float64
}

func (o option) exp() int {
	if o.curve != nil {
		return o.curve.exp
	}
	return o.expansion.exp
}

// A bound is an affine form, rounded.
type bound struct {
	constant float64
	terms    []slope
}

type slope struct {
	variable linear.Var
	coef     float64
}

func newBound(f linear.Form) bound {
	b := bound{constant: f.Const.Float64()}
	for _, t := range f.Terms {
		b.terms = append(b.terms, slope{t.Var, t.Coef.Float64()})
	}
	return b
}

// at returns the value of b, and the size of the numbers that made it.
func (b *bound) at(point []float64) (value, size float64) {
	value, size = b.constant, math.Abs(b.constant)
	for _, t := range b.terms {
		term := t.coef * point[t.variable]
		value, size = value+term, size+math.Abs(term)
	}
	return value, size
}

func (f *floats) set(v linear.Var, value rat.Rat) { f.point[v] = value.Float64() }

func (f *floats) choose(s *step, u float64) (int, error) {
	f.masses = sized(f.masses, len(s.options))
	for i, o := range s.options {
		value := f.value(o)
		f.masses[i] = ball{value.mid * o.scale, value.rad*o.scale + underflow}
	}
	slack := 0.0
	if len(s.Context) > 0 {
		slack = tolerance // the point is rounded, and may have crossed a zero
	}
	i, _, err := pick(f.masses, u, slack)
	return i, err
}

func (f *floats) value(o option) ball {
	switch c := o.curve; {
	case c == nil:
		return ball{f.collect(o.expansion, -1)[0], o.expansion.rad}
	case len(c.coefs) == 1:
		return c.coefs[0]
	default:
		t := c.measure(f.point[c.variable])
		if math.IsNaN(t) {
			return ball{t, t}
		}
		return f.at(c.coefs, clamp(t, 0, 1))
	}
}

func (f *floats) draw(s *step, u float64) error {
	lo, loSize := s.lo.at(f.point)
	hi, hiSize := s.hi.at(f.point)
	if !resolves(max(loSize, hiSize), hi-lo) {
		return errUnsure
	}
	along, density := s.curve.ruler, s.curve.coefs
	if len(density) == 1 {
		along = ruler{origin: lo, scale: 1 / (hi - lo)}
	}
	from, to := clamp(along.measure(lo), 0, 1), clamp(along.measure(hi), 0, 1)
	if !resolves(to, to-from) {
		return errUnsure
	}
	if e := s.expansion; e != nil {
		free := e.axis(s.Var)
		start, end := e.axes[free].measure(along.origin), e.axes[free].measure(along.origin+1/along.scale)
		density = f.weigh(density, f.collect(e, free), start, end, e.rad)
	}
	t, err := f.invert(density, from, to, u)
	f.point[s.Var] = clamp(along.origin+t/along.scale, lo, hi)
	return err
}
