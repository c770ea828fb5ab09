// Package eval answers questions about a circuit: integrals, probabilities,
// expectations, gradients, marginals and samples, under any evidence.
//
// Every value is within a relative 1e-9 of the truth, and a true zero is 0.
// Evaluation runs in float64 with a rigorous error bound, and is redone with
// more precision, at last exactly, where that bound is too large.
package eval

import (
	"errors"
	"sync"
	"sync/atomic"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/eval/internal/rewrite"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
)

var (
	// ErrZeroMass reports a question that would divide by an integral of zero.
	ErrZeroMass = errors.New("zero mass")
	// ErrNeedsTrace reports a question that only a new search can answer, to a model without a tracer.
	ErrNeedsTrace = errors.New("the question needs a new search")
	// ErrLimit matches every error, in any package of this module, of work that passed a limit.
	ErrLimit = limit.ErrReached
)

// A Model answers questions about one circuit. It is safe to share between
// goroutines, and keeps the values of nodes from one question for the next.
type Model struct {
	circuit  *circuit.Circuit
	compiled *dag.Circuit
	theory   *logic.Theory
	tracer   *dag.Tracer // may be nil
	defaults *Params

	cache      *plan.Cache
	index      func() *rewrite.Index
	thresholds func() *rewrite.Thresholds
	tables     []atomic.Pointer[table] // one for each stored marginal, made on demand
}

// New returns a model of c. With a nil tracer it runs no search, and refuses a
// question that needs one with [ErrNeedsTrace].
func New(c *circuit.Circuit, tracer *circuit.Tracer) *Model {
	compiled := opaque.Open(c)
	return &Model{
		circuit: c, compiled: compiled, theory: compiled.Theory, tracer: opaque.Open(tracer),
		defaults:   defaultParams(compiled.Theory),
		cache:      plan.NewCache(compiled.Graph.Len()),
		index:      sync.OnceValue(func() *rewrite.Index { return rewrite.NewIndex(compiled) }),
		thresholds: sync.OnceValue(func() *rewrite.Thresholds { return rewrite.NewThresholds(compiled.Theory) }),
		tables:     make([]atomic.Pointer[table], len(compiled.Marginals)),
	}
}

// Circuit returns the circuit that m evaluates.
func (m *Model) Circuit() *circuit.Circuit { return m.circuit }

// Parameters returns the names of the parameters, in the order of gradients.
func (m *Model) Parameters() []string {
	names := make([]string, len(m.theory.Source.Parameters))
	for i, p := range m.theory.Source.Parameters {
		names[i] = p.Name
	}
	return names
}
