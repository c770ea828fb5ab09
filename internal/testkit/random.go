package testkit

import (
	"fmt"
	"math/rand/v2"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A Shape says what kind of theory [Random] makes.
type Shape struct {
	Reals, Bools, Params int
	Forest               bool // the primal graph has no cycle
	NonNegative          bool // no weight is negative while the parameters are positive
	IllConditioned       bool // far domains, slivers, steep lines and cancelling weights
}

// Random returns a small bounded theory with the reals x0, x1, ..., then the
// Booleans b0, b1, ..., the parameters p0, p1, ... and the queries q0 and q1.
// Its coefficients are small, so that ties and degenerate geometry are common.
// Most such theories are satisfiable.
func Random(seed uint64, s Shape) *syntax.Theory {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), shape: s, equalities: true}
	for i := range s.Reals {
		g.declareReal(i)
	}
	for i := range s.Bools {
		g.operands = append(g.operands, g.boolean(fmt.Sprint("b", i)))
		g.witness = append(g.witness, float64(g.IntN(2)))
	}
	scopes := g.scopes()
	for _, scope := range scopes {
		g.constrain(scope)
	}
	for range g.IntN(3) {
		g.weigh(g.weight(pick(g, scopes)))
	}
	for i := range s.Params {
		g.tune(g.parameter(fmt.Sprint("p", i), rat.Frac(1+g.Int64N(6), 4)), pick(g, scopes))
	}
	g.nameTerms(pick(g, scopes))
	return &g.Theory
}

// RandomFormula returns a formula over one to three of t's variables. It has
// no equality between reals, so it may serve as evidence.
func RandomFormula(seed uint64, t *syntax.Theory) *syntax.Term {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 2))}
	for i, v := range t.Variables {
		g.operands = append(g.operands, operand(i, v))
	}
	return g.formula(g.anyScope(1+g.IntN(3)), g.IntN(3))
}

type generator struct {
	*rand.Rand
	draft
	shape      Shape
	equalities bool
	operands   []*syntax.Term // for each variable, a term of modest size
	witness    []float64      // a point that most assertions are made to hold at
}

func pick[T any](g *generator, from []T) T { return from[g.IntN(len(from))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// operand returns the variable v, mapped to [-2, 2] if its domain is far from that.
func operand(index int, v syntax.Declaration) *syntax.Term {
	x := syntax.NewVariable(syntax.Pos{}, index, v.Sort)
	if v.Sort == syntax.Bool || !isBounded(v) {
		return x
	}
	width, reach := v.Hi.Sub(v.Lo), rat.Max(v.Lo.Abs(), v.Hi.Abs())
	if width.IsZero() || !width.Less(rat.One) && reach.Less(rat.Int(8)) {
		return x
	}
	middle := v.Lo.Add(v.Hi).Div(rat.Int(2))
	return mul(number(rat.Int(4).Div(width)), sub(x, number(middle)))
}

func (g *generator) declareReal(i int) {
	lo := rat.Int(g.Int64N(3) - 2)
	width := rat.Frac(2+g.Int64N(5), 2)
	far := g.shape.IllConditioned && !g.oneIn(3)
	if far {
		lo = rat.Int(pick(g, []int64{0, 1e3, -1e6, 1e9}))
		width = pick(g, []rat.Rat{rat.Frac(1, 1e5), rat.Frac(1, 10), rat.One, rat.Int(1e4)})
	}
	x := g.real(fmt.Sprint("x", i), lo, lo.Add(width))
	g.operands = append(g.operands, operand(i, g.Variables[i]))
	g.witness = append(g.witness, lo.Float64()+width.Float64()*(0.05+0.9*g.Float64()))
	if !far && g.oneIn(4) {
		g.assertBounds(x, &g.Variables[i])
	}
}

// assertBounds turns one or both of the declared bounds of x into assertions.
func (g *generator) assertBounds(x *syntax.Term, v *syntax.Declaration) {
	g.assert(atMost(x, number(v.Hi)))
	v.Hi = rat.Inf
	if g.oneIn(2) {
		g.assert(apply(syntax.Less, number(v.Lo), x))
		v.Lo = rat.NegInf
	}
}

// scopes returns the sets of variables that assertions and weights may join.
func (g *generator) scopes() []*scope {
	scopes := []*scope{g.anyScope(1)}
	order := g.Perm(len(g.operands))
	for i := 1; i < len(order); i++ {
		if !g.oneIn(8) {
			scopes = append(scopes, g.scopeOf(order[g.IntN(i)], order[i]))
		}
	}
	if !g.shape.Forest {
		scopes = append(scopes, g.anyScope(2+g.IntN(2)), g.realScope(3))
	}
	return scopes
}

func (g *generator) constrain(s *scope) {
	formula := g.formula(s, g.IntN(3))
	if !Holds(formula, g.witness) && !g.oneIn(25) {
		formula = not(formula)
	}
	g.assert(formula)
	if g.shape.IllConditioned && len(s.reals) > 0 && g.oneIn(3) {
		g.assert(g.sliver(s))
	}
}

// sliver returns a thin slab around the witness.
func (g *generator) sliver(s *scope) *syntax.Term {
	form, thickness := g.affine(s), pick(g, []int64{1e3, 1e7, 1e18})
	level := rat.OfBig(pointOf(g.witness).polynomial(form).constant())
	return atMost(apply(syntax.Abs, sub(form, number(level))), frac(1, thickness))
}

// tune adds a weight that depends on the parameter p.
func (g *generator) tune(p *syntax.Term, s *scope) {
	switch g.IntN(4) {
	case 0:
		g.weigh(apply(syntax.If, g.formula(s, 0), p, integer(1)))
	case 1:
		g.weigh(apply(syntax.If, g.formula(s, 1), square(p), add(p, g.factor(s))))
	case 2:
		other := syntax.NewParameter(syntax.Pos{}, g.IntN(len(g.Parameters)))
		g.weigh(add(other, mul(p, g.factor(s))))
	default:
		g.weigh(add(integer(1), mul(p, g.factor(s))))
	}
}

// nameTerms adds the queries and sometimes a definition.
func (g *generator) nameTerms(s *scope) {
	if g.oneIn(2) {
		shared := or(g.formula(s, 0), g.formula(s, 0))
		g.Definitions = append(g.Definitions, syntax.Definition{Name: "d0", Term: shared})
		s.formulas = append(s.formulas, shared)
	}
	for i, s := range []*scope{s, g.anyScope(1 + g.IntN(3))} {
		name := fmt.Sprint("q", i)
		g.Queries = append(g.Queries, syntax.Query{Name: name, Text: name, Formula: g.formula(s, g.IntN(2))})
	}
}
