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
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
	"github.com/smic/smic/internal/wide"
)

func (d *Marginal) needsReal() {
	if d.Boolean {
		limit.Abort(fmt.Errorf("%q is a Boolean: it has a probability, not a density", d.Variable))
	}
}

// Moments returns the mean and the variance of a real.
func (d *Marginal) Moments(ctx context.Context) (mean, variance Value, err error) {
	defer limit.Catch(&err)
	d.needsReal()
	g := d.gauge(ctx)
	b := extend(g)
	moment := func(centre rat.Rat, power int) dag.ID {
		weight := b.Power(b.Affine(linear.Line(rat.One, d.v, centre.Neg())), power)
		everywhere := spline.Spline{{Interval: cell.Everywhere, Node: weight}}
		return d.integral(b, spline.Axis{Builder: b, Var: d.v}.Multiply(d.density, everywhere))
	}
	values := g.measure(d.total, moment(rat.Rat{}, 1))
	centre := values[1].Div(values[0]).Mid
	// Moments about the mean do not cancel, as those about zero would.
	near := dyadic(centre)
	spread := difference(b, b.Product(moment(near, 2), d.total), b.Power(moment(near, 1), 2))
	values = g.measure(spread, b.Power(d.total, 2))
	return valueOf(centre), valueOf(values[0].Div(values[1]).Mid), nil
}

func dyadic(x wide.Float) rat.Rat {
	frac, exp := x.Parts()
	return rat.OfDyadic(big.NewInt(int64(math.Ldexp(frac, 53))), exp-53)
}

// At returns the density of a real at x, a decimal or a fraction. On a
// threshold it takes the branch that the theory spells.
func (d *Marginal) At(ctx context.Context, x string) (_ Value, err error) {
	defer limit.Catch(&err)
	d.needsReal()
	q := d.model.inquire(ctx, append(slices.Clip(d.given), must(d.model.Observe(d.Variable, x))))
	node := q.total().node
	density := d.model.gauge(ctx, &q.builder.Graph, d.params).measure(node)[0]
	return valueOf(density.Div(d.gauge(ctx).measure(d.total)[0]).Mid), nil
}

// Between returns the probability that a real is from lo to hi, either of
// which may be infinite. Except in far tails it is a binary search and one polynomial.
func (d *Marginal) Between(ctx context.Context, lo, hi float64) (Value, error) {
	if d.table != nil && lo < hi {
		if p, err := d.table.between(lo, hi); err < operandTolerance*math.Abs(p) {
			return valueOf(wide.Of(p)), nil
		}
	}
	return d.tail(ctx, lo, hi)
}

func (d *Marginal) tail(ctx context.Context, lo, hi float64) (_ Value, err error) {
	defer limit.Catch(&err)
	d.needsReal()
	g := d.gauge(ctx)
	values := g.measure(d.within(extend(g), cell.Interval{Lo: end(lo), Hi: end(hi)}), d.total)
	return valueOf(values[0].Div(values[1]).Mid), nil
}

func end(x float64) rat.Rat {
	switch {
	case math.IsInf(x, 1):
		return rat.Inf
	case math.IsInf(x, -1):
		return rat.NegInf
	}
	return must(rat.OfFloat(x))
}

// Quantile returns the least value of a real up to which the probability is p,
// a decimal or a fraction from 0 to 1.
func (d *Marginal) Quantile(ctx context.Context, p string) (_ Value, err error) {
	defer limit.Catch(&err)
	d.needsReal()
	level := must(rat.Parse(p))
	switch {
	case level.Sign() < 0 || rat.One.Less(level):
		return Value{}, fmt.Errorf("a quantile needs a probability from 0 to 1, not %.40s", p)
	case slices.ContainsFunc(d.Pieces, Piece.isNegative):
		return Value{}, errors.New("a density that is negative in places has no quantiles")
	case level.IsZero():
		return d.Pieces[0].Lo, nil
	}
	compare := func(x rat.Rat) int { return d.compareBelow(ctx, x, level) }
	piece := d.Pieces[sort.Search(len(d.Pieces)-1, func(i int) bool { return compare(*d.Pieces[i].Hi.exact) >= 0 })]
	if compare(*piece.Hi.exact) == 0 {
		return piece.Hi, nil
	}
	return valueOf(bisect(cell.Interval{Lo: *piece.Lo.exact, Hi: *piece.Hi.exact}, compare)), nil
}

// isNegative looks at a piece's probability, at its ends, and at a few points between.
func (p Piece) isNegative() bool {
	const probes = 16
	var height float64
	for _, c := range p.Bernstein {
		height = max(height, math.Abs(c.Float64()))
	}
	mixed := slices.ContainsFunc(p.Bernstein, func(c Value) bool { return c.rounded.Sign() < 0 })
	for k := 0; mixed && k <= probes; k++ {
		if deCasteljau(p.Bernstein, float64(k)/probes) < -tolerance*height {
			return true
		}
	}
	return p.Probability.rounded.Sign() < 0
}

// compareBelow returns the sign of the probability up to x less level.
func (d *Marginal) compareBelow(ctx context.Context, x, level rat.Rat) int {
	if gap := d.table.below(x.Float64()) - level.Float64(); math.Abs(gap) > d.table.slack+8*wide.Unit {
		return int(math.Copysign(1, gap))
	}
	g := d.gauge(ctx)
	b := extend(g)
	// Weighing each side of x by the other's share keeps far tails from cancelling.
	below, above := d.within(b, cell.Interval{Lo: rat.NegInf, Hi: x}), d.within(b, cell.Interval{Lo: x, Hi: rat.Inf})
	gap := difference(b, b.Product(below, b.Constant(rat.One.Sub(level))), b.Product(above, b.Constant(level)))
	nodes := []dag.ID{gap, d.total}
	values := g.estimate(nodes)
	g.refine(nodes, values, math.MaxFloat64)
	return values[0].Mid.Sign() * values[1].Mid.Sign()
}

// bisect returns the zero in i of a rising function, of which compare gives the sign.
func bisect(i cell.Interval, compare func(rat.Rat) int) wide.Float {
	const bits = 44
	for {
		middle := i.Lo.Add(i.Hi).Mul(rat.Frac(1, 2))
		if i.Lo.Sign() < 0 && i.Hi.Sign() > 0 {
			middle = rat.Rat{} // no relative width would settle a zero there
		} else if rat.Gap(i.Hi, i.Lo).Cmp(middle.Wide().Abs().Shift(-bits)) < 0 {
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
