// Package logic holds formulas and weights in the normal form that the search
// and the evaluator of evidence work on.
package logic

import (
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// A Kind says what an expression computes, and which of its fields are set.
type Kind uint8

// The kinds of expression: formulas, then real terms.
const (
	KindTruth   Kind = iota // True or False
	KindBool                // the Boolean Var
	KindAtom                // Form, whose first coefficient is 1, in Relation to zero
	KindCompare             // Args[0], which is piecewise affine, in Relation to zero
	KindNot
	KindAnd
	KindOr
	KindXor // of two Args

	KindAffine // Form, which may be constant
	KindParam  // the parameter Index
	KindAdd
	KindMul
	KindPow // Args[0] to the power Index
	KindIf  // Args are the condition and the two branches
)

// A Relation compares a term with zero.
type Relation uint8

// The relations.
const (
	Below Relation = iota
	AtMost
	Equals
)

// Holds reports whether a number with the given sign is in relation r to zero.
func (r Relation) Holds(sign int) bool { return sign < 0 && r != Equals || sign == 0 && r != Below }

// An Expr is an immutable formula or real term. Within one [Table], equal
// expressions are one pointer.
type Expr struct {
	Kind       Kind
	Relation   Relation
	Continuous bool // an If whose branches agree where its condition changes
	Var        linear.Var
	Index      int32
	Form       linear.Form
	Args       []*Expr

	// The table derives the rest.

	ID          int32 // ascends in order of creation
	Degree      int32 // bounds the degree in the reals
	ParamDegree int32 // bounds the degree in the parameters
	Piecewise   bool  // a real term with an If in it
	many        bool  // there are more variables than vars would hold
	vars        []linear.Var
}

// The constants that all tables share.
var (
	False = &Expr{Kind: KindTruth}
	True  = &Expr{Kind: KindTruth, ID: 1}
	Zero  = &Expr{Kind: KindAffine, ID: 2}
	One   = &Expr{Kind: KindAffine, ID: 3, Form: linear.Constant(rat.One)}
)

// Truth returns True or False.
func Truth(holds bool) *Expr {
	if holds {
		return True
	}
	return False
}

// IsFormula reports whether e is a formula, and not a real term.
func (e *Expr) IsFormula() bool { return e.Kind < KindAffine }

// IsConstant reports whether e is a number.
func (e *Expr) IsConstant() bool { return e.Kind == KindAffine && e.Form.IsConstant() }

func (e *Expr) derive() {
	var degree, paramDegree int64
	for _, arg := range e.Args {
		e.Piecewise = e.Piecewise || arg.Piecewise
		switch e.Kind {
		case KindMul:
			degree, paramDegree = degree+int64(arg.Degree), paramDegree+int64(arg.ParamDegree)
		case KindPow:
			degree, paramDegree = int64(e.Index)*int64(arg.Degree), int64(e.Index)*int64(arg.ParamDegree)
		case KindAdd, KindIf:
			degree, paramDegree = max(degree, int64(arg.Degree)), max(paramDegree, int64(arg.ParamDegree))
		default:
		}
	}
	switch e.Kind {
	case KindAffine:
		degree = int64(min(len(e.Form.Terms), 1))
	case KindParam:
		paramDegree = 1
	case KindIf:
		e.Piecewise = true
	default:
	}
	e.Degree, e.ParamDegree = int32(min(degree, limit.Degree+1)), int32(min(paramDegree, limit.Degree+1))
	e.deriveVars()
}

// Walk calls visit once on each expression under roots, parents first, and
// skips the arguments of one for which visit returns false.
func Walk(visit func(*Expr) bool, roots ...*Expr) {
	seen := map[*Expr]bool{}
	var walk func([]*Expr)
	walk = func(exprs []*Expr) {
		for _, e := range exprs {
			if !seen[e] {
				if seen[e] = true; visit(e) {
					walk(e.Args)
				}
			}
		}
	}
	walk(roots)
}
