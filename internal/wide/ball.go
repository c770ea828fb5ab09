package wide

import "math"

// slack covers the rounding of the few operations that compute a radius.
const slack = 1 + 16*Unit

// A Ball is a number known to lie within Rad of Mid. The zero value is exactly 0.
type Ball struct{ Mid, Rad Float }

// Rounded returns the ball of a value that at most n roundings made into x.
func Rounded(x Float, n float64) Ball { return Ball{x, x.Abs().Times(n * Unit * slack)} }

func rounding(mid, rad Float) Ball { return Ball{mid, rad.Add(mid.Abs().Times(Unit)).Times(slack)} }

// IsZero reports whether a is exactly 0.
func (a Ball) IsZero() bool { return a.Mid.IsZero() && a.Rad.IsZero() }

// HoldsZero reports whether a could be 0.
func (a Ball) HoldsZero() bool { return !a.Mid.Exceeds(a.Rad) }

// Add returns a+b.
func (a Ball) Add(b Ball) Ball { return rounding(a.Mid.Add(b.Mid), a.Rad.Add(b.Rad)) }

// Sub returns a-b.
func (a Ball) Sub(b Ball) Ball { return a.Add(Ball{b.Mid.Neg(), b.Rad}) }

// Mul returns a·b.
func (a Ball) Mul(b Ball) Ball {
	return rounding(a.Mid.Mul(b.Mid), a.Rad.Mul(b.Mid.Abs().Add(b.Rad)).Add(a.Mid.Abs().Mul(b.Rad)))
}

// Div returns a/b for a b that does not hold zero.
func (a Ball) Div(b Ball) Ball {
	mid := a.Mid.Div(b.Mid)
	return rounding(mid, a.Rad.Add(mid.Abs().Mul(b.Rad)).Div(b.Mid.Abs().Sub(b.Rad)))
}

// RelativeError bounds |Mid - x|/|x| for every x in a. It is 0 for an exact
// zero, and infinite for any other ball that holds zero.
func (a Ball) RelativeError() float64 {
	switch {
	case a.Rad.IsZero():
		return 0
	case a.HoldsZero():
		return math.Inf(1)
	}
	return a.Rad.Div(a.Mid.Abs().Sub(a.Rad)).Float64()
}
