package bernstein

import (
	"math"
	"sync"
)

const (
	// tabulated is the highest degree whose binomials are kept.
	tabulated = 1024
	// exactFactorial is the last number whose factorial is a float64.
	exactFactorial = 22
)

var (
	fewFactorials = sync.OnceValue(func() []scaled { return tabulateFactorials(tabulated) })
	allFactorials = sync.OnceValue(func() []scaled { return tabulateFactorials(maxDegree) })
)

// factorials returns those up to at least n, each rounded once.
func factorials(n int) []scaled {
	if n <= tabulated {
		return fewFactorials()
	}
	return allFactorials()
}

// tabulateFactorials carries the product in two floats, so that its errors do not build up.
func tabulateFactorials(n int) []scaled {
	table := make([]scaled, n+1)
	table[0] = scaled{frac: 1}
	low := 0.0
	for i := 1; i <= n; i++ {
		last, k := table[i-1], float64(i)
		high := float64(last.frac * k) // the conversion forbids fusing
		low = math.FMA(last.frac, k, -high) + low*k
		sum := high + low
		table[i] = scaled{sum, last.exp}.normalized()
		low = (low - (sum - high)) * pow2(last.exp-table[i].exp)
	}
	return table
}

func choose(n, k int) scaled {
	f := factorials(n)
	return f[n].div(f[k].mul(f[n-k]))
}

// binomials makes the row of C(n, i) for s's degree and stored indices, or of their reciprocals.
func (r *rowBuffer) binomials(s shape, reciprocal bool) *row {
	n, lo := int(s.degree), int(s.lo)
	f, weights := factorials(n), r.begin(s.len())
	for i := range weights {
		if parts := f[lo+i].mul(f[n-lo-i]); reciprocal {
			weights[i] = parts.div(f[n])
		} else {
			weights[i] = f[n].div(parts)
		}
	}
	if reciprocal {
		return r.finish(lo, int(binomialRoundings(n))+1)
	}
	return r.finish(lo, int(binomialRoundings(n)))
}

// binomialRoundings bounds the error of C(n, k) worked out from three factorials.
func binomialRoundings(n int) uint8 {
	if n <= exactFactorial {
		return 0
	}
	return 5
}

// A pascalRow is the binomials of one degree and their reciprocals, made when first needed.
type pascalRow struct {
	once               sync.Once
	direct, reciprocal row
}

var pascal [tabulated + 1]pascalRow

// binomials returns a row that covers s, from the table if it can and in buffer otherwise.
func binomials(s shape, reciprocal bool, buffer *rowBuffer) *row {
	if s.degree > tabulated || s.degree > span && s.len() < 8 {
		return buffer.binomials(s, reciprocal)
	}
	p := &pascal[s.degree]
	p.once.Do(func() {
		p.direct = *new(rowBuffer).binomials(full(s.degree), false)
		p.reciprocal = *new(rowBuffer).binomials(full(s.degree), true)
	})
	if reciprocal {
		return &p.reciprocal
	}
	return &p.direct
}

// series makes the row of x^i/i! from lo up to hi. The error of the powers is left for the caller to count.
func (r *rowBuffer) series(x scaled, lo, hi int) *row {
	f, weights, power := factorials(hi-1), r.begin(hi-lo), x.pow(lo)
	for i := range weights {
		weights[i] = power.div(f[lo+i])
		if power = power.mul(x); power.frac < 0x1p-100 {
			power = power.normalized()
		}
	}
	return r.finish(lo, 2)
}

// factorials makes the row of i! from lo up to hi.
func (r *rowBuffer) factorials(lo, hi int) *row {
	copy(r.begin(hi-lo), factorials(hi - 1)[lo:])
	return r.finish(lo, 1)
}
