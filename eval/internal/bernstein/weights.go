package bernstein

import "github.com/smic/smic/eval/internal/kernel"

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
