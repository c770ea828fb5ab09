package dag

import (
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
)

// A Circuit is a compiled theory. It is immutable.
//
// A node's scope is the variables that are integrated or summed at or below
// it. A Product's children have disjoint scopes and a Sum's have equal ones.
// Total and each of Queries is Zero or has every variable in its scope, and no
// context.
type Circuit struct {
	Graph  *Graph
	Theory *logic.Theory
	// Parents is the pseudo tree: each variable's parent, or linear.NoVar for a root.
	Parents []linear.Var
	// Forest records that the search ran along a primal graph without cycles,
	// so that below Total and Marginals no Integrate node has two variables in its context.
	Forest bool

	Total     ID
	Queries   []ID       // the mass of each of the theory's queries
	Marginals []Marginal // ascending by variable; some or all may be missing
	Warnings  []string
}

// A Marginal is the unnormalised density of one variable.
type Marginal struct {
	Var    linear.Var
	Pieces []Piece // ascending and disjoint; the density is 0 elsewhere
}

// A Piece is a node and the interval on which it is a variable's density. The
// node has every other variable in its scope, and no other in its context.
// A Boolean's pieces are [0, 0] for false and [1, 1] for true.
type Piece struct {
	cell.Interval
	Node ID
}

// Roots returns the nodes of every output.
func (c *Circuit) Roots() []ID {
	roots := append([]ID{c.Total}, c.Queries...)
	for _, m := range c.Marginals {
		for _, p := range m.Pieces {
			roots = append(roots, p.Node)
		}
	}
	return roots
}
