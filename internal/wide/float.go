// Package wide is float64 arithmetic with an exponent that does not overflow,
// and error bounds on top of it.
package wide

import (
	"cmp"
	"math"
	"math/big"
)

// Unit is the relative error of one rounded float64 operation.
const Unit = 0x1p-53

// A Float is a float64 fraction times a power of two. The zero value is 0.
// Each operation rounds once, like its float64 counterpart.
type Float struct {
	frac float64 // 0, or in ±[0.5, 1)
	exp  int
}

// New returns x·2^exp for a finite x.
func New(x float64, exp int) Float {
	bits := math.Float64bits(x)
	if biased := bits & exponentBits; biased != 0 && biased != exponentBits {
		return Float{math.Float64frombits(bits ^ biased | half<<52), exp + int(biased>>52) - half}
	}
	return unusual(x, exp)
}

const (
	exponentBits = 0x7ff << 52
	half         = 1022 // the biased exponent of 0.5
)

// unusual is New for an x that is not a normal number.
func unusual(x float64, exp int) Float {
	if x == 0 {
		return Float{}
	}
	frac, e := math.Frexp(x)
	return Float{frac, exp + e}
}

// Of returns the finite x as a Float.
func Of(x float64) Float { return New(x, 0) }

// OfInt returns n to a relative error of at most 1.01 Unit.
func OfInt(n *big.Int) Float {
	var top float64
	words := n.Bits()
	if len(words) == 0 {
		return Float{}
	}
	shift := max(n.BitLen()-64, 0)
	var bits uint64
	for i := shift / wordBits; i < len(words); i++ {
		if at := i*wordBits - shift; at < 0 {
			bits |= uint64(words[i]) >> -at
		} else {
			bits |= uint64(words[i]) << at
		}
	}
	top = float64(bits)
	return New(float64(n.Sign())*top, shift)
}

const wordBits = 32 << (^big.Word(0) >> 63)

// Parts returns frac and exp such that x = frac·2^exp, with frac 0 or in ±[0.5, 1).
func (x Float) Parts() (frac float64, exp int) { return x.frac, x.exp }

// Float64 returns the nearest float64, which may be 0 or infinite.
func (x Float) Float64() float64 { return math.Ldexp(x.frac, x.exp) }

// Big returns x exactly, if its exponent is within big.Float's range.
func (x Float) Big() *big.Float { return new(big.Float).SetMantExp(big.NewFloat(x.frac), x.exp) }

// Sign returns -1, 0 or 1.
func (x Float) Sign() int { return cmp.Compare(x.frac, 0) }

// IsZero reports whether x is 0.
func (x Float) IsZero() bool { return x.frac == 0 }

// Neg returns -x.
func (x Float) Neg() Float { return Float{0 - x.frac, x.exp} }

// Abs returns |x|.
func (x Float) Abs() Float { return Float{math.Abs(x.frac), x.exp} }

// Mul returns x·y.
func (x Float) Mul(y Float) Float { return New(x.frac*y.frac, x.exp+y.exp) }

// Times returns x·k.
func (x Float) Times(k float64) Float { return x.Mul(Of(k)) }

// Shift returns x·2^n.
func (x Float) Shift(n int) Float { return New(x.frac, x.exp+n) }

// Div returns x/y for a non-zero y.
func (x Float) Div(y Float) Float { return New(x.frac/y.frac, x.exp-y.exp) }

// Add returns x+y.
func (x Float) Add(y Float) Float {
	switch {
	case y.frac == 0:
		return x
	case x.frac == 0:
		return y
	case x.exp < y.exp:
		x, y = y, x
	}
	const negligible = 64 // bits, past which y cannot change the rounded sum
	down := math.Float64frombits(uint64(half+1-min(x.exp-y.exp, negligible)) << 52)
	return New(x.frac+y.frac*down, x.exp)
}

// Sub returns x-y.
func (x Float) Sub(y Float) Float { return x.Add(y.Neg()) }

// Cmp returns the sign of x-y.
func (x Float) Cmp(y Float) int { return x.Sub(y).Sign() }

// Exceeds reports whether |x| > |y|.
func (x Float) Exceeds(y Float) bool {
	if x.exp == y.exp || x.frac == 0 || y.frac == 0 {
		return math.Abs(x.frac) > math.Abs(y.frac)
	}
	return x.exp > y.exp
}

// Log returns the natural logarithm of a positive x.
func (x Float) Log() float64 {
	if -1000 < x.exp && x.exp < 1000 {
		return math.Log(x.Float64())
	}
	return math.Log(x.frac) + float64(x.exp)*math.Ln2
}
