package plan_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/testkit"
	"github.com/smic/smic/internal/wide"
)

// eachForest runs test on the circuits of seeded random forests, well and badly conditioned.
func eachForest(t *testing.T, count uint64, test func(t *testing.T, c *dag.Circuit, random *rand.Rand)) {
	t.Helper()
	for i, shape := range []testkit.Shape{
		{Reals: 2, Params: 2, Forest: true},
		{Reals: 4, Bools: 1, Params: 2, Forest: true, NonNegative: true},
		{Reals: 3, Bools: 1, Params: 3, Forest: true, IllConditioned: true},
	} {
		for seed := range count {
			t.Run(fmt.Sprintf("shape%d/seed%d", i, seed), func(t *testing.T) {
				test(t, compiled(t, testkit.Random(seed, shape), compile.AllMarginals), rand.New(rand.NewPCG(seed, 0)))
			})
		}
	}
}

// randomParams are mostly ordinary, and sometimes zero, negative or far outside float64's range.
func randomParams(c *dag.Circuit, random *rand.Rand) []rat.Rat {
	params := defaults(c)
	for i := range params {
		params[i] = rat.Frac(1+random.Int64N(20), 7)
		switch random.IntN(16) {
		case 0:
			params[i] = rat.Rat{}
		case 1:
			params[i] = params[i].Neg()
		case 2:
			params[i] = rat.Int(2).Pow(1100)
		case 3:
			params[i] = rat.Frac(1, 2).Pow(950)
		}
	}
	return params
}

func TestBoundsHoldTheTruth(t *testing.T) {
	eachForest(t, 60, func(t *testing.T, c *dag.Circuit, random *rand.Rand) {
		params := randomParams(c, random)
		want := exactly(t, c.Graph, params, c.Total)
		encloses(t, run(t, c.Graph, params, c.Total), want)
		folded := planned(t, c.Graph, plan.Setup{Params: len(params), Fixed: floats(params)}, c.Total)
		encloses(t, folded.Coefficients(0), want)
	})
}

func TestBatchBoundsHoldTheTruth(t *testing.T) {
	eachForest(t, 10, func(t *testing.T, c *dag.Circuit, random *rand.Rand) {
		n := 1 + random.IntN(22)
		params, rows, out := make([][]rat.Rat, n), make([][]wide.Float, n), make([][]wide.Ball, n)
		for i := range params {
			params[i] = randomParams(c, random)
			rows[i], out[i] = floats(params[i]), make([]wide.Ball, 1)
		}
		check(t, planned(t, c.Graph, plan.Setup{Params: len(rows[0])}, c.Total).RunBatch(t.Context(), rows, out))
		for i := range params {
			encloses(t, out[i], exactly(t, c.Graph, params[i], c.Total))
			sharp(t, out[i], max(promised, run(t, c.Graph, params[i], c.Total)[0].RelativeError()))
		}
	})
}

func TestCoefficientsHoldTheTruth(t *testing.T) {
	eachForest(t, 20, func(t *testing.T, c *dag.Circuit, random *rand.Rand) {
		params := randomParams(c, random)
		var list []plan.Request
		for _, m := range c.Marginals {
			for _, piece := range m.Pieces {
				third := piece.Lo.Add(piece.Hi.Sub(piece.Lo).Div(rat.Int(3)))
				list = append(list,
					plan.Request{Node: piece.Node, On: piece.Interval},
					plan.Request{Node: piece.Node, On: cell.Interval{Lo: third, Hi: piece.Hi}})
			}
		}
		p, err := plan.New(c.Graph, list, plan.Setup{Params: len(params), Fixed: floats(params)})
		check(t, err)
		for i, r := range list {
			want, err := algebra.Bernstein(c.Graph, []algebra.Request{algebra.Request(r)}, algebra.Setup{Params: params})
			check(t, err)
			got := p.Coefficients(i)
			encloses(t, got, atDegree(mids(want[0]), len(got)-1))
		}
	})
}

// atDegree rewrites Bernstein coefficients in the basis of another degree, which the polynomial must fit.
func atDegree(c []rat.Rat, degree int) []rat.Rat {
	for n := int64(len(c)); len(c) <= degree; n++ {
		c = append(c, rat.Rat{})
		for k := n; k > 0; k-- {
			c[k] = c[k].Mul(rat.Frac(n-k, n)).Add(c[k-1].Mul(rat.Frac(k, n)))
		}
	}
	for n := int64(len(c) - 1); int(n) > degree; n-- {
		for k := int64(1); k < n; k++ {
			c[k] = c[k].Sub(c[k-1].Mul(rat.Frac(k, n))).Div(rat.Frac(n-k, n))
		}
		c = c[:n]
	}
	return c
}

func TestGradientBoundsHoldTheTruth(t *testing.T) {
	eachForest(t, 25, func(t *testing.T, c *dag.Circuit, random *rand.Rand) {
		checkGradient(t, c.Graph, c.Total, randomParams(c, random))
	})
}

// checkGradient compares a node's gradient with exact derivatives, and returns it.
func checkGradient(t *testing.T, g *dag.Graph, node dag.ID, params []rat.Rat) []wide.Ball {
	t.Helper()
	out, gradient := make([]wide.Ball, 1), make([]wide.Ball, len(params))
	p := planned(t, g, plan.Setup{Params: len(params)}, node)
	check(t, p.Gradient(t.Context(), floats(params), out, [][]wide.Ball{gradient}))
	b, nodes := dag.Extend(g), []dag.ID{node}
	for i := range params {
		nodes = append(nodes, derivative(b, node, int32(i)))
	}
	encloses(t, append(out, gradient...), exactly(t, &b.Graph, params, nodes...))
	return gradient
}

// derivative differentiates a node symbolically.
func derivative(b *dag.Builder, root dag.ID, parameter int32) dag.ID {
	of := map[dag.ID]dag.ID{}
	for _, id := range b.Below(root) {
		n := *b.At(id)
		if n.Kind == dag.Parameter && n.Index == parameter {
			of[id] = dag.One
		}
		for i, arg := range n.Args {
			term := of[arg]
			if n.Kind != dag.Sum && term != dag.Zero {
				term = b.Rebuild(&n, slices.Replace(slices.Clone(n.Args), i, i+1, term)...)
			}
			of[id] = b.Sum(of[id], term)
		}
	}
	return of[root]
}
