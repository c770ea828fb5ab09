package search

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/primal"
)

// A splitter branches on atoms until a condition is decided and a weight is a
// polynomial, as far as they are relevant. R is a region of space.
type splitter[R any] struct {
	*Search
	relevant func(*logic.Expr) bool
	// holdsBooleans leaves literals of Booleans in the condition, for regions that have no place for them.
	holdsBooleans bool
	// clip returns the part of r where the literals hold, and whether there is any.
	clip func(r R, literals []*logic.Expr) (R, bool)
	// extent returns an interval that holds the values of a variable in r.
	extent func(r R, v linear.Var) cell.Interval
	// emit receives each case. What remains of its condition and of its weight's cases is not relevant.
	emit func(r R, cond, weight *logic.Expr)

	emitted int
}

// A branch is one case under way.
type branch[R any] struct {
	region       R
	cond, weight *logic.Expr
	held         []*logic.Expr // literals that are assumed, but are no part of the region
	depth        int           // the atoms that were branched on
}

func everything(*logic.Expr) bool { return true }

func (s *splitter[R]) split(b branch[R]) {
	s.Meter.Spend(500)
	if b.cond == logic.False || b.weight == logic.Zero {
		return
	}
	if units := unitsOf(b.cond); len(units) > 0 {
		s.assume(b, units, false)
		return
	}
	factors := logic.Factors(b.weight)
	i := slices.IndexFunc(factors, s.isOpen)
	switch open := s.manyOpen(factors); {
	case open != nil:
		s.splitOn(b, s.Table.Mul(open...))
	case i >= 0 && factors[i].Kind == logic.KindIf && s.isTreelike(factors[i]):
		s.splitCases(b, factors, i)
	case i >= 0 && !s.WholeSums && primal.IsWideSum(factors[i]):
		s.splitSum(b, factors, i)
	case b.cond != logic.True && s.relevant(b.cond):
		s.splitOn(b, b.cond)
	case i >= 0:
		s.splitOn(b, factors[i])
	default:
		s.finish(b)
	}
}

// isOpen reports whether a factor of the weight has cases to branch on.
func (s *splitter[R]) isOpen(factor *logic.Expr) bool { return factor.Piecewise && s.relevant(factor) }

// fewOpen is the most factors whose cases are followed one factor after another, which is cubic in them.
const fewOpen = 32

// manyOpen returns the open factors, or nil if they are few.
func (s *splitter[R]) manyOpen(factors []*logic.Expr) []*logic.Expr {
	if len(factors) > fewOpen {
		if open := slices.DeleteFunc(slices.Clone(factors), func(e *logic.Expr) bool { return !s.isOpen(e) }); len(open) > fewOpen {
			return open
		}
	}
	return nil
}

// finish emits a case. Cases pile up before they become nodes, so the same limit bounds them.
func (s *splitter[R]) finish(b branch[R]) {
	if s.emitted++; s.emitted > s.MaxNodes {
		limit.Abort(dag.TooManyNodes(s.MaxNodes))
	}
	if len(b.held) > 0 {
		b.cond = s.Table.And(append(slices.Clip(b.held), b.cond)...)
	}
	s.emit(b.region, b.cond, b.weight)
}

// unitsOf returns the conjuncts of cond that are literals.
func unitsOf(cond *logic.Expr) []*logic.Expr {
	if atom, _ := cond.Literal(); atom != nil {
		return []*logic.Expr{cond}
	}
	var units []*logic.Expr
	if cond.Kind == logic.KindAnd {
		for _, arg := range cond.Args {
			if atom, _ := arg.Literal(); atom != nil {
				units = append(units, arg)
			}
		}
	}
	return units
}

// deep is the depth of branching from which a walk that looks for a better atom pays.
const deep = 16

// splitOn branches on an atom of e.
func (s *splitter[R]) splitOn(b branch[R], e *logic.Expr) {
	atom := s.pick(e)
	if b.depth++; b.depth > deep {
		atom = e.MedianThreshold(atom)
	}
	s.assume(b, []*logic.Expr{atom}, true)
	s.assume(b, []*logic.Expr{s.Table.Not(atom)}, true)
}

// splitCases follows a decision tree from its root, which takes one case a leaf.
func (s *splitter[R]) splitCases(b branch[R], factors []*logic.Expr, i int) {
	cases := factors[i].Args
	for side, truth := range []bool{true, false} {
		factors[i] = cases[1+side]
		s.split(branch[R]{b.region, s.Table.And(b.cond, s.Table.Literal(cases[0], truth)), s.Table.Mul(factors...), b.held, b.depth})
	}
}

// splitSum takes the relevant summands apart from the others.
func (s *splitter[R]) splitSum(b branch[R], factors []*logic.Expr, i int) {
	var relevant, others []*logic.Expr
	for _, summand := range factors[i].Args {
		if s.relevant(summand) {
			relevant = append(relevant, summand)
		} else {
			others = append(others, summand)
		}
	}
	if len(others) == 0 {
		relevant, others = relevant[:1], relevant[1:]
	}
	for _, summands := range [][]*logic.Expr{relevant, others} {
		factors[i] = s.Table.Add(summands...)
		s.split(branch[R]{b.region, b.cond, s.Table.Mul(factors...), b.held, b.depth})
	}
}

// assume goes on with the case in which the literals hold. Those that were not
// chosen for a branch, and are not relevant, wait for a later step to cut cells.
func (s *splitter[R]) assume(b branch[R], literals []*logic.Expr, chosen bool) {
	cuts, recheck := make([]*logic.Expr, 0, len(literals)), chosen
	for _, literal := range literals {
		switch atom, truth := literal.Literal(); {
		case atom.Kind == logic.KindAtom && atom.Relation == logic.Equals:
			if truth {
				return // an equality has no volume
			}
		case atom.Kind == logic.KindBool && s.holdsBooleans, !chosen && !s.relevant(atom):
			b.held, recheck = append(slices.Clip(b.held), literal), true
		default:
			cuts = append(cuts, literal)
		}
	}
	region, ok := s.clip(b.region, cuts)
	if !ok {
		return
	}
	extent := func(v linear.Var) cell.Interval { return s.extent(region, v) }
	given := s.Table.Assuming(func(atom *logic.Expr) *logic.Expr { return logic.DecideIn(atom, extent) }, literals...)
	// A region rules out the other side of its cuts by itself, which spares a walk through the weight.
	if b.region, b.cond = region, given.Apply(b.cond); recheck && b.cond != logic.False {
		b.weight = given.Apply(b.weight)
	}
	s.split(b)
}
