package rewrite

import (
	"maps"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
)

// Evidence says something about each of some variables alone.
type Evidence struct {
	// Allowed is 1 where a variable may be. A Boolean is laid out as in package spline.
	Allowed map[linear.Var]spline.Spline
	// Point holds the observed reals, which are not in Allowed. It is nil if there are none.
	Point *Point
}

// Separate returns formula as evidence, if each of its conjuncts has one variable.
func Separate(t *logic.Table, formula *logic.Expr) (Evidence, bool) {
	conjuncts := map[linear.Var][]*logic.Expr{}
	for _, e := range t.Conjuncts(formula) {
		vars := e.Vars()
		if len(vars) != 1 {
			return Evidence{}, false
		}
		conjuncts[vars[0]] = append(conjuncts[vars[0]], e)
	}
	allowed := make(map[linear.Var]spline.Spline, len(conjuncts))
	for v, about := range conjuncts {
		allowed[v] = Solutions(t, t.And(about...))
	}
	return Evidence{Allowed: allowed}, true
}

// Solutions returns the spline that is 1 where a formula over one variable holds.
func Solutions(t *logic.Table, formula *logic.Expr) spline.Spline {
	return appendSolutions(nil, t, formula, cell.Everywhere)
}

func appendSolutions(found spline.Spline, t *logic.Table, e *logic.Expr, within cell.Interval) spline.Spline {
	switch last := len(found) - 1; {
	case e == logic.False || within.IsEmpty():
		return found
	case e == logic.True && last >= 0 && found[last].Hi.Equal(within.Lo):
		found[last].Hi = within.Hi
		return found
	case e == logic.True:
		return append(found, dag.Piece{Interval: within, Node: dag.One})
	}
	if atom, _ := e.Literal(); atom != nil && atom.Relation != logic.Equals {
		return appendSolutions(found, t, logic.True, within.Meet(spline.Where(e)))
	}
	atom := e.MedianThreshold(e.FirstAtom())
	if atom.Relation == logic.Equals {
		return appendSolutions(found, t, t.Assuming(nil, t.Not(atom)).Apply(e), within)
	}
	low := t.Literal(atom, atom.Kind == logic.KindAtom)
	for _, literal := range []*logic.Expr{low, t.Not(low)} {
		if side := within.Meet(spline.Where(literal)); !side.IsEmpty() {
			decide := func(e *logic.Expr) *logic.Expr {
				return logic.DecideIn(e, func(linear.Var) cell.Interval { return side })
			}
			found = appendSolutions(found, t, t.Assuming(decide, literal).Apply(e), side)
		}
	}
	return found
}

// Vars returns the variables that e is about.
func (e Evidence) Vars() []linear.Var {
	vars := slices.Collect(maps.Keys(e.Allowed))
	if e.Point != nil {
		vars = slices.AppendSeq(vars, maps.Keys(e.Point.Values))
	}
	return vars
}

func (e Evidence) observed(v linear.Var) (value rat.Rat, ok bool) {
	if e.Point != nil {
		value, ok = e.Point.Values[v]
	}
	return value, ok
}

// Allows reports whether the Boolean v may be truth.
func (e Evidence) Allows(v linear.Var, truth bool) bool {
	allowed, said := e.Allowed[v]
	value := spline.False
	if truth {
		value = spline.True
	}
	return !said || len(allowed.Within(value)) > 0
}

// Assign returns root under evidence on Booleans alone. It works on any circuit.
func (x *Index) Assign(b *dag.Builder, root dag.ID, e Evidence) dag.ID {
	return transform(b, root, x.reach(b, e.Vars()).touches, func(n *dag.Node, args []dag.ID) dag.ID {
		if n.Kind == dag.Indicator && !e.Allows(n.Var, n.Truth) {
			return dag.Zero
		}
		return b.Rebuild(n, args...)
	})
}

// Lookup returns the mass of evidence on one real, given that variable's density.
func Lookup(b *dag.Builder, v linear.Var, density spline.Spline, e Evidence) dag.ID {
	if value, ok := e.observed(v); ok {
		return b.Observe(v, value, e.Point.pieceOf(v, density))
	}
	return spline.Axis{Builder: b, Var: v}.Total(Clip(v, density, e))
}

// Clip returns the part of a density in which the evidence allows v to be.
func Clip(v linear.Var, density spline.Spline, e Evidence) (clipped spline.Spline) {
	allowed, said := e.Allowed[v]
	if !said {
		return density
	}
	for _, p := range allowed {
		clipped = append(clipped, density.Within(p.Interval)...)
	}
	return clipped
}
