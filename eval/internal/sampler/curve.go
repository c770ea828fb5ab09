package sampler

import (
	"math"

	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

const (
	// underflow covers what is lost below float64's range, among numbers of at most 1.
	underflow = 0x1p-960
	// resolution is the least width of an interval, relative to its distance from
	// the origin, in which float64 places a point well within the tolerance.
	resolution = 0x1p-23
)

// A ball is a number within about rad of mid.
type ball struct{ mid, rad float64 }

// A ruler gives a variable the coordinate (x-origin)·scale.
type ruler struct {
	variable      linear.Var
	origin, scale float64 // NaN where float64 cannot resolve the unit
}

func newRuler(v linear.Var, origin, unit rat.Rat) ruler {
	if unit.IsZero() {
		return ruler{variable: v}
	}
	if r := (ruler{v, origin.Float64(), unit.Inv().Float64()}); resolves(math.Abs(r.origin), unit.Float64()) {
		return r
	}
	return ruler{v, math.NaN(), math.NaN()}
}

func resolves(size, width float64) bool {
	return resolution*size+underflow < width && width < 1/underflow
}

func (r ruler) measure(x float64) float64 { return (x - r.origin) * r.scale }

// A curve is 2^exp times a polynomial in Bernstein form, as its ruler runs from
// 0 to 1. No coefficient exceeds 1, and their radii cover evaluation too.
type curve struct {
	ruler
	coefs []ball
	exp   int
}

func newCurve(on cell.Range, coefs []wide.Ball) *curve {
	c := &curve{ruler: newRuler(on.Var, on.Lo, on.Hi.Sub(on.Lo))}
	c.coefs, c.exp = normalized(coefs)
	for k, coef := range c.coefs {
		c.coefs[k].rad += float64(4*len(coefs)) * wide.Unit * math.Abs(coef.mid)
	}
	return c
}

// noExponent is that of a zero, which must not outweigh any other.
const noExponent = math.MinInt / 4

// normalized returns values over the power of two that brings the largest just below 1.
func normalized(values []wide.Ball) (scaled []ball, exp int) {
	scaled, exp = make([]ball, len(values)), noExponent
	for _, v := range values {
		if _, e := v.Mid.Abs().Add(v.Rad).Parts(); !v.IsZero() {
			exp = max(exp, e)
		}
	}
	for i, v := range values {
		scaled[i] = ball{v.Mid.Shift(-exp).Float64(), v.Rad.Shift(-exp).Float64()}
	}
	return scaled, exp
}

func ballsOf(s algebra.Section) []wide.Ball {
	coefs := make([]wide.Ball, len(s.Bernstein))
	for k, coef := range s.Bernstein {
		coefs[k] = wide.Ball{Mid: coef, Rad: s.Rad}
	}
	return coefs
}

// scratch is one goroutine's memory for evaluating curves.
type scratch struct {
	meter *limit.Meter
	// weights[first:end] are, over their sum, the basis polynomials that mattered at the last point.
	weights    []float64
	first, end int
	sum        float64
	offsets    []ball
}

// at returns the value at t in [0, 1] of the polynomial with the given Bernstein
// coefficients. It works outwards from the largest basis polynomial until they
// no longer count, so it cannot overflow, and takes about √degree steps.
func (s *scratch) at(coefs []ball, t float64) ball {
	d := len(coefs) - 1
	s.weights = sized(s.weights, d+1)
	weights, mode := s.weights, min(int(t*float64(d+1)), d)
	value, sum := coefs[mode], 1.0
	weights[mode] = 1
	counts := func(weight float64) bool { return weight > 0x1p-80*math.Abs(value.mid)+underflow/limit.Degree }
	add := func(k int, weight float64) {
		weights[k], sum = weight, sum+weight
		value = ball{value.mid + weight*coefs[k].mid, value.rad + weight*coefs[k].rad}
	}
	first, last := mode, mode
	for weight, odds := 1.0, t/(1-t); last < d && counts(weight); last++ {
		weight *= odds * float64(d-last) / float64(last+1)
		add(last+1, weight)
	}
	for weight, odds := 1.0, (1-t)/t; first > 0 && counts(weight); first-- {
		weight *= odds * float64(first) / float64(d-first+1)
		add(first-1, weight)
	}
	s.first, s.end, s.sum = first, last+1, sum
	s.meter.Spend(10 + 3*(last-first))
	return ball{value.mid / sum, value.rad/sum + underflow}
}

// again is like at, for other coefficients at the same point.
func (s *scratch) again(coefs []ball) (value ball) {
	coefs = coefs[s.first:s.end]
	for k, weight := range s.weights[s.first:s.end] {
		value = ball{value.mid + weight*coefs[k].mid, value.rad + weight*coefs[k].rad}
	}
	return ball{value.mid / s.sum, value.rad / s.sum}
}

func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, 2*n)
	}
	return s[:n]
}

func clamp(x, lo, hi float64) float64 { return min(max(x, lo), hi) }
