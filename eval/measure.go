package eval

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

const (
	// tolerance is the largest relative error of an answer. It leaves the other
	// half of 1e-9 to rounding the answer to ten digits.
	tolerance = 5e-10
	// operandTolerance is for each side of a quotient.
	operandTolerance = 0.49 * tolerance
	// refinedTolerance is the aim of a value that float64 gave up on. More digits then cost little.
	refinedTolerance = 1e-14
)

// A gauge finds the values of a graph's nodes at one setting of the
// parameters, in the fastest arithmetic that is accurate enough. It reports
// errors with limit.Abort.
type gauge struct {
	ctx    context.Context
	model  *Model
	graph  *dag.Graph
	params *Params
	meter  *limit.Meter
	used   Arithmetic
}

func (m *Model) gauge(ctx context.Context, g *dag.Graph, params *Params) *gauge {
	return &gauge{ctx, m, g, params, limit.NewMeter(ctx), Float64}
}

// plan returns a plan with the parameters left free or fixed, or nil if there is none.
func (g *gauge) plan(requests []plan.Request, free bool) *plan.Plan {
	setup := plan.Setup{Params: len(g.params.rounded), Wide: g.loops, Meter: g.meter}
	if !free {
		setup.Fixed = g.params.rounded
	}
	if free || !g.params.changed {
		setup.Cache = g.model.cache
	}
	p, err := plan.New(g.graph, requests, setup)
	if errors.Is(err, plan.ErrUnsupported) {
		return nil
	}
	return limit.Must(p, err)
}

func requestsFor(nodes []dag.ID) []plan.Request {
	requests := make([]plan.Request, len(nodes))
	for i, node := range nodes {
		requests[i].Node = node
	}
	return requests
}

// estimate returns the values of nodes without context, however wide their errors.
func (g *gauge) estimate(nodes []dag.ID) []wide.Ball {
	values := unknowns(len(nodes))
	if p := g.plan(requestsFor(nodes), false); p != nil {
		for i := range values {
			values[i] = p.Coefficients(i)[0]
		}
	}
	return values
}

// unknown stands for a value of which nothing is known.
var unknown = wide.Ball{Rad: wide.New(1, math.MaxInt32/2)}

func unknowns(n int) []wide.Ball { return slices.Repeat([]wide.Ball{unknown}, n) }

// measure returns the values of nodes without context, each to operandTolerance.
func (g *gauge) measure(nodes ...dag.ID) []wide.Ball {
	values := g.estimate(nodes)
	g.refine(nodes, values, operandTolerance)
	return values
}

// refine replaces each value that is less accurate than accepted with a better one.
func (g *gauge) refine(nodes []dag.ID, values []wide.Ball, accepted float64) {
	var open []int
	for i, v := range values {
		if v.RelativeError() > accepted {
			open = append(open, i)
		}
	}
	if len(open) == 0 {
		return
	}
	r := refinement{gauge: g, nodes: nodes, values: values, open: open, tested: map[int]bool{}}
	for k, coefs := range g.withoutUnderflow(requestsFor(r.pick(open))) {
		values[open[k]] = coefs[0]
	}
	r.close(accepted)
	for _, precision := range g.precisions(r.pick(r.open)) {
		if r.dropZeros(); len(r.open) > 0 {
			r.evaluate(precision)
		}
	}
}

// withoutUnderflow is the last try in float64. It returns the coefficients of requests, or nil if they have loops.
func (g *gauge) withoutUnderflow(requests []plan.Request) [][]wide.Ball {
	coefs, err := plan.Balls(g.graph, requests, g.params.rounded, g.meter)
	if errors.Is(err, plan.ErrUnsupported) {
		return nil
	}
	return limit.Must(coefs, err)
}

// precisions returns the precisions to try in turn, in bits. The last is 0, for exact arithmetic.
func (g *gauge) precisions(roots []dag.ID) []uint {
	var degree int32
	for _, id := range g.graph.Below(roots...) {
		degree = max(degree, g.graph.At(id).Degree)
	}
	first := 128 + 2*uint(degree)
	return []uint{first, 4 * first, 16 * first, 0}
}

func (g *gauge) setup(precision uint) algebra.Setup {
	if g.used = g.used.atLeast(Multiprecision); precision == 0 {
		g.used = Exact
	}
	return algebra.Setup{Params: g.params.rationals(), Precision: precision, Meter: g.meter}
}

// A refinement is the values that are not accurate yet.
type refinement struct {
	*gauge
	nodes  []dag.ID
	values []wide.Ball
	open   []int
	tested map[int]bool // is known not to be zero
}

func (r *refinement) pick(indices []int) []dag.ID {
	nodes := make([]dag.ID, len(indices))
	for k, i := range indices {
		nodes[k] = r.nodes[i]
	}
	return nodes
}

// dropZeros settles the true zeros, which no precision would.
func (r *refinement) dropZeros() {
	suspects := slices.DeleteFunc(slices.Clone(r.open), func(i int) bool {
		return r.tested[i] || r.values[i] == unknown || !r.values[i].HoldsZero()
	})
	if len(suspects) == 0 {
		return
	}
	for k, zero := range limit.Must(algebra.Vanishes(r.graph, r.pick(suspects), r.setup(1))) {
		if r.tested[suspects[k]] = true; zero {
			r.values[suspects[k]] = wide.Ball{}
		}
	}
	r.open = slices.DeleteFunc(r.open, func(i int) bool { return r.values[i].IsZero() })
}

func (r *refinement) evaluate(precision uint) {
	for k, number := range limit.Must(algebra.Values(r.graph, r.pick(r.open), r.setup(precision))) {
		r.values[r.open[k]] = number.Ball()
	}
	r.close(refinedTolerance)
}

func (r *refinement) close(accepted float64) {
	r.open = slices.DeleteFunc(r.open, func(i int) bool { return r.values[i].RelativeError() <= accepted })
}
