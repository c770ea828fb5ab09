package algebra

import (
	"math/big"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// bernstein returns the Bernstein coefficients on an interval of an f with at most one variable.
func (r *fractions) bernstein(f fraction, on cell.Interval) []Number {
	r.begin()
	v := f.num.rank.variable()
	if v == linear.NoVar {
		return []Number{{Mid: rat.OfInts(&f.num.n, f.den)}}
	}
	f = r.substitute(f, v, linear.Line(on.Hi.Sub(on.Lo), v, on.Lo))
	nums := r.binomialForm(r.split(f.num, v))
	coefs, den := make([]Number, len(nums)), new(big.Int).Set(f.den)
	for k := range nums {
		r.meter.Spend(4 * len(den.Bits()) * len(den.Bits()))
		coefs[k].Mid = rat.OfInts(&nums[k], den)
		nextBinomial(den, len(nums)-1, k)
	}
	return coefs
}

// binomialForm rewrites a polynomial in t of degree d in the basis t^k·(1-t)^(d-k).
func (r *ring) binomialForm(coefs []poly) []big.Int {
	nums := make([]big.Int, len(coefs))
	for k := range coefs {
		nums[k].Set(&coefs[k].n)
	}
	for last := len(nums) - 1; last > 0; last-- {
		for k := range last {
			r.addMul(&nums[k+1], &nums[k], one)
		}
	}
	return nums
}

// nextBinomial turns a multiple of C(d, k) into the same multiple of C(d, k+1).
func nextBinomial(z *big.Int, d, k int) {
	z.Quo(z.Mul(z, big.NewInt(int64(d-k))), big.NewInt(int64(k+1)))
}
