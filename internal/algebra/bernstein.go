package algebra

import (
	"math/big"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// Bernstein returns, for each request, its node's Degree+1 Bernstein
// coefficients on its interval, which must be one on which the node is used.
func Bernstein(g *dag.Graph, roots []Request, s Setup) (coefs [][]Number, err error) {
	defer limit.Catch(&err)
	nodes, degree := nodesOf(roots), int32(0)
	p := pose(g, nodes, s, 1)
	for _, root := range roots {
		if degree = max(degree, g.At(root.Node).Degree); !root.On.IsBounded() && g.At(root.Node).Degree > 0 {
			return nil, errUnbounded
		}
	}
	coefs = make([][]Number, len(roots))
	if s.Precision == 0 {
		r := fractions{ring{meter: s.Meter}}
		for i, f := range p.solve(nodes, s.Meter, interpolationDegree) {
			coefs[i] = r.bernstein(f, g.At(nodes[i]), roots[i].On)
		}
		return coefs, nil
	}
	s.Precision += uint(degree) // what the conversion loses
	r := newModels(s.Precision, s.Meter)
	for i, m := range p.approximate(nodes, BoxesBelow(g, roots, s.Meter), s) {
		coefs[i] = r.bernstein(m, g.At(nodes[i]), roots[i].On)
	}
	return coefs, nil
}

func soleVariable(n *dag.Node) linear.Var {
	if len(n.Context) == 0 {
		return linear.NoVar
	}
	return n.Context[0].Var
}

// stretch returns the form that runs through an interval as v runs from 0 to 1.
func stretch(v linear.Var, on cell.Interval) linear.Form {
	return linear.Line(on.Hi.Sub(on.Lo), v, on.Lo)
}

func (r *fractions) bernstein(f fraction, n *dag.Node, on cell.Interval) []Number {
	r.begin()
	if v := soleVariable(n); n.Degree > 0 {
		f = r.substitute(f, v, stretch(v, on))
	}
	var coefs []Number
	r.eachBernstein(f.num, int(n.Degree), func(num, den *big.Int) {
		coefs = append(coefs, Number{Mid: r.ratio(num, r.mul(new(big.Int), den, f.den))})
	})
	return coefs
}

// bernstein widens the radius by 2^degree, which bounds the coefficients of a
// polynomial that is at most 1 on the interval.
func (r *models) bernstein(m model, n *dag.Node, on cell.Interval) []Number {
	r.begin()
	if v := soleVariable(n); n.Degree > 0 {
		m = r.place(m, v, stretch(v, on))
	}
	m = r.rescaled(m, min(m.exp, r.quantum(m)))
	var coefs []Number
	r.eachBernstein(m.num, int(n.Degree), func(num, den *big.Int) {
		rad := m.rad.Shift(int(n.Degree))
		if num.QuoRem(num, den, &r.scratch); r.scratch.Sign() != 0 {
			rad = up(rad.Add(ulps(1, m.exp)))
		}
		coefs = append(coefs, Number{rat.OfDyadic(num, m.exp), rad})
	})
	return coefs
}

// eachBernstein visits, as fractions, the Bernstein coefficients on [0, 1] of a
// p with at most one variable and the given degree. visit may change num.
func (r *ring) eachBernstein(p *poly, degree int, visit func(num, den *big.Int)) {
	nums := make([]big.Int, degree+1)
	nums[0].Set(&p.n)
	for k := range p.coefs {
		nums[k].Set(&p.coefs[k].n)
	}
	for last := degree; last > 0; last-- {
		for k := range last {
			r.addMul(&nums[k+1], &nums[k], one)
		}
	}
	binomial := big.NewInt(1)
	for k := range nums {
		r.meter.Spend(len(nums[k].Bits()) * len(binomial.Bits()))
		visit(&nums[k], binomial)
		binomial.Quo(binomial.Mul(binomial, big.NewInt(int64(degree-k))), big.NewInt(int64(k+1)))
	}
}
