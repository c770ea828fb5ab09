// Package logic holds formulas and weights in the normal form that the search
// and the evaluator of evidence work on.
package logic

import (
	"maps"
	"slices"

	"github.com/smic/smic/internal/hashset"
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

// A Table makes expressions, simplified and each distinct one once. Past a
// limit its methods call limit.Abort.
type Table struct {
	Meter *limit.Meter

	base   *Table
	known  hashset.Set[*Expr]
	nextID int32
	size   int
}

// NewTable returns an empty table.
func NewTable() *Table { return &Table{nextID: One.ID + 1} }

// Extend returns a table that knows the expressions of t, and adds to them
// without changing t, which must not grow any more.
func (t *Table) Extend() *Table { return &Table{base: t, nextID: t.nextID} }

// Size returns how much of limit.Terms the table has used.
func (t *Table) Size() int { return t.size }

func (t *Table) intern(e Expr) *Expr {
	h := e.hash()
	for table := t; table != nil; table = table.base {
		if old, found := table.known.Find(h, e.isLike); found {
			return old
		}
	}
	made := new(Expr) // and not &e, which would allocate for an old expression too
	*made = e
	made.ID = t.nextID
	made.derive()
	t.charge(made)
	t.nextID++
	t.known.Add(h, made)
	return made
}

func (e *Expr) hash() uint64 {
	h := rat.Mix(uint64(e.Kind)<<8|uint64(e.Relation), uint64(e.Var)<<32|uint64(e.Index))
	for _, arg := range e.Args {
		h = rat.Mix(h, uint64(arg.ID))
	}
	return e.Form.Hash(h)
}

func (e *Expr) isLike(other *Expr) bool {
	return e.Kind == other.Kind && e.Relation == other.Relation && e.Continuous == other.Continuous &&
		e.Var == other.Var && e.Index == other.Index && slices.Equal(e.Args, other.Args) && e.Form.Equal(other.Form)
}

// charge counts e against the limits.
func (t *Table) charge(e *Expr) {
	bits := e.Form.Const.BitLen()
	for _, term := range e.Form.Terms {
		bits = max(bits, term.Coef.BitLen())
	}
	size := 1 + len(e.Args)/8 + (1+len(e.Form.Terms))*(bits/512) + len(e.Form.Terms)/2
	t.Meter.Spend(200 * size)
	switch t.size += size; {
	case t.size > limit.Terms:
		limit.Abort(limit.Exceeded("terms", limit.Terms))
	case bits > limit.NumberBits:
		limit.Abort(errNumberSize)
	case e.Degree > limit.Degree || e.ParamDegree > limit.Degree:
		limit.Abort(errDegree)
	}
}

var (
	errNumberSize = limit.Exceeded("bits in a number", limit.NumberBits)
	errDegree     = limit.Exceeded("for the degree of a polynomial", limit.Degree)
)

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

// mostVars bounds the variables listed in each expression. Listing all would
// take memory quadratic in the depth of a theory.
const mostVars = 64

func (e *Expr) deriveVars() {
	if len(e.Args) == 1 {
		e.vars, e.many = e.Args[0].vars, e.Args[0].many
		return
	}
	var buffer [16]linear.Var
	vars := e.appendOwnVars(buffer[:0])
	for _, arg := range e.Args {
		if e.many = arg.many; e.many {
			return
		}
		vars = append(vars, arg.vars...)
	}
	slices.Sort(vars)
	vars = slices.Compact(vars)
	if e.many = len(vars) > mostVars; !e.many {
		e.vars = append(e.vars, vars...)
	}
}

func (e *Expr) appendOwnVars(vars []linear.Var) []linear.Var {
	if e.Kind == KindBool {
		return append(vars, e.Var)
	}
	for _, t := range e.Form.Terms {
		vars = append(vars, t.Var)
	}
	return vars
}

// Vars returns the variables of e in ascending order. The caller must not change them.
func (e *Expr) Vars() []linear.Var {
	if !e.many {
		return e.vars
	}
	found := map[linear.Var]bool{}
	Walk(func(e *Expr) bool {
		for _, v := range e.appendOwnVars(slices.Clip(e.vars)) {
			found[v] = true
		}
		return e.many
	}, e)
	return slices.Sorted(maps.Keys(found))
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

// A Finder tells which expressions have one variable in them.
type Finder struct {
	Var  linear.Var
	memo map[*Expr]bool
}

// In reports whether e has the variable in it.
func (f *Finder) In(e *Expr) bool {
	if !e.many {
		return slices.Contains(e.vars, f.Var)
	}
	found, known := f.memo[e]
	if !known {
		found = !e.Form.Coef(f.Var).IsZero() || slices.ContainsFunc(e.Args, f.In)
		if f.memo == nil {
			f.memo = map[*Expr]bool{}
		}
		f.memo[e] = found
	}
	return found
}
