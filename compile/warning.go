package compile

import (
	"errors"

	"github.com/smic/smic/compile/internal/search"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
)

// whyZero returns the warning for a theory whose region has no volume.
func whyZero(t *logic.Theory, opts search.Options) string {
	if blameEqualities(t, opts) {
		return "the integral is 0 because an equality between reals has no volume; " +
			"name an expression with let, or observe a value as evidence"
	}
	return "the integral is 0: the theory is unsatisfiable, its weight is zero, " +
		"or it implies an equality between reals, which has no volume"
}

// blameNodes bounds the search that only serves to word a warning.
const blameNodes = 50_000

// blameEqualities reports whether t is found to have volume once its equalities count as true.
func blameEqualities(t *logic.Theory, opts search.Options) (blamed bool) {
	opts.MaxNodes, opts.Progress = blameNodes, nil
	s, found := search.New(t, opts), false
	relax := s.Table.Rewriter(func(e *logic.Expr) *logic.Expr {
		if e.Relation != logic.Equals {
			return nil
		}
		found = true
		return logic.True
	})
	var err error
	defer func() { blamed = blamed || errors.Is(err, search.ErrUnbounded) }()
	defer limit.Catch(&err)
	constraints, weights := relax.ApplyAll(t.Constraints), relax.ApplyAll(t.Weights)
	if !found {
		return false
	}
	s.Start(s.Table.Conjuncts(constraints...), weights)
	return s.Integral(logic.True, logic.One) != dag.Zero
}
