package eval

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/smic/smic/eval/internal/rewrite"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
)

// An inquiry builds the nodes of one question beside the circuit, each by the
// cheapest method that can. It reports errors with limit.Abort.
type inquiry struct {
	*Model
	evidence
	ctx     context.Context
	table   *logic.Table
	builder *dag.Builder
}

func (m *Model) inquire(ctx context.Context, given []*Formula) *inquiry {
	q := &inquiry{Model: m, ctx: ctx, table: m.theory.Table.Extend(), builder: dag.Extend(m.compiled.Graph)}
	q.table.Meter = limit.NewMeter(ctx)
	q.builder.Meter = q.table.Meter
	q.formula = logic.True
	if len(given) > 0 {
		phrases := make([]*logic.Phrase, len(given))
		for i, f := range given {
			phrases[i] = q.own(opaque.Open(f))
		}
		q.evidence = readEvidence(m.theory, q.table, phrases)
	}
	return q
}

func (q *inquiry) own(p *logic.Phrase) *logic.Phrase {
	if !q.owns(p) {
		limit.Abort(errForeignPhrase)
	}
	return p
}

// fixed returns e at the observed values.
func (q *inquiry) fixed(e *logic.Expr) *logic.Expr {
	if q.observed == nil {
		return e
	}
	return q.table.Fixer(q.observed).Apply(e)
}

// A mass is the node of an integral, and how it was found.
type mass struct {
	node   dag.ID
	method Method
}

// total returns the mass of the evidence.
func (q *inquiry) total() mass {
	if q.observed == nil && q.formula == logic.True {
		return mass{q.compiled.Total, Compiled}
	}
	return q.massOf(q.formula, logic.True)
}

// joint returns the mass of a query and the evidence, given that of the evidence alone.
func (q *inquiry) joint(query *logic.Expr, total mass) mass {
	if i := slices.Index(q.theory.Queries, query); i >= 0 && q.observed == nil && q.formula == logic.True {
		return mass{q.compiled.Queries[i], Compiled}
	}
	switch both := q.table.And(q.formula, q.fixed(query)); both {
	case q.formula:
		return total
	case logic.False:
		return mass{dag.Zero, total.method}
	default:
		return q.massOf(both, query)
	}
}

// massOf returns the mass of both, which is the evidence and a query.
func (q *inquiry) massOf(both, query *logic.Expr) mass {
	if both == logic.False {
		return mass{dag.Zero, Compiled}
	}
	e, err := q.separate(both)
	if err == nil {
		if m, ok := q.lookUp(e); ok {
			return m
		}
		if q.onlyBooleans(e) {
			return mass{q.index().Assign(q.builder, q.compiled.Total, e), Pass}
		}
		if err = errLoops; q.compiled.Forest {
			return mass{q.index().Pass(q.builder, e).Value(q.compiled.Total), Pass}
		}
	}
	if i := slices.Index(q.theory.Queries, query); i >= 0 {
		if e, err := q.separate(q.formula); err == nil && q.onlyBooleans(e) {
			return mass{q.index().Assign(q.builder, q.compiled.Queries[i], e), Pass}
		}
	}
	return mass{q.trace(dag.Goal{Formula: both, Weight: logic.One, Keep: linear.NoVar}, err)[0].Node, Trace}
}

// Why a question needs a search.
var (
	errCoupled    = errors.New("it is not a conjunction of conditions on single variables")
	errLoops      = errors.New("it restricts a real, and the circuit is not that of a forest")
	errOnTheEdge  = errors.New("an observed value is on a threshold, where the theory agrees with neither side")
	errPiecewise  = errors.New("the expectation has cases")
	errSignedSum  = errors.New("the weight has a sum over many variables whose summands may be negative")
	errNoMarginal = errors.New("the circuit does not store that marginal")
)

func (q *inquiry) separate(formula *logic.Expr) (rewrite.Evidence, error) {
	e, ok := rewrite.Separate(q.table, formula)
	if !ok {
		return e, errCoupled
	}
	if q.observed != nil {
		if e.Point, ok = q.thresholds().Point(q.observed, q.table.Meter); !ok {
			return e, errOnTheEdge
		}
	}
	return e, nil
}

func (q *inquiry) onlyBooleans(e rewrite.Evidence) bool {
	return !slices.ContainsFunc(e.Vars(), func(v linear.Var) bool { return !q.theory.IsBool(v) })
}

// stored returns the position of v's marginal in the circuit, if it has one.
func (m *Model) stored(v linear.Var) (int, bool) {
	return slices.BinarySearchFunc(m.compiled.Marginals, v, func(d dag.Marginal, v linear.Var) int { return int(d.Var - v) })
}

func (q *inquiry) lookUp(e rewrite.Evidence) (mass, bool) {
	vars := e.Vars()
	if len(vars) != 1 {
		return mass{}, false
	}
	i, ok := q.stored(vars[0])
	if !ok {
		return mass{}, false
	}
	pieces := q.compiled.Marginals[i].Pieces
	if !q.theory.IsBool(vars[0]) {
		return mass{rewrite.Lookup(q.builder, vars[0], pieces, e), Lookup}, true
	}
	var parts []dag.ID
	for _, p := range pieces {
		if truth := p.Lo.IsOne(); e.Allows(vars[0], truth) {
			parts = append(parts, q.builder.Product(p.Node, q.builder.Indicator(vars[0], truth)))
		}
	}
	return mass{q.builder.Sum(parts...), Lookup}, true
}

func (q *inquiry) trace(goal dag.Goal, why error) []dag.Piece {
	switch {
	case q.tracer == nil:
		limit.Abort(fmt.Errorf("%w: %w", ErrNeedsTrace, why))
	case q.tracer.Theory != q.theory:
		limit.Abort(errors.New("the tracer is of another circuit"))
	}
	goal.Observed = q.observed
	return limit.Must(q.tracer.Trace(q.ctx, goal, q.builder))
}

// moment returns the integral of a term under the evidence, given the evidence's mass.
func (q *inquiry) moment(term *logic.Expr, total mass) dag.ID {
	if term = q.fixed(term); term.Piecewise {
		return q.trace(dag.Goal{Formula: q.formula, Weight: term, Keep: linear.NoVar}, errPiecewise)[0].Node
	}
	return q.index().Moment(q.builder, total.node, q.table, term)
}

// density returns the unnormalised marginal of a real that is not observed.
func (q *inquiry) density(v linear.Var) ([]dag.Piece, Method) {
	if q.formula == logic.False {
		return nil, Compiled
	}
	i, ok := q.stored(v)
	e, err := q.separate(q.formula)
	others := e.Vars()
	others = slices.DeleteFunc(others, func(u linear.Var) bool { return u == v })
	switch {
	case !ok:
		err = errNoMarginal
	case err != nil:
	case len(others) == 0:
		return rewrite.Clip(v, q.compiled.Marginals[i].Pieces, e), Lookup
	case q.compiled.Forest:
		var pieces []dag.Piece
		pass := q.index().Pass(q.builder, e)
		for _, p := range q.compiled.Marginals[i].Pieces {
			pieces = append(pieces, pass.Density(p.Node, v, p.Interval)...)
		}
		return pieces, Pass
	case q.onlyBooleans(e):
		pieces := slices.Clone(q.compiled.Marginals[i].Pieces)
		for j, p := range pieces {
			pieces[j].Node = q.index().Assign(q.builder, p.Node, e)
		}
		return pieces, Pass
	default:
		err = errLoops
	}
	return q.trace(dag.Goal{Formula: q.formula, Weight: logic.One, Keep: v}, err), Trace
}
