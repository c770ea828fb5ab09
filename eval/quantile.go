package eval

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sort"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// Quantile returns the least value of a real up to which the probability is p,
// a decimal or a fraction from 0 to 1.
func (d *Marginal) Quantile(ctx context.Context, p string) (_ Value, err error) {
	defer limit.Catch(&err)
	d.needsReal()
	level, meter := limit.Must(rat.Parse(p)), limit.NewMeter(ctx)
	switch {
	case level.Sign() < 0 || rat.One.Less(level):
		return Value{}, fmt.Errorf("a quantile needs a probability from 0 to 1, not %.40s", p)
	case slices.ContainsFunc(d.Pieces, func(p Piece) bool { return p.isNegative(meter) }):
		return Value{}, errors.New("a density that is negative in places has no quantiles")
	case level.IsZero():
		return d.Pieces[0].Lo, nil
	}
	compare := func(x rat.Rat) int { return d.compareBelow(ctx, x, level) }
	piece := d.Pieces[sort.Search(len(d.Pieces)-1, func(i int) bool { return compare(*d.Pieces[i].Hi.exact) >= 0 })]
	if compare(*piece.Hi.exact) == 0 {
		return valueOf(piece.Hi.rounded), nil
	}
	return valueOf(bisect(cell.Interval{Lo: *piece.Lo.exact, Hi: *piece.Hi.exact}, compare)), nil
}

// isNegative reports whether p's density falls below zero by more than the error of its coefficients.
func (p Piece) isNegative(meter *limit.Meter) bool {
	var height wide.Float
	values := p.Bernstein()
	for _, c := range values {
		if c.rounded.Exceeds(height) {
			height = c.rounded.Abs()
		}
	}
	coefs := make([]float64, len(values))
	for i, c := range values {
		coefs[i] = c.rounded.Div(height).Float64()
	}
	return p.Probability.rounded.Sign() < 0 || dips(coefs, meter)
}

// dips halves a polynomial, overwriting its Bernstein coefficients, until they show its sign.
func dips(coefs []float64, meter *limit.Meter) bool {
	switch {
	case min(coefs[0], coefs[len(coefs)-1]) < -tolerance:
		return true
	case slices.Min(coefs) >= -2*tolerance: // the gap between the two cases ends the halving
		return false
	}
	left := make([]float64, len(coefs))
	for k := range left {
		meter.Spend(len(coefs))
		left[k] = coefs[0]
		for i := range len(coefs) - 1 - k {
			coefs[i] = (coefs[i] + coefs[i+1]) / 2
		}
	}
	return dips(left, meter) || dips(coefs, meter)
}

// nearEnough is the relative distance from a quantile within which no slower arithmetic is spent on getting closer.
var nearEnough = rat.Frac(1, 1<<33)

// compareBelow returns the sign of the probability up to x less level. It may be 0 for an x that is near enough.
func (d *Marginal) compareBelow(ctx context.Context, x, level rat.Rat) int {
	limit.Check(context.Cause(ctx))
	if sign := d.surelyBelow(x, level); sign != 0 {
		return sign
	}
	if margin := rat.Max(x, x.Neg()).Mul(nearEnough); d.surelyBelow(x.Sub(margin), level) < 0 && d.surelyBelow(x.Add(margin), level) > 0 {
		return 0
	}
	g := d.gauge(ctx)
	b := extend(g)
	below, above := d.within(b, upTo(x)), d.within(b, from(x))
	gap := difference(b, b.Product(below, b.Constant(rat.One.Sub(level))), b.Product(above, b.Constant(level)))
	nodes := []dag.ID{gap}
	values := g.estimate(nodes)
	g.refine(nodes, values, math.MaxFloat64)
	return values[0].Mid.Sign() * d.mass.Mid.Sign()
}

// surelyBelow is compareBelow from the pieces' coefficients alone, and 0 where they cannot tell.
func (d *Marginal) surelyBelow(x, level rat.Rat) int {
	var below, above wide.Ball
	for i, p := range d.density {
		switch {
		case !x.Less(p.Hi):
			below = below.Add(d.masses[i])
		case !p.Lo.Less(x):
			above = above.Add(d.masses[i])
		default:
			before, after := x.Sub(p.Lo).Ball(), p.Hi.Sub(x).Ball()
			mirrored := slices.Clone(d.coefs[i])
			slices.Reverse(mirrored)
			below = below.Add(partialIntegral(d.coefs[i], before, after))
			above = above.Add(partialIntegral(mirrored, after, before))
		}
	}
	// Weighing each side of x by the other's share keeps far tails from cancelling.
	gap := below.Mul(rat.One.Sub(level).Ball()).Sub(above.Mul(level.Ball()))
	if gap.HoldsZero() {
		return 0
	}
	return gap.Mid.Sign() * d.mass.Mid.Sign()
}

// partialIntegral integrates a polynomial in Bernstein form over the first of two lengths that make up its interval.
func partialIntegral(coefs []wide.Ball, first, second wide.Ball) wide.Ball {
	number := func(n int) wide.Ball { return wide.Ball{Mid: wide.Of(float64(n))} }
	width := first.Add(second)
	t, rest := first.Div(width), second.Div(width)
	var value, running wide.Ball
	basis := number(1) // C(n, k)·t^k, to which Horner's rule gives the powers of rest
	for k, c := range coefs {
		running, basis = running.Add(c), basis.Mul(t).Mul(number(len(coefs)-k)).Div(number(k+1))
		value = value.Mul(rest).Add(running.Mul(basis))
	}
	return value.Mul(width).Div(number(len(coefs)))
}

// bisect returns the zero in i of a rising function, of which compare gives the sign.
func bisect(i cell.Interval, compare func(rat.Rat) int) wide.Float {
	const bits = 44
	for leap := 1; ; {
		middle := middleOf(i)
		switch {
		case i.Lo.Sign()*i.Hi.Sign() < 0:
			middle = rat.Rat{} // no relative width would settle a zero there
		case i.Lo.IsZero() || i.Hi.IsZero():
			// Growing leaps reach a far tail in few steps.
			middle, leap = shifted(i.Lo.Add(i.Hi), -leap), 2*leap
		case rat.Gap(i.Hi, i.Lo).Cmp(middle.Wide().Abs().Shift(-bits)) < 0:
			return middle.Wide()
		}
		switch sign := compare(middle); {
		case sign == 0:
			return middle.Wide()
		case sign < 0:
			i.Lo = middle
		default:
			i.Hi = middle
		}
	}
}

// middleOf halves i, or the orders of magnitude between its ends if they are many.
func middleOf(i cell.Interval) rat.Rat {
	_, lo := i.Lo.Wide().Parts()
	_, hi := i.Hi.Wide().Parts()
	if orders := hi - lo; orders < -3 || orders > 3 {
		return shifted(i.Lo, orders/2)
	}
	return shifted(i.Lo.Add(i.Hi), -1)
}

func shifted(x rat.Rat, bits int) rat.Rat { return x.Mul(rat.OfDyadic(big.NewInt(1), bits)) }
