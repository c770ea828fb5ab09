package polytope

import (
	"math"
	"math/big"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// A system is a polytope as strict inequalities over the variables of its
// cuts: first the cuts, then the finite ends of those variables' ranges.
type system struct {
	meter   *limit.Meter
	vars    []linear.Var
	axes    []axis
	rows    []row
	floats  []float64 // the rows' coefficients, each followed by its constant
	tableau tableau
	point   []float64
	weights []float64
}

// An axis maps a variable's range to about [-1, 1].
type axis struct {
	centre, radius float64
	reach          float64 // bounds the magnitude; infinite if the range is
}

// A row is a cut, or sign·(variable - end) < 0.
type row struct {
	cut     *Halfspace
	column  int
	end     rat.Rat
	sign    float64
	dropped bool
}

// load returns p as a system, which is valid until the next call.
func (s *Space) load(p Polytope) *system {
	y := &s.system
	y.meter, y.vars, y.axes, y.rows = s.meter, y.vars[:0], y.axes[:0], y.rows[:0]
	for _, cut := range p.cuts {
		y.vars = append(y.vars, cut.vars...)
		y.rows = append(y.rows, row{cut: cut, sign: 1})
	}
	slices.Sort(y.vars)
	y.vars = slices.Compact(y.vars)
	if len(y.vars) > limit.ContextWidth {
		limit.Abort(limit.Exceeded("variables in a context", limit.ContextWidth))
	}
	for j, v := range y.vars {
		r := s.Range(p, v)
		y.axes = append(y.axes, newAxis(r))
		if !r.Lo.IsInf() {
			y.rows = append(y.rows, row{column: j, end: r.Lo, sign: -1})
		}
		if !r.Hi.IsInf() {
			y.rows = append(y.rows, row{column: j, end: r.Hi, sign: 1})
		}
	}
	y.floats = zeroed(y.floats, len(y.rows)*(len(y.vars)+1))
	for i := range y.rows {
		y.fill(i)
	}
	return y
}

func zeroed(s []float64, n int) []float64 {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func newAxis(r cell.Interval) axis {
	lo, hi := r.Lo.Float64(), r.Hi.Float64()
	a := axis{radius: 1, reach: max(-lo, hi)}
	switch {
	case r.IsBounded():
		a.centre, a.radius = (lo+hi)/2, (hi-lo)/2
	case !r.Lo.IsInf():
		a.centre = lo
	case !r.Hi.IsInf():
		a.centre = hi
	}
	return a
}

func (y *system) row(i int) []float64 { return y.floats[i*(len(y.vars)+1):][:len(y.vars)+1] }

func (y *system) fill(i int) {
	r, floats := y.rows[i], y.row(i)
	if r.cut == nil {
		floats[r.column], floats[len(y.vars)] = r.sign, -r.sign*r.end.Float64()
		return
	}
	column := 0
	for k, v := range r.cut.vars {
		for y.vars[column] != v {
			column++
		}
		floats[column] = r.cut.approx[k]
	}
	floats[len(y.vars)] = r.cut.approx[len(r.cut.vars)]
}

// flip turns cut i into its opposite.
func (y *system) flip(i int) {
	y.rows[i].sign = -y.rows[i].sign
	for j, value := range y.row(i) {
		y.row(i)[j] = -value
	}
}

// dropIfRedundant drops cut i, and says so, if nothing is beyond it but within the other rows.
func (y *system) dropIfRedundant(i int) bool {
	y.flip(i)
	y.weights = zeroed(y.weights, len(y.rows))
	y.weights[i] = 1
	redundant := y.refutedBy(y.weights) || !y.hasInterior()
	y.flip(i)
	y.rows[i].dropped = redundant
	return redundant
}

// hasInterior reports whether some point satisfies every row.
func (y *system) hasInterior() bool {
	y.meter.Spend(len(y.floats) * len(y.vars))
	if y.propose() {
		if y.satisfiedAt(y.point) {
			return true
		}
	} else if y.refutedBy(y.weights) || !y.exactlySatisfiable(func(i int) bool { return y.weights[i] > 0 }) {
		return false
	}
	return y.exactlySatisfiable(func(int) bool { return true })
}

// tolerance bounds, relative to the sum of its terms' magnitudes, the error of
// a sum of products of the system's floats. tiny covers underflow.
func (y *system) tolerance() float64 { return float64(len(y.rows)+len(y.vars)+16) * 2 * wide.Unit }

const tiny = 0x1p-900

// satisfiedAt reports whether point certainly satisfies every row.
func (y *system) satisfiedAt(point []float64) bool {
	for i, r := range y.rows {
		floats := y.row(i)
		sum := floats[len(point)]
		size := math.Abs(sum) + tiny
		for j, x := range point {
			sum += floats[j] * x
			size += (math.Abs(floats[j]) + tiny) * math.Abs(x)
		}
		if certain := sum+size*y.tolerance() < 0; !certain && !r.dropped {
			return false
		}
	}
	return true
}

// refutedBy reports whether the rows, summed with non-negative weights, are certainly positive on the whole box.
func (y *system) refutedBy(weights []float64) bool {
	var least, size float64
	for j := range len(y.vars) + 1 {
		var sum, magnitude float64
		for i, w := range weights {
			if w > 0 {
				sum += w * y.row(i)[j]
				magnitude += w*(math.Abs(y.row(i)[j])+tiny) + tiny
			}
		}
		if j == len(y.vars) {
			least, size = least+sum, size+magnitude
		} else {
			a := y.axes[j]
			least, size = least+sum*a.centre-math.Abs(sum)*a.radius, size+(magnitude+tiny)*(a.reach+tiny)
		}
	}
	return least > 2*size*y.tolerance()
}

// exactRow writes row i in integers, with its constant last.
func (y *system) exactRow(i int, into []big.Int) {
	r, last := y.rows[i], len(y.vars)
	if r.cut == nil {
		num, den := r.end.Ints()
		into[r.column].Set(den)
		into[last].Neg(num)
	} else {
		for k, v := range r.cut.vars {
			into[slices.Index(y.vars, v)].Set(&r.cut.coefs[k])
		}
		into[last].Set(&r.cut.coefs[len(r.cut.vars)])
	}
	if r.sign < 0 {
		for j := range into {
			into[j].Neg(&into[j])
		}
	}
}
