package plan_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

var unit = cell.Interval{Hi: rat.One}

func num(n, d int64) linear.Form { return linear.Constant(rat.Frac(n, d)) }

// line returns the form in v that goes from start to end over [0, 1].
func line(v linear.Var, start, end rat.Rat) linear.Form { return linear.Line(end.Sub(start), v, start) }

// A chain makes circuits over [0, 1] that reach what small theories do not:
// every arrangement of two bounds, observations, and high degrees.
type chain struct {
	*dag.Builder
	*rand.Rand
	power  int  // the highest in a weight
	signed bool // weights may be negative
}

func (c chain) share() rat.Rat { return rat.Frac(c.Int64N(7), 6) }

func (c chain) height() rat.Rat {
	if c.signed {
		return rat.Int(c.Int64N(6) - 2)
	}
	return rat.Int(c.Int64N(3))
}

func (c chain) weight(x linear.Var) dag.ID {
	base := c.Affine(line(x, c.height(), rat.One))
	if c.IntN(2) == 0 {
		base = c.Affine(line(x, rat.One, c.height()))
	}
	tilt := c.Sum(c.Constant(c.height()), c.Product(c.Parameter(c.IntN(2)), c.Affine(linear.Variable(x))))
	return c.Product(c.Power(base, c.IntN(c.power+1)), tilt)
}

func (c chain) coupling(x, y linear.Var) dag.ID {
	switch c.IntN(4) {
	case 0:
		return c.Power(c.Affine(line(x, c.height(), c.height()).AddScaled(rat.One, line(y, rat.One, c.height()))), 3)
	case 1:
		return c.Sum(c.Power(c.Affine(linear.Variable(x)), 1+c.IntN(12)), c.Product(c.Parameter(1), c.Affine(linear.Variable(y))))
	}
	return dag.One
}

func (c chain) span() (lo, hi rat.Rat) {
	lo, hi = c.share(), c.share()
	return rat.Min(lo, hi), rat.Max(lo, hi)
}

// build returns the integral over a chain of variables, some of which are observed instead.
func (c chain) build(length linear.Var) dag.ID {
	below := dag.One
	for x := range length - 1 {
		body := c.Product(below, c.weight(x), c.coupling(x, x+1))
		lo0, hi0 := c.span()
		lo1, hi1 := c.span()
		node := c.Integrate(x, line(x+1, lo0, lo1), line(x+1, hi0, hi1), body)
		if c.IntN(5) == 0 {
			node = c.Observe(x, c.share(), body)
		}
		below = c.Interpolate(cell.Of(x+1, unit), node)
	}
	body := c.Product(below, c.weight(length-1))
	if c.IntN(4) == 0 {
		return c.Observe(length-1, c.share(), body)
	}
	return c.Integrate(length-1, num(c.Int64N(2), 3), num(2+c.Int64N(2), 3), body)
}

func TestChains(t *testing.T) {
	for _, size := range []struct {
		seeds  uint64
		length linear.Var
		power  int
	}{{300, 4, 3}, {40, 3, 60}, {8, 2, 700}} {
		for seed := range size.seeds {
			t.Run(fmt.Sprintf("power%d/seed%d", size.power, seed), func(t *testing.T) {
				c := chain{dag.NewBuilder(), rand.New(rand.NewPCG(seed, 1)), size.power, seed%2 == 1}
				checkChain(t, &c.Graph, c.build(size.length), c.signed)
			})
		}
	}
}

func checkChain(t *testing.T, g *dag.Graph, root dag.ID, signed bool) {
	params := []rat.Rat{rat.Frac(1, 3), rat.Int(5)}
	want, got := exactly(t, g, params, root), run(t, g, params, root)
	encloses(t, got, want)
	if !signed && !want[0].IsZero() {
		sharp(t, got, 1e-11)
	}
	checkGradient(t, g, root, params)

	slowly, err := plan.Balls(g, requests(root), floats(params), nil)
	check(t, err)
	if encloses(t, slowly[0], want); !signed {
		sharp(t, slowly[0], 1e-11)
	}

	rows, out := slices.Repeat([][]wide.Float{floats(params)}, 5), make([][]wide.Ball, 5)
	for i := range out {
		out[i] = make([]wide.Ball, 1)
	}
	rows[0] = floats([]rat.Rat{rat.Int(2), rat.One})
	check(t, planned(t, g, plan.Setup{Params: 2}, root).RunBatch(t.Context(), rows, out))
	encloses(t, out[4], want)
}
