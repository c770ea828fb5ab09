package eval

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/internal/algebra"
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
	shares  []wide.Ball   // of each piece of density in the total
	coefs   [][]wide.Ball // of each piece, normalised
	table   *table
}

// A Piece is an interval on which a density is one polynomial.
type Piece struct {
	Lo, Hi      Value
	Probability Value
	// Bernstein holds the density's coefficients in the Bernstein basis on
	// [Lo, Hi]. The first and the last are the density at its ends. The error of
	// the others is relative to the largest of them all.
	Bernstein []Value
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
	total := masses[len(nodes)]
	if total.IsZero() {
		limit.Abort(zeroMass(len(d.given) > 0))
	}
	densities := g.measurePieces(d.density)
	d.refineEnds(g, densities)
	d.coefs = normalised(densities, total)
	d.table = newTable(d.density, d.coefs)
	for i, p := range d.density {
		d.shares = append(d.shares, masses[i].Div(total))
		piece := Piece{Lo: exactValue(p.Lo), Hi: exactValue(p.Hi), Probability: valueOf(d.shares[i].Mid)}
		for _, c := range d.coefs[i] {
			if c.HoldsZero() {
				c = wide.Ball{}
			}
			piece.Bernstein = append(piece.Bernstein, valueOf(c.Mid))
		}
		if slices.ContainsFunc(d.coefs[i], func(c wide.Ball) bool { return !c.HoldsZero() }) {
			d.Pieces = append(d.Pieces, piece)
		}
	}
	if len(d.Pieces) == 0 {
		limit.Abort(errors.New("the circuit is damaged: a density that is zero everywhere has a mass"))
	}
}

// refineEnds makes the first and last coefficient of each piece accurate in
// themselves, since they are densities, and may be far below the others.
func (d *Marginal) refineEnds(g *gauge, densities [][]wide.Ball) {
	b := extend(g)
	var nodes []dag.ID
	var values []wide.Ball
	for i, p := range d.density {
		nodes = append(nodes, b.Observe(d.v, p.Lo, p.Node), b.Observe(d.v, p.Hi, p.Node))
		values = append(values, densities[i][0], densities[i][len(densities[i])-1])
	}
	g.refine(nodes, values, operandTolerance)
	for i, coefs := range densities {
		coefs[0], coefs[len(coefs)-1] = values[2*i], values[2*i+1]
	}
}

func normalised(densities [][]wide.Ball, total wide.Ball) [][]wide.Ball {
	quotients := make([][]wide.Ball, len(densities))
	for i, coefs := range densities {
		quotients[i] = make([]wide.Ball, len(coefs))
		for k, c := range coefs {
			quotients[i][k] = c.Div(total)
		}
	}
	return quotients
}

func requestsOn(pieces []dag.Piece) []plan.Request {
	requests := make([]plan.Request, len(pieces))
	for i, p := range pieces {
		requests[i] = plan.Request{Node: p.Node, On: p.Interval}
	}
	return requests
}

// estimatePieces returns the Bernstein coefficients of pieces in float64, or nil.
func (g *gauge) estimatePieces(pieces []dag.Piece) [][]wide.Ball {
	p := g.plan(requestsOn(pieces), false)
	if p == nil {
		return nil
	}
	coefs := make([][]wide.Ball, len(pieces))
	for i := range coefs {
		coefs[i] = p.Coefficients(i)
	}
	return coefs
}

// measurePieces returns the Bernstein coefficients of pieces, each accurate relative to the largest of its piece.
func (g *gauge) measurePieces(pieces []dag.Piece) [][]wide.Ball {
	coefs := g.estimatePieces(pieces)
	if slices.ContainsFunc(coefs, isVague) {
		coefs = g.withoutUnderflow(requestsOn(pieces))
	}
	if coefs == nil {
		coefs = slices.Repeat([][]wide.Ball{{unknown}}, len(pieces))
	}
	roots := make([]dag.ID, len(pieces))
	for i, p := range pieces {
		roots[i] = p.Node
	}
	for _, precision := range g.precisions(roots) {
		var open []int
		var requests []algebra.Request
		for i, p := range pieces {
			if isVague(coefs[i]) {
				open, requests = append(open, i), append(requests, algebra.Request{Node: p.Node, On: p.Interval})
			}
		}
		if len(open) == 0 {
			break
		}
		for k, numbers := range limit.Must(algebra.Bernstein(g.graph, requests, g.setup(precision))) {
			coefs[open[k]] = make([]wide.Ball, len(numbers))
			for j, number := range numbers {
				coefs[open[k]][j] = number.Ball()
			}
		}
	}
	return coefs
}

func isVague(coefs []wide.Ball) bool {
	var largest wide.Ball
	for _, c := range coefs {
		if c.Mid.Abs().Cmp(largest.Mid) > 0 {
			largest.Mid = c.Mid.Abs()
		}
		if c.Rad.Cmp(largest.Rad) > 0 {
			largest.Rad = c.Rad
		}
	}
	return largest.RelativeError() > operandTolerance
}
