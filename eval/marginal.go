package eval

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
	"github.com/smic/smic/internal/wide"
)

// A Marginal is the distribution of one variable. It is safe to share between goroutines.
type Marginal struct {
	Variable string
	Boolean  bool
	Method   Method
	// Probability is that of a Boolean being true.
	Probability Value
	// Pieces are the density of a real, ascending. It is zero between them.
	Pieces []Piece

	model   *Model
	given   []*Formula
	params  *Params
	v       linear.Var
	graph   *dag.Graph
	density spline.Spline // unnormalised
	total   dag.ID
	mass    wide.Ball     // the value of total
	masses  []wide.Ball   // of each piece of density
	coefs   [][]wide.Ball // of each piece
	table   func() *table
}

// A Piece is an interval on which a density is one polynomial.
type Piece struct {
	Lo, Hi      Value
	Probability Value

	coefs []wide.Ball // not yet divided by total
	total wide.Ball
}

// Bernstein returns the density's coefficients in the Bernstein basis on
// [Lo, Hi]. The first and the last are the density at its ends. The error of
// the others is relative to the largest of them all.
func (p Piece) Bernstein() []Value {
	values := make([]Value, len(p.coefs))
	for i, c := range p.coefs {
		values[i] = share(c, p.total)
	}
	return values
}

// Marginal returns the distribution of a variable under evidence.
func (m *Model) Marginal(ctx context.Context, variable string, given []*Formula, params *Params) (_ *Marginal, err error) {
	defer limit.Catch(&err)
	d := &Marginal{Variable: variable, model: m, given: slices.Clone(given), params: limit.Must(m.own(params)).clone()}
	d.v = limit.Must(m.theory.Variable(variable))
	if d.Boolean = m.theory.IsBool(d.v); d.Boolean {
		answer := limit.Must(m.Ask(ctx, Question{Given: given, Queries: []*Formula{limit.Must(m.Is(variable, true))}}, params))
		d.Probability, d.Method = answer.Queries[0].Probability, answer.Queries[0].Method
		return d, nil
	}
	q := m.inquire(ctx, given)
	if _, observed := q.observed[d.v]; observed {
		return nil, fmt.Errorf("%q is observed, so it has no density", variable)
	}
	d.density, d.Method = q.density(d.v)
	nodes := make([]dag.ID, len(d.density))
	for i := range nodes {
		nodes[i] = d.integral(q.builder, d.density[i:i+1])
	}
	d.total = q.builder.Sum(nodes...)
	d.graph = q.builder.Finish()
	d.describe(d.gauge(ctx), nodes)
	return d, nil
}

func (d *Marginal) gauge(ctx context.Context) *gauge { return d.model.gauge(ctx, d.graph, d.params) }

func (d *Marginal) integral(b *dag.Builder, f spline.Spline) dag.ID {
	return spline.Axis{Builder: b, Var: d.v}.Total(f)
}

// within returns the mass of i.
func (d *Marginal) within(b *dag.Builder, i cell.Interval) dag.ID {
	if i.IsEmpty() {
		return dag.Zero
	}
	return d.integral(b, d.density.Within(i))
}

func upTo(x rat.Rat) cell.Interval { return cell.Interval{Lo: rat.NegInf, Hi: x} }
func from(x rat.Rat) cell.Interval { return cell.Interval{Lo: x, Hi: rat.Inf} }

// describe fills in the pieces, given the nodes of their masses.
func (d *Marginal) describe(g *gauge, nodes []dag.ID) {
	masses := g.measure(append(nodes, d.total)...)
	if d.masses, d.mass = masses[:len(nodes)], masses[len(nodes)]; d.mass.IsZero() {
		limit.Abort(zeroMass(len(d.given) > 0))
	}
	d.coefs = g.measurePieces(d.density)
	d.refineEnds(g)
	d.table = sync.OnceValue(func() *table { return newTable(d.density, d.coefs, d.mass) })
	for i, p := range d.density {
		if slices.ContainsFunc(d.coefs[i], func(c wide.Ball) bool { return !c.HoldsZero() }) {
			d.Pieces = append(d.Pieces, Piece{exactValue(p.Lo), exactValue(p.Hi), share(d.masses[i], d.mass), d.coefs[i], d.mass})
		}
	}
	if len(d.Pieces) == 0 {
		limit.Abort(errors.New("the circuit is damaged: a density that is zero everywhere has a mass"))
	}
}

// share returns part/total, or 0 if part cannot be told from it.
func share(part, total wide.Ball) Value {
	if part.HoldsZero() {
		return valueOf(wide.Float{})
	}
	return valueOf(part.Mid.Div(total.Mid))
}

// refineEnds makes the first and last coefficient of each piece accurate in
// themselves, since they are densities, and may be far below the others.
func (d *Marginal) refineEnds(g *gauge) {
	b := extend(g)
	var nodes []dag.ID
	var values []wide.Ball
	for i, p := range d.density {
		nodes = append(nodes, b.Observe(d.v, p.Lo, p.Node), b.Observe(d.v, p.Hi, p.Node))
		values = append(values, d.coefs[i][0], d.coefs[i][len(d.coefs[i])-1])
	}
	g.refine(nodes, values, operandTolerance)
	for i, coefs := range d.coefs {
		coefs[0], coefs[len(coefs)-1] = values[2*i], values[2*i+1]
	}
}
