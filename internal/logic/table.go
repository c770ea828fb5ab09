package logic

import (
	"slices"

	"github.com/smic/smic/internal/hashset"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
)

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
