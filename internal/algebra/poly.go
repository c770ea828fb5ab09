package algebra

import (
	"math/big"
	"slices"

	"github.com/smic/smic/internal/linear"
)

// A poly is a polynomial with integer coefficients: the integer n, or a dense
// polynomial in its highest variable whose coefficients are polys in lower
// ones. That is compact for many variables of low degree as well as for few of
// high degree, and needs neither hashing nor sorting. The zero value is 0.
type poly struct {
	rank  rank
	coefs []poly // by ascending power; set unless rank is 0
	n     big.Int
}

// A rank is a variable plus one, so that integers come before every variable.
type rank int32

func rankOf(v linear.Var) rank      { return rank(v) + 1 }
func (r rank) variable() linear.Var { return linear.Var(r) - 1 }

// integer returns n as a poly that shares its memory.
func integer(n *big.Int) *poly { return &poly{n: *n} }

func (p *poly) isZero() bool { return p.rank == 0 && p.n.Sign() == 0 }

// each visits the non-zero coefficients of p.
func (p *poly) each(visit func(n *big.Int)) {
	if p.n.Sign() != 0 {
		visit(&p.n)
	}
	for i := range p.coefs {
		p.coefs[i].each(visit)
	}
}

// eachTerm visits the non-zero coefficients with their monomials, highest first.
func (p *poly) eachTerm(monomial []power, visit func([]power, *big.Int)) {
	if p.n.Sign() != 0 {
		visit(monomial, &p.n)
	}
	for k := len(p.coefs) - 1; k > 0; k-- {
		p.coefs[k].eachTerm(append(monomial, power{p.rank, k}), visit)
	}
	if p.rank != 0 {
		p.coefs[0].eachTerm(monomial, visit)
	}
}

// A power is one factor of a monomial.
type power struct {
	rank     rank
	exponent int
}

// clear makes p zero, and keeps its memory.
func (p *poly) clear() {
	p.n.SetUint64(0)
	for i := range p.coefs {
		p.coefs[i].clear()
	}
}

// trim drops leading zeros, and variables that do not occur.
func (p *poly) trim() {
	for i := range p.coefs {
		p.coefs[i].trim()
	}
	for len(p.coefs) > 1 && p.coefs[len(p.coefs)-1].isZero() {
		p.coefs = p.coefs[:len(p.coefs)-1]
	}
	if len(p.coefs) == 1 {
		*p = p.coefs[0]
	}
}

// polyBytes is the size of a poly without its digits and coefficients.
const polyBytes = 64

// bytes estimates the memory that p holds.
func (p *poly) bytes() int {
	size := polyBytes + p.n.BitLen()/8
	for i := range p.coefs {
		size += p.coefs[i].bytes()
	}
	return size
}

// constantTerm returns the coefficient of the monomial 1.
func (p *poly) constantTerm() *big.Int {
	for p.rank != 0 {
		p = &p.coefs[0]
	}
	return &p.n
}

func allIntegers(polys []poly) bool {
	return !slices.ContainsFunc(polys, func(p poly) bool { return p.rank != 0 })
}
