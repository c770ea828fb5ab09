// Package cell holds convex regions of real space and decides their geometry
// exactly. Boundaries have no volume, so a region without interior is empty.
package cell

import (
	"slices"

	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// An Interval is the numbers from Lo to Hi.
type Interval struct{ Lo, Hi rat.Rat }

// Everywhere is the whole real line.
var Everywhere = Interval{rat.NegInf, rat.Inf}

// Nowhere is the empty interval that leaves a hull as it is.
var Nowhere = Interval{rat.Inf, rat.NegInf}

// IsEmpty reports whether i has no length.
func (i Interval) IsEmpty() bool { return !i.Lo.Less(i.Hi) }

// IsBounded reports whether both ends of i are finite.
func (i Interval) IsBounded() bool { return !i.Lo.IsInf() && !i.Hi.IsInf() }

// Meet returns the intersection of i and j.
func (i Interval) Meet(j Interval) Interval {
	return Interval{rat.Max(i.Lo, j.Lo), rat.Min(i.Hi, j.Hi)}
}

// Hull returns the smallest interval that holds i and j.
func (i Interval) Hull(j Interval) Interval {
	return Interval{rat.Min(i.Lo, j.Lo), rat.Max(i.Hi, j.Hi)}
}

// Holds reports whether x is in i, its ends included.
func (i Interval) Holds(x rat.Rat) bool { return !x.Less(i.Lo) && !i.Hi.Less(x) }

// Equal reports whether i and j have the same ends.
func (i Interval) Equal(j Interval) bool { return i.Lo.Equal(j.Lo) && i.Hi.Equal(j.Hi) }

// A Range confines one variable to an interval.
type Range struct {
	Var linear.Var
	Interval
}

// Hash mixes r into the hash h.
func (r Range) Hash(h uint64) uint64 { return r.Hi.Hash(r.Lo.Hash(rat.Mix(h, uint64(r.Var)))) }

// Equal reports whether r and s are the same.
func (r Range) Equal(s Range) bool { return r.Var == s.Var && r.Interval.Equal(s.Interval) }

// A Cell is the part of a box on which every cut is at most zero. Ranges
// ascend by variable, and a cut has two or more variables, all with a range.
// The zero value is all of space. A Cell is immutable.
type Cell struct {
	Ranges []Range
	Cuts   []linear.Form
}

// Of returns the cell that confines v to i.
func Of(v linear.Var, i Interval) Cell { return Cell{Ranges: []Range{{v, i}}} }

// Range returns the interval to which c confines v, if it has one.
func (c Cell) Range(v linear.Var) (Interval, bool) {
	for _, r := range c.Ranges {
		if r.Var == v {
			return r.Interval, true
		}
	}
	return Everywhere, false
}

// Equal reports whether c and d are written the same.
func (c Cell) Equal(d Cell) bool {
	return slices.EqualFunc(c.Ranges, d.Ranges, Range.Equal) && slices.EqualFunc(c.Cuts, d.Cuts, linear.Form.Equal)
}

// Hash mixes c into the hash h.
func (c Cell) Hash(h uint64) uint64 {
	for _, r := range c.Ranges {
		h = r.Hash(h)
	}
	for _, cut := range c.Cuts {
		h = cut.Hash(h)
	}
	return h
}

// Image returns the values that f takes when each variable lies in its interval.
func Image(f linear.Form, interval func(linear.Var) Interval) Interval {
	image := Interval{f.Const, f.Const}
	for _, t := range f.Terms {
		i := interval(t.Var)
		if t.Coef.Sign() < 0 {
			i.Lo, i.Hi = i.Hi, i.Lo
		}
		image = Interval{addEnd(image.Lo, t.Coef, i.Lo, rat.NegInf), addEnd(image.Hi, t.Coef, i.Hi, rat.Inf)}
	}
	return image
}

func addEnd(sum, coef, end, infinity rat.Rat) rat.Rat {
	if sum.IsInf() || end.IsInf() {
		return infinity
	}
	return sum.Add(coef.Mul(end))
}
