package testkit

import (
	"math/big"
	"slices"
)

// integrate returns the integral of f over p. On the simplex with vertices
// v₀ … vₙ, that of x^a is |det|·a!/(|a|+n)! times the coefficient of t^a in
// the series ∏ 1/(1 - vᵢ·t).
func (p polytope) integrate(f polynomial) *big.Rat {
	total := new(big.Rat)
	if len(f) == 0 {
		return total
	}
	if slices.ContainsFunc(p.vertices, func(v vertex) bool { return v.on&p.horizon != 0 }) {
		panic("testkit: the region is unbounded")
	}
	points, scale := p.lattice()
	s := newSeries(f)
	p.triangulate(p.all(), nil, func(simplex face) {
		var corners [][]*big.Int
		for _, v := range simplex {
			corners = append(corners, points[v])
		}
		s.addSimplex(corners)
	})
	for m, c := range f {
		order := int64(m.degree() + p.dimension)
		num, den := new(big.Int).Set(&s.sums[s.index[m]]), new(big.Int).Exp(scale, big.NewInt(order), nil)
		for _, exponent := range m {
			num.Mul(num, factorial(int64(exponent)))
		}
		moment := new(big.Rat).SetFrac(num, den.Mul(den, factorial(order)))
		total.Add(total, moment.Mul(moment, c))
	}
	return total
}

func factorial(n int64) *big.Int { return new(big.Int).MulRange(1, n) }

// lattice returns the vertices times a scale that makes them integers.
func (p polytope) lattice() (points [][]*big.Int, scale *big.Int) {
	scale = big.NewInt(1)
	for _, v := range p.vertices {
		scale = lcm(scale, v.at[p.dimension])
	}
	for _, v := range p.vertices {
		point, factor := make([]*big.Int, p.dimension), new(big.Int).Quo(scale, v.at[p.dimension])
		for i := range point {
			point[i] = new(big.Int).Mul(v.at[i], factor)
		}
		points = append(points, point)
	}
	return points, scale
}

// A series sums |det|·∏ 1/(1 - vᵢ·t) over simplices, as far as some monomials
// and their divisors.
type series struct {
	index       map[monomial]int // divisors come first
	steps       []step
	terms, sums []big.Int
}

// A step says that the monomial `to` is the monomial `from` times a coordinate.
type step struct{ from, to, axis int }

func newSeries(f polynomial) *series {
	s := &series{index: map[monomial]int{}}
	for m := range f {
		s.include(m)
	}
	s.terms, s.sums = make([]big.Int, len(s.index)), make([]big.Int, len(s.index))
	return s
}

func (s *series) include(m monomial) int {
	if i, ok := s.index[m]; ok {
		return i
	}
	var steps []step
	for axis := range m {
		if divisor := m; m[axis] > 0 {
			divisor[axis]--
			steps = append(steps, step{from: s.include(divisor), axis: axis})
		}
	}
	i := len(s.index)
	s.index[m] = i
	for _, st := range steps {
		s.steps = append(s.steps, step{st.from, i, st.axis})
	}
	return i
}

func (s *series) addSimplex(corners [][]*big.Int) {
	for i := range s.terms {
		s.terms[i].SetInt64(0)
	}
	s.terms[0].Abs(determinant(corners))
	var product big.Int
	for _, corner := range corners {
		for _, st := range s.steps {
			s.terms[st.to].Add(&s.terms[st.to], product.Mul(corner[st.axis], &s.terms[st.from]))
		}
	}
	for i := range s.sums {
		s.sums[i].Add(&s.sums[i], &s.terms[i])
	}
}

// determinant returns that of a simplex's edges, up to sign, by Bareiss's elimination.
func determinant(corners [][]*big.Int) *big.Int {
	rows := make([][]big.Int, len(corners)-1)
	for i := range rows {
		rows[i] = make([]big.Int, len(rows))
		for j := range rows {
			rows[i][j].Sub(corners[i+1][j], corners[0][j])
		}
	}
	pivot := big.NewInt(1)
	var a, b big.Int
	for k := range rows {
		i := k + slices.IndexFunc(rows[k:], func(row []big.Int) bool { return row[k].Sign() != 0 })
		rows[k], rows[i] = rows[i], rows[k]
		for _, row := range rows[k+1:] {
			for j := k + 1; j < len(rows); j++ {
				row[j].Quo(a.Sub(a.Mul(&row[j], &rows[k][k]), b.Mul(&row[k], &rows[k][j])), pivot)
			}
		}
		pivot = &rows[k][k]
	}
	return pivot
}
