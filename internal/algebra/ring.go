package algebra

import (
	"math/big"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
)

// A ring does one goroutine's arithmetic on polys, within the limits. Results
// never share memory with operands unless a method says so.
type ring struct {
	meter   *limit.Meter
	terms   int // made for the current node
	words   int // likewise
	scratch big.Int
}

// begin starts the count for another node.
func (r *ring) begin() {
	r.terms, r.words = 0, 0
	r.meter.Spend(500)
}

// focus returns the coefficients of z in the variable of rank k, at least n of
// them, among the terms of z that have no higher variable.
func (r *ring) focus(z *poly, k rank, n int) []poly {
	for z.rank > k {
		z = &z.coefs[0]
	}
	if z.rank < k {
		coefs := r.alloc(n)
		coefs[0] = *z
		*z = poly{rank: k, coefs: coefs}
	} else if len(z.coefs) < n {
		r.count(n - len(z.coefs))
		z.coefs = append(z.coefs, make([]poly, n-len(z.coefs))...)
	}
	return z.coefs
}

func (r *ring) alloc(n int) []poly {
	r.count(n)
	return make([]poly, n)
}

func (r *ring) count(terms int) {
	r.meter.Spend(20 * terms)
	if r.terms += terms; r.terms > limit.PolynomialTerms {
		limit.Abort(limit.Exceeded("terms in a polynomial", limit.PolynomialTerms))
	}
}

// addProduct adds a·b to z.
func (r *ring) addProduct(z, a, b *poly) {
	if a.rank < b.rank {
		a, b = b, a
	}
	switch {
	case b.isZero():
	case a.rank == 0:
		r.addMul(z.constantTerm(), &a.n, &b.n)
	case a.rank > b.rank:
		coefs := r.focus(z, a.rank, len(a.coefs))
		for i := range a.coefs {
			r.addProduct(&coefs[i], &a.coefs[i], b)
		}
	default:
		r.convolve(r.focus(z, a.rank, len(a.coefs)+len(b.coefs)-1), a.coefs, b.coefs)
	}
}

func (r *ring) convolve(z, a, b []poly) {
	for i := range a {
		if a[i].isZero() {
			continue
		}
		r.meter.Spend(len(b))
		for j := range b {
			r.addProduct(&z[i+j], &a[i], &b[j])
		}
	}
}

// product returns a·b.
func (r *ring) product(a, b *poly) *poly {
	z := new(poly)
	r.addProduct(z, a, b)
	return z
}

// split returns the coefficients of p as a polynomial in v, which share p's memory.
func (r *ring) split(p *poly, v linear.Var) []poly {
	switch k := rankOf(v); {
	case p.rank < k:
		return []poly{*p}
	case p.rank == k:
		return p.coefs
	}
	var parts []poly
	for i := len(p.coefs) - 1; i >= 0; i-- {
		for power, c := range r.split(&p.coefs[i], v) {
			if power == len(parts) {
				parts = append(parts, poly{})
			}
			if !c.isZero() {
				r.focus(&parts[power], p.rank, i+1)[i] = c
			}
		}
	}
	for i := range parts {
		if len(parts[i].coefs) == 1 {
			parts[i] = parts[i].coefs[0]
		}
	}
	return parts
}

// horner returns the sum of coefs[k]·scales[k]·x^k; nil scales are ones. It
// calls step, if there is one, on the running value after each multiplication by x.
func (r *ring) horner(coefs []poly, scales []big.Int, x *poly, step func(*poly)) *poly {
	sum, next, scale := new(poly), new(poly), integer(one)
	for k := len(coefs) - 1; k >= 0; k-- {
		next.clear()
		r.addProduct(next, sum, x)
		sum, next = next, sum
		if step != nil {
			step(sum)
		}
		if scales != nil {
			scale.n = scales[k]
		}
		r.addProduct(sum, &coefs[k], scale)
	}
	sum.trim()
	return sum
}

// cleared returns f times den, the least common denominator of its numbers.
func (r *ring) cleared(f linear.Form) (num *poly, den *big.Int) {
	constant, constantDen := f.Const.Ints()
	den = constantDen
	for _, t := range f.Terms {
		_, d := t.Coef.Ints()
		den = r.lcm(den, d)
	}
	num = new(poly)
	r.mul(&num.n, constant, r.quo(new(big.Int), den, constantDen))
	for _, t := range f.Terms {
		n, d := t.Coef.Ints()
		r.mul(&r.focus(num, rankOf(t.Var), 2)[1].n, n, r.quo(new(big.Int), den, d))
	}
	return num, den
}
