package sampler

import (
	"math"

	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/wide"
)

// An expansion is 2^exp times a polynomial in several coordinates in [-1, 1].
// The sizes of its coefficients sum to less than 1.
type expansion struct {
	axes   []axis
	terms  []term
	powers int // the room for a table of every axis's powers
	rad    float64
	exp    int
}

// An axis is a coordinate, and where a table of powers has its own.
type axis struct {
	ruler
	offset, degree int
}

type term struct {
	coef      float64
	exponents []int32
}

func newExpansion(from algebra.Expansion) *expansion {
	norm := from.Rad
	for _, t := range from.Terms {
		norm = norm.Add(t.Coef.Abs())
	}
	e := &expansion{axes: make([]axis, len(from.Axes)), exp: noExponent}
	if !norm.IsZero() {
		_, e.exp = norm.Parts()
	}
	for _, t := range from.Terms {
		if coef := t.Coef.Shift(-e.exp).Float64(); math.Abs(coef) < wide.Unit {
			e.rad += math.Abs(coef)
		} else {
			e.terms = append(e.terms, term{coef, t.Exponents})
		}
	}
	for i, a := range from.Axes {
		e.axes[i] = axis{ruler: newRuler(a.Var, a.Center, a.Half), offset: e.powers}
		for _, t := range e.terms {
			e.axes[i].degree = max(e.axes[i].degree, int(t.exponents[i]))
		}
		e.powers += e.axes[i].degree + 1
	}
	e.rad += from.Rad.Shift(-e.exp).Float64() + float64(4*e.powers+len(e.terms))*wide.Unit
	return e
}

// axis returns the index of a variable's axis, or -1.
func (e *expansion) axis(v linear.Var) int {
	for i := range e.axes {
		if e.axes[i].variable == v {
			return i
		}
	}
	return -1
}

// collect returns the coefficients of e in the coordinate of one axis, with the
// others at the point. Where free is -1, that is just the value.
func (f *floats) collect(e *expansion, free int) []float64 {
	f.powers, f.collected = sized(f.powers, e.powers), sized(f.collected, 1)
	for i, a := range e.axes {
		t, power := 1.0, 1.0
		if i == free {
			f.collected = sized(f.collected, a.degree+1)
		} else {
			t = a.measure(f.point[a.variable])
		}
		for k := range a.degree + 1 {
			f.powers[a.offset+k], power = power, power*t
		}
	}
	clear(f.collected)
	for _, t := range e.terms {
		value, k := t.coef, int32(0)
		for i, exponent := range t.exponents {
			value *= f.powers[e.axes[i].offset+int(exponent)]
		}
		if free >= 0 {
			k = t.exponents[free]
		}
		f.collected[k] += value
	}
	f.meter.Spend(len(e.terms) * len(e.axes))
	return f.collected
}

// weigh returns the Bernstein coefficients of p times a polynomial q, whose
// coordinate runs from start to end as p's runs from 0 to 1, and whose error is rad.
func (f *floats) weigh(p []ball, q []float64, start, end, rad float64) []ball {
	n, norm := len(p)+len(q)-1, 0.0
	f.raised, f.weighed = sized(f.raised, n)[:len(p)], sized(f.weighed, n)[:len(p)]
	copy(f.raised, p)
	clear(f.weighed)
	for j := len(q) - 1; j >= 0; j-- {
		for k, c := range f.raised {
			f.weighed[k].mid += q[j] * c.mid
		}
		if norm += math.Abs(q[j]); j > 0 {
			f.raised, f.weighed = timesLine(f.raised, 1, 1), timesLine(f.weighed, start, end)
		}
		f.meter.Spend(4 * n)
	}
	for k, c := range f.raised {
		f.weighed[k].rad = norm*c.rad + rad*(math.Abs(c.mid)+c.rad)
	}
	return f.weighed
}

// timesLine multiplies a polynomial in Bernstein form, in place, by the line from start to end.
func timesLine(p []ball, start, end float64) []ball {
	share, before := 1/float64(len(p)), ball{}
	p = append(p, ball{})
	for k, c := range p {
		t := float64(k) * share
		p[k], before = ball{(1-t)*start*c.mid + t*end*before.mid, (1-t)*c.rad + t*before.rad}, c
	}
	return p
}
