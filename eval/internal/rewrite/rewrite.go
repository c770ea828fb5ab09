// Package rewrite turns a question about a circuit into new nodes beside it.
// Evidence, moments and derivatives then need no code in any evaluator, and
// are exact in the exact one.
//
// Past a limit its functions call limit.Abort.
package rewrite

import (
	"math"
	"slices"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
)

// An Index rules out, in constant time, most nodes whose scope lacks a
// variable. It numbers the pseudo tree depth first, which makes the scope of
// nearly every node a run of numbers.
type Index struct {
	ranks  []int32 // by variable
	scopes []run   // by node
}

type run struct{ first, last int32 }

// NewIndex indexes c.
func NewIndex(c *dag.Circuit) *Index {
	x := &Index{ranks: depthFirstRanks(c.Parents), scopes: make([]run, c.Graph.Len())}
	for id := range x.scopes {
		n, scope := c.Graph.At(dag.ID(id)), run{math.MaxInt32, -1}
		if binds(n) {
			scope = run{x.ranks[n.Var], x.ranks[n.Var]}
		}
		for _, arg := range n.Args {
			scope = run{min(scope.first, x.scopes[arg].first), max(scope.last, x.scopes[arg].last)}
		}
		x.scopes[id] = scope
	}
	return x
}

// binds reports whether n itself adds a variable to its scope.
func binds(n *dag.Node) bool { return n.Kind == dag.Integrate || n.Kind == dag.Indicator }

func depthFirstRanks(parents []linear.Var) []int32 {
	children := make([][]linear.Var, len(parents))
	var stack []linear.Var
	for v, parent := range parents {
		if parent == linear.NoVar {
			stack = append(stack, linear.Var(v))
		} else {
			children[parent] = append(children[parent], linear.Var(v))
		}
	}
	ranks := make([]int32, len(parents))
	for rank := int32(0); len(stack) > 0; rank++ {
		v := stack[len(stack)-1]
		ranks[v], stack = rank, append(stack[:len(stack)-1], children[v]...)
	}
	return ranks
}

// A reach finds the nodes that have any of some variables in their scope.
type reach struct {
	*dag.Builder
	index *Index
	ranks []int32 // of the variables, ascending
	known map[dag.ID]bool
}

func (x *Index) reach(b *dag.Builder, vars []linear.Var) reach {
	ranks := make([]int32, len(vars))
	for i, v := range vars {
		ranks[i] = x.ranks[v]
	}
	slices.Sort(ranks)
	return reach{b, x, ranks, map[dag.ID]bool{}}
}

func (r reach) meets(scope run) bool {
	i, _ := slices.BinarySearch(r.ranks, scope.first)
	return i < len(r.ranks) && r.ranks[i] <= scope.last
}

// isOwn reports whether n itself binds one of the variables.
func (r reach) isOwn(n *dag.Node) bool {
	return binds(n) && r.meets(run{r.index.ranks[n.Var], r.index.ranks[n.Var]})
}

func (r reach) touches(id dag.ID) bool {
	n := r.At(id)
	if !n.Scoped || int(id) < len(r.index.scopes) && !r.meets(r.index.scopes[id]) {
		return false
	}
	touched, known := r.known[id]
	if !known {
		r.Meter.Spend(50)
		touched = r.isOwn(n) || slices.ContainsFunc(n.Args, r.touches)
		r.known[id] = touched
	}
	return touched
}

// transform rebuilds the nodes under root that it is asked to, children first.
// change gives the replacement of a node with its new children.
func transform(b *dag.Builder, root dag.ID, asked func(dag.ID) bool, change func(n *dag.Node, args []dag.ID) dag.ID) dag.ID {
	done := map[dag.ID]dag.ID{}
	var visit func(dag.ID) dag.ID
	visit = func(id dag.ID) dag.ID {
		if !asked(id) {
			return id
		}
		if _, ok := done[id]; !ok {
			done[id] = change(b.At(id), mapped(b.At(id).Args, visit))
		}
		return done[id]
	}
	return visit(root)
}

func mapped(ids []dag.ID, f func(dag.ID) dag.ID) []dag.ID {
	results := make([]dag.ID, len(ids))
	for i, id := range ids {
		results[i] = f(id)
	}
	return results
}
