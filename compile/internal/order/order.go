// Package order chooses the order in which the search eliminates variables,
// which fixes its pseudo tree.
package order

import (
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/primal"
)

// A Policy says how to order variables. The zero value follows the primal
// graph where it is a forest, and a min-fill order elsewhere.
type Policy struct {
	Top      []linear.Var // these go above all others, root first
	Balanced bool         // the rest form a tree of logarithmic height
}

// Eliminations returns the variables of t, each after all that are below it in the pseudo tree.
func (p Policy) Eliminations(t *logic.Theory, factors []primal.Factor, meter *limit.Meter) []linear.Var {
	g := newGraph(len(t.Source.Variables), factors, meter)
	for _, v := range p.Top {
		g.pinned[v] = true
	}
	g.peelLeaves()
	if len(g.order)+len(p.Top) < len(g.pinned) {
		g.minFill(t, factors)
	}
	if p.Balanced {
		g.balance()
	}
	for _, v := range slices.Backward(p.Top) {
		g.order = append(g.order, v)
	}
	return g.order
}

// A graph is a primal graph from which variables are being eliminated.
type graph struct {
	meter      *limit.Meter
	neighbours [][]linear.Var // ascending; for an eliminated variable, its context
	pinned     []bool
	gone       []bool
	order      []linear.Var
}

// wideFactor is the most variables that a factor joins into a clique. The
// search takes a wider one apart atom by atom, so that only its atoms matter,
// and which of them are written side by side.
const wideFactor = 12

func newGraph(n int, factors []primal.Factor, meter *limit.Meter) *graph {
	g := &graph{meter: meter, neighbours: make([][]linear.Var, n), pinned: make([]bool, n), gone: make([]bool, n)}
	for _, f := range factors {
		if len(f.Vars) <= wideFactor {
			g.join(f.Vars)
			continue
		}
		previous := linear.NoVar
		for _, vars := range leaves(f.Expr) {
			if g.join(vars); previous != linear.NoVar {
				g.join([]linear.Var{previous, vars[0]})
			}
			previous = vars[len(vars)-1]
		}
	}
	g.tidy()
	return g
}

// leaves returns the variables of each Boolean, atom and affine term in e, in the order written.
func leaves(e *logic.Expr) [][]linear.Var {
	var groups [][]linear.Var
	logic.Walk(func(e *logic.Expr) bool {
		if len(e.Args) == 0 && len(e.Vars()) > 0 {
			groups = append(groups, e.Vars())
		}
		return true
	}, e)
	return groups
}

func (g *graph) join(vars []linear.Var) {
	if len(vars) > limit.ContextWidth {
		limit.Abort(limit.Exceeded("variables in a context", limit.ContextWidth))
	}
	g.meter.Spend(len(vars) * len(vars))
	for _, u := range vars {
		for _, v := range vars {
			if u != v {
				g.neighbours[u] = append(g.neighbours[u], v)
			}
		}
	}
}

func (g *graph) tidy() {
	for v, list := range g.neighbours {
		slices.Sort(list)
		g.neighbours[v] = slices.Compact(list)
	}
}

// peelLeaves eliminates the trees in the graph layer by layer. That roots a
// tree at its centre, which keeps the degrees of its polynomials lowest.
func (g *graph) peelLeaves() {
	degrees := make([]int, len(g.neighbours))
	g.order = make([]linear.Var, 0, len(degrees))
	for v, list := range g.neighbours {
		if degrees[v] = len(list); len(list) <= 1 && !g.pinned[v] {
			g.order = append(g.order, linear.Var(v))
		}
	}
	for next := 0; next < len(g.order); next++ {
		v := g.order[next]
		g.dropGone(v)
		g.gone[v] = true
		for _, u := range g.neighbours[v] {
			if degrees[u]--; degrees[u] == 1 && !g.pinned[u] {
				g.order = append(g.order, u)
			}
		}
	}
}

func (g *graph) dropGone(v linear.Var) {
	g.neighbours[v] = slices.DeleteFunc(g.neighbours[v], func(u linear.Var) bool { return g.gone[u] })
}
