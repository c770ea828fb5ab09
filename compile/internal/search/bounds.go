package search

import (
	"errors"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/polytope"
)

// ErrUnbounded reports a region without a finite volume.
var ErrUnbounded = errors.New("the region is unbounded")

// An extent records one use of an integral over a variable whose range is not known yet.
type extent struct {
	v      linear.Var
	column polytope.Column
}

// integral returns the integral of body over x in a column.
func (s *Search) integral(x linear.Var, column polytope.Column, body dag.ID) dag.ID {
	// An unbounded column has the bounds 0 and 0, which no other has. It is an
	// error only if the rest of the theory leaves it in the total.
	node := s.Builder.Integrate(x, column.Lo, column.Hi, body)
	if !s.box[x].IsBounded() {
		s.extents[node] = append(s.extents[node], extent{x, column})
	}
	return node
}

// closeBox gives a range to each variable that only other variables or a weight
// bound, since every piece of a circuit needs one. It searches once to find them.
func (s *Search) closeBox() {
	if !slices.ContainsFunc(s.tree.order, func(v linear.Var) bool { return !s.box[v].IsBounded() }) {
		return
	}
	s.extents = map[dag.ID][]extent{}
	columns := make([][]polytope.Column, len(s.box))
	total := s.Integral(logic.True, logic.One)
	for _, node := range s.Builder.Below(total) {
		for _, e := range s.extents[node] {
			columns[e.v] = append(columns[e.v], e.column)
		}
	}
	for _, v := range slices.Backward(s.tree.order) {
		if !s.box[v].IsBounded() {
			s.box[v] = s.hull(v, columns[v])
		}
	}
	s.extents = nil
	s.reset()
}

// hull returns an interval that holds v in all its columns, once its ancestors have theirs.
func (s *Search) hull(v linear.Var, columns []polytope.Column) cell.Interval {
	hull := cell.Nowhere
	for _, c := range columns {
		if c.Unbounded {
			limit.Abort(s.theory.Source.Variables[v].Pos.Errorf(
				"%w in %q: declare its range, or bound it by an assertion", ErrUnbounded, s.theory.Name(v)))
		}
		base := func(u linear.Var) cell.Interval { return s.space.Range(c.Base, u).Meet(s.box[u]) }
		hull = hull.Hull(cell.Interval{Lo: cell.Image(c.Lo, base).Lo, Hi: cell.Image(c.Hi, base).Hi})
	}
	if len(columns) == 0 {
		return cell.Interval{}
	}
	return hull.Meet(s.box[v])
}
