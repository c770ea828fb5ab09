package eval

import "math"

// Curve returns about the given number of points on the graph of the density,
// for plotting. It has both sides of every jump, and starts and ends at zero.
func (d *Marginal) Curve(points int) (xs, ys []float64) {
	add := func(x, y float64) { xs, ys = append(xs, x), append(ys, y) }
	for i, p := range d.Pieces {
		lo, hi := p.Lo.Float64(), p.Hi.Float64()
		if i == 0 || d.Pieces[i-1].Hi.Float64() < lo {
			add(lo, 0)
		}
		coefs, steps := p.Bernstein(), 1
		if share := (hi - lo) / (d.Pieces[len(d.Pieces)-1].Hi.Float64() - d.Pieces[0].Lo.Float64()); share > 0 {
			steps = int(math.Ceil(share * float64(max(points, 1))))
		}
		for k := range steps + 1 {
			t := float64(k) / float64(steps)
			add(lo*(1-t)+hi*t, deCasteljau(coefs, t))
		}
		if i+1 == len(d.Pieces) || hi < d.Pieces[i+1].Lo.Float64() {
			add(hi, 0)
		}
	}
	return xs, ys
}

func deCasteljau(coefs []Value, t float64) float64 {
	row := make([]float64, len(coefs))
	for i, c := range coefs {
		row[i] = c.Float64()
	}
	for ; len(row) > 1; row = row[:len(row)-1] {
		for i := range row[1:] {
			row[i] = (1-t)*row[i] + t*row[i+1]
		}
	}
	return row[0]
}
