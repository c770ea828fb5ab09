package testkit

import (
	"maps"
	"math/big"
	"slices"

	"github.com/smic/smic/internal/syntax"
)

// Integral returns the weighted model integral of t, which is bounded and has
// at most eight reals, at params or, if those are nil, at the defaults.
//
// It evaluates the theory on the whole box, cuts the box wherever a comparison
// could go either way, and integrates over each part by triangulating it. That
// is exponential, and has nothing in common with the search.
func Integral(t *syntax.Theory, params []*big.Rat) *big.Rat {
	total := new(big.Rat)
	pending := []*region{wholeDomain(t, params)}
	for len(pending) > 0 {
		r := pending[len(pending)-1]
		total.Add(total, r.mass(t))
		pending = append(pending[:len(pending)-1], r.cutOff...)
	}
	return total
}

// Holds reports whether a formula without parameters is true at exactly the
// point given, in which Booleans are 0 and 1.
func Holds(term *syntax.Term, point []float64) bool { return pointOf(point).holds(term) }

// A region is a polytope and values for some Booleans. Evaluating a term
// shrinks it until the term is one polynomial or truth value throughout.
type region struct {
	polytope
	variable func(index int32) polynomial // nil for a Boolean that is summed over
	params   []*big.Rat
	booleans map[int32]bool
	truths   map[*syntax.Term]bool
	values   map[*syntax.Term]polynomial
	cutOff   []*region // what shrinking has removed
}

func newRegion(variable func(int32) polynomial) *region {
	return &region{
		variable: variable,
		booleans: map[int32]bool{},
		truths:   map[*syntax.Term]bool{},
		values:   map[*syntax.Term]polynomial{},
	}
}

func pointOf(point []float64) *region {
	return newRegion(func(i int32) polynomial { return constant(new(big.Rat).SetFloat64(point[i])) })
}

func wholeDomain(t *syntax.Theory, params []*big.Rat) *region {
	var reals []syntax.Declaration
	coordinates := make([]polynomial, len(t.Variables))
	for i, v := range t.Variables {
		if v.Sort == syntax.Real {
			coordinates[i] = coordinate(len(reals))
			reals = append(reals, v)
		}
	}
	r := newRegion(func(i int32) polynomial { return coordinates[i] })
	r.polytope, r.params = box(reals), params
	if params == nil {
		for _, p := range t.Parameters {
			r.params = append(r.params, p.Default.Big())
		}
	}
	return r
}

// fork records a copy of r as cut off, and returns it.
func (r *region) fork() *region {
	other := *r
	other.booleans, other.truths, other.values = maps.Clone(r.booleans), maps.Clone(r.truths), maps.Clone(r.values)
	other.cutOff = nil
	r.cutOff = append(r.cutOff, &other)
	return &other
}

// mass returns the integral over what is left of r once t is evaluated.
func (r *region) mass(t *syntax.Theory) *big.Rat {
	if len(r.vertices) == 0 || slices.ContainsFunc(t.Assertions, r.fails) {
		return new(big.Rat)
	}
	weight := r.product(t.Weights)
	unused := len(t.Variables) - r.dimension - len(r.booleans)
	copies := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(unused)))
	return copies.Mul(copies, r.integrate(weight))
}

func (r *region) fails(t *syntax.Term) bool { return !r.holds(t) }

func (r *region) holds(t *syntax.Term) bool {
	truth, ok := r.truths[t]
	if !ok {
		truth = r.decide(t)
		r.truths[t] = truth
	}
	return truth
}

func (r *region) decide(t *syntax.Term) bool {
	switch t.Op {
	case syntax.True, syntax.False:
		return t.Op == syntax.True
	case syntax.Variable:
		return r.boolean(t.Index)
	case syntax.Not:
		return r.fails(t.Args[0])
	case syntax.And:
		return !slices.ContainsFunc(t.Args, r.fails)
	case syntax.Or:
		return slices.ContainsFunc(t.Args, r.holds)
	case syntax.Xor:
		return r.parity(t.Args)
	case syntax.Iff:
		return !r.parity(t.Args)
	case syntax.Implies:
		return r.fails(t.Args[0]) || r.holds(t.Args[1])
	case syntax.If:
		return r.holds(r.branch(t))
	default:
		return r.compare(t.Op, r.polynomial(t.Args[0]).minus(r.polynomial(t.Args[1])))
	}
}

func (r *region) boolean(index int32) bool {
	if value := r.variable(index); value != nil {
		return len(value) > 0
	}
	if _, ok := r.booleans[index]; !ok {
		r.fork().booleans[index] = false
		r.booleans[index] = true
	}
	return r.booleans[index]
}

func (r *region) parity(formulas []*syntax.Term) (odd bool) {
	for _, f := range formulas {
		odd = odd != r.holds(f)
	}
	return odd
}

func (r *region) branch(t *syntax.Term) *syntax.Term {
	if r.holds(t.Args[0]) {
		return t.Args[1]
	}
	return t.Args[2]
}

func (r *region) compare(op syntax.Op, gap polynomial) bool {
	if len(gap) == 0 {
		return op != syntax.Less
	}
	return op != syntax.Equal && r.isNegative(gap)
}

func (r *region) isNegative(affine polynomial) bool {
	if affine.degree() == 0 {
		return affine.constant().Sign() < 0
	}
	below, above := r.split(affine)
	if len(below.vertices) == 0 {
		return false
	}
	if len(above.vertices) > 0 {
		r.fork().polytope = above
	}
	r.polytope = below
	return true
}

func (r *region) polynomial(t *syntax.Term) polynomial {
	p, ok := r.values[t]
	if !ok {
		p = r.expand(t)
		r.values[t] = p
	}
	return p
}

func (r *region) expand(t *syntax.Term) polynomial {
	switch t.Op {
	case syntax.Number:
		return constant(t.Value.Big())
	case syntax.Variable:
		return r.variable(t.Index)
	case syntax.Parameter:
		return constant(r.params[t.Index])
	case syntax.Add:
		return r.fold(polynomial{}, t.Args, polynomial.plus)
	case syntax.Neg:
		return r.polynomial(t.Args[0]).negated()
	case syntax.Mul:
		return r.product(t.Args)
	case syntax.Div:
		return r.polynomial(t.Args[0]).times(constant(new(big.Rat).Inv(r.polynomial(t.Args[1]).constant())))
	case syntax.Pow:
		return r.product(slices.Repeat(t.Args[:1], int(r.polynomial(t.Args[1]).constant().Num().Int64())))
	case syntax.Abs:
		return r.greater(r.polynomial(t.Args[0]), r.polynomial(t.Args[0]).negated())
	case syntax.Min:
		return r.fold(r.polynomial(t.Args[0]), t.Args[1:], r.lesser)
	case syntax.Max:
		return r.fold(r.polynomial(t.Args[0]), t.Args[1:], r.greater)
	default:
		return r.polynomial(r.branch(t))
	}
}

func (r *region) product(terms []*syntax.Term) polynomial {
	return r.fold(constant(big.NewRat(1, 1)), terms, polynomial.times)
}

func (r *region) fold(p polynomial, terms []*syntax.Term, combine func(p, q polynomial) polynomial) polynomial {
	for _, t := range terms {
		p = combine(p, r.polynomial(t))
	}
	return p
}

func (r *region) lesser(p, q polynomial) polynomial {
	if r.isNegative(p.minus(q)) {
		return p
	}
	return q
}

func (r *region) greater(p, q polynomial) polynomial {
	return r.lesser(p.negated(), q.negated()).negated()
}
