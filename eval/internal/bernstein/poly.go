// Package bernstein builds and runs straight-line programs whose registers are
// polynomials on [0, 1] in Bernstein form, in float64 with a binary exponent.
//
// Every result comes with a rigorous bound on its error. Each operation is a
// linear or bilinear map with non-negative weights, so while coefficients keep
// one sign nothing cancels, and one relative bound serves a whole register.
// Only a register with mixed signs, or with values near underflow, carries a
// bound for each coefficient, which goes through the same maps as the values.
package bernstein

import (
	"math"
	"slices"

	"github.com/smic/smic/internal/wide"
)

// A shape is what is known of a polynomial before it is computed: its degree,
// and that its coefficients outside [lo, hi) are zero. Those are not stored.
type shape struct{ degree, lo, hi int32 }

var scalar = full(0)

func full(degree int32) shape { return shape{degree, 0, degree + 1} }

func (s shape) len() int { return int(s.hi - s.lo) }

// A vector is the stored coefficients of a polynomial, times 2^exp. In a batch
// each coefficient has a value for every lane.
type vector struct {
	shape
	v   []float64
	exp int
}

// A state says how a polynomial's error is bounded.
type state uint8

const (
	zero     state = iota // it is exactly 0, and has no values
	positive              // every value is positive, and within rel times itself of the truth
	negative              // likewise
	loose                 // v[i] is within e[i] of the truth
)

// A Poly is a computed polynomial with a bound on its error. Outside this package it is immutable.
type Poly struct {
	vector
	state state
	rel   float64   // 0 if loose
	e     []float64 // meaningful only if loose
}

// Coefficients returns all the Bernstein coefficients of p.
func (p *Poly) Coefficients() []wide.Ball {
	balls := make([]wide.Ball, p.degree+1)
	for i := range p.len() {
		balls[int(p.lo)+i] = p.ball(i)
	}
	return balls
}

// ball returns the stored value at index i.
func (p *Poly) ball(i int) wide.Ball {
	switch p.state {
	case zero:
		return wide.Ball{}
	case loose:
		return wide.Ball{Mid: wide.New(p.v[i], p.exp), Rad: wide.New(p.e[i], p.exp)}
	default:
		return wide.Ball{Mid: wide.New(p.v[i], p.exp), Rad: wide.New(math.Abs(p.v[i])*p.rel*slack, p.exp)}
	}
}

func (p *Poly) clone() *Poly {
	c := &Poly{vector: vector{shape: p.shape, exp: p.exp}, state: p.state, rel: p.rel}
	if p.state != zero {
		c.v = slices.Clone(p.v)
	}
	if p.state == loose {
		c.e = slices.Clone(p.e)
	}
	return c
}

// pow2 returns 2^n for n < 1024, or 0 if that is not a normal number.
func pow2(n int) float64 { return math.Float64frombits(uint64(max(n+1023, 0)) << 52) }

// exponent returns the n for which 2^n ≤ |x| < 2^(n+1), for a normal x.
func exponent(x float64) int { return int(math.Float64bits(x)>>52&0x7ff) - 1023 }
