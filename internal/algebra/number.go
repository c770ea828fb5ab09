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

// Ball returns a in float64 precision.
func (a Number) Ball() wide.Ball {
	ball := a.Mid.Ball()
	return wide.Ball{Mid: ball.Mid, Rad: up(ball.Rad.Add(a.Rad))}
}
