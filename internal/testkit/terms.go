package testkit

import "github.com/smic/smic/internal/syntax"

// A scope is some variables, and the terms made over them so far, for reuse.
type scope struct {
	reals, bools     []*syntax.Term
	affine, formulas []*syntax.Term
}

func (g *generator) scopeOf(variables ...int) *scope {
	s := new(scope)
	for _, v := range variables {
		if term := g.operands[v]; term.Sort == syntax.Real {
			s.reals = append(s.reals, term)
		} else {
			s.bools = append(s.bools, term)
		}
	}
	return s
}

func (g *generator) anyScope(size int) *scope {
	return g.scopeOf(g.Perm(len(g.operands))[:min(size, len(g.operands))]...)
}

func (g *generator) realScope(size int) *scope {
	return g.scopeOf(g.Perm(g.shape.Reals)[:min(size, g.shape.Reals)]...)
}

func (g *generator) formula(s *scope, depth int) *syntax.Term {
	if len(s.formulas) > 0 && g.oneIn(8) {
		return pick(g, s.formulas)
	}
	var f *syntax.Term
	if depth == 0 {
		f = g.literal(s)
	} else {
		f = g.compound(s, depth)
	}
	s.formulas = append(s.formulas, f)
	return f
}

func (g *generator) compound(s *scope, depth int) *syntax.Term {
	a, b := g.formula(s, depth-1), g.formula(s, 0)
	switch op := pick(g, []syntax.Op{
		syntax.Or, syntax.Or, syntax.Or, syntax.And, syntax.Implies, syntax.Iff, syntax.Xor, syntax.Not, syntax.If,
	}); {
	case op == syntax.Not:
		return not(a)
	case op == syntax.If, op != syntax.Implies && op != syntax.Iff && g.oneIn(5):
		return apply(op, a, b, g.formula(s, 0))
	default:
		return apply(op, a, b)
	}
}

func (g *generator) literal(s *scope) *syntax.Term {
	size := len(s.reals) + len(s.bools)
	switch {
	case size == 0 || g.oneIn(30):
		return apply(pick(g, []syntax.Op{syntax.True, syntax.False}))
	case g.IntN(size) < len(s.bools):
		return pick(g, s.bools)
	case g.equalities && g.oneIn(20):
		return apply(syntax.Equal, g.linear(s), g.constant())
	}
	return apply(pick(g, []syntax.Op{syntax.Less, syntax.LessEq}), g.linear(s), g.constant())
}

func (g *generator) constant() *syntax.Term { return frac(g.Int64N(7)-3, 2) }
func (g *generator) positive() *syntax.Term { return frac(1+g.Int64N(6), 2) }

// linear returns a piecewise affine term.
func (g *generator) linear(s *scope) *syntax.Term {
	switch g.IntN(20) {
	case 0:
		return apply(syntax.Abs, g.affine(s))
	case 1:
		return apply(syntax.Min, g.affine(s), g.affine(s))
	case 2:
		return apply(syntax.Max, g.affine(s), g.constant())
	case 3:
		return apply(syntax.If, g.formula(s, 0), g.affine(s), g.affine(s))
	}
	return g.affine(s)
}

func (g *generator) affine(s *scope) *syntax.Term {
	if len(s.affine) > 0 && g.oneIn(5) {
		return pick(g, s.affine)
	}
	var parts []*syntax.Term
	for _, x := range s.reals {
		if !g.oneIn(5) {
			parts = append(parts, g.scaled(x))
		}
	}
	switch {
	case len(parts) == 0 && len(s.reals) > 0:
		return pick(g, s.reals)
	case len(parts) == 0 || g.oneIn(3):
		parts = append(parts, g.constant())
	}
	sum := add(parts...)
	s.affine = append(s.affine, sum)
	return sum
}

func (g *generator) scaled(x *syntax.Term) *syntax.Term {
	if g.shape.IllConditioned && g.oneIn(5) {
		return mul(pick(g, []*syntax.Term{integer(1e6), frac(-1, 1e9), frac(1e12+1, 1e12)}), x)
	}
	switch g.IntN(6) {
	case 0:
		return mul(integer(pick(g, []int64{-2, 2, 3})), x)
	case 1:
		return apply(syntax.Div, x, integer(pick(g, []int64{-2, 2})))
	case 2, 3:
		return apply(syntax.Neg, x)
	}
	return x
}

func (g *generator) weight(s *scope) *syntax.Term {
	switch g.IntN(6) {
	case 0:
		return apply(syntax.If, g.formula(s, g.IntN(2)), g.factor(s), g.factor(s))
	case 1:
		return apply(syntax.If, g.formula(s, 0), g.factor(s), integer(g.Int64N(4)))
	case 2:
		return mul(g.factor(s), g.factor(s))
	case 3:
		return add(g.factor(s), g.factor(s))
	}
	return g.factor(s)
}

// factor returns a piecewise polynomial of low degree.
func (g *generator) factor(s *scope) *syntax.Term {
	switch {
	case len(s.reals) == 0:
		return apply(syntax.If, g.literal(s), g.positive(), g.positive())
	case g.shape.IllConditioned && g.oneIn(3):
		return g.cancelling(s)
	case !g.shape.NonNegative && g.oneIn(2):
		return g.signed(s)
	}
	switch g.IntN(5) {
	case 0:
		return apply(syntax.Abs, g.affine(s))
	case 1:
		return apply(syntax.Max, g.affine(s), frac(g.Int64N(3), 2))
	case 2:
		return square(g.affine(s))
	case 3:
		return add(square(pick(g, s.reals)), g.positive())
	}
	return add(apply(syntax.Abs, pick(g, s.reals)), g.positive())
}

func (g *generator) signed(s *scope) *syntax.Term {
	switch g.IntN(4) {
	case 0:
		return apply(syntax.Pow, pick(g, s.reals), integer(g.Int64N(4)))
	case 1:
		return add(mul(pick(g, s.reals), pick(g, s.reals)), g.constant())
	}
	return g.linear(s)
}

// cancelling returns the square of an affine term, as a sum of huge terms.
func (g *generator) cancelling(s *scope) *syntax.Term {
	a, c := g.affine(s), integer(pick(g, []int64{1e3, 1e6, 1e9}))
	return sub(square(add(a, c)), add(square(c), mul(integer(2), a, c)))
}
