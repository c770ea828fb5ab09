package plan_test

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"

	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// exactLoops values loops exactly, and records which it was asked for.
func exactLoops(t *testing.T, g *dag.Graph, params []rat.Rat, asked *[]dag.ID) func([]dag.ID) ([]wide.Ball, error) {
	return func(ids []dag.ID) (balls []wide.Ball, _ error) {
		*asked = append(*asked, ids...)
		for _, x := range exactly(t, g, params, ids...) {
			balls = append(balls, x.Ball())
		}
		return balls, nil
	}
}

const loopAndTree = `
real a in [0, 1]
real b in [0, 1]
real c in [0, 1]
real x in [0, 1]
param p = 2
assert a + b + c <= 1
weight 1 + p*x
`

func TestOnlyLoopsGoToWide(t *testing.T) {
	c := parsed(t, loopAndTree)
	params, out := defaults(c), make([]wide.Ball, 1)
	var asked []dag.ID
	s := plan.Setup{Params: 1, Wide: exactLoops(t, c.Graph, params, &asked), Cache: plan.NewCache(c.Graph.Len())}
	for range 2 {
		check(t, planned(t, c.Graph, s, c.Total).Run(t.Context(), floats(params), out))
		encloses(t, out, []rat.Rat{rat.Frac(1, 3)})
	}
	if len(asked) != 1 || c.Graph.At(asked[0]).Parametric {
		t.Errorf("Wide was asked for %v, want the loop alone, once", asked)
	}
}

func TestLoopWithParameterNeedsFixedValues(t *testing.T) {
	c := parsed(t, loopAndTree+"weight p + a")
	params := defaults(c)
	s := plan.Setup{Params: 1, Wide: exactLoops(t, c.Graph, params, new([]dag.ID))}
	if _, err := plan.New(c.Graph, requests(c.Total), s); !errors.Is(err, plan.ErrUnsupported) {
		t.Errorf("got %v, want ErrUnsupported", err)
	}
	s.Fixed = floats(params)
	encloses(t, planned(t, c.Graph, s, c.Total).Coefficients(0), exactly(t, c.Graph, params, c.Total))
}

func TestErrorOfWideIsReturned(t *testing.T) {
	c, want := parsed(t, loopAndTree), errors.New("too hard")
	s := plan.Setup{Params: 1, Wide: func([]dag.ID) ([]wide.Ball, error) { return nil, want }}
	if _, err := plan.New(c.Graph, requests(c.Total), s); !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

func TestCacheKeepsParametersOutOfOpenPlans(t *testing.T) {
	c := tunable(t, "street", 3)
	params, cache := defaults(c), plan.NewCache(c.Graph.Len())
	s := plan.Setup{Params: len(params), Fixed: floats(params), Cache: cache}
	cold := planned(t, c.Graph, s, c.Total).Coefficients(0)
	if warm := planned(t, c.Graph, s, c.Total).Coefficients(0); !slices.Equal(cold, warm) {
		t.Errorf("got %v from the cache, and %v without", warm, cold)
	}
	params[0], s.Fixed = rat.Int(7), nil
	out := make([]wide.Ball, 1)
	check(t, planned(t, c.Graph, s, c.Total).Run(t.Context(), floats(params), out))
	encloses(t, out, exactly(t, c.Graph, params, c.Total))
}

// The two graphs differ below a cached node, so the answer shows whether the plan looked there.
func TestWarmCacheSparesTheNodesBelow(t *testing.T) {
	observedRamp := func(slope int64, at rat.Rat, cache *plan.Cache) []wide.Ball {
		b := dag.NewBuilder()
		ramp := b.Interpolate(cell.Of(1, unit), b.Integrate(0, num(0, 1), linear.Variable(1), b.Constant(rat.Int(slope))))
		point := b.Observe(1, at, ramp)
		return planned(t, &b.Graph, plan.Setup{Cache: cache}, point).Coefficients(0)
	}
	cache := plan.NewCache(5) // all but the Observe node
	encloses(t, observedRamp(2, rat.One, cache), []rat.Rat{rat.Int(2)})
	encloses(t, observedRamp(3, rat.Frac(1, 2), cache), []rat.Rat{rat.One})
}

func TestSenselessGraphs(t *testing.T) {
	x, y := linear.Variable(0), linear.Variable(1)
	whole := func(b *dag.Builder, v linear.Var, body dag.ID) dag.ID {
		return b.Integrate(v, num(0, 1), num(1, 1), body)
	}
	for name, build := range map[string]func(b *dag.Builder) dag.ID{
		"unknown parameter":  func(b *dag.Builder) dag.ID { return b.Parameter(3) },
		"bounds that cross":  func(b *dag.Builder) dag.ID { return whole(b, 1, b.Integrate(0, num(1, 2), y, dag.One)) },
		"bound on itself":    func(b *dag.Builder) dag.ID { return whole(b, 0, b.Integrate(0, num(0, 1), x, dag.One)) },
		"two free variables": func(b *dag.Builder) dag.ID { return b.Affine(x.Sub(y)) },
		"use outside the piece": func(b *dag.Builder) dag.ID {
			return b.Integrate(1, num(0, 1), num(2, 1), b.Interpolate(cell.Of(1, unit), b.Integrate(0, num(0, 1), y, dag.One)))
		},
		"huge exponent": func(b *dag.Builder) dag.ID { return b.Power(b.Constant(rat.Int(3)), 1<<30) },
		"endless nesting": func(b *dag.Builder) dag.ID {
			node := dag.One
			for v := range linear.Var(50_000) {
				node = b.Integrate(v, num(0, 1), linear.Variable(v+1), node)
			}
			return whole(b, 50_000, node)
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := dag.NewBuilder()
			root := build(b)
			if _, err := plan.New(&b.Graph, requests(root), plan.Setup{Params: 1}); err == nil {
				t.Error("got no error")
			}
		})
	}
}

func TestSharedWeightsAreNotExpanded(t *testing.T) {
	b := dag.NewBuilder()
	weight, half := b.Affine(linear.Variable(1).Sub(linear.Variable(0))), b.Constant(rat.Frac(1, 2))
	for range 3000 {
		weight = b.Product(half, b.Sum(weight, weight))
	}
	total := b.Integrate(1, num(0, 1), num(1, 1), b.Integrate(0, num(0, 1), linear.Variable(1), weight))
	got := run(t, &b.Graph, nil, total)
	encloses(t, got, []rat.Rat{rat.Frac(1, 6)})
	sharp(t, got, promised)
}

func TestCancellation(t *testing.T) {
	c := tunable(t, "path", 20)
	params, out := floats(defaults(c)), make([]wide.Ball, 1)
	p := planned(t, c.Graph, plan.Setup{Params: len(params)}, c.Total)
	gradients := [][]wide.Ball{make([]wide.Ball, len(params))}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := plan.New(c.Graph, requests(c.Total), plan.Setup{Params: len(params), Meter: limit.NewMeter(ctx)})
	for name, err := range map[string]error{
		"New":      err,
		"Run":      p.Run(ctx, params, out),
		"RunBatch": p.RunBatch(ctx, slices.Repeat([][]wide.Float{params}, 8), slices.Repeat([][]wide.Ball{out}, 8)),
		"Gradient": p.Gradient(ctx, params, out, gradients),
	} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s returned %v", name, err)
		}
	}
	check(t, p.Gradient(t.Context(), params, out, gradients))
}

func TestRunsAllocateNothing(t *testing.T) {
	c := tunable(t, "street", 12)
	params, out := floats(defaults(c)), make([]wide.Ball, 1)
	rows, outs := slices.Repeat([][]wide.Float{params}, 8), slices.Repeat([][]wide.Ball{out}, 8)
	gradients := [][]wide.Ball{make([]wide.Ball, len(params))}
	p := planned(t, c.Graph, plan.Setup{Params: len(params)}, c.Total)
	all := func() {
		check(t, errors.Join(p.Run(t.Context(), params, out), p.RunBatch(t.Context(), rows, outs), p.Gradient(t.Context(), params, out, gradients)))
	}
	// A pool may drop its scratch space at any time, and under the race detector often does.
	for range 100 {
		if testing.AllocsPerRun(1, all) == 0 {
			return
		}
	}
	t.Error("every run allocated")
}

func TestManyGoroutines(t *testing.T) {
	c := tunable(t, "street", 6)
	params := floats(defaults(c))
	want := run(t, c.Graph, defaults(c), c.Total)
	p := planned(t, c.Graph, plan.Setup{Params: len(params)}, c.Total)
	fixed := plan.Setup{Params: len(params), Fixed: params, Cache: plan.NewCache(c.Graph.Len())}
	var group sync.WaitGroup
	for range 16 {
		group.Go(func() {
			out, again := make([]wide.Ball, 1), make([]wide.Ball, 1)
			own, err := plan.New(c.Graph, requests(c.Total), fixed)
			err = errors.Join(err, p.Run(t.Context(), params, out),
				p.Gradient(t.Context(), params, again, [][]wide.Ball{make([]wide.Ball, len(params))}))
			if err != nil || out[0] != want[0] || again[0] != want[0] || !own.Coefficients(0)[0].Sub(want[0]).HoldsZero() {
				t.Errorf("got %v and %v with error %v, want %v", out, again, err, want)
			}
		})
	}
	group.Wait()
}
