package reduce

import (
	"cmp"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/polytope"
)

// A proof uses only the facts nearest to its goal, and gives up in the end:
// deciding this in general is as hard as the integral.
const (
	mostFacts = 32
	mostSteps = 300_000
)

// A prover shows that formulas over reals hold on no volume that has weight.
type prover struct {
	theory *logic.Theory
	space  *polytope.Space
	facts  map[linear.Var][]*logic.Expr // the simplest first
	proved map[*logic.Expr]bool

	assumed map[*logic.Expr]bool // atoms, on the current branch
	steps   int
}

func newProver(t *logic.Theory) *prover {
	p := &prover{
		theory:  t,
		space:   polytope.NewSpace(func(v linear.Var) cell.Interval { return domain(t, v) }, t.Table.Meter),
		facts:   map[linear.Var][]*logic.Expr{},
		proved:  map[*logic.Expr]bool{logic.False: true},
		assumed: map[*logic.Expr]bool{},
	}
	facts, supports := slices.Clone(t.Constraints), map[*logic.Expr]*logic.Expr{}
	for _, weight := range t.Weights {
		facts = append(facts, support(t.Table, weight, supports))
	}
	facts = t.Table.Conjuncts(facts...)
	slices.SortStableFunc(facts, func(a, b *logic.Expr) int { return cmp.Compare(complexity(a), complexity(b)) })
	for _, fact := range facts {
		for _, v := range fact.Vars() {
			if len(p.facts[v]) < mostFacts {
				p.facts[v] = append(p.facts[v], fact)
			}
		}
	}
	return p
}

func domain(t *logic.Theory, v linear.Var) cell.Interval {
	return cell.Interval{Lo: t.Source.Variables[v].Lo, Hi: t.Source.Variables[v].Hi}
}

func complexity(fact *logic.Expr) int {
	if atom, _ := fact.Literal(); atom != nil {
		return min(len(atom.Form.Terms), 2)
	}
	return 3
}

// support returns a formula outside of which e is zero.
func support(t *logic.Table, e *logic.Expr, done map[*logic.Expr]*logic.Expr) *logic.Expr {
	if e.Kind != logic.KindIf {
		return logic.Truth(e != logic.Zero)
	}
	if done[e] == nil {
		done[e] = choose(t, e.Args[0], support(t, e.Args[1], done), support(t, e.Args[2], done))
	}
	return done[e]
}

// settle returns False or True if formula is always that, and else formula.
func (p *prover) settle(formula *logic.Expr) *logic.Expr {
	switch {
	case formula.Kind == logic.KindTruth:
		return formula
	case p.never(formula):
		return logic.False
	case p.never(p.theory.Table.Not(formula)):
		return logic.True
	}
	return formula
}

// never reports whether goal was shown to hold nowhere that matters.
func (p *prover) never(goal *logic.Expr) bool {
	proved, ok := p.proved[goal]
	if !ok {
		p.steps = 0
		proved = p.refute(polytope.Polytope{}, goal, p.factsNear(goal))
		p.proved[goal] = proved
	}
	return proved
}

func (p *prover) factsNear(goal *logic.Expr) (near []*logic.Expr) {
	for next, from := 0, goal; len(near) < mostFacts; next++ {
		for _, v := range from.Vars() {
			for _, fact := range p.facts[v] {
				if len(near) < mostFacts && !slices.Contains(near, fact) {
					near = append(near, fact)
				}
			}
		}
		if next == len(near) {
			break
		}
		from = near[next]
	}
	return near
}

// refute reports whether formula and the facts hold on no volume in region.
// It tries both sides of each of their atoms in turn.
func (p *prover) refute(region polytope.Polytope, formula *logic.Expr, facts []*logic.Expr) bool {
	formula = p.simplify(formula)
	switch {
	case formula == logic.False:
		return true
	case p.steps > mostSteps:
		return false
	case formula == logic.True:
		return len(facts) > 0 && p.refute(region, facts[0], facts[1:])
	}
	atom := formula.FirstAtom()
	defer delete(p.assumed, atom)
	for _, truth := range []bool{true, false} {
		p.assumed[atom] = truth
		if part, ok := p.side(region, atom, truth); ok && !p.refute(part, formula, facts) {
			return false
		}
	}
	return true
}

func (p *prover) simplify(formula *logic.Expr) *logic.Expr {
	return p.theory.Table.Rewriter(func(e *logic.Expr) *logic.Expr {
		p.steps++
		if truth, ok := p.assumed[e]; ok {
			return logic.Truth(truth)
		}
		return nil
	}).Apply(formula)
}

// clipSteps is what clipping a region counts for.
const clipSteps = 30

func (p *prover) side(region polytope.Polytope, atom *logic.Expr, truth bool) (polytope.Polytope, bool) {
	p.steps += clipSteps
	p.theory.Table.Meter.Spend(100 * clipSteps)
	switch {
	case atom.Relation == logic.Equals:
		return region, !truth
	case truth:
		return p.space.Clip(region, p.space.AtMostZero(atom.Form))
	}
	return p.space.Clip(region, p.space.AtMostZero(atom.Form.Neg()))
}
