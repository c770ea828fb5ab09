package logic

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
)

// Assuming returns a rewriter that takes the literals to be true, but for
// boundaries. It asks decide, which may be nil, about the atoms that are left.
func (t *Table) Assuming(decide func(atom *Expr) *Expr, literals ...*Expr) *Rewriter {
	known := literalsByID(literals)
	return t.Rewriter(func(e *Expr) *Expr {
		switch {
		case !e.HasAtom():
			return e
		case e.Kind != KindAtom && e.Kind != KindBool:
			return nil
		}
		if i, found := slices.BinarySearchFunc(known, e, func(literal, e *Expr) int { return byID(atomOf(literal), e) }); found {
			return Truth(known[i] == e)
		}
		if len(known) == 1 && decidesAlike(known[0], e) {
			return Truth(known[0].Kind == KindAtom)
		}
		if decide != nil && e.Kind == KindAtom {
			return decide(e)
		}
		return nil
	})
}

func literalsByID(literals []*Expr) []*Expr {
	if len(literals) > 1 {
		literals = slices.Clone(literals)
		slices.SortFunc(literals, func(a, b *Expr) int { return byID(atomOf(a), atomOf(b)) })
	}
	return literals
}

func atomOf(literal *Expr) *Expr {
	atom, _ := literal.Literal()
	return atom
}

// decidesAlike reports whether a literal gives a parallel atom the truth value
// that it gives its own, but for boundaries.
func decidesAlike(literal, atom *Expr) bool {
	own, truth := literal.Literal()
	if !areParallel(own, atom) {
		return false
	}
	order := atom.Form.Const.Cmp(own.Form.Const)
	return order == 0 || truth == (order < 0)
}

// DecideIn returns True or False if an atom over one variable is so throughout
// the inside of that variable's interval, and else nil.
func DecideIn(atom *Expr, interval func(linear.Var) cell.Interval) *Expr {
	if !atom.IsInequality() || len(atom.Form.Terms) != 1 {
		return nil
	}
	switch i, threshold := interval(atom.Form.Terms[0].Var), atom.Form.Const.Neg(); {
	case !threshold.Less(i.Hi):
		return True
	case !i.Lo.Less(threshold):
		return False
	}
	return nil
}

// MedianThreshold returns the middle one of e's inequalities that are parallel
// to its atom, or else that atom. Each branch on it decides half of the others,
// whereas taking them in order would rewrite e once for each.
func (e *Expr) MedianThreshold(atom *Expr) *Expr {
	if !atom.IsInequality() {
		return atom
	}
	var thresholds []*Expr
	Walk(func(e *Expr) bool {
		if areParallel(e, atom) {
			thresholds = append(thresholds, e)
		}
		return e.HasAtom()
	}, e)
	slices.SortStableFunc(thresholds, func(a, b *Expr) int { return a.Form.Const.Cmp(b.Form.Const) })
	return thresholds[len(thresholds)/2]
}

// areParallel reports whether a and b are inequalities whose forms differ at most by a constant.
func areParallel(a, b *Expr) bool {
	return a.IsInequality() && b.IsInequality() && linear.Form{Terms: a.Form.Terms}.Equal(linear.Form{Terms: b.Form.Terms})
}
