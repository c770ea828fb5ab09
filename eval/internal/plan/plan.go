// Package plan turns nodes of a circuit into a float64 program over Bernstein
// polynomials. It handles what has one context variable at most, which in a
// forest is everything, and passes loops on to the caller. Planning takes time
// in proportion to the nodes that it visits, whatever the size of the graph.
package plan

import (
	"errors"
	"fmt"

	"github.com/smic/smic/eval/internal/bernstein"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

// ErrUnsupported reports a request that needs another engine: a loop that
// depends on a parameter that is not fixed, or a polynomial above a loop.
var ErrUnsupported = errors.New("the circuit cannot be evaluated in Bernstein form")

// A Request asks for a node. On matters only if the node has a context variable.
type Request struct {
	Node dag.ID
	On   cell.Interval
}

// A Setup says how to plan.
type Setup struct {
	// Params is the number of parameters.
	Params int
	// Fixed, if not nil, makes the parameters constants, each within
	// rat.Roundings roundings of its true value. Then every request is folded.
	Fixed []wide.Float
	// Cache is optional.
	Cache *Cache
	// Wide values the lowest context-free nodes above loops, in one call. It is
	// asked about a Parametric node only if Fixed is set. It is optional.
	Wide  func(ids []dag.ID) ([]wide.Ball, error)
	Meter *limit.Meter
}

// A Plan computes its requests with rigorous error bounds. What depends on no
// parameter is folded: computed once, by [New]. A Plan is safe for concurrent use.
//
// Run, RunBatch and Gradient are for requests without context.
type Plan struct{ *bernstein.Program }

// New plans the requests.
func New(g *dag.Graph, requests []Request, s Setup) (_ *Plan, err error) {
	defer limit.Catch(&err)
	p := newPlanner(g, s)
	defer p.release()
	if err := p.record(requests); err != nil {
		return nil, err
	}
	kept := p.chooseCached()
	program := p.Build(s.Meter)
	p.fillCache(kept)
	return &Plan{program}, nil
}

// Balls returns the Bernstein coefficients of requests without loops, at fixed
// parameters. It is far slower than a plan, but loses nothing to underflow.
func Balls(g *dag.Graph, requests []Request, params []wide.Float, meter *limit.Meter) (_ [][]wide.Ball, err error) {
	defer limit.Catch(&err)
	p := newPlanner(g, Setup{Params: len(params), Fixed: params, Meter: meter})
	defer p.release()
	if err := p.record(requests); err != nil {
		return nil, err
	}
	return p.Balls(meter), nil
}

// record emits the operations of the requests.
func (p *planner) record(requests []Request) error {
	for _, id := range p.anchorsBelow(requests) {
		p.planAnchor(id)
	}
	outputs := make([]bernstein.Reg, len(requests))
	for i, r := range requests {
		if outputs[i] = p.request(r); outputs[i] == bernstein.Void {
			return fmt.Errorf("node %d: %w", r.Node, ErrUnsupported)
		}
	}
	p.Finish(outputs)
	return p.supplyLoops()
}

// Coefficients returns the Bernstein coefficients of a folded request, on its interval.
func (p *Plan) Coefficients(request int) []wide.Ball { return p.Value(request).Coefficients() }

func (p *planner) request(r Request) bernstein.Reg {
	switch context := p.graph.At(r.Node).Context; {
	case len(context) == 0:
		return p.value(r.Node, cell.Interval{})
	case len(context) > 1 || !r.On.IsBounded() || r.On.Hi.Less(r.On.Lo):
		return bernstein.Void
	}
	return p.value(r.Node, r.On)
}

// supplyLoops asks for the values of the loops that the outputs need.
func (p *planner) supplyLoops() error {
	var ids []dag.ID
	for _, id := range p.loops {
		if p.Computes(p.note(id).own) {
			ids = append(ids, id)
		}
	}
	if len(ids) == 0 {
		return nil
	}
	values, err := p.Wide(ids)
	if err != nil {
		return err
	}
	for i, id := range ids {
		p.Supply(p.note(id).own, values[i])
	}
	return nil
}
