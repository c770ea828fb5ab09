package quadrature

import (
	"math"

	"github.com/smic/smic/internal/dag"
)

// Rough nanoseconds, measured on dense random problems.
const (
	perOperand = 2   // at one point
	perPoint   = 5   // of an integral, beside its body
	perEdge    = 150 // to prepare it
	hopeless   = 1e13
)

// Cost estimates in nanoseconds what [Values] takes on one core for a node
// without context. It is exponential in the depth of integrals with several
// variables, and infinite where that is hopeless. It takes linear time.
func Cost(g *dag.Graph, root dag.ID) float64 { return newSurvey(g, g.Below(root)).cost }

// A survey decides which nodes are settled: computed once, as a constant or a
// fit, rather than at every point where they are used.
type survey struct {
	settled []bool // by node
	cost    float64
}

func newSurvey(g *dag.Graph, ids []dag.ID) survey {
	s := survey{settled: make([]bool, ids[len(ids)-1]+1)}
	demand, weights := make([]float64, len(s.settled)), weightCosts(g, ids)
	for i := len(ids) - 1; i >= 0; i-- {
		id, n := ids[i], g.At(ids[i])
		points := demand[id]
		s.cost += perEdge * float64(1+len(n.Args))
		switch {
		case len(n.Context) == 0:
			s.settled[id], points = true, 1
		case !n.Scoped:
			s.cost += points * weights[id]
			continue
		case isWorthFitting(n, points):
			s.cost += points * float64(n.Degree)
			s.settled[id], points = true, float64(n.Degree+1)
		}
		if n.Kind == dag.Integrate {
			points *= ruleSize(g.At(n.Body()).DegreeIn(n.Var))
			s.cost += points * perPoint
		}
		s.cost += points * perOperand * float64(len(n.Args)+len(n.Context))
		for _, arg := range n.Args {
			demand[arg] += points
		}
	}
	if !(s.cost < hopeless) {
		s.cost = math.Inf(1)
	}
	return s
}

func ruleSize(degree int32) float64 {
	if pointsFor(degree) > maxPoints {
		return math.Inf(1)
	}
	return float64(pointsFor(degree))
}

// weightCosts returns, by node, the cost of a weight at one point. A shared
// part is evaluated once, so no weight costs more than all of them.
func weightCosts(g *dag.Graph, ids []dag.ID) []float64 {
	costs, all := make([]float64, ids[len(ids)-1]+1), 0.0
	for _, id := range ids {
		if n := g.At(id); !n.Scoped && len(n.Context) > 0 {
			cost := perOperand * float64(max(len(n.Args), len(n.Context)))
			all += cost
			for _, arg := range n.Args {
				cost += costs[arg]
			}
			costs[id] = min(cost, all)
		}
	}
	return costs
}
