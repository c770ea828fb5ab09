package bernstein

import (
	"github.com/smic/smic/eval/internal/kernel"
	"github.com/smic/smic/internal/wide"
)

// Products, restrictions and their transposes are all convolutions between
// three rows of weights. The weights outgrow float64 near degree 1000 although
// their products stay below 1, so the work goes block by block.

// A weighted is the elements from index lo up to hi, and a weight for each.
type weighted struct {
	v      []float64
	lo, hi int
	*row
}

func (v *vector) weighted(r *row) weighted { return weighted{v.v, int(v.lo), int(v.hi), r} }

// A convolution sets out[k] to its weight times the sum of the weighted x[i]·y[j]
// over i+j = k, or over i-j = k if transposed, and divides it by 2^shift.
type convolution struct {
	out, x, y  weighted
	transposed bool
	shift      int // roughly the exponent of the largest product of three weights
}

func (m *machine) multiply(o *op, dst, a, b *vector) int {
	transposed, factor, product := o.code == opMulT, a, dst
	if transposed {
		factor, product = dst, a
	}
	if m.lanes == 1 && product.degree <= lowDegree && factor.len()*b.len() <= fewTerms {
		return multiplyFew(dst, a, b, transposed)
	}
	c := convolution{
		out:        dst.weighted(binomials(dst.shape, !transposed, &m.weights[0])),
		x:          a.weighted(binomials(a.shape, transposed, &m.weights[1])),
		y:          b.weighted(binomials(b.shape, false, &m.weights[2])),
		transposed: transposed,
		shift:      productShift(factor.shape, b.shape),
	}
	dst.exp += b.exp + c.shift
	return m.convolve(&c)
}

// productShift is far below zero when the factors' coefficients lie at opposite ends, as in t^n·(1-t)^n.
func productShift(s, t shape) int {
	m, n := int(s.degree), int(t.degree)
	i, j := int(s.lo), int(t.hi-1)
	if i*n <= j*m {
		i, j = int(s.hi-1), int(t.lo)
		if j*m <= i*n {
			return 0
		}
	}
	return choose(m, i).mul(choose(n, j)).div(choose(m+n, i+j)).log2()
}

// head restricts to [0, x]: coefficient k becomes k! times the sum of c[j]·x^j/j! · y^(k-j)/(k-j)!.
func (m *machine) head(o *op, dst, a *vector) int {
	transposed, whole, part := o.code == opHeadT, a, dst
	if transposed {
		whole, part = dst, a
	}
	if !transposed && whole.degree <= lowDegree && min(o.x.Float64(), o.y.Float64()) > ordinaryShare {
		return m.headByTriangle(o, dst, a)
	}
	n, lo, hi := int(whole.degree), int(whole.lo), int(whole.hi)
	first, x, y := n+1-part.len(), scaledOf(o.x), scaledOf(o.y)
	nearest, furthest := max(first-hi+1, 0), n+1-lo
	c := convolution{
		out:        weighted{part.v, first, n + 1, m.weights[0].factorials(first, n+1)},
		x:          whole.weighted(m.weights[1].series(x, lo, hi)),
		y:          weighted{m.onesOf(furthest - nearest), nearest, furthest, m.weights[2].series(y, nearest, furthest)},
		transposed: transposed,
		shift:      headShift(whole.shape, first, x, y),
	}
	if transposed {
		c.out, c.x = c.x, c.out
	}
	dst.exp += c.shift
	return m.convolve(&c) + n*(int(o.roundings)+1) // a term's two powers have n factors at most
}

func scaledOf(x wide.Float) scaled {
	frac, exp := x.Parts()
	return scaled{frac, exp}
}

// headShift is far below zero when the coefficients from first on see only a far tail of s.
func headShift(s shape, first int, x, y scaled) int {
	share := x.frac * pow2(x.exp)
	k, j := int(s.degree), int(s.lo)
	if float64(j) <= share*float64(k) {
		if k, j = first, int(s.hi-1); float64(j) >= share*float64(k) {
			return 0
		}
	}
	return choose(k, j).mul(x.pow(j)).mul(y.pow(k - j)).log2()
}

func (m *machine) onesOf(n int) []float64 {
	for len(m.ones) < n*m.lanes {
		m.ones = append(m.ones, 1)
	}
	return m.ones[:n*m.lanes]
}

// convolve runs c and returns its roundings.
func (m *machine) convolve(c *convolution) int {
	terms := min(c.x.hi-c.x.lo, c.y.hi-c.y.lo)
	roundings := c.out.roundings + c.x.roundings + c.y.roundings + 3 + terms
	if len(c.out.blocks)+len(c.x.blocks)+len(c.y.blocks) == 3 {
		m.convolveWhole(c)
		return roundings
	}
	clear(c.out.v)
	for _, x := range c.x.blocks {
		if x = x.within(c.x.lo, c.x.hi); len(x.w) == 0 {
			continue
		}
		xs := m.weigh(0, &c.x, x)
		for _, y := range c.y.blocks {
			if y = y.within(c.y.lo, c.y.hi); len(y.w) > 0 {
				m.convolveBlocks(c, xs, x, y)
			}
		}
	}
	return roundings + len(c.x.blocks) + len(c.y.blocks)
}

// convolveWhole is convolve for rows of one block each.
func (m *machine) convolveWhole(c *convolution) {
	out, x, y := c.out.whole(), c.x.whole(), c.y.whole()
	m.sum(c, c.out.v, out.start-c.origin(x, y), m.weigh(0, &c.x, x), y)
	kernel.Weigh(c.out.v, c.out.v, out.w, pow2(x.exp+y.exp+out.exp-c.shift))
}

func (v *weighted) whole() block {
	b := &v.blocks[0]
	return block{v.lo, b.exp, b.w[v.lo-b.start : v.hi-b.start]}
}

// convolveBlocks adds the terms of one block of x, already weighed as xs, and one of y.
func (m *machine) convolveBlocks(c *convolution, xs []float64, x, y block) {
	origin := c.origin(x, y)
	lo, hi := max(origin, c.out.lo), min(origin+len(x.w)+len(y.w)-1, c.out.hi)
	if lo >= hi {
		return
	}
	sums := m.temp(3, (hi-lo)*m.lanes)
	m.sum(c, sums, lo-origin, xs, y)
	for _, out := range c.out.blocks {
		if out = out.within(lo, hi); len(out.w) == 0 {
			continue
		}
		// The power of two is applied in two steps, as it may be too small for one float64.
		exp := x.exp + y.exp + out.exp - c.shift
		early := max(exp, -1000)
		part := sums[(out.start-lo)*m.lanes:][:len(out.w)*m.lanes]
		kernel.Weigh(part, part, out.w, pow2(early))
		dst := c.out.v[(out.start-c.out.lo)*m.lanes:][:len(part)]
		kernel.Combine(dst, dst, part, 1, pow2(exp-early))
	}
}

// origin returns the lowest index of out to which two blocks contribute.
func (c *convolution) origin(x, y block) int {
	if c.transposed {
		return x.start - (y.end() - 1)
	}
	return x.start + y.start
}

// sum convolves xs with a block of y, from first places after their origin.
func (m *machine) sum(c *convolution, dst []float64, first int, xs []float64, y block) {
	ys := m.weigh(1, &c.y, y)
	if c.transposed {
		reversed := m.temp(2, len(ys))
		kernel.Reverse(reversed, ys, m.lanes)
		ys = reversed
	}
	m.convolver.Convolve(dst, xs, ys, first, m.lanes)
	m.spend(len(xs) * len(y.w) / 4)
}

// weigh returns the elements of v in a block, times their weights.
func (m *machine) weigh(buffer int, v *weighted, b block) []float64 {
	products := m.temp(buffer, len(b.w)*m.lanes)
	kernel.Weigh(products, v.v[(b.start-v.lo)*m.lanes:], b.w, 1)
	return products
}
