package sampler

import (
	"context"
	"errors"
	"math/big"

	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// precise is the arithmetic of a rational point and a multiprecision table.
type precise struct {
	scratch
	table *algebra.Table
	point []rat.Rat
}

func (w *walker) walkPrecisely(ctx context.Context, rung int, seed uint64, number int, row []float64) error {
	table, err := w.ladder.rung(ctx, rung)
	if err != nil {
		return err
	}
	p := &precise{scratch{meter: w.meter}, table, make([]rat.Rat, len(row))}
	for v, value := range w.Observed {
		p.set(v, value)
	}
	err = w.walk(p, seed, number)
	for v, value := range p.point {
		row[v] = nearest(value)
	}
	return err
}

func nearest(x rat.Rat) float64 {
	rounded, _ := x.Big().Float64()
	return rounded
}

func (p *precise) set(v linear.Var, value rat.Rat) { p.point[v] = value }

func (p *precise) choose(s *step, u float64) (int, error) {
	values := make([]wide.Ball, len(s.Args))
	for i, arg := range s.Args {
		values[i] = p.table.At(arg, p.point, p.meter)
	}
	masses, _ := normalized(values)
	i, _, err := pick(masses, u, 0)
	return i, err
}

// draw halves the interval for as long as the density's coefficients on it cancel in float64.
func (p *precise) draw(s *step, u float64) error {
	on := cell.Interval{Lo: p.valueOf(s.Form), Hi: p.valueOf(s.Upper)}
	if on.IsEmpty() {
		return errors.New("the circuit has an integral whose bounds cross")
	}
	for section := p.along(s, on); ; {
		density := newCurve(cell.Range{}, ballsOf(section)).coefs
		t, err := p.invert(density, 0, 1, u)
		if !errors.Is(err, errUnsure) {
			p.point[s.Var] = within(on, t)
			return err
		}
		if section.Rad.Cmp(section.Mean.Abs().Times(tolerance/4)) >= 0 {
			return errUnsure
		}
		middle := on.Lo.Add(on.Hi).Mul(rat.Frac(1, 2))
		halves := []cell.Interval{{Lo: on.Lo, Hi: middle}, {Lo: middle, Hi: on.Hi}}
		sections := []algebra.Section{p.along(s, halves[0]), p.along(s, halves[1])}
		masses, _ := normalized([]wide.Ball{meanOf(sections[0]), meanOf(sections[1])})
		var i int
		if i, u, err = pick(masses, u, 0); err != nil {
			return err
		}
		on, section = halves[i], sections[i]
	}
}

func meanOf(s algebra.Section) wide.Ball { return wide.Ball{Mid: s.Mean, Rad: s.Rad} }

func (p *precise) along(s *step, on cell.Interval) algebra.Section {
	return p.table.Along(s.density, s.Var, on, p.point, p.meter)
}

func (p *precise) valueOf(f *linear.Form) rat.Rat {
	value := f.Const
	for _, t := range f.Terms {
		value = value.Add(t.Coef.Mul(p.point[t.Var]))
	}
	return value
}

// within returns a point strictly inside an interval, the fraction t along it.
// It is dyadic, so that the points of a chain do not grow longer and longer.
func within(on cell.Interval, t float64) rat.Rat {
	const places = 60
	width, steps := on.Hi.Sub(on.Lo), int64(clamp(t, 0x1p-53, 1-0x1p-53)*(1<<places))
	_, exp := width.Wide().Parts()
	exp -= places
	num, den := on.Lo.Add(width.Mul(rat.Frac(steps, 1<<places))).Mul(rat.OfDyadic(big.NewInt(1), -exp)).Ints()
	return rat.OfDyadic(new(big.Int).Div(num, den), exp)
}
