package search

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
)

// density returns the product of all that a step has in its variable alone: the paper's PE_NODE.
func (s *Search) density(step *step) spline.Spline {
	return s.marked(step.v, s.axis(step.v).Multiply(s.unaryFactors(step)...))
}

// unaryFactors returns the step's own factors over its variable, then the messages over it.
func (s *Search) unaryFactors(step *step) []spline.Spline {
	factors := append(make([]spline.Spline, 0, 1+len(step.children)), s.ownFactor(step))
	for _, child := range step.children {
		if len(child.context) == 1 {
			factors = append(factors, child.sent.spline)
		}
	}
	return factors
}

// marked multiplies a function of a Boolean by its indicators, for evidence to switch off.
func (s *Search) marked(v linear.Var, f spline.Spline) spline.Spline {
	if !s.theory.IsBool(v) {
		return f
	}
	return s.axis(v).Multiply(f, spline.Spline{
		{Interval: spline.False, Node: s.Builder.Indicator(v, false)},
		{Interval: spline.True, Node: s.Builder.Indicator(v, true)},
	})
}

func (s *Search) ownFactor(step *step) spline.Spline {
	if step.unary == 0 && len(s.seams[step.v]) == 0 {
		return s.flat(step.v, dag.One)
	}
	var pieces []dag.Piece
	line := splitter[cell.Interval]{
		Search: s, relevant: everything, clip: clipInterval,
		extent: func(i cell.Interval, _ linear.Var) cell.Interval { return i },
		emit: func(i cell.Interval, _, weight *logic.Expr) {
			pieces = append(pieces, dag.Piece{Interval: i, Node: s.leaf(weight)})
		},
	}
	cond, weight := s.conjoin(step.factors[:step.unary])
	for _, i := range s.stretches(step.v) {
		line.split(branch[cell.Interval]{region: i, cond: cond, weight: weight})
	}
	return s.axis(step.v).Shatter(pieces)
}

func clipInterval(i cell.Interval, literals []*logic.Expr) (cell.Interval, bool) {
	for _, literal := range literals {
		i = i.Meet(spline.Where(literal))
	}
	return i, !i.IsEmpty()
}

// stretches returns the range of v, cut at its seams.
func (s *Search) stretches(v linear.Var) []cell.Interval {
	stretches, rest := make([]cell.Interval, 0, 1), s.box[v]
	for _, seam := range s.seams[v] {
		stretches = append(stretches, cell.Interval{Lo: rest.Lo, Hi: seam})
		rest.Lo = seam
	}
	return append(stretches, rest)
}

// findSeams notes where a power of a one-variable factor touches zero. On a
// piece across such a point its Bernstein coefficients alternate in sign, and
// the fast evaluator's error bound would grow with every such factor.
func (s *Search) findSeams() {
	var weights []*logic.Expr
	for _, f := range s.factors {
		if f.Expr.Degree > 1 {
			weights = append(weights, f.Expr)
		}
	}
	s.seams = map[linear.Var][]rat.Rat{}
	logic.Walk(func(e *logic.Expr) bool {
		if e.Kind == logic.KindPow && len(e.Args[0].Form.Terms) == 1 {
			v := e.Args[0].Form.Terms[0].Var
			if root := e.Args[0].Form.Solve(v).Const; s.box[v].Lo.Less(root) && root.Less(s.box[v].Hi) {
				s.seams[v] = append(s.seams[v], root)
			}
		}
		return e.Degree > 1
	}, weights...)
	for v, seams := range s.seams {
		slices.SortFunc(seams, rat.Rat.Cmp)
		s.seams[v] = slices.CompactFunc(seams, rat.Rat.Equal)
	}
}
