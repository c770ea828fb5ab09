package testkit

import (
	"maps"
	"math/big"
)

const maxReals = 8

// A monomial is the exponent of each coordinate.
type monomial [maxReals]int16

func (m monomial) degree() (sum int) {
	for _, exponent := range m {
		sum += int(exponent)
	}
	return sum
}

// A polynomial holds its non-zero coefficients. Neither it nor they change.
type polynomial map[monomial]*big.Rat

func constant(c *big.Rat) polynomial {
	p := polynomial{}
	p.accumulate(monomial{}, c)
	return p
}

func axis(i int) (m monomial) {
	m[i] = 1
	return m
}

func coordinate(i int) polynomial { return polynomial{axis(i): big.NewRat(1, 1)} }

// accumulate adds a term to a polynomial that is still being built.
func (p polynomial) accumulate(m monomial, c *big.Rat) {
	if old := p[m]; old != nil {
		c = new(big.Rat).Add(old, c)
	}
	if p[m] = c; c.Sign() == 0 {
		delete(p, m)
	}
}

func (p polynomial) coefficient(m monomial) *big.Rat {
	if c := p[m]; c != nil {
		return c
	}
	return new(big.Rat)
}

func (p polynomial) constant() *big.Rat { return p.coefficient(monomial{}) }

func (p polynomial) degree() (most int) {
	for m := range p {
		most = max(most, m.degree())
	}
	return most
}

func (p polynomial) plus(q polynomial) polynomial {
	sum := maps.Clone(p)
	for m, c := range q {
		sum.accumulate(m, c)
	}
	return sum
}

func (p polynomial) negated() polynomial {
	q := polynomial{}
	for m, c := range p {
		q[m] = new(big.Rat).Neg(c)
	}
	return q
}

func (p polynomial) minus(q polynomial) polynomial { return p.plus(q.negated()) }

func (p polynomial) times(q polynomial) polynomial {
	product := polynomial{}
	for a, c := range p {
		for b, d := range q {
			for i := range b {
				b[i] += a[i]
			}
			product.accumulate(b, new(big.Rat).Mul(c, d))
		}
	}
	return product
}
