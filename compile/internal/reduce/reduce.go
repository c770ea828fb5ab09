// Package reduce turns a weighted model integral into a volume, by the paper's
// reductions of Booleans, monomial weights and polynomial weights.
package reduce

import (
	"fmt"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// Unweighted returns a theory without Booleans, parameters and weights that
// has the same integral as source, and the same mass for each query.
func Unweighted(source *syntax.Theory, meter *limit.Meter) (_ *syntax.Theory, err error) {
	defer limit.Catch(&err)
	theory := limit.Must(logic.Lower(ground(source, meter), meter))
	theory.Table.Meter = meter
	factors := factorsOf(theory)
	p := newProver(theory)
	solids, err := newMeasurer(p, nil).measureAll(factors)
	if err != nil {
		// Multiplying out can express more, but needs many more variables.
		solids, err = newMeasurer(p, newExpander(theory)).measureAll(factors)
	}
	if err != nil {
		return nil, err
	}
	return withSolids(theory, solids), nil
}

// A factor is one of the weight's, with the place of the weight that has it.
type factor struct {
	*logic.Expr
	pos syntax.Pos
}

func factorsOf(theory *logic.Theory) (factors []factor) {
	lowerer := theory.Lowerer(theory.Table)
	for _, weight := range theory.Source.Weights {
		for _, e := range logic.Factors(limit.Must(lowerer.Lower(weight))) {
			factors = append(factors, factor{e, weight.Pos})
		}
	}
	return factors
}

// withSolids returns theory with new variables in place of its weights.
func withSolids(theory *logic.Theory, solids []*solid) *syntax.Theory {
	result := *theory.Source
	result.Weights = nil
	names, terms, l := newNamer(&result), raiser{}, newLayout(theory.Table)
	for _, s := range solids {
		for _, height := range l.heights(s, linear.Var(len(result.Variables))) {
			z := syntax.Declaration{Name: names.fresh(), Sort: syntax.Real, Hi: rat.Inf}
			if height.IsConstant() && height.Form.Const.Sign() > 0 {
				z.Hi = height.Form.Const
			} else {
				under := apply(syntax.LessEq, variable(linear.Var(len(result.Variables))), terms.raise(height))
				result.Assertions = append(result.Assertions, under)
			}
			result.Variables = append(result.Variables, z)
		}
	}
	return &result
}

// A namer makes names that a theory does not have.
type namer struct {
	taken map[string]bool
	count int
}

func newNamer(t *syntax.Theory) *namer {
	taken := map[string]bool{}
	for _, v := range t.Variables {
		taken[v.Name] = true
	}
	for _, d := range t.Definitions {
		taken[d.Name] = true
	}
	for _, q := range t.Queries {
		taken[q.Name] = true
	}
	return &namer{taken: taken}
}

func (n *namer) fresh() string {
	for {
		n.count++
		if name := fmt.Sprint("z", n.count); !n.taken[name] {
			return name
		}
	}
}
