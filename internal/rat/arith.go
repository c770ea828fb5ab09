package rat

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/smic/smic/internal/wide"
)

// Neg returns -x.
func (x Rat) Neg() Rat {
	if x.large == nil {
		return Rat{num: -x.num, den1: x.den1}
	}
	l := &large{den: x.large.den, approx: x.large.approx.Neg()}
	l.num.Neg(&x.large.num)
	return Rat{large: l}
}

// Abs returns |x|.
func (x Rat) Abs() Rat {
	if x.Sign() < 0 {
		return x.Neg()
	}
	return x
}

// Inv returns 1/x for a non-zero x.
func (x Rat) Inv() Rat {
	if x.large == nil {
		return Rat{num: int64(x.Sign()) * (x.den1 + 1), den1: int64(magnitude(x.num)) - 1}
	}
	l := new(large)
	l.den.Abs(&x.large.num)
	if l.num.Set(&x.large.den); x.Sign() < 0 {
		l.num.Neg(&l.num)
	}
	return l.finish()
}

// Add returns x+y.
func (x Rat) Add(y Rat) Rat {
	switch {
	case x.IsZero():
		return y
	case y.IsZero():
		return x
	case x.large == nil && y.large == nil:
		xDen, yDen := x.den1+1, y.den1+1
		xPart, yPart := xDen, yDen
		if g := gcd(xDen, yDen); g != 1 {
			xPart, yPart = xDen/g, yDen/g
		}
		a, okA := mul64(x.num, yPart)
		b, okB := mul64(y.num, xPart)
		den, okDen := mul64(xDen, yPart)
		if sum := a + b; okA && okB && okDen && (sum > a) == (b > 0) {
			return Frac(sum, den)
		}
	}
	return addLarge(x, y)
}

// addLarge and mulLarge cancel before they multiply, so that where one operand
// is short, every gcd has a short side and takes linear time.
func addLarge(x, y Rat) Rat {
	xNum, xDen := x.Ints()
	yNum, yDen := y.Ints()
	xPart, yPart, shared := cancel(xDen, yDen)
	l := new(large)
	sum := l.num.Add(l.num.Mul(xNum, yPart), l.den.Mul(yNum, xPart))
	if sum.Sign() == 0 {
		return Rat{}
	}
	sum, shared, _ = cancel(sum, shared)
	l.num.Set(sum)
	l.den.Mul(new(big.Int).Mul(xPart, shared), yPart)
	return l.finish()
}

func mulLarge(x, y Rat) Rat {
	xNum, xDen := x.Ints()
	yNum, yDen := y.Ints()
	xNum, yDen, _ = cancel(xNum, yDen)
	yNum, xDen, _ = cancel(yNum, xDen)
	l := new(large)
	l.num.Mul(xNum, yNum)
	l.den.Mul(xDen, yDen)
	return l.finish()
}

// cancel returns a and the positive b over their greatest common divisor, and that. It changes neither.
func cancel(a, b *big.Int) (aPart, bPart, common *big.Int) {
	if b.BitLen() == 1 {
		return a, b, b
	}
	if common = new(big.Int).GCD(nil, nil, a, b); common.BitLen() == 1 {
		return a, b, common
	}
	return new(big.Int).Quo(a, common), new(big.Int).Quo(b, common), common
}

// Sub returns x-y.
func (x Rat) Sub(y Rat) Rat { return x.Add(y.Neg()) }

// Mul returns x·y.
func (x Rat) Mul(y Rat) Rat {
	switch {
	case x.IsZero() || y.IsOne():
		return x
	case y.IsZero() || x.IsOne():
		return y
	case x.large == nil && y.large == nil:
		return mulSmall(x, y)
	}
	return mulLarge(x, y)
}

func mulSmall(x, y Rat) Rat {
	xNum, xDen, yNum, yDen := x.num, x.den1+1, y.num, y.den1+1
	if g := gcd(xNum, yDen); g != 1 {
		xNum, yDen = xNum/g, yDen/g
	}
	if g := gcd(yNum, xDen); g != 1 {
		yNum, xDen = yNum/g, xDen/g
	}
	num, okNum := mul64(xNum, yNum)
	den, okDen := mul64(xDen, yDen)
	if okNum && okDen {
		return Rat{num: num, den1: den - 1}
	}
	l := new(large)
	l.num.Mul(big.NewInt(xNum), big.NewInt(yNum))
	l.den.Mul(big.NewInt(xDen), big.NewInt(yDen))
	return l.finish()
}

// Div returns x/y for a non-zero y.
func (x Rat) Div(y Rat) Rat { return x.Mul(y.Inv()) }

// Pow returns x^n for n ≥ 0.
func (x Rat) Pow(n int) Rat {
	num, den := x.Ints()
	l, power := new(large), big.NewInt(int64(n))
	l.num.Exp(num, power, nil)
	l.den.Exp(den, power, nil)
	return l.finish()
}

func mul64(a, b int64) (product int64, ok bool) {
	hi, lo := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, hi == 0 && lo <= math.MaxInt64
}

// Roundings bounds the relative error of Wide and Gap, in multiples of wide.Unit.
const Roundings = 4

// Wide returns the finite x rounded.
func (x Rat) Wide() wide.Float {
	if x.large != nil {
		return x.large.approx
	}
	return wide.Of(x.Float64())
}

// Ball returns the finite x rounded, with its error.
func (x Rat) Ball() wide.Ball {
	if x.den1 == 0 && x.BitLen() <= 53 {
		return wide.Ball{Mid: x.Wide()}
	}
	return wide.Rounded(x.Wide(), Roundings)
}

// Float64 is like Wide, but can overflow and underflow.
func (x Rat) Float64() float64 {
	if x.large != nil {
		return x.large.approx.Float64()
	}
	return float64(x.num) / float64(x.den1+1)
}

// Gap returns x-y rounded. It is faster than x.Sub(y).Wide() on large values.
func Gap(x, y Rat) wide.Float {
	if x.large == nil && y.large == nil && x.BitLen()+y.BitLen() < 62 {
		return wide.Of(float64(x.num*(y.den1+1)-y.num*(x.den1+1)) / float64((x.den1+1)*(y.den1+1)))
	}
	xNum, xDen := x.Ints()
	yNum, yDen := y.Ints()
	var num, other big.Int
	num.Sub(num.Mul(xNum, yDen), other.Mul(yNum, xDen))
	return wide.OfInt(&num).Div(wide.OfInt(other.Mul(xDen, yDen)))
}
