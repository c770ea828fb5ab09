package bernstein

import (
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// The operations of this file take a register to be a polynomial on an
// interval, and work out local coordinates exactly before rounding them.

// An End is one of the two ends of an interval.
type End bool

// The ends.
const (
	Lower End = false
	Upper End = true
)

// isTrivial reports whether every linear operation leaves r as it is.
func isTrivial(r Reg) bool { return r == Zero || r == Void }

// Reverse returns r with the ends of its interval swapped.
func (b *Builder) Reverse(r Reg) Reg {
	s := b.shape(r)
	switch {
	case s.degree == 0:
		return r
	case r >= 0 && b.ops[r].code == opReverse:
		return b.ops[r].a
	}
	return b.emit(opReverse, shape{s.degree, s.degree + 1 - s.hi, s.degree + 1 - s.lo}, r, One)
}

// Integral returns the integral of r over its interval.
func (b *Builder) Integral(r Reg, on cell.Interval) Reg {
	if isTrivial(r) {
		return r
	}
	return b.accumulate(opRise, scalar, r, gap(on.Hi, on.Lo))
}

// Antiderivative returns the integral of r between an end of its interval and a moving point.
func (b *Builder) Antiderivative(r Reg, on cell.Interval, from End) Reg {
	s := b.shape(r)
	switch {
	case isTrivial(r):
		return r
	case from == Lower:
		return b.accumulate(opRise, shape{s.degree + 1, s.lo + 1, s.degree + 2}, r, gap(on.Hi, on.Lo))
	}
	return b.accumulate(opFall, shape{s.degree + 1, 0, s.hi}, r, gap(on.Hi, on.Lo))
}

func (b *Builder) accumulate(code opcode, s shape, r Reg, width number) Reg {
	return b.with(b.emit(code, s, r, One), b.share(r, width), number{})
}

// share returns the integral of one of r's basis polynomials over an interval of the given width.
func (b *Builder) share(r Reg, width number) number {
	return width.over(number{Float: wide.Of(float64(b.shape(r).degree + 1))})
}

// Restrict returns r, which is given on an interval, on a part of it. On a single point it is a number.
func (b *Builder) Restrict(r Reg, on, part cell.Interval) Reg {
	switch {
	case b.shape(r).degree == 0:
		return r
	case part.Lo.Equal(part.Hi):
		return b.at(r, on, part.Lo)
	}
	if !part.Hi.Equal(on.Hi) {
		r = b.head(r, on.Lo, part.Hi, on.Hi)
	}
	if !part.Lo.Equal(on.Lo) {
		r = b.Reverse(b.head(b.Reverse(r), part.Hi, part.Lo, on.Lo))
	}
	return r
}

// head takes r from start to end, and returns it from start to cut.
func (b *Builder) head(r Reg, start, cut, end rat.Rat) Reg {
	s := b.shape(r)
	return b.split(opHead, shape{s.degree, s.lo, s.degree + 1}, r, start, cut, end)
}

// split emits an op whose numbers are the shares of the way from start to end that lie before and after cut.
func (b *Builder) split(code opcode, s shape, r Reg, start, cut, end rat.Rat) Reg {
	before, after := gap(cut, start), gap(end, cut)
	whole := number{before.Add(after.Float), max(before.roundings, after.roundings) + 1}
	return b.with(b.emit(code, s, r, One), before.over(whole), after.over(whole))
}

func (b *Builder) at(r Reg, on cell.Interval, x rat.Rat) Reg {
	switch {
	case x.Equal(on.Lo):
		return b.window(r, scalar, 0)
	case x.Equal(on.Hi):
		return b.window(r, scalar, b.shape(r).degree)
	}
	return b.split(opHead, scalar, r, on.Lo, x, on.Hi)
}

// window returns the polynomial of shape s whose coefficient k is r's coefficient k+offset.
func (b *Builder) window(r Reg, s shape, offset int32) Reg {
	switch from := b.shape(r); {
	case from == s && offset == 0:
		return r
	case from.hi <= s.lo+offset || s.hi+offset <= from.lo:
		return Zero
	}
	w := b.emit(opWindow, s, r, One)
	b.ops[w].index = offset
	return w
}

// Band returns the integral of r between two points, as one crosses the
// interval lower and the other crosses upper. These overlap, and r is given on their hull.
//
// The difference of two antiderivatives would cancel where the points are
// close. But its coefficients are differences of blossoms, which telescope into
// sums over two de Casteljau triangles of r itself.
func (b *Builder) Band(r Reg, lower, upper cell.Interval) Reg {
	if isTrivial(r) {
		return r
	}
	hull := lower.Hull(upper)
	first := b.sweep(b.Restrict(r, hull, lower), lower.Lo, upper.Lo, lower.Hi)
	last := b.sweep(b.Reverse(b.Restrict(r, hull, upper)), upper.Hi, lower.Hi, upper.Lo)
	return b.Add(first, b.Reverse(last))
}

func (b *Builder) sweep(r Reg, start, cut, end rat.Rat) Reg {
	s, width := b.shape(r), gap(cut, start)
	width.Float = width.Abs()
	rows := b.split(opSweep, shape{s.degree + 1, 0, s.hi}, r, start, cut, end)
	return b.Mul(rows, b.literal(scalar, b.share(r, width)))
}
