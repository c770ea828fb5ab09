package compile

import (
	"errors"
	"slices"

	"github.com/smic/smic/compile/internal/search"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
)

// A MarginalPolicy picks the variables whose marginals a circuit stores.
// A question about one such variable is answered by a lookup.
type MarginalPolicy int

// The policies.
const (
	AutoMarginals MarginalPolicy = iota // those of a forest, as far as a size budget allows; else none
	NoMarginals
	AllMarginals
)

// Marginals that nobody asked for may add this many nodes, and this many for each node so far.
const (
	marginalNodes  = 50_000
	marginalGrowth = 5
)

func marginals(s *search.Search, c *dag.Circuit, policy MarginalPolicy, named []linear.Var) []dag.Marginal {
	var found []dag.Marginal
	done := make([]bool, len(c.Parents))
	report := func(m dag.Marginal) {
		if !done[m.Var] {
			found, done[m.Var] = append(found, m), true
		}
	}
	for _, v := range named {
		report(dag.Marginal{Var: v, Pieces: s.Marginal(v, logic.True)})
	}
	switch {
	case policy == AutoMarginals && c.Forest:
		if err := withinBudget(s, report); err != nil && !errors.Is(err, errBudget) {
			limit.Abort(err)
		}
	case policy == AllMarginals && c.Forest:
		s.ForestMarginals(report)
	case policy == AllMarginals:
		for v := range linear.Var(len(done)) {
			report(dag.Marginal{Var: v, Pieces: s.Marginal(v, logic.True)})
		}
	}
	slices.SortFunc(found, func(a, b dag.Marginal) int { return int(a.Var - b.Var) })
	return found
}

var errBudget = errors.New("the marginals have used up their nodes")

func withinBudget(s *search.Search, report func(dag.Marginal)) (err error) {
	b := s.Builder
	b.MaxNodes = min(b.MaxNodes, marginalNodes+(1+marginalGrowth)*b.Len())
	defer func() {
		if err != nil && b.Len() >= b.MaxNodes {
			err = errBudget
		}
	}()
	defer limit.Catch(&err)
	s.ForestMarginals(report)
	return nil
}
