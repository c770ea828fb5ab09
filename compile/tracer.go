package compile

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/compile/internal/search"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
)

// NewTracer returns a tracer of c's theory, for questions that c cannot answer
// as it stands. It keeps the steps of its searches, so that a question repeats
// only those that it changes. A maxNodes of zero means the default of [Options].
func NewTracer(c *circuit.Circuit, maxNodes int) *circuit.Tracer {
	t := &tracer{theory: opaque.Open(c).Theory, maxNodes: cmp.Or(maxNodes, limit.Nodes), idle: make(chan *search.Search, idleSearches)}
	return opaque.Seal[circuit.Tracer](&dag.Tracer{Theory: t.theory, Trace: t.trace})
}

const (
	// idleSearches bounds the searches kept. Each concurrent question has one to itself.
	idleSearches = 4
	// keptSize bounds the nodes and the expressions of a search that is kept.
	keptSize = 500_000
)

type tracer struct {
	theory   *logic.Theory
	maxNodes int
	idle     chan *search.Search
}

func (t *tracer) trace(ctx context.Context, goal dag.Goal, into *dag.Builder) (pieces []dag.Piece, err error) {
	s, started := t.take(goal)
	*s.Meter = *limit.NewMeter(ctx)
	defer func() { err = explain(ctx, err, s, t.theory) }()
	defer limit.Catch(&err)

	fix := s.Table.Fixer(goal.Observed)
	if !started {
		s.Start(s.Table.Conjuncts(fix.ApplyAll(t.theory.Constraints)...), fix.ApplyAll(t.theory.Weights))
	}
	formula, weight := fix.Apply(s.Table.Import(goal.Formula)), fix.Apply(s.Table.Import(goal.Weight))
	if goal.Keep == linear.NoVar {
		pieces = []dag.Piece{{Node: s.Integral(formula, weight)}}
	} else {
		pieces = slices.Clone(s.Marginal(goal.Keep, formula))
	}
	roots := make([]dag.ID, len(pieces))
	for i, p := range pieces {
		roots[i] = p.Node
	}
	for i, node := range into.Import(&s.Builder.Graph, roots...) {
		pieces[i].Node = node
	}
	t.release(s)
	return pieces, nil
}

// take returns a search that suits goal, and whether it has been started.
func (t *tracer) take(goal dag.Goal) (_ *search.Search, started bool) {
	select {
	case s := <-t.idle:
		if s.WholeSums == goal.WholeSums && maps.EqualFunc(s.Observed, goal.Observed, rat.Rat.Equal) {
			return s, true
		}
	default:
	}
	opts := search.Options{Observed: goal.Observed, WholeSums: goal.WholeSums, MaxNodes: t.maxNodes, Meter: new(limit.Meter)}
	return search.New(t.theory, opts), false
}

func (t *tracer) release(s *search.Search) {
	if max(s.Builder.Len(), s.Table.Size()) > min(keptSize, t.maxNodes/2) {
		return
	}
	select {
	case t.idle <- s:
	default:
	}
}
