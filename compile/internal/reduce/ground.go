package reduce

import (
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// ground returns t with each parameter at its default, and each Boolean b as
// the formula 0 < b over a real in [-1, 1]. The primal graph stays the same.
func ground(t *syntax.Theory, meter *limit.Meter) *syntax.Theory {
	g := grounder{t.Parameters, meter, map[*syntax.Term]*syntax.Term{}}
	result := &syntax.Theory{
		Variables:  slices.Clone(t.Variables),
		Assertions: g.groundAll(t.Assertions),
		Weights:    g.groundAll(t.Weights),
	}
	for i, v := range t.Variables {
		if v.Sort == syntax.Bool {
			result.Variables[i] = syntax.Declaration{Name: v.Name, Sort: syntax.Real, Lo: rat.Int(-1), Hi: rat.One, Pos: v.Pos}
		}
	}
	for _, d := range t.Definitions {
		result.Definitions = append(result.Definitions, syntax.Definition{Name: d.Name, Term: g.ground(d.Term)})
	}
	for _, q := range t.Queries {
		q.Formula = g.ground(q.Formula)
		result.Queries = append(result.Queries, q)
	}
	return result
}

type grounder struct {
	parameters []syntax.Param
	meter      *limit.Meter
	done       map[*syntax.Term]*syntax.Term
}

func (g grounder) groundAll(terms []*syntax.Term) []*syntax.Term {
	grounded := make([]*syntax.Term, len(terms))
	for i, t := range terms {
		grounded[i] = g.ground(t)
	}
	return grounded
}

func (g grounder) ground(t *syntax.Term) *syntax.Term {
	g.meter.Spend(200)
	switch {
	case t.Op == syntax.Parameter:
		return syntax.NewNumber(t.Pos, g.parameters[t.Index].Default)
	case t.Op == syntax.Variable && t.Sort == syntax.Bool:
		return apply(syntax.Less, number(rat.Rat{}), syntax.NewVariable(t.Pos, int(t.Index), syntax.Real))
	case len(t.Args) == 0:
		return t
	case g.done[t] == nil:
		g.done[t] = limit.Must(syntax.Apply(t.Pos, t.Op, g.groundAll(t.Args)...))
	}
	return g.done[t]
}
