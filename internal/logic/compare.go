package logic

import (
	"errors"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// inequality lowers a comparison, given its sides. A min or max there is compared
// operand by operand, so that max(a, b) < c is two conjuncts and does not join a to b.
func (l *Lowerer) inequality(term *syntax.Term, left, right *Expr, r Relation) *Expr {
	return l.byOperand(term.Args[0], left, syntax.Max, func(a *Expr) *Expr {
		return l.byOperand(term.Args[1], right, syntax.Min, func(b *Expr) *Expr {
			l.at = term.Pos
			return l.compare("a comparison", a, b, r)
		})
	})
}

// byOperand returns the formula that holds for a side. If that is the extreme
// named all, every operand must pass, and if it is the other extreme, any.
func (l *Lowerer) byOperand(side *syntax.Term, lowered *Expr, all syntax.Op, holds func(*Expr) *Expr) *Expr {
	if side.Op != syntax.Min && side.Op != syntax.Max {
		return holds(lowered)
	}
	var parts []*Expr
	for _, operand := range operandsOf(side) {
		part := holds(l.lower(operand))
		l.spend(part)
		parts = append(parts, part)
	}
	if side.Op == all {
		return l.table.And(parts...)
	}
	return l.table.Or(parts...)
}

// operandsOf returns the operands of term, with those of the same operation nested in it in their place.
func operandsOf(term *syntax.Term) (operands []*syntax.Term) {
	seen := map[*syntax.Term]bool{}
	for pending := []*syntax.Term{term}; len(pending) > 0; pending = pending[1:] {
		for _, arg := range pending[0].Args {
			switch {
			case seen[arg]:
			case arg.Op == term.Op:
				pending = append(pending, arg)
			default:
				operands = append(operands, arg)
			}
			seen[arg] = true
		}
	}
	return operands
}

// extreme returns the least of args for Min, and the greatest for Max and Abs.
func (l *Lowerer) extreme(op syntax.Op, args []*Expr) *Expr {
	if len(args) == 1 {
		return args[0]
	}
	a, b := l.extreme(op, args[:len(args)/2]), l.extreme(op, args[len(args)/2:])
	below := l.compare("an operand of "+op.String(), a, b, Below)
	if op == syntax.Min {
		return l.table.If(below, a, b, true)
	}
	return l.table.If(below, b, a, true)
}

func (l *Lowerer) compare(what string, a, b *Expr, r Relation) *Expr {
	if a.Kind == KindAffine && b.Kind == KindAffine {
		return l.table.Atom(a.Form.Sub(b.Form), r)
	}
	gap := l.table.Sub(a, b)
	if gap.ParamDegree > 0 {
		name := l.theory.Source.Parameters[firstParam(gap)].Name
		limit.Abort(errors.New("the parameter " + name + " is in " + what + ": parameters may only scale weights"))
	}
	if gap.Degree > 1 {
		limit.Abort(errors.New(what + " must be linear, and this one multiplies variables"))
	}
	return l.table.Compare(gap, r)
}

func firstParam(e *Expr) int32 {
	for _, arg := range e.Args {
		if arg.ParamDegree > 0 {
			return firstParam(arg)
		}
	}
	return e.Index
}
