package reduce

import (
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
)

// A solid is a region of new variables whose volume depends on the theory's.
type solid struct {
	kind  solidKind
	expr  *logic.Expr
	parts []*solid
}

type solidKind uint8

const (
	segment solidKind = iota // from 0 to expr, which is piecewise affine
	product                  // of the parts
	union                    // of the parts, side by side
	either                   // the first part where expr holds, and the second elsewhere
)

// A layout writes solids as heights: the variables first, first+1, ... each
// run from 0 to their height, which may depend on those before. Alternatives
// share variables, and the shorter list is padded with heights of 1.
type layout struct {
	table *logic.Table
	done  map[placement][]*logic.Expr
	size  int
}

type placement struct {
	solid *solid
	first linear.Var
}

func newLayout(table *logic.Table) *layout {
	return &layout{table: table, done: map[placement][]*logic.Expr{}}
}

// mostHeights allows for a weight's variables being made several times over.
const mostHeights = limit.Terms / 4

func (l *layout) heights(s *solid, first linear.Var) []*logic.Expr {
	heights, ok := l.done[placement{s, first}]
	if !ok {
		heights = l.place(s, first)
		l.done[placement{s, first}] = heights
	}
	l.table.Meter.Spend(100 * (1 + len(heights)))
	if l.size += 1 + len(heights); l.size > mostHeights {
		limit.Abort(limit.Exceeded("terms in the volume for a weight", mostHeights))
	}
	return heights
}

func (l *layout) place(s *solid, first linear.Var) (heights []*logic.Expr) {
	switch s.kind {
	case segment:
		return []*logic.Expr{s.expr}
	case product:
		for _, part := range s.parts {
			heights = append(heights, l.heights(part, first+linear.Var(len(heights)))...)
		}
		return heights
	case union:
		if len(s.parts) == 1 {
			return l.heights(s.parts[0], first)
		}
		selector := l.table.Number(rat.Int(int64(len(s.parts))))
		return slices.Concat([]*logic.Expr{selector}, l.selected(s.parts, 0, first))
	default:
		return l.merge(s.expr, l.heights(s.parts[0], first), l.heights(s.parts[1], first))
	}
}

// selected places parts[i] where the selector is between offset+i and offset+i+1.
func (l *layout) selected(parts []*solid, offset int, selector linear.Var) []*logic.Expr {
	if len(parts) == 1 {
		return l.heights(parts[0], selector+1)
	}
	half := len(parts) / 2
	below := isBelow(l.table, selector, rat.Int(int64(offset+half)))
	return l.merge(below, l.selected(parts[:half], offset, selector), l.selected(parts[half:], offset+half, selector))
}

func isBelow(t *logic.Table, v linear.Var, c rat.Rat) *logic.Expr {
	return t.Atom(linear.Line(rat.One, v, c.Neg()), logic.Below)
}

func (l *layout) merge(cond *logic.Expr, then, otherwise []*logic.Expr) []*logic.Expr {
	heights := make([]*logic.Expr, max(len(then), len(otherwise)))
	for i := range heights {
		heights[i] = l.table.If(cond, padded(then, i), padded(otherwise, i), false)
	}
	return heights
}

func padded(heights []*logic.Expr, i int) *logic.Expr {
	if i < len(heights) {
		return heights[i]
	}
	return logic.One
}
