package quadrature

import (
	"math"
	"math/big"
	"sync"
)

// A rule is a Gauss-Legendre rule on [0, 1]. With n points it is exact up to
// degree 2n-1. Each number is within a relative 1.01 wide.Unit of the true one.
type rule struct{ points, weights []float64 }

const (
	// maxPoints bounds a rule, which takes time quadratic in its size to compute.
	maxPoints = 512
	// sizeStep is the size from which rules come only in multiples of it, so that few large ones are computed.
	sizeStep = 64
)

// pointsFor returns the size of the smallest rule that is exact for a degree.
func pointsFor(degree int32) int {
	n := int(degree)/2 + 1
	if n > sizeStep {
		n = (n + sizeStep - 1) / sizeStep * sizeStep
	}
	return n
}

const (
	ruleBits = 128
	// Newton's method doubles the 8 or more right bits of the first guess each time.
	newtonSteps = 5
)

// rules holds every rule by its size, each computed when it is first needed.
var rules = func() (all [maxPoints + 1]func() *rule) {
	for n := range all {
		all[n] = sync.OnceValue(func() *rule { return newRule(n) })
	}
	return all
}()

func newRule(n int) *rule {
	r := &rule{make([]float64, n), make([]float64, n)}
	one, half := precise(1), precise(0.5)
	for i := range (n + 1) / 2 {
		x := precise(math.Cos(math.Pi * (float64(i) + 0.75) / (float64(n) + 0.5)))
		var value, slope *big.Float
		for range newtonSteps {
			value, slope = legendre(n, x)
			x.Sub(x, value.Quo(value, slope))
		}
		weight := precise(0).Mul(x, x) // becomes 1/((1-x²)·slope²)
		weight.Quo(one, weight.Mul(weight.Sub(one, weight), slope.Mul(slope, slope)))
		r.weights[i], _ = weight.Float64()
		r.weights[n-1-i] = r.weights[i]
		x.Mul(x, half)
		r.points[i], _ = precise(0).Sub(half, x).Float64()
		r.points[n-1-i], _ = precise(0).Add(half, x).Float64()
	}
	return r
}

func precise(x float64) *big.Float { return big.NewFloat(x).SetPrec(ruleBits) }

// legendre returns the Legendre polynomial of degree n, and its derivative, at x in (-1, 1).
func legendre(n int, x *big.Float) (value, slope *big.Float) {
	before, value, term, k := precise(0), precise(1), precise(0), precise(0)
	for i := range int64(n) {
		term.Mul(term.Mul(x, value), k.SetInt64(2*i+1))
		term.Sub(term, before.Mul(before, k.SetInt64(i)))
		before, value = value, before.Quo(term, k.SetInt64(i+1))
	}
	slope = precise(0).Mul(x, value)
	slope.Mul(slope.Sub(slope, before), k.SetInt64(int64(n)))
	return value, slope.Quo(slope, term.Sub(term.Mul(x, x), k.SetInt64(1)))
}
