package logic

import (
	"slices"

	"github.com/smic/smic/internal/linear"
)

// Bool returns the Boolean variable v.
func (t *Table) Bool(v linear.Var) *Expr { return t.intern(Expr{Kind: KindBool, Var: v}) }

// Atom returns the formula that f is in relation r to zero.
func (t *Table) Atom(f linear.Form, r Relation) *Expr {
	if f.IsConstant() {
		return Truth(r.Holds(f.Const.Sign()))
	}
	lead := f.Terms[0].Coef
	f = f.Scale(lead.Inv())
	if lead.Sign() > 0 || r == Equals {
		return t.intern(Expr{Kind: KindAtom, Form: f, Relation: r})
	}
	opposite := Below
	if r == Below {
		opposite = AtMost
	}
	return t.Not(t.intern(Expr{Kind: KindAtom, Form: f, Relation: opposite}))
}

// Compare returns the formula that e, of degree at most 1 and free of
// parameters, is in relation r to zero.
func (t *Table) Compare(e *Expr, r Relation) *Expr {
	if e.Kind == KindAffine {
		return t.Atom(e.Form, r)
	}
	return t.intern(Expr{Kind: KindCompare, Relation: r, Args: []*Expr{e}})
}

// Not returns the negation of e.
func (t *Table) Not(e *Expr) *Expr {
	switch e.Kind {
	case KindTruth:
		return Truth(e == False)
	case KindNot:
		return e.Args[0]
	default:
		return t.intern(Expr{Kind: KindNot, Args: []*Expr{e}})
	}
}

// Literal returns e or its negation.
func (t *Table) Literal(e *Expr, truth bool) *Expr {
	if truth {
		return e
	}
	return t.Not(e)
}

// And returns the conjunction of args.
func (t *Table) And(args ...*Expr) *Expr { return t.junction(KindAnd, True, False, args) }

// Or returns the disjunction of args.
func (t *Table) Or(args ...*Expr) *Expr { return t.junction(KindOr, False, True, args) }

// mostInlined bounds the arguments that an operation takes over from a nested
// one of its kind, so that a long chain of them is not quadratic.
const mostInlined = 256

func (t *Table) junction(kind Kind, neutral, absorbing *Expr, args []*Expr) *Expr {
	var buffer [8]*Expr
	flat := buffer[:0]
	for _, arg := range args {
		switch {
		case arg == absorbing:
			return absorbing
		case arg.Kind == kind && len(arg.Args) <= mostInlined:
			flat = append(flat, arg.Args...)
		case arg != neutral:
			flat = append(flat, arg)
		}
	}
	slices.SortFunc(flat, byID)
	flat = slices.Compact(flat)
	for _, arg := range flat {
		if arg.Kind == KindNot {
			if _, clash := slices.BinarySearchFunc(flat, arg.Args[0], byID); clash {
				return absorbing
			}
		}
	}
	return t.gather(kind, neutral, flat)
}

// gather returns the operation kind on sorted args, which it does not keep.
func (t *Table) gather(kind Kind, neutral *Expr, args []*Expr) *Expr {
	switch len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	return t.intern(Expr{Kind: kind, Args: append([]*Expr(nil), args...)})
}

func byID(a, b *Expr) int { return int(a.ID - b.ID) }

// Xor returns the formula that exactly one of a and b holds.
func (t *Table) Xor(a, b *Expr) *Expr {
	if a.ID > b.ID {
		a, b = b, a
	}
	switch {
	case a.Kind == KindTruth:
		return t.Literal(b, a == False)
	case a == b:
		return False
	case a.Kind == KindNot:
		return t.Not(t.Xor(a.Args[0], b))
	case b.Kind == KindNot:
		return t.Not(t.Xor(a, b.Args[0]))
	}
	return t.intern(Expr{Kind: KindXor, Args: []*Expr{a, b}})
}

// Conjuncts returns the top-level conjuncts of formulas, each once.
func (t *Table) Conjuncts(formulas ...*Expr) []*Expr {
	var conjuncts []*Expr
	var visit func(*Expr)
	seen := map[*Expr]bool{}
	visit = func(e *Expr) {
		if seen[e] || e == True {
			return
		}
		seen[e] = true
		switch {
		case e.Kind == KindAnd:
			for _, arg := range e.Args {
				visit(arg)
			}
		case e.Kind == KindNot && e.Args[0].Kind == KindOr:
			for _, arg := range e.Args[0].Args {
				visit(t.Not(arg))
			}
		default:
			conjuncts = append(conjuncts, e)
		}
	}
	for _, e := range formulas {
		visit(e)
	}
	return conjuncts
}

// Literal returns the Boolean or atom that e affirms or denies, or nil if e is no literal.
func (e *Expr) Literal() (atom *Expr, truth bool) {
	if truth = e.Kind != KindNot; !truth {
		e = e.Args[0]
	}
	if e.Kind != KindBool && e.Kind != KindAtom {
		return nil, false
	}
	return e, truth
}

// IsInequality reports whether e is an atom other than an equality.
func (e *Expr) IsInequality() bool { return e.Kind == KindAtom && e.Relation != Equals }

// HasAtom reports whether e, which is not True or False, has a Boolean or an atom in it.
func (e *Expr) HasAtom() bool { return e.IsFormula() || e.Piecewise }

// FirstAtom returns the outermost Boolean or atom of an e that has one.
func (e *Expr) FirstAtom() *Expr {
	if i := slices.IndexFunc(e.Args, (*Expr).HasAtom); i >= 0 {
		return e.Args[i].FirstAtom()
	}
	return e
}
