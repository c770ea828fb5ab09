package quadrature

import (
	"math"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/wide"
)

const (
	// maxFitDegree keeps a fit's powers well enough conditioned for float64.
	maxFitDegree = 24
	// fitGain is the least saving in points that is worth a fit's loss of a bit or two.
	fitGain = 4
	// narrowest widens a sliver, relative to its place, until float64 can tell its points apart.
	narrowest = 0x1p-30
)

// A fit stands in for a piece of one variable that many parents share. It is
// 2^exp times a polynomial in a coordinate that runs over the piece from -1 to 1.
type fit struct {
	coordinate form
	coefs      []float64 // by ascending power
	exp        int
	// On the piece, rad bounds the error, with that of Horner's rule, and slope the derivative.
	rad, slope float64
}

func isWorthFitting(n *dag.Node, points float64) bool {
	if n.Kind != dag.Interpolate || len(n.Context) != 1 || n.Degree > maxFitDegree || points <= fitGain*float64(n.Degree+1) {
		return false
	}
	piece, _ := n.Piece.Range(n.Context[0].Var)
	return piece.IsBounded() && !piece.IsEmpty()
}

// fit interpolates a piece at its Chebyshev points. How well need not be proved:
// the fit's distance from the piece at those points is measured, and Lebesgue's
// constant bounds it everywhere else.
func (m *machine) fit(n *dag.Node, body []op) *fit {
	defer m.release(m.mark())
	piece, _ := n.Piece.Range(n.Context[0].Var)
	lo, hi := piece.Lo.Float64(), piece.Hi.Float64()
	center := (lo + hi) / 2
	half := max((hi-lo)/2, narrowest*math.Abs(center))
	t := m.chebyshev(int(n.Degree) + 1)
	x := m.affine(&form{center, []term{{0, half}}}, []coordinate{t}, len(t.at))
	values := m.run(body, []coordinate{x}, len(t.at))

	f := &fit{coefs: interpolate(t.at, values), exp: body[len(body)-1].exp}
	f.coordinate = form{-center / half, []term{{0, 1 / half}}}
	for k, c := range f.coefs {
		f.rad += float64(2*k+2)*wide.Unit*math.Abs(c) + underflow
		f.slope += float64(k) * math.Abs(c)
	}
	var miss float64
	for i, value := range values {
		miss = max(miss, math.Abs(f.at(t.at[i])-value.mid)+value.rad)
	}
	lebesgue := 1 + 2/math.Pi*math.Log(float64(len(values)))
	f.rad += lebesgue * (miss + f.rad + f.slope*t.rad)
	return f
}

func (m *machine) chebyshev(n int) coordinate {
	t := coordinate{at: m.floats.push(n), size: 1, rad: 8 * wide.Unit}
	for i := range t.at {
		t.at[i] = math.Sin(math.Pi * float64(2*i+1-n) / float64(2*n))
	}
	return t
}

// interpolate returns the coefficients of the polynomial through the values at ts, by divided differences.
func interpolate(ts []float64, values []ball) []float64 {
	c := make([]float64, len(ts))
	for i, value := range values {
		c[i] = value.mid
	}
	for order := 1; order < len(c); order++ {
		for i := len(c) - 1; i >= order; i-- {
			c[i] = (c[i] - c[i-1]) / (ts[i] - ts[i-order])
		}
	}
	for k := len(c) - 2; k >= 0; k-- {
		for i := k; i < len(c)-1; i++ {
			c[i] -= ts[k] * c[i+1]
		}
	}
	return c
}

func (f *fit) at(t float64) (value float64) {
	for k := len(f.coefs) - 1; k >= 0; k-- {
		value = value*t + f.coefs[k]
	}
	return value
}

// lookUp sets out to a fit's values where its variable is x.
func (m *machine) lookUp(f *fit, x []coordinate, out []ball) {
	t, reach := m.affine(&f.coordinate, x, len(out)), 0.0
	for _, at := range t.at {
		reach = max(reach, math.Abs(at))
	}
	rad := f.rad + f.slope*t.rad
	if reach += t.rad; reach > 1 { // beyond the piece nothing grows faster than Chebyshev's polynomial
		rad *= math.Pow(reach+math.Sqrt((reach-1)*(reach+1)), float64(len(f.coefs)))
	}
	for i, at := range t.at {
		out[i] = ball{f.at(at), rad}
	}
}
