// Package rat is exact rational arithmetic that stays in machine words until
// a value outgrows them.
package rat

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"

	"github.com/smic/smic/internal/wide"
)

// A Rat is an immutable rational in lowest terms. The zero value is 0.
// Compare with Equal: == can tell two equal large values apart.
type Rat struct {
	num   int64  // never math.MinInt64, so that it can be negated
	den1  int64  // the denominator less one
	large *large // set exactly when the value does not fit the two words
}

// large is a value in lowest terms with a positive denominator.
type large struct {
	num, den big.Int
	approx   wide.Float // decides most comparisons
}

// One is 1.
var One = Rat{num: 1}

// Inf and NegInf stand for the missing end of an interval. They take part in
// comparisons and in nothing else.
var (
	Inf    = Rat{num: 1, den1: -1}
	NegInf = Rat{num: -1, den1: -1}
)

// Int returns n.
func Int(n int64) Rat { return Frac(n, 1) }

// Frac returns num/den for a non-zero den.
func Frac(num, den int64) Rat {
	if num == math.MinInt64 || den == math.MinInt64 {
		return OfInts(big.NewInt(num), big.NewInt(den))
	}
	if den < 0 {
		num, den = -num, -den
	}
	if g := gcd(num, den); g != 1 {
		num, den = num/g, den/g
	}
	return Rat{num: num, den1: den - 1}
}

// OfInts returns num/den for a non-zero den. It keeps neither argument.
func OfInts(num, den *big.Int) Rat {
	if den.Sign() < 0 {
		num, den = new(big.Int).Neg(num), new(big.Int).Neg(den)
	}
	num, den, _ = cancel(num, den)
	l := new(large)
	l.num.Set(num)
	l.den.Set(den)
	return l.finish()
}

// OfBig returns the value of r. It does not keep r.
func OfBig(r *big.Rat) Rat {
	l := new(large)
	l.num.Set(r.Num())
	l.den.Set(r.Denom())
	return l.finish()
}

// finish returns l, which is in lowest terms, as a Rat.
func (l *large) finish() Rat {
	if l.num.BitLen() < 64 && l.den.BitLen() < 64 {
		return Rat{num: l.num.Int64(), den1: l.den.Int64() - 1}
	}
	l.approx = wide.OfInt(&l.num).Div(wide.OfInt(&l.den))
	return Rat{large: l}
}

// Ints returns the numerator and the positive denominator. The caller must not change them.
func (x Rat) Ints() (num, den *big.Int) {
	if x.large != nil {
		return &x.large.num, &x.large.den
	}
	return big.NewInt(x.num), big.NewInt(x.den1 + 1)
}

// Words returns the numerator and denominator if both fit an int64.
func (x Rat) Words() (num, den int64, ok bool) { return x.num, x.den1 + 1, x.large == nil }

// Big returns x as a new big.Rat.
func (x Rat) Big() *big.Rat {
	num, den := x.Ints()
	r := big.NewRat(1, 2) // has a denominator to overwrite: SetFrac would repeat the gcd
	r.Num().Set(num)
	r.Denom().Set(den)
	return r
}

// Sign returns -1, 0 or 1.
func (x Rat) Sign() int {
	if x.large != nil {
		return x.large.num.Sign()
	}
	return cmp.Compare(x.num, 0)
}

// IsZero reports whether x is 0.
func (x Rat) IsZero() bool { return x == Rat{} }

// IsOne reports whether x is 1.
func (x Rat) IsOne() bool { return x == Rat{num: 1} }

// IsInf reports whether x is Inf or NegInf.
func (x Rat) IsInf() bool { return x.den1 < 0 }

// BitLen returns the length of the longer of the numerator and the denominator.
func (x Rat) BitLen() int {
	if x.large != nil {
		return max(x.large.num.BitLen(), x.large.den.BitLen())
	}
	return bits.Len64(magnitude(x.num) | uint64(x.den1+1))
}

// Equal reports whether x and y are the same number.
func (x Rat) Equal(y Rat) bool {
	return x == y || x.large != nil && y.large != nil &&
		x.large.num.Cmp(&y.large.num) == 0 && x.large.den.Cmp(&y.large.den) == 0
}

// Cmp returns the sign of x-y.
func (x Rat) Cmp(y Rat) int {
	if x.large != nil || y.large != nil {
		return cmpLarge(x, y)
	}
	if x.den1 == y.den1 {
		return cmp.Compare(x.num, y.num)
	}
	if c := cmp.Compare(x.Sign(), y.Sign()); c != 0 {
		return c
	}
	xHi, xLo := bits.Mul64(magnitude(x.num), uint64(y.den1+1))
	yHi, yLo := bits.Mul64(magnitude(y.num), uint64(x.den1+1))
	return x.Sign() * cmp.Or(cmp.Compare(xHi, yHi), cmp.Compare(xLo, yLo))
}

func cmpLarge(x, y Rat) int {
	switch {
	case x.IsInf():
		return x.Sign()
	case y.IsInf():
		return -y.Sign()
	case x.Equal(y):
		return 0
	}
	a := x.Wide()
	if gap := a.Sub(y.Wide()); gap.Abs().Cmp(a.Abs().Shift(-48)) > 0 {
		return gap.Sign()
	}
	return Gap(x, y).Sign()
}

// Less reports whether x < y.
func (x Rat) Less(y Rat) bool { return x.Cmp(y) < 0 }

// Min returns the smaller of x and y.
func Min(x, y Rat) Rat {
	if y.Less(x) {
		return y
	}
	return x
}

// Max returns the larger of x and y.
func Max(x, y Rat) Rat {
	if x.Less(y) {
		return y
	}
	return x
}

// Hash mixes x into the hash h. It is the same in every run.
func (x Rat) Hash(h uint64) uint64 {
	if x.large == nil {
		return Mix(Mix(h, uint64(x.num)), uint64(x.den1))
	}
	h = Mix(h, uint64(x.Sign()))
	for _, words := range [][]big.Word{x.large.num.Bits(), x.large.den.Bits()} {
		for _, w := range words {
			h = Mix(h, uint64(w))
		}
	}
	return h
}

// Mix mixes the word w into the hash h.
func Mix(h, w uint64) uint64 {
	hi, lo := bits.Mul64(h^w^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
	return (hi ^ lo) + h
}

func magnitude(n int64) uint64 { return uint64(max(n, -n)) }

// gcd returns the greatest common divisor of n and the positive d.
func gcd(n, d int64) int64 {
	if d == 1 {
		return 1
	}
	a, b := magnitude(n)%uint64(d), uint64(d)
	if a == 0 {
		return d
	}
	twos := bits.TrailingZeros64(a | b)
	b >>= bits.TrailingZeros64(b)
	for a != 0 {
		a >>= bits.TrailingZeros64(a)
		a, b = max(a, b)-min(a, b), min(a, b)
	}
	return int64(b << twos)
}
