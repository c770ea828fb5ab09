package reduce

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
)

// A sum with terms of both signs is written as squares if it is a convex
// quadratic, and otherwise in the Bernstein basis, whose members are products of
// non-negative affine factors. If the coefficients differ in sign, its box is
// cut and each part tried alone.
// All of that is exponential, so it is kept to small sums.
const (
	mostConditions = 4
	mostVariables  = 4
	mostDegree     = 12
	mostCuts       = 7 // on the way to one part
)

// An expander knows where to cut the domains of a theory's variables.
type expander struct {
	thresholds map[linear.Var][]rat.Rat // ascending; where an atom over one variable changes
}

func newExpander(t *logic.Theory) *expander {
	x := &expander{map[linear.Var][]rat.Rat{}}
	logic.Walk(func(e *logic.Expr) bool {
		if e.Kind == logic.KindAtom && len(e.Form.Terms) == 1 {
			v := e.Form.Terms[0].Var
			x.thresholds[v] = append(x.thresholds[v], e.Form.Const.Neg())
		}
		return true
	}, slices.Concat(t.Constraints, t.Weights)...)
	for _, points := range x.thresholds {
		slices.SortFunc(points, rat.Rat.Cmp)
	}
	return x
}

// cut returns a point inside r: the middle threshold, or else the midpoint.
func (x *expander) cut(r cell.Range) (at rat.Rat, ok bool) {
	inside := slices.DeleteFunc(slices.Clone(x.thresholds[r.Var]), func(c rat.Rat) bool { return !r.Lo.Less(c) || !c.Less(r.Hi) })
	switch {
	case len(inside) > 0:
		return inside[len(inside)/2], true
	case r.IsBounded():
		return r.Lo.Add(r.Hi).Div(rat.Int(2)), true
	}
	return at, false
}

// unmeasured says nothing about a term.
func unmeasured() measure { return measure{&solid{kind: product}, logic.False, logic.True} }

func (m *measurer) expand(e *logic.Expr) measure {
	switch conditions := m.conditions(e); {
	case len(conditions) > mostConditions || e.Degree > mostDegree:
		return unmeasured()
	case len(conditions) > 0:
		cond := conditions[0]
		return m.either(cond, m.measure(m.assume(e, cond, true)), m.measure(m.assume(e, cond, false)))
	case len(e.Vars()) > mostVariables:
		return unmeasured()
	case e.Degree == 2:
		if summands, ok := m.completeSquares(e); ok {
			if result := m.termwise(summands); result.unknown == logic.False {
				return result
			}
		}
	}
	var box []cell.Range
	for _, v := range e.Vars() {
		box = append(box, cell.Range{Var: v, Interval: domain(m.prover.theory, v)})
	}
	return m.expandOn(e, box, 0)
}

// conditions returns those of the Ifs in e, or else too many of them.
func (m *measurer) conditions(e *logic.Expr) (conditions []*logic.Expr) {
	logic.Walk(func(e *logic.Expr) bool {
		m.Meter.Spend(100)
		if e.Kind == logic.KindIf && !slices.Contains(conditions, e.Args[0]) {
			conditions = append(conditions, e.Args[0])
		}
		return e.Kind > logic.KindAffine && e.Piecewise && len(conditions) <= mostConditions
	}, e)
	return conditions
}

func (m *measurer) assume(e, cond *logic.Expr, truth bool) *logic.Expr {
	return m.Rewriter(func(e *logic.Expr) *logic.Expr {
		if e == cond {
			return logic.Truth(truth)
		}
		return nil
	}).Apply(e)
}

func (m *measurer) expandOn(e *logic.Expr, box []cell.Range, cuts int) measure {
	axis := slices.IndexFunc(box, func(r cell.Range) bool { return !r.IsBounded() })
	if axis < 0 {
		if result, ok := m.inBernsteinBasis(e, box); ok {
			return result
		}
		axis = cuts % len(box)
		cuts++
	}
	at, ok := m.expander.cut(box[axis])
	if !ok || cuts > mostCuts {
		return unmeasured()
	}
	lower, upper := slices.Clone(box), slices.Clone(box)
	lower[axis].Hi, upper[axis].Lo = at, at
	below := isBelow(m.Table, box[axis].Var, at)
	return m.either(below, m.expandWithin(e, lower, cuts), m.expandWithin(e, upper, cuts))
}

// expandWithin is expandOn, except that it spends nothing on a box without weight.
func (m *measurer) expandWithin(e *logic.Expr, box []cell.Range, cuts int) measure {
	var sides []*logic.Expr
	for _, r := range box {
		if !r.Lo.IsInf() {
			sides = append(sides, m.Not(isBelow(m.Table, r.Var, r.Lo)))
		}
		if !r.Hi.IsInf() {
			sides = append(sides, isBelow(m.Table, r.Var, r.Hi))
		}
	}
	if m.prover.never(m.And(sides...)) {
		return m.segment(logic.Zero)
	}
	return m.expandOn(e, box, cuts)
}
