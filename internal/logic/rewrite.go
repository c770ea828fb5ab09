package logic

import (
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// A Rewriter replaces subexpressions and simplifies what is above them.
type Rewriter struct {
	table   *Table
	replace func(*Expr) *Expr
	done    map[*Expr]*Expr
}

// Rewriter returns a rewriter that asks replace about each expression, parents
// first. Where replace returns nil, it goes on to the arguments.
func (t *Table) Rewriter(replace func(*Expr) *Expr) *Rewriter {
	return &Rewriter{table: t, replace: replace}
}

// Apply returns e rewritten.
func (r *Rewriter) Apply(e *Expr) *Expr {
	if replaced := r.replace(e); replaced != nil {
		return replaced
	}
	if len(e.Args) == 0 {
		return e
	}
	if e.Kind == KindNot {
		if arg := r.Apply(e.Args[0]); arg != e.Args[0] {
			return r.table.Not(arg)
		}
		return e
	}
	result := r.done[e]
	if result == nil {
		result = r.rebuild(e)
		if r.done == nil {
			r.done = map[*Expr]*Expr{}
		}
		r.done[e] = result
	}
	return result
}

// ApplyAll returns each of exprs rewritten.
func (r *Rewriter) ApplyAll(exprs []*Expr) []*Expr {
	rewritten := make([]*Expr, len(exprs))
	for i, e := range exprs {
		rewritten[i] = r.Apply(e)
	}
	return rewritten
}

func (r *Rewriter) rebuild(e *Expr) *Expr {
	r.table.Meter.Spend(50 * len(e.Args))
	if e.Kind == KindIf {
		// A decided condition spares the other branch.
		switch r.Apply(e.Args[0]) {
		case True:
			return r.Apply(e.Args[1])
		case False:
			return r.Apply(e.Args[2])
		}
	}
	args, changed := make([]*Expr, 0, 4), false
	for _, arg := range e.Args {
		args = append(args, r.Apply(arg))
		changed = changed || args[len(args)-1] != arg
	}
	if !changed {
		return e
	}
	rebuilt := r.table.like(e, args)
	if atom, _ := rebuilt.Literal(); atom != nil && e.Kind == KindCompare {
		return r.Apply(rebuilt) // deciding it now lets one walk resolve a whole chain of cases
	}
	return rebuilt
}

// like returns an expression like e, which may be of another table, with other arguments.
func (t *Table) like(e *Expr, args []*Expr) *Expr {
	switch e.Kind {
	case KindCompare:
		return t.Compare(args[0], e.Relation)
	case KindNot:
		return t.Not(args[0])
	case KindAnd:
		return t.And(args...)
	case KindOr:
		return t.Or(args...)
	case KindXor:
		return t.Xor(args[0], args[1])
	case KindAdd:
		return t.Add(args...)
	case KindMul:
		return t.Mul(args...)
	case KindPow:
		return t.Pow(args[0], int(e.Index))
	case KindIf:
		return t.If(args[0], args[1], args[2], e.Continuous)
	default:
		return t.intern(Expr{Kind: e.Kind, Relation: e.Relation, Var: e.Var, Index: e.Index, Form: e.Form})
	}
}

// Import returns e, which is of another extension of t's base, as an expression of t.
func (t *Table) Import(e *Expr) *Expr {
	var r *Rewriter
	copies := map[*Expr]*Expr{}
	r = t.Rewriter(func(e *Expr) *Expr {
		if e.ID < t.base.nextID {
			return e
		}
		if copies[e] == nil {
			args := make([]*Expr, len(e.Args))
			for i, arg := range e.Args {
				args[i] = r.Apply(arg)
			}
			copies[e] = t.like(e, args)
		}
		return copies[e]
	})
	return r.Apply(e)
}

// Fixer returns a rewriter that puts values in place of their real variables.
// An atom that becomes constant is decided as written.
func (t *Table) Fixer(values map[linear.Var]rat.Rat) *Rewriter {
	return t.Rewriter(func(e *Expr) *Expr {
		switch e.Kind {
		case KindAtom:
			return t.Atom(e.Form.Fix(values), e.Relation)
		case KindAffine:
			return t.Affine(e.Form.Fix(values))
		default:
			return nil
		}
	})
}
