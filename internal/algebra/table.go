package algebra

import (
	"math/big"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// A Table keeps rounded polynomials of some nodes, to be evaluated at points
// where they are used. It is immutable. Its methods may call limit.Abort.
type Table struct {
	models    map[dag.ID]model
	precision uint
}

// Tabulate returns the table of nodes that have boxes, at the precision of s.
func Tabulate(g *dag.Graph, nodes []dag.ID, boxes Boxes, s Setup) (t *Table, err error) {
	defer limit.Catch(&err)
	t = &Table{make(map[dag.ID]model, len(nodes)), s.Precision}
	for i, m := range pose(g, nodes, s, limit.ContextWidth).approximate(nodes, boxes, s) {
		t.models[nodes[i]] = m
	}
	return t, nil
}

// fix returns a node's model with every variable but free at a point, which is indexed by variable.
func (t *Table) fix(r *models, id dag.ID, point []rat.Rat, free linear.Var) model {
	m := t.models[id]
	for _, axis := range m.frame {
		if axis.Var != free {
			m = r.place(m, axis.Var, linear.Constant(point[axis.Var]))
		}
	}
	return m
}

// At returns a node's value at a point, which is indexed by variable.
func (t *Table) At(id dag.ID, point []rat.Rat, meter *limit.Meter) wide.Ball {
	r := newModels(t.precision, meter)
	return t.fix(&r, id, point, linear.NoVar).number().Ball()
}

// A Section is a node's value along an interval of one variable.
type Section struct {
	Bernstein []wide.Float // of a polynomial that is within Rad of the value, each rounded
	Mean      wide.Float   // of that polynomial, which the rounded coefficients may not show
	Rad       wide.Float
}

// Along returns a node's value as v runs through an interval, with its other variables at a point.
func (t *Table) Along(id dag.ID, v linear.Var, on cell.Interval, point []rat.Rat, meter *limit.Meter) Section {
	r := newModels(t.precision, meter)
	m := r.place(t.fix(&r, id, point, v), v, stretch(v, on))
	mean := r.integrate(m, v, linear.Form{}, linear.Constant(rat.One))
	s := Section{Mean: mean.number().Mid.Wide(), Rad: m.rad.Add(mean.rad)}
	r.eachBernstein(m.num, max(len(m.num.coefs)-1, 0), func(num, den *big.Int) {
		s.Bernstein = append(s.Bernstein, wide.OfInt(num).Div(wide.OfInt(den)).Shift(m.exp))
	})
	return s
}

// An Expansion is a polynomial in local coordinates that, but for the rounding
// of its coefficients, is within Rad of a node's value.
type Expansion struct {
	Axes  []Axis
	Terms []Term
	Rad   wide.Float
}

// A Term is a coefficient with an exponent for each axis.
type Term struct {
	Coef      wide.Float
	Exponents []int32
}

// Expand returns a node's polynomial.
func (t *Table) Expand(id dag.ID) Expansion {
	m := t.models[id]
	e := Expansion{Axes: m.frame, Rad: m.rad}
	m.num.eachTerm(nil, func(monomial []power, n *big.Int) {
		term := Term{wide.OfInt(n).Shift(m.exp), make([]int32, len(m.frame))}
		for _, p := range monomial {
			axis := slices.IndexFunc(m.frame, func(a Axis) bool { return a.Var == p.rank.variable() })
			term.Exponents[axis] = int32(p.exponent)
		}
		e.Terms = append(e.Terms, term)
	})
	return e
}
