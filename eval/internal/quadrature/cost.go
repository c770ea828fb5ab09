package quadrature

import (
	"math"

	"github.com/smic/smic/internal/dag"
)

// Rough nanoseconds, measured on dense random problems.
const (
	perOperand = 2.5 // at one point
	perPoint   = 6   // of an integral, beside its body
	perNode    = 400 // to prepare it
	hopeless   = 1e13
)

// Cost estimates in nanoseconds what [Values] takes on one core for a node
// without context. It is exponential in the depth of the nested integrals, and
// infinite where that is hopeless. It takes time linear in the graph.
func Cost(g *dag.Graph, root dag.ID) float64 { return costOf(g, g.Below(root)) }

func costOf(g *dag.Graph, ids []dag.ID) float64 {
	var total, weights float64
	atPoint := make([]float64, ids[len(ids)-1]+1)
	for _, id := range ids {
		n := g.At(id)
		own := perOperand * float64(max(len(n.Args), len(n.Context)))
		cost := own
		for _, arg := range n.Args {
			cost += atPoint[arg]
		}
		switch {
		case n.Kind == dag.Integrate:
			cost = integralCost(pointsFor(g.At(n.Body()).DegreeIn(n.Var)), cost)
		case !n.Scoped: // shared parts of a weight are evaluated once
			weights += own
			cost = min(cost, weights)
		}
		if total += perNode; len(n.Context) == 0 {
			total += cost
		} else {
			atPoint[id] = cost
		}
	}
	if total > hopeless {
		return math.Inf(1)
	}
	return total
}

func integralCost(points int, body float64) float64 {
	if points > maxPoints {
		return math.Inf(1)
	}
	return float64(points) * (perPoint + body)
}
