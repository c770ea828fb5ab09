// Package compile traces the search for a theory's weighted model integral into a circuit.
package compile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/compile/internal/order"
	"github.com/smic/smic/compile/internal/search"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
)

// Options configure Compile. The zero value suits most theories.
type Options struct {
	// Order names the variables at the top of the pseudo tree, root first.
	// The others follow the primal graph if it is a forest, and a min-fill order if not.
	Order []string
	// Balanced arranges those others in a pseudo tree of logarithmic height.
	Balanced bool

	// Marginals names variables whose marginals are stored, besides those that MarginalPolicy picks.
	Marginals      []string
	MarginalPolicy MarginalPolicy

	// MaxNodes bounds the circuit. Zero means 8 million.
	MaxNodes int
	// Progress, if set, is called after each step of each search.
	Progress func(eliminated, variables, nodes int)
}

// Compile returns the circuit of t's integral, queries and marginals. The
// same theory and options always give the same circuit.
func Compile(ctx context.Context, t *theory.Theory, opts Options) (_ *circuit.Circuit, err error) {
	source := opaque.Open(t)
	top, err := variables(source, opts.Order)
	if err != nil {
		return nil, fmt.Errorf("in the order: %w", err)
	}
	named, err := variables(source, opts.Marginals)
	if err != nil {
		return nil, fmt.Errorf("in the marginals: %w", err)
	}
	s := search.New(source, search.Options{
		Order:    order.Policy{Top: top, Balanced: opts.Balanced},
		MaxNodes: cmp.Or(opts.MaxNodes, limit.Nodes),
		Meter:    limit.NewMeter(ctx),
		Progress: opts.Progress,
	})
	defer func() { err = explain(ctx, err, s, source) }()
	defer limit.Catch(&err)

	s.Start(source.Constraints, source.Weights)
	c := &dag.Circuit{Theory: source, Total: s.Integral(logic.True, logic.One)}
	c.Parents, c.Forest = s.PseudoTree()
	for _, query := range source.Queries {
		c.Queries = append(c.Queries, s.Integral(query, logic.One))
	}
	c.Marginals = marginals(s, c, opts.MarginalPolicy, named)
	if c.Total == dag.Zero {
		c.Warnings = []string{whyZero(source, s.Options)}
	}
	extract(c, s.Builder)
	return opaque.Seal[circuit.Circuit](c), nil
}

func variables(t *logic.Theory, names []string) ([]linear.Var, error) {
	vars, seen := make([]linear.Var, len(names)), map[linear.Var]bool{}
	for i, name := range names {
		v, err := t.Variable(name)
		if err != nil {
			return nil, err
		}
		if seen[v] {
			return nil, fmt.Errorf("%q is listed twice", name)
		}
		vars[i], seen[v] = v, true
	}
	return vars, nil
}

// extract gives c the nodes of b that its outputs need.
func extract(c *dag.Circuit, b *dag.Builder) {
	var renumbered []dag.ID
	c.Graph, renumbered = b.Extract(c.Roots()...)
	c.Total = renumbered[c.Total]
	for i, node := range c.Queries {
		c.Queries[i] = renumbered[node]
	}
	for i, m := range c.Marginals {
		c.Marginals[i].Pieces = slices.Clone(m.Pieces)
		for j, p := range m.Pieces {
			c.Marginals[i].Pieces[j].Node = renumbered[p.Node]
		}
	}
}

// explain adds to the error of a search that was stopped what made it hard.
func explain(ctx context.Context, err error, s *search.Search, t *logic.Theory) error {
	if err == nil || s.Builder == nil || ctx.Err() == nil && !errors.Is(err, limit.ErrReached) {
		return err
	}
	v, context := s.Widest()
	if len(context) <= 1 {
		if fixed, ok := errors.AsType[*limit.Error](err); ok && fixed.Flag == "" {
			return err // not the size of the search
		}
		return fmt.Errorf("%w: the search had made %d nodes; no context has two variables, so the pieces are too many",
			err, s.Builder.Len())
	}
	const listed = 8
	names := make([]string, 0, listed+1)
	for _, u := range context[:min(len(context), listed)] {
		names = append(names, t.Name(u))
	}
	if len(context) > listed {
		names = append(names, "...")
	}
	return fmt.Errorf("%w: the search had made %d nodes; the widest context of its pseudo tree is that of %s, with %d variables (%s)",
		err, s.Builder.Len(), t.Name(v), len(context), strings.Join(names, ", "))
}
