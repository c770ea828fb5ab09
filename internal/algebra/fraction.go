package algebra

import (
	"math/big"

	"github.com/smic/smic/internal/linear"
)

// A fraction is a polynomial with rational coefficients over their positive
// common denominator. It is immutable, and need not be in lowest terms.
type fraction struct {
	num *poly
	den *big.Int
}

func (f fraction) bytes() int { return f.num.bytes() + f.den.BitLen()/8 }

// fractions is exact arithmetic on polynomials.
type fractions struct{ ring }

func (r *fractions) affine(f linear.Form) fraction {
	num, den := r.cleared(f)
	return fraction{num, den}
}

func (r *fractions) add(a, b fraction) fraction {
	shared := r.gcd(a.den, b.den)
	forA, forB := r.quo(new(big.Int), b.den, shared), r.quo(new(big.Int), a.den, shared)
	num := r.product(a.num, integer(forA))
	r.addProduct(num, b.num, integer(forB))
	num.trim()
	return r.cancel(fraction{num, r.mul(forA, forA, a.den)}, shared)
}

func (r *fractions) times(a, b fraction) fraction {
	return fraction{r.product(a.num, b.num), r.mul(new(big.Int), a.den, b.den)}
}

// cancel divides the new fraction f, in place, by what it has in common with
// a divisor of its denominator.
func (r *fractions) cancel(f fraction, common *big.Int) fraction {
	if f.num.isZero() {
		return fraction{f.num, one}
	}
	f.num.each(func(n *big.Int) { common = r.gcd(n, common) })
	if isUnit(common) {
		return f
	}
	f.num.each(func(n *big.Int) { r.quo(n, n, common) })
	return fraction{f.num, r.quo(new(big.Int), f.den, common)}
}

// substitute returns f at v = x.
func (r *fractions) substitute(f fraction, v linear.Var, x linear.Form) fraction {
	coefs := r.split(f.num, v)
	if len(coefs) == 1 {
		return f
	}
	scales := make([]big.Int, len(coefs))
	for k := range scales {
		scales[k].SetInt64(1)
	}
	at := r.compose(coefs, scales, x)
	return fraction{at.num, r.mul(at.den, at.den, f.den)}
}

// integrate returns the integral of f over v from lo to hi.
func (r *fractions) integrate(f fraction, v linear.Var, lo, hi linear.Form) fraction {
	coefs := append([]poly{{}}, r.split(f.num, v)...)
	scales, den := r.reciprocals(coefs)
	upper, lower := r.compose(coefs, scales, hi), r.compose(coefs, scales, lo)
	lower.num.each(func(n *big.Int) { n.Neg(n) })
	gap := r.add(upper, lower)
	den = r.mul(den, r.mul(den, den, f.den), gap.den)
	return r.cancel(fraction{gap.num, den}, den)
}

// reciprocals returns 1/k for every non-zero coefs[k], over a common denominator.
func (r *fractions) reciprocals(coefs []poly) (nums []big.Int, den *big.Int) {
	nums, den = make([]big.Int, len(coefs)), big.NewInt(1)
	for k := range coefs {
		if !coefs[k].isZero() {
			den = r.lcm(den, nums[k].SetInt64(int64(k)))
		}
	}
	for k := range coefs {
		if !coefs[k].isZero() {
			r.quo(&nums[k], den, &nums[k])
		}
	}
	return nums, den
}

// compose returns the sum of coefs[k]·scales[k]·x^k, as a new fraction.
func (r *fractions) compose(coefs []poly, scales []big.Int, x linear.Form) fraction {
	num, den := r.cleared(x)
	lifted, power := make([]big.Int, len(coefs)), big.NewInt(1)
	for k := len(coefs) - 1; k >= 0; k-- {
		if !coefs[k].isZero() {
			r.addMul(&lifted[k], &scales[k], power)
		}
		if k > 0 {
			r.mul(power, power, den)
		}
	}
	return fraction{r.horner(coefs, lifted, num, nil), power}
}
