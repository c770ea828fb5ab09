package algebra

import (
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// A Number lies within Rad of Mid, and is exact when Rad is zero. The zero value is 0.
type Number struct {
	Mid rat.Rat
	Rad wide.Float
}

// up makes an upper bound of one that up to a few dozen roundings have touched.
func up(x wide.Float) wide.Float { return x.Times(1 + 64*wide.Unit) }

// IsZero reports whether a is exactly 0.
func (a Number) IsZero() bool { return a.Mid.IsZero() && a.Rad.IsZero() }

// HoldsZero reports whether a could be 0.
func (a Number) HoldsZero() bool { return a.size().Cmp(up(a.Rad)) <= 0 }

func (a Number) size() wide.Float { return a.Mid.Wide().Abs() }

// Add returns a+b.
func (a Number) Add(b Number) Number { return Number{a.Mid.Add(b.Mid), up(a.Rad.Add(b.Rad))} }

// Sub returns a-b.
func (a Number) Sub(b Number) Number { return Number{a.Mid.Sub(b.Mid), up(a.Rad.Add(b.Rad))} }

// Mul returns a·b.
func (a Number) Mul(b Number) Number {
	return Number{a.Mid.Mul(b.Mid), up(a.Rad.Mul(b.size().Add(b.Rad)).Add(a.size().Mul(b.Rad)))}
}

// Div returns a/b for a b that does not hold zero.
func (a Number) Div(b Number) Number {
	quotient := Number{Mid: a.Mid.Div(b.Mid)}
	least := b.size().Times(1 - 8*wide.Unit).Sub(b.Rad)
	quotient.Rad = up(a.Rad.Add(quotient.size().Mul(b.Rad)).Div(least))
	return quotient
}

// Ball returns a in float64 precision.
func (a Number) Ball() wide.Ball {
	ball := a.Mid.Ball()
	return wide.Ball{Mid: ball.Mid, Rad: up(ball.Rad.Add(a.Rad))}
}
