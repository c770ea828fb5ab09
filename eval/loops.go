package eval

import (
	"time"

	"github.com/smic/smic/eval/internal/quadrature"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

const (
	// loopTolerance leaves room for the errors of the nodes above.
	loopTolerance = operandTolerance / 8
	// brief is the time in nanoseconds that is not worth saving. Up to it, float64
	// is preferred to multiprecision, and every loop is refined just in case.
	brief = float64(20 * time.Millisecond)
)

// loops values nodes that Bernstein form on intervals cannot.
func (g *gauge) loops(nodes []dag.ID) (_ []wide.Ball, err error) {
	defer limit.Catch(&err)
	values, slowly := unknowns(len(nodes)), algebraCost(g.graph, nodes)
	b := dag.Extend(g.graph)
	if all := b.Sum(nodes...); quadrature.Cost(&b.Graph, all) <= brief+slowly {
		found, ok, err := quadrature.Values(g.ctx, g.graph, nodes, g.params.rounded)
		if err != nil {
			return nil, err
		}
		if ok {
			values = found
		}
	}
	// Most pieces of a dense theory are slivers: vague, but too small to matter in
	// their sum. If one does matter, the answer comes out vague and is refined itself.
	if slowly < brief || sizeOf(values).RelativeError() > operandTolerance {
		g.refine(nodes, values, loopTolerance)
	}
	return values, nil
}

// sizeOf returns the sum of the magnitudes of values.
func sizeOf(values []wide.Ball) (sum wide.Ball) {
	for _, v := range values {
		sum = sum.Add(wide.Ball{Mid: v.Mid.Abs(), Rad: v.Rad})
	}
	return sum
}

// algebraCost estimates in nanoseconds what multiprecision takes.
func algebraCost(g *dag.Graph, roots []dag.ID) (cost float64) {
	const perTerm = 800
	for _, id := range g.Below(roots...) {
		if n := g.At(id); n.Kind == dag.Integrate {
			body, terms := g.At(n.Body()), 1.0
			for i := range body.Context {
				terms *= float64(int(body.Degree)+i+1) / float64(i+1)
			}
			cost += perTerm * terms * float64(1+body.DegreeIn(n.Var))
		}
	}
	return cost
}
