package algebra

import (
	"math/big"
	"math/bits"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
)

const wordBytes = bits.UintSize / 8

// one is never written.
var one = big.NewInt(1)

func isUnit(n *big.Int) bool {
	words := n.Bits()
	return len(words) == 1 && words[0] == 1
}

// addMul adds a·b to z.
func (r *ring) addMul(z, a, b *big.Int) {
	before := len(z.Bits())
	if isUnit(a) {
		a, b = b, a
	}
	switch {
	case isUnit(b) && b.Sign() > 0:
		z.Add(z, a)
	case isUnit(b):
		z.Sub(z, a)
	case before == 0:
		r.mul(z, a, b)
	default:
		z.Add(z, r.mul(&r.scratch, a, b))
	}
	after := len(z.Bits())
	r.meter.Spend(20 + after)
	if r.words += after - before; r.words > limit.NumberBytes/wordBytes {
		limit.Abort(errMemory())
	}
}

func errMemory() error { return limit.Exceeded("bytes of numbers in an evaluation", limit.NumberBytes) }

func errLongNumber() error { return limit.Exceeded("bits in a computed number", limit.ResultBits) }

// mul sets z to a·b.
func (r *ring) mul(z, a, b *big.Int) *big.Int {
	m, n := len(a.Bits()), len(b.Bits())
	if m+n > limit.ResultBits/bits.UintSize {
		limit.Abort(errLongNumber())
	}
	r.meter.Spend(m * n)
	return z.Mul(a, b)
}

// quo sets z to a/b.
func (r *ring) quo(z, a, b *big.Int) *big.Int {
	if isUnit(b) {
		return z.Set(a)
	}
	r.meter.Spend(30 + len(a.Bits())*len(b.Bits()))
	return z.Quo(a, b)
}

func (r *ring) lcm(a, b *big.Int) *big.Int {
	z := r.quo(new(big.Int), b, r.gcd(a, b))
	return r.mul(z, z, a)
}

// ratio returns num/den.
func (r *ring) ratio(num, den *big.Int) rat.Rat {
	common, reduced := r.gcd(num, den), big.NewRat(1, 2) // has a denominator to overwrite
	r.quo(reduced.Num(), num, common)
	r.quo(reduced.Denom(), den, common)
	return rat.OfBig(reduced)
}

// Quotient returns a/b for a non-zero b. Unlike rat's Div, it can be cancelled while it reduces huge numbers.
func Quotient(a, b rat.Rat, meter *limit.Meter) (_ rat.Rat, err error) {
	defer limit.Catch(&err)
	if b.IsOne() {
		return a, nil
	}
	r := ring{meter: meter}
	aNum, aDen := a.Ints()
	bDen, bNum := b.Inv().Ints()
	return r.ratio(r.mul(new(big.Int), aNum, bDen), r.mul(new(big.Int), aDen, bNum)), nil
}
