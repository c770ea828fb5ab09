// Package primal factors a theory: it finds the box that bounds each variable,
// and the factors whose variables the primal graph joins.
package primal

import (
	"maps"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
)

// A Factor is a weight, or a formula that counts as 1 where it holds and 0 elsewhere.
type Factor struct {
	Expr *logic.Expr
	Vars []linear.Var
}

// A Box has an interval for each variable, which for a Boolean means nothing.
type Box []cell.Interval

// NewBox returns the declared bounds of t, narrowed by the constraints that bound one variable.
func NewBox(t *logic.Theory, constraints []*logic.Expr) Box {
	box := make(Box, len(t.Source.Variables))
	for v, d := range t.Source.Variables {
		box[v] = cell.Interval{Lo: d.Lo, Hi: d.Hi}
	}
	for _, e := range constraints {
		atom, truth := e.Literal()
		if atom == nil || len(atom.Form.Terms) != 1 || atom.Relation == logic.Equals {
			continue
		}
		if i := &box[atom.Form.Terms[0].Var]; truth {
			i.Hi = rat.Min(i.Hi, atom.Form.Const.Neg())
		} else {
			i.Lo = rat.Max(i.Lo, atom.Form.Const.Neg())
		}
	}
	return box
}

// Factors returns the factors of a product of constraints and weights, without
// the atoms over one variable that the box decides but for its boundary.
func (b Box) Factors(table *logic.Table, constraints, weights []*logic.Expr) []Factor {
	inside := table.Rewriter(func(e *logic.Expr) *logic.Expr { return logic.DecideIn(e, b.Of) })
	exprs := append(table.Conjuncts(inside.ApplyAll(constraints)...), logic.Factors(inside.ApplyAll(weights)...)...)
	factors := make([]Factor, len(exprs))
	for i, e := range exprs {
		factors[i] = Factor{e, e.Vars()}
	}
	return factors
}

// Of returns the interval of v.
func (b Box) Of(v linear.Var) cell.Interval { return b[v] }

// Edges returns the edges of t's primal graph, in ascending order. Its only error is that they are too many.
func Edges(t *logic.Theory) ([][2]linear.Var, error) {
	edges := map[[2]linear.Var]bool{}
	for _, f := range NewBox(t, t.Constraints).Factors(t.Table.Extend(), t.Constraints, t.Weights) {
		for i, u := range f.Vars {
			for _, v := range f.Vars[i+1:] {
				edges[[2]linear.Var{u, v}] = true
			}
			if len(edges) > limit.PrimalEdges {
				return nil, limit.Exceeded("edges in a picture of the primal graph", limit.PrimalEdges)
			}
		}
	}
	return slices.SortedFunc(maps.Keys(edges), func(a, b [2]linear.Var) int { return slices.Compare(a[:], b[:]) }), nil
}
