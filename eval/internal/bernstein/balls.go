package bernstein

import (
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

// A register's coefficients share one exponent, so those below 2^-990 times the
// largest are lost. That matters where a later factor is huge just there, as in
// t^1000·(1-t)^1000 on a part of the interval. This file runs the same ops with
// an exponent and a bound for each coefficient, tens of times more slowly.

// A ballPoly is the stored coefficients of a polynomial.
type ballPoly struct {
	shape
	v []wide.Ball
}

// ballSize is the float64 values that a ball takes the room of.
const ballSize = 4

// Balls is in place of Build, for outputs that depend on no parameter. It
// returns all the coefficients of each, and loses nothing to underflow.
func (b *Builder) Balls(meter *limit.Meter) [][]wide.Ball {
	m := ballMachine{meter: meter, known: b.known, results: make([]ballPoly, len(b.ops))}
	held := 0
	for i := range b.ops {
		o := &b.ops[i]
		if !o.isLive() {
			continue
		}
		if held += o.len(); held*ballSize > limit.Coefficients {
			limit.Abort(errCoefficients)
		}
		m.spend(o.len())
		m.results[i] = ballPoly{o.shape, m.apply(o, m.operand(o.a), m.operand(o.b))}
		for _, r := range [...]Reg{o.a, o.b} {
			if r >= 0 && int(b.ops[r].lastUse) == i && !b.ops[r].keep {
				held, m.results[r] = held-len(m.results[r].v), ballPoly{}
			}
		}
	}
	outputs := make([][]wide.Ball, len(b.outputs))
	for i, r := range b.outputs {
		p := m.operand(r)
		outputs[i] = p.window(0, p.degree+1)
	}
	return outputs
}

type ballMachine struct {
	meter   *limit.Meter
	known   []*Poly
	results []ballPoly // by op
}

func (m *ballMachine) spend(operations int) { m.meter.Spend(30 * operations) }

func (m *ballMachine) operand(r Reg) ballPoly {
	if r >= 0 {
		return m.results[r]
	}
	p := m.known[^r]
	return ballPoly{p.shape, p.Coefficients()[p.lo:p.hi]}
}

// apply returns the stored coefficients of o's result.
func (m *ballMachine) apply(o *op, a, b ballPoly) []wide.Ball {
	x, y := wide.Rounded(o.x, float64(o.roundings)), wide.Rounded(o.y, float64(o.roundings))
	switch o.code {
	case opLiteral:
		return slices.Repeat([]wide.Ball{x}, o.len())
	case opLine:
		return []wide.Ball{x, y}
	case opBall:
		return []wide.Ball{{Mid: o.x, Rad: o.y}}
	case opWindow:
		return a.window(o.lo+o.index, o.hi+o.index)
	case opReverse:
		return reversed(a.v)
	case opRise:
		return rise(a.v, x, o.len())
	case opFall:
		return reversed(rise(reversed(a.v), x, o.len()))
	case opHead:
		return m.head(a, x, y, int32(o.len()))
	case opSweep:
		return m.sweep(a, x, y, o.len())
	case opAdd:
		return addTo(a.window(o.lo, o.hi), int(b.lo-o.lo), b.v)
	case opScale:
		return mapBalls(a.v, 0, func(c wide.Ball, _ int32) wide.Ball { return c.Mul(b.v[0]) })
	default:
		return m.multiply(o.shape, a, b)
	}
}

// window returns the coefficients from lo up to hi.
func (p ballPoly) window(lo, hi int32) []wide.Ball {
	v := make([]wide.Ball, hi-lo)
	if from, to := max(lo, p.lo), min(hi, p.hi); from < to {
		copy(v[from-lo:], p.v[from-p.lo:to-p.lo])
	}
	return v
}

func reversed(v []wide.Ball) []wide.Ball {
	v = slices.Clone(v)
	slices.Reverse(v)
	return v
}

// mapBalls returns f of each ball and its index, counted from first.
func mapBalls(v []wide.Ball, first int32, f func(wide.Ball, int32) wide.Ball) []wide.Ball {
	images := make([]wide.Ball, len(v))
	for i, c := range v {
		images[i] = f(c, first+int32(i))
	}
	return images
}

// addTo adds v to sums from index first on, as far as both reach.
func addTo(sums []wide.Ball, first int, v []wide.Ball) []wide.Ball {
	for i, c := range v[:min(len(v), len(sums)-first)] {
		sums[first+i] = sums[first+i].Add(c)
	}
	return sums
}

// rise returns the last n running sums of k·v, padded with their total. It adds
// along a tree (Brent and Kung), so the error grows with the logarithm of the length.
func rise(v []wide.Ball, k wide.Ball, n int) []wide.Ball {
	sums := mapBalls(v, 0, func(c wide.Ball, _ int32) wide.Ball { return c.Mul(k) })
	join := func(first, stride int) {
		for i := first; i < len(sums); i += 2 * stride {
			sums[i] = sums[i].Add(sums[i-stride])
		}
	}
	stride := 1
	for ; stride < len(sums); stride *= 2 {
		join(2*stride-1, stride)
	}
	for ; stride > 0; stride /= 2 {
		join(3*stride-1, stride)
	}
	for len(sums) < n {
		sums = append(sums, sums[len(v)-1])
	}
	return sums[len(sums)-n:]
}

func ballOf(x scaled, roundings uint8) wide.Ball {
	return wide.Rounded(wide.New(x.frac, x.exp), float64(roundings))
}

func binomial(n, k int32) wide.Ball {
	return ballOf(choose(int(n), int(k)), binomialRoundings(int(n)))
}

func factorial(k int32) wide.Ball { return ballOf(factorials(int(k))[k], 1) }

func (m *ballMachine) multiply(product shape, a, b ballPoly) []wide.Ball {
	weighted := func(p ballPoly) []wide.Ball {
		return mapBalls(p.v, p.lo, func(c wide.Ball, k int32) wide.Ball { return c.Mul(binomial(p.degree, k)) })
	}
	sums := m.convolve(weighted(a), weighted(b), 0, product.len())
	return mapBalls(sums, product.lo, func(c wide.Ball, k int32) wide.Ball { return c.Div(binomial(product.degree, k)) })
}

// head returns the last n coefficients, by the formula of [machine.head].
func (m *ballMachine) head(a ballPoly, x, y wide.Ball, n int32) []wide.Ball {
	xs, first := series(x, a.hi), a.degree+1-n
	weighted := mapBalls(a.v, a.lo, func(c wide.Ball, j int32) wide.Ball { return c.Mul(xs[j]) })
	m.spend(2 * int(a.degree))
	sums := m.convolve(weighted, series(y, a.degree+1-a.lo), int(first-a.lo), int(n))
	return mapBalls(sums, first, func(c wide.Ball, k int32) wide.Ball { return c.Mul(factorial(k)) })
}

// series returns the first n of x^k/k!.
func series(x wide.Ball, n int32) []wide.Ball {
	terms, power := make([]wide.Ball, n), wide.Ball{Mid: wide.Of(1)}
	for k := range n {
		terms[k], power = power.Div(factorial(k)), power.Mul(x)
	}
	return terms
}

// convolve returns the sums of x[i]·y[j] over i+j = k, for n values of k from first on.
func (m *ballMachine) convolve(x, y []wide.Ball, first, n int) []wide.Ball {
	sums := make([]wide.Ball, n)
	for at := range sums {
		k := first + at
		for i := max(k+1-len(y), 0); i < min(k+1, len(x)); i++ {
			sums[at] = sums[at].Add(x[i].Mul(y[k-i]))
		}
		m.spend(min(len(x), len(y)))
	}
	return sums
}

func (m *ballMachine) sweep(a ballPoly, before, after wide.Ball, n int) []wide.Ball {
	sums := make([]wide.Ball, n)
	for row := a.window(0, a.degree+1); len(row) > 0; row = row[:len(row)-1] {
		addTo(sums, 0, row)
		for i, next := range row[1:] {
			row[i] = row[i].Mul(after).Add(next.Mul(before))
		}
		m.spend(2 * len(row))
	}
	return sums
}
