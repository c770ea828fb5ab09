package algebra

import (
	"errors"
	"math/big"
	"math/bits"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// primeCount primes above 2^60 make a modulus of more than 120 bits.
const primeCount = 2

var errUnluckyPrime = errors.New("the prime divides a denominator")

// Vanishes reports which of some nodes without context are zero, much faster
// than their exact values could. It evaluates them modulo primes drawn from a
// hash of the input: false is certain, and true is wrong only for a numerator
// that happens to be a multiple of a number of over 120 bits.
func Vanishes(g *dag.Graph, roots []dag.ID, s Setup) (zero []bool, err error) {
	defer limit.Catch(&err)
	p := pose(g, roots, s, 0)
	zero = make([]bool, len(roots))
	for seed, used, left := p.hash(roots), 0, len(roots); used < primeCount && left > 0; seed++ {
		values, err := p.modulo(primeAfter(rat.Mix(seed, seed>>32)), roots, s.Meter)
		if errors.Is(err, errUnluckyPrime) {
			continue
		} else if err != nil {
			return nil, err
		}
		left = 0
		for i, v := range values {
			if zero[i] = v.isZero() && (used == 0 || zero[i]); zero[i] {
				left++
			}
		}
		used++
	}
	return zero, nil
}

func (p problem) hash(roots []dag.ID) (h uint64) {
	for _, param := range p.params {
		h = param.Hash(h)
	}
	for _, id := range p.graph.Below(roots...) {
		spec := p.graph.At(id).Spec()
		h = spec.Upper.Hash(spec.Form.Hash(rat.Mix(h, uint64(spec.Kind))))
		for _, arg := range spec.Args {
			h = rat.Mix(h, uint64(arg))
		}
	}
	return h
}

func primeAfter(seed uint64) *big.Int {
	prime := new(big.Int).SetUint64(seed>>4 | 1<<60 | 1)
	for !prime.ProbablyPrime(0) { // exact below 2^64
		prime.Add(prime, big.NewInt(2))
	}
	return prime
}

func (p problem) modulo(prime *big.Int, roots []dag.ID, meter *limit.Meter) (values []*poly, err error) {
	defer limit.Catch(&err)
	return walk(roots, &residues{problem: p, ring: ring{meter: meter}, prime: prime, inverses: []uint64{0, 1}}), nil
}

// residues evaluates nodes modulo a prime that fits a word with two bits to spare.
type residues struct {
	problem
	ring
	prime    *big.Int
	inverses []uint64 // of 1, 2, ... from index 1
}

func (r *residues) evaluate(id dag.ID, args []*poly) *poly {
	return apply(r, r.graph.At(id), args, r.params)
}

func (r *residues) reduce(p *poly) {
	p.each(func(n *big.Int) { r.scratch.DivMod(n, r.prime, n) })
}

func (r *residues) reduced(p *poly) *poly {
	r.reduce(p)
	p.trim()
	return p
}

func (r *residues) affine(f linear.Form) *poly {
	num, den := r.cleared(f)
	inverse := new(big.Int).ModInverse(den, r.prime)
	if inverse == nil {
		limit.Abort(errUnluckyPrime)
	}
	return r.times(num, integer(inverse))
}

func (r *residues) add(a, b *poly) *poly {
	sum := r.product(a, integer(one))
	r.addProduct(sum, b, integer(one))
	return r.reduced(sum)
}

func (r *residues) times(a, b *poly) *poly {
	if a.rank == 0 || a.rank != b.rank || !allIntegers(a.coefs) || !allIntegers(b.coefs) {
		return r.reduced(r.product(a, b))
	}
	xs, ys, p := wordsOf(a.coefs), wordsOf(b.coefs), r.prime.Uint64()
	z := &poly{rank: a.rank, coefs: r.alloc(len(xs) + len(ys) - 1)}
	for k := range z.coefs {
		r.meter.Spend(min(len(xs), len(ys)))
		var top, high, low uint64 // the sum in three words, reduced once
		for i := max(k+1-len(ys), 0); i < min(k+1, len(xs)); i++ {
			hi, lo := bits.Mul64(xs[i], ys[k-i])
			var carry uint64
			low, carry = bits.Add64(low, lo, 0)
			high, carry = bits.Add64(high, hi, carry)
			top += carry
		}
		z.coefs[k].n.SetUint64(bits.Rem64(bits.Rem64(top, high, p), low, p))
	}
	z.trim()
	return z
}

// wordsOf returns integers that have been reduced.
func wordsOf(coefs []poly) []uint64 {
	words := make([]uint64, len(coefs))
	for k := range coefs {
		words[k] = coefs[k].n.Uint64()
	}
	return words
}

func (r *residues) substitute(f *poly, v linear.Var, x linear.Form) *poly {
	return r.compose(r.split(f, v), r.affine(x))
}

func (r *residues) integrate(f *poly, v linear.Var, lo, hi linear.Form) *poly {
	coefs := r.split(f, v)
	raised := r.alloc(len(coefs) + 1)
	for k := range coefs {
		raised[k+1] = *r.times(&coefs[k], integer(new(big.Int).SetUint64(r.inverse(k+1))))
	}
	gap := r.compose(raised, r.affine(hi))
	r.addProduct(gap, r.compose(raised, r.affine(lo)), integer(big.NewInt(-1)))
	return r.reduced(gap)
}

// inverse returns 1/k, from the inverse of the smaller p mod k.
func (r *residues) inverse(k int) uint64 {
	p := r.prime.Uint64()
	for n := uint64(len(r.inverses)); n <= uint64(k); n++ {
		r.inverses = append(r.inverses, mulMod(p-p/n, r.inverses[p%n], p))
	}
	return r.inverses[k]
}

// compose returns the sum of coefs[k]·x^k.
func (r *residues) compose(coefs []poly, x *poly) *poly {
	if x.rank == 0 || !allIntegers(x.coefs) || !allIntegers(coefs) {
		return r.reduced(r.horner(coefs, nil, x, r.reduce))
	}
	words := wordsOf(coefs)
	p, slope, power := r.prime.Uint64(), x.coefs[1].n.Uint64(), uint64(1)
	r.shift(words, x.coefs[0].n.Uint64())
	z := &poly{rank: x.rank, coefs: r.alloc(len(words))}
	for k, w := range words {
		z.coefs[k].n.SetUint64(mulMod(w, power, p))
		power = mulMod(power, slope, p)
	}
	z.trim()
	return z
}

// shift replaces the coefficients of f(t) by those of f(t+by). A deep forest
// spends its time here, so it multiplies by Shoup's method, without dividing.
func (r *residues) shift(f []uint64, by uint64) {
	p := r.prime.Uint64()
	ratio, _ := bits.Div64(by, 0, p)
	for first := len(f) - 2; first >= 0 && by != 0; first-- {
		r.meter.Spend(len(f))
		for k := first; k < len(f)-1; k++ {
			q, _ := bits.Mul64(f[k+1], ratio)
			sum := f[k] + f[k+1]*by - q*p
			sum = min(sum, sum-p) // a difference below zero wraps to the larger
			f[k] = min(sum, sum-p)
		}
	}
}

func mulMod(a, b, p uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return bits.Rem64(hi, lo, p)
}
