package quadrature

import (
	"math"

	"github.com/smic/smic/eval/internal/kernel"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

const (
	// batch is about how many points a body takes at once, to stay in the cache.
	batch = 256
	// underflow covers the absolute error of the products in one operation.
	underflow = 0x1p-1000
	// radiusSlack covers the roundings of the radii themselves, which only add
	// and multiply: no chain of them is near 2^30 long.
	radiusSlack = 1 + 0x1p-20
)

// A ball is a number within rad of mid.
type ball struct{ mid, rad float64 }

// A coordinate is one variable at every point of a batch. One bound on size and
// one on error for all of them spare affine forms any work on radii.
type coordinate struct {
	at        []float64
	size, rad float64
}

// A machine runs integrals on one goroutine.
type machine struct {
	meter       *limit.Meter
	floats      stack[float64]
	balls       stack[ball]
	coordinates stack[coordinate]
}

// A stack lends scratch slices until its top is set back.
type stack[T any] struct {
	items []T
	top   int
}

func (s *stack[T]) push(n int) []T {
	if s.top += n; s.top > len(s.items) {
		s.items = make([]T, 2*s.top) // what is on loan keeps the old array
	}
	return s.items[s.top-n : s.top : s.top]
}

// A mark is the tops of a machine's stacks.
type mark struct{ floats, balls, coordinates int }

func (m *machine) mark() mark { return mark{m.floats.top, m.balls.top, m.coordinates.top} }

func (m *machine) release(to mark) {
	m.floats.top, m.balls.top, m.coordinates.top = to.floats, to.balls, to.coordinates
}

// value runs an integral without context.
func (m *machine) value(in *integral) wide.Ball {
	var out [1]ball
	m.integrate(in, nil, out[:])
	mid, rad := out[0].mid, out[0].rad*radiusSlack
	if size := math.Abs(mid) + rad; math.IsNaN(size) || math.IsInf(size, 0) {
		limit.Abort(errOutOfRange)
	}
	return wide.Ball{Mid: wide.New(mid, in.exp), Rad: wide.New(rad, in.exp)}
}

// integrate sets out to an integral's values at the points of its context.
func (m *machine) integrate(in *integral, context []coordinate, out []ball) {
	defer m.release(m.mark())
	lo, gap := m.affine(&in.lo, context, len(out)), m.affine(&in.gap, context, len(out))
	clear(out)
	points, weights := in.rule.points, in.rule.weights
	for together := max(batch/len(out), 1); len(points) > 0; {
		n, before := min(together, len(points)), m.mark()
		inner := m.coordinates.push(len(in.outer))
		for i, axis := range in.outer {
			if axis == own {
				inner[i] = m.spread(lo, gap, points[:n])
			} else {
				inner[i] = m.repeat(context[axis], n)
			}
		}
		values := m.run(in.body, inner, n*len(out))
		for k, weight := range weights[:n] {
			addScaled(out, values[k*len(out):], weight, 2.01*wide.Unit)
		}
		points, weights = points[n:], weights[n:]
		m.release(before)
	}
	for i, width := range gap.at {
		out[i] = out[i].times(ball{width, gap.rad})
	}
}

// spread returns lo + t·gap for each t in turn.
func (m *machine) spread(lo, gap coordinate, ts []float64) coordinate {
	x := coordinate{at: m.floats.push(len(ts) * len(lo.at))}
	var top uint64 // the bits of non-negative floats order as they do, with NaN above all
	for k, t := range ts {
		kernel.Combine(x.at[k*len(lo.at):][:len(lo.at)], lo.at, gap.at, 1, t)
	}
	for _, at := range x.at {
		top = max(top, math.Float64bits(at)<<1)
	}
	x.size = math.Float64frombits(top >> 1)
	x.rad = lo.rad + gap.rad + wide.Unit*(2.01*gap.size+x.size) + underflow
	return x
}

func (m *machine) repeat(x coordinate, times int) coordinate {
	if once := x.at; times > 1 {
		x.at = m.floats.push(times * len(once))
		kernel.Repeat(x.at, once)
	}
	return x
}

func (m *machine) affine(f *form, context []coordinate, points int) coordinate {
	y := coordinate{at: m.floats.push(points), size: math.Abs(f.constant)}
	y.at[0] = f.constant
	kernel.Repeat(y.at, y.at[:1])
	for _, t := range f.terms {
		x := &context[t.axis]
		kernel.Combine(y.at, y.at, x.at, 1, t.coef)
		y.size += math.Abs(t.coef) * x.size
		y.rad += math.Abs(t.coef) * x.rad
	}
	y.rad += float64(rat.Roundings+1+len(f.terms))*wide.Unit*y.size + underflow
	return y
}

// run returns the values of a body at the points of its context.
func (m *machine) run(body []op, context []coordinate, points int) []ball {
	if m.balls.top+len(body)*points > limit.Coefficients/4 {
		limit.Abort(limit.Exceeded("values in an evaluation", limit.Coefficients))
	}
	all := m.balls.push(len(body) * points)
	result := func(i int) []ball { return all[i*points:][:points] }
	for i := range body {
		o, out, before := &body[i], result(i), m.mark()
		m.meter.Spend(points * (1 + len(o.args)))
		switch o.kind {
		case dag.Constant:
			for j := range out {
				out[j] = o.constant
			}
		case dag.Affine:
			y := m.affine(o.form, context, points)
			for j, value := range y.at {
				out[j] = ball{value, y.rad}
			}
		case dag.Sum:
			clear(out)
			for j, arg := range o.args {
				addScaled(out, result(arg), o.scales[j], 0)
			}
		case dag.Product:
			multiply(out, result(o.args[0]), result(o.args[1]))
			for _, arg := range o.args[2:] {
				multiply(out, out, result(arg))
			}
		case dag.Interpolate:
			m.lookUp(o.fit, context[o.args[0]:], out)
		default:
			m.integrate(o.inner, m.subset(context, o.args), out)
		}
		m.release(before)
	}
	return result(len(body) - 1)
}

func (m *machine) subset(context []coordinate, axes []int) []coordinate {
	picked := m.coordinates.push(len(axes))
	for i, axis := range axes {
		picked[i] = context[axis]
	}
	return picked
}

// addScaled adds k·x to sum for a positive k, where k·x rounds by a relative slip.
func addScaled(sum, x []ball, k, slip float64) {
	for i, b := range x[:len(sum)] {
		term := k * b.mid
		mid := sum[i].mid + term
		sum[i] = ball{mid, sum[i].rad + (k*b.rad + slip*math.Abs(term) + wide.Unit*math.Abs(mid) + underflow)}
	}
}

func multiply(out, a, b []ball) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i].times(b[i])
	}
}

func (a ball) times(b ball) ball {
	size := math.Abs(b.mid)
	return ball{a.mid * b.mid, a.rad*(size+b.rad) + math.Abs(a.mid)*(b.rad+wide.Unit*size) + underflow}
}
