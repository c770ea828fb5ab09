package polytope

import "math"

// A tableau is a simplex dictionary in floats for "maximise the margin by
// which every row holds". Each line gives a basic variable as a constant, in
// the last column, plus multiples of the non-basic ones.
//
// Variables are numbered: the system's rows stand for their slacks, then come
// its variables, then the margin.
type tableau struct {
	width           int
	cells           []float64
	basic, nonbasic []int
	norms           []float64 // what each row was divided by
}

const (
	negligible = 1e-11 // a smaller entry is taken for rounding noise
	ample      = 1e-7  // a margin that satisfiedAt can confirm
)

func (t *tableau) line(i int) []float64 { return t.cells[i*t.width:][:t.width] }

// propose solves the system in floats. It returns true with a point that
// seems to satisfy it, or false with weights of rows that seem to clash.
func (y *system) propose() bool {
	t, slacks := &y.tableau, len(y.rows)
	goal := y.start()
	t.pivot(goal, len(y.vars))
	for range 4 * slacks {
		if t.line(goal)[t.width-1] > ample {
			break
		}
		column, direction := t.entering(goal, slacks)
		if column < 0 {
			break
		}
		if leaving := t.leaving(column, direction, slacks); leaving >= 0 {
			y.meter.Spend(len(t.cells))
			t.pivot(leaving, column)
			continue
		}
		// Nothing stops the margin from growing: leave this rare case to integers.
		break
	}
	y.readSolution(goal)
	return t.line(goal)[t.width-1] > negligible
}

// start fills the tableau at the centre of the box, and returns the line that is most violated there.
func (y *system) start() (worst int) {
	t, d := &y.tableau, len(y.vars)
	t.width, t.basic, t.nonbasic = d+2, t.basic[:0], t.nonbasic[:0]
	t.cells, t.norms = zeroed(t.cells, len(y.rows)*t.width), zeroed(t.norms, len(y.rows))
	for j := range d + 1 {
		t.nonbasic = append(t.nonbasic, len(y.rows)+j)
	}
	for i, r := range y.rows {
		if r.dropped {
			continue
		}
		floats, line := y.row(i), t.line(len(t.basic))
		value, norm := floats[d], 0.0
		for j, a := range y.axes {
			line[j] = floats[j] * a.radius
			value += floats[j] * a.centre
			norm += math.Abs(line[j])
		}
		for j := range d {
			line[j] /= -norm
		}
		line[d], line[d+1], t.norms[i] = -1, -value/norm, norm
		if line[d+1] < t.line(worst)[d+1] {
			worst = len(t.basic)
		}
		t.basic = append(t.basic, i)
	}
	return worst
}

// entering returns the column that raises the goal fastest, or -1, and the way to move it.
func (t *tableau) entering(goal, slacks int) (column int, direction float64) {
	column, best := -1, negligible
	for j, v := range t.nonbasic {
		gain := t.line(goal)[j]
		if v >= slacks {
			gain = math.Abs(gain)
		}
		if gain > best {
			column, best, direction = j, gain, math.Copysign(1, t.line(goal)[j])
		}
	}
	return column, direction
}

// leaving returns the line whose slack runs out first, or -1.
func (t *tableau) leaving(column int, direction float64, slacks int) int {
	first, soonest := -1, math.Inf(1)
	for i, v := range t.basic {
		line := t.line(i)
		if rate := -direction * line[column]; v < slacks && rate > negligible && line[t.width-1] < soonest*rate {
			first, soonest = i, line[t.width-1]/rate
		}
	}
	return first
}

func (t *tableau) pivot(row, column int) {
	source := t.line(row)
	scale := -1 / source[column]
	source[column] = -1
	for j := range source {
		source[j] *= scale
	}
	for i := range t.basic {
		line := t.line(i)[:len(source)]
		if k := line[column]; i != row && k != 0 {
			line[column] = 0
			for j, value := range source {
				line[j] += k * value
			}
		}
	}
	t.basic[row], t.nonbasic[column] = t.nonbasic[column], t.basic[row]
}

func (y *system) readSolution(goal int) {
	t, slacks := &y.tableau, len(y.rows)
	y.point, y.weights = y.point[:0], zeroed(y.weights, slacks)
	for _, a := range y.axes {
		y.point = append(y.point, a.centre)
	}
	for i, v := range t.basic {
		if v >= slacks && i != goal {
			y.point[v-slacks] += y.axes[v-slacks].radius * t.line(i)[t.width-1]
		}
	}
	for j, v := range t.nonbasic {
		if price := -t.line(goal)[j]; v < slacks && price > negligible {
			y.weights[v] = price / t.norms[v]
		}
	}
}
