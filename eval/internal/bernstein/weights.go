package bernstein

import (
	"math"
	"sync"

	"github.com/smic/smic/eval/internal/bernstein/kernel"
)

// A row is a sequence of positive weights that may range far beyond float64.
type row struct {
	blocks    []block
	roundings int // bounds each weight's relative error
}

// A block is the weights w[i]·2^exp of the indices from start on. Each w[i] is in [1, 2^span].
type block struct {
	start, exp int
	w          []float64
}

// span is small enough that the product of three blocks' weights is a float64.
const span = 300

func (b block) end() int { return b.start + len(b.w) }

// within returns the part of b from index lo up to hi, which may be empty.
func (b block) within(lo, hi int) block {
	lo, hi = max(lo, b.start), min(hi, b.end())
	if lo >= hi {
		return block{}
	}
	return block{lo, b.exp, b.w[lo-b.start : hi-b.start]}
}

// A scaled is frac·2^exp. Unlike a wide.Float, it is normalised only on request.
type scaled struct {
	frac float64
	exp  int
}

func (x scaled) mul(y scaled) scaled { return scaled{x.frac * y.frac, x.exp + y.exp} }
func (x scaled) div(y scaled) scaled { return scaled{x.frac / y.frac, x.exp - y.exp} }
func (x scaled) log2() int           { return x.exp + exponent(x.frac) }

func (x scaled) normalized() scaled {
	shift := exponent(x.frac)
	return scaled{x.frac * pow2(-shift), x.exp + shift}
}

// A rowBuffer is the memory in which a row is made.
type rowBuffer struct {
	row
	weights []scaled
	w       []float64
}

// begin returns room for n weights.
func (r *rowBuffer) begin(n int) []scaled {
	r.weights, r.w = kernel.Sized(r.weights, n), kernel.Sized(r.w, n)
	return r.weights
}

// finish cuts the weights, the first of which has index start, into blocks.
func (r *rowBuffer) finish(start, roundings int) *row {
	r.blocks, r.roundings = r.blocks[:0], roundings
	for weights, w := r.weights, r.w; len(weights) > 0; {
		n, exp := firstBlock(weights)
		for i, x := range weights[:n] {
			w[i] = x.frac * pow2(x.exp-exp)
		}
		r.blocks = append(r.blocks, block{start, exp, w[:n]})
		start, weights, w = start+n, weights[n:], w[n:]
	}
	return &r.row
}

// firstBlock returns how many weights fit one block, and the least of their exponents.
func firstBlock(weights []scaled) (n, least int) {
	least, most := weights[0].log2(), weights[0].log2()
	for i, x := range weights {
		exp := x.log2()
		if max(most, exp)-min(least, exp) >= span {
			return i, least
		}
		least, most = min(least, exp), max(most, exp)
	}
	return len(weights), least
}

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

// series makes the row of x^i/i! from lo up to hi, for an x that is so many roundings from the truth.
func (r *rowBuffer) series(x scaled, roundings, lo, hi int) *row {
	f, weights, power := factorials(hi-1), r.begin(hi-lo), x.pow(lo)
	for i := range weights {
		weights[i] = power.div(f[lo+i])
		if power = power.mul(x); power.frac < 0x1p-100 {
			power = power.normalized()
		}
	}
	return r.finish(lo, hi*(roundings+1)+2)
}

// pow returns x^n, to n roundings.
func (x scaled) pow(n int) scaled {
	power := scaled{frac: 1}
	for ; n > 0; n, x = n/2, x.mul(x).normalized() {
		if n%2 == 1 {
			power = power.mul(x)
		}
	}
	return power.normalized()
}

// factorials makes the row of i! from lo up to hi.
func (r *rowBuffer) factorials(lo, hi int) *row {
	copy(r.begin(hi-lo), factorials(hi - 1)[lo:])
	return r.finish(lo, 1)
}
