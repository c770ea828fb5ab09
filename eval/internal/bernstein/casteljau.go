package bernstein

import "github.com/smic/smic/eval/internal/kernel"

// triangle returns the first row of a's de Casteljau triangle.
func (m *machine) triangle(a *vector) []float64 {
	row := m.temp(0, int(a.degree+1)*m.lanes)
	m.window(row, -int(a.lo), a.v)
	return row
}

// descend overwrites a row of a de Casteljau triangle with the next, which is one shorter.
func (m *machine) descend(row []float64, before, after float64) []float64 {
	next := row[:len(row)-m.lanes]
	kernel.Combine(next, row, row[m.lanes:], after, before)
	m.spend(len(row))
	return next
}

// headByTriangle is head by de Casteljau's algorithm.
func (m *machine) headByTriangle(o *op, dst, a *vector) int {
	before, after := o.x.Float64(), o.y.Float64()
	row := m.triangle(a)
	for done := len(dst.v) - len(row); len(row) > 0; done += m.lanes {
		if done >= 0 {
			copy(dst.v[done:], row[:m.lanes])
		}
		row = m.descend(row, before, after)
	}
	return int(a.degree) * (int(o.roundings) + 2)
}

func (m *machine) sweep(o *op, dst, a *vector) int {
	before, after := o.x.Float64(), o.y.Float64()
	clear(dst.v)
	for row := m.triangle(a); len(row) > 0; row = m.descend(row, before, after) {
		part := dst.v[:min(len(dst.v), len(row))]
		kernel.Combine(part, part, row, 1, 1)
	}
	return int(a.degree) * (int(o.roundings) + 3)
}

// sweepT climbs the triangle from its tip. It runs only in gradients, which have one lane.
func (m *machine) sweepT(o *op, dst, a *vector) int {
	before, after := o.x.Float64(), o.y.Float64()
	n := int(dst.degree) + 1
	rows := m.temp(0, n+1) // each row starts one place before the last, and ends at a zero
	clear(rows)
	for start := n - 1; start >= 0; start-- {
		row := rows[start:n]
		kernel.Combine(row, row, rows[start+1:], before, after)
		part := row[:min(len(row), len(a.v))]
		kernel.Combine(part, part, a.v, 1, 1)
		m.spend(len(row))
	}
	copy(dst.v, rows[dst.lo:])
	return n * (int(o.roundings) + 3)
}
