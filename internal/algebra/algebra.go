// Package algebra evaluates any circuit, whatever its contexts, by computing
// each node once as a polynomial. It has three arithmetics:
//
//   - exact, with integer coefficients over a common denominator;
//   - rounded to a precision, with a rigorous bound on the error;
//   - modular, which only tells whether a value is zero.
//
// Work is reported to a [limit.Meter], and stops at the limits on a
// polynomial's terms, a number's bits and the memory that numbers take.
package algebra

import (
	"errors"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
)

// A Setup is what an evaluation needs beside the graph.
type Setup struct {
	Params    []rat.Rat
	Precision uint // in bits; 0 is exact
	Meter     *limit.Meter
}

// A Request names a node with at most one context variable, and an interval of that.
type Request struct {
	Node dag.ID
	On   cell.Interval
}

var (
	errFreeVariable = errors.New("the circuit leaves a variable free")
	errParameter    = errors.New("the circuit has a parameter without a value")
	errUnbounded    = errors.New("the circuit has a piece that is empty or unbounded")
)

// Values returns the values of nodes without context.
func Values(g *dag.Graph, roots []dag.ID, s Setup) (values []Number, err error) {
	defer limit.Catch(&err)
	p := pose(g, roots, s, 0)
	values = make([]Number, len(roots))
	if s.Precision == 0 {
		r := ring{meter: s.Meter}
		for i, f := range p.solve(roots, s.Meter, interpolationDegree) {
			values[i].Mid = r.ratio(&f.num.n, f.den)
		}
		return values, nil
	}
	requests := make([]Request, len(roots))
	for i, root := range roots {
		requests[i].Node = root
	}
	for i, m := range p.approximate(roots, BoxesBelow(g, requests, s.Meter), s) {
		values[i] = m.number()
	}
	return values, nil
}

// pose checks that no root has more than width variables in its context, and
// that every parameter has a value.
func pose(g *dag.Graph, roots []dag.ID, s Setup, width int) problem {
	for _, root := range roots {
		if len(g.At(root).Context) > width {
			limit.Abort(errFreeVariable)
		}
	}
	for _, id := range g.Below(roots...) {
		if n := g.At(id); n.Kind == dag.Parameter && (n.Index < 0 || int(n.Index) >= len(s.Params)) {
			limit.Abort(errParameter)
		}
	}
	return problem{g, s.Params}
}

// solve returns the exact polynomials of nodes, interpolating pieces up to a degree.
func (p problem) solve(nodes []dag.ID, meter *limit.Meter, maxDegree int32) []fraction {
	return walk(nodes, &exact{p, fractions{ring{meter: meter}}, maxDegree})
}
