package eval

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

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
		over := func(side cell.Interval) dag.ID {
			return d.integral(b, spline.Axis{Builder: b, Var: d.v}.Multiply(d.density, spline.Spline{{Interval: side, Node: weight}}))
		}
		return b.Sum(over(upTo(centre)), over(from(centre))) // on each side the weight's coefficients have one sign
	}
	centre := g.measure(moment(rat.Rat{}, 1))[0].Div(d.mass).Mid
	// Moments about the mean do not cancel, as those about zero would.
	near := dyadic(centre)
	spread := difference(b, b.Product(moment(near, 2), d.total), b.Power(moment(near, 1), 2))
	values := g.measure(spread, b.Power(d.total, 2))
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
	q := d.model.inquire(ctx, append(slices.Clip(d.given), limit.Must(d.model.Observe(d.Variable, x))))
	node := q.total().node
	density := d.model.gauge(ctx, &q.builder.Graph, d.params).measure(node)[0]
	return valueOf(density.Div(d.mass).Mid), nil
}

// Between returns the probability that a real is from lo to hi, either of
// which may be infinite. Except in far tails it is a binary search and one polynomial.
func (d *Marginal) Between(ctx context.Context, lo, hi float64) (Value, error) {
	if d.table != nil && lo < hi {
		if p, err := d.table().between(lo, hi); err < operandTolerance*math.Abs(p) {
			return valueOf(wide.Of(p)), nil
		}
	}
	return d.tail(ctx, lo, hi)
}

func (d *Marginal) tail(ctx context.Context, lo, hi float64) (_ Value, err error) {
	defer limit.Catch(&err)
	d.needsReal()
	g := d.gauge(ctx)
	part := g.measure(d.within(extend(g), cell.Interval{Lo: end(lo), Hi: end(hi)}))[0]
	return valueOf(part.Div(d.mass).Mid), nil
}

func end(x float64) rat.Rat {
	switch {
	case math.IsInf(x, 1):
		return rat.Inf
	case math.IsInf(x, -1):
		return rat.NegInf
	}
	return limit.Must(rat.OfFloat(x))
}
