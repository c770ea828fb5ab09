package reduce

import (
	"slices"

	"github.com/smic/smic/internal/logic"
)

// A measure expresses a term as a volume with a sign. Its formulas need only
// be right where the assertions hold, and off the boundaries of atoms.
type measure struct {
	solid    *solid
	negative *logic.Expr // where the term is minus the solid's volume
	unknown  *logic.Expr // where the solid says nothing about the term
}

type measurer struct {
	*logic.Table
	prover    *prover
	expander  *expander // nil if sums are not to be multiplied out
	measures  map[*logic.Expr]measure
	negatives map[*logic.Expr]*logic.Expr
}

func newMeasurer(p *prover, x *expander) *measurer {
	return &measurer{p.theory.Table, p, x, map[*logic.Expr]measure{}, map[*logic.Expr]*logic.Expr{}}
}

// measureAll returns solids whose volumes multiply to the product of factors.
func (m *measurer) measureAll(factors []factor) ([]*solid, error) {
	var solids []*solid
	var suspect factor
	negative := logic.False
	for _, f := range factors {
		measured := m.measure(f.Expr)
		if !m.prover.never(measured.unknown) {
			return nil, m.refuse(f, "has terms of both signs, and cannot be written as a sum of non-negative ones")
		}
		sign := m.prover.settle(measured.negative)
		if sign != logic.False && (suspect.Expr == nil || sign != logic.True && negative.Kind == logic.KindTruth) {
			suspect = f
		}
		solids, negative = append(solids, measured.solid), m.Xor(negative, sign)
	}
	if !m.prover.never(negative) {
		return nil, m.refuse(suspect, "may be negative")
	}
	return solids, nil
}

func (m *measurer) refuse(f factor, why string) error {
	return f.pos.Errorf("this weight cannot become a volume: %s %s", describe(m.prover.theory, f.Expr), why)
}

func (m *measurer) measure(e *logic.Expr) measure {
	result, ok := m.measures[e]
	if !ok {
		result = m.measureAfresh(e)
		m.measures[e] = result
	}
	return result
}

func (m *measurer) measureAfresh(e *logic.Expr) measure {
	switch {
	case e.Degree <= 1:
		return m.segment(e)
	case e.Kind == logic.KindIf:
		return m.either(e.Args[0], m.measure(e.Args[1]), m.measure(e.Args[2]))
	case e.Kind == logic.KindPow:
		return m.power(m.measure(e.Args[0]), int(e.Index))
	case e.Kind == logic.KindMul:
		return m.product(e.Args)
	default:
		return m.sum(e)
	}
}

func (m *measurer) segment(e *logic.Expr) measure {
	negative := m.prover.settle(m.whereNegative(e))
	if negative != logic.False {
		e = m.If(negative, m.Sub(logic.Zero, e), e, true)
	}
	return measure{&solid{kind: segment, expr: e}, negative, logic.False}
}

// whereNegative returns where the piecewise affine e is below zero, give or
// take where it is zero. It follows e's structure, to spare the prover cases.
func (m *measurer) whereNegative(e *logic.Expr) *logic.Expr {
	if known := m.negatives[e]; known != nil {
		return known
	}
	negative := logic.False
	switch e.Kind {
	case logic.KindAffine:
		negative = m.prover.settle(m.Compare(e, logic.Below))
	case logic.KindIf:
		negative = choose(m.Table, e.Args[0], m.whereNegative(e.Args[1]), m.whereNegative(e.Args[2]))
	case logic.KindAdd:
		if slices.ContainsFunc(e.Args, func(arg *logic.Expr) bool { return m.whereNegative(arg) != logic.False }) {
			negative = m.Compare(e, logic.Below)
		}
	default:
		if e.Kind == logic.KindMul || e.Index%2 == 1 {
			for _, arg := range e.Args {
				negative = m.Xor(negative, m.whereNegative(arg))
			}
		}
	}
	m.negatives[e] = negative
	return negative
}

// choose returns the formula that is a where cond holds, and b elsewhere.
func choose(t *logic.Table, cond, a, b *logic.Expr) *logic.Expr {
	if a == b {
		return a
	}
	return t.Or(t.And(cond, a), t.And(t.Not(cond), b))
}

func (m *measurer) either(cond *logic.Expr, a, b measure) measure {
	return measure{
		&solid{kind: either, expr: cond, parts: []*solid{a.solid, b.solid}},
		choose(m.Table, cond, a.negative, b.negative),
		choose(m.Table, cond, a.unknown, b.unknown),
	}
}

func (m *measurer) power(base measure, n int) measure {
	base.solid = &solid{kind: product, parts: slices.Repeat([]*solid{base.solid}, n)}
	if n%2 == 0 {
		base.negative = logic.False
	}
	return base
}

func (m *measurer) product(factors []*logic.Expr) measure {
	result := measure{&solid{kind: product}, logic.False, logic.False}
	for _, e := range factors {
		part := m.measure(e)
		result.solid.parts = append(result.solid.parts, part.solid)
		result.negative, result.unknown = m.Xor(result.negative, part.negative), m.Or(result.unknown, part.unknown)
	}
	return result
}

// termwise measures a sum term by term, which is right where the terms have one sign.
func (m *measurer) termwise(summands []*logic.Expr) measure {
	whole := &solid{kind: union}
	var negatives, unknowns []*logic.Expr
	for _, summand := range summands {
		part := m.measure(summand)
		whole.parts = append(whole.parts, part.solid)
		negatives, unknowns = append(negatives, part.negative), append(unknowns, part.unknown)
	}
	mixed := m.prover.settle(m.And(m.Or(negatives...), m.Not(m.And(negatives...))))
	return measure{whole, negatives[0], m.Or(mixed, m.Or(unknowns...))}
}

func (m *measurer) sum(e *logic.Expr) measure {
	termwise := m.termwise(m.summands(e))
	if m.expander == nil || termwise.unknown == logic.False {
		return termwise
	}
	expanded := m.expand(e)
	if m.prover.never(expanded.unknown) {
		return measure{expanded.solid, expanded.negative, logic.False}
	}
	result := m.either(termwise.unknown, expanded, termwise)
	result.unknown = m.And(termwise.unknown, expanded.unknown)
	return result
}

// summands returns those of e, with the piecewise affine ones as one.
func (m *measurer) summands(e *logic.Expr) []*logic.Expr {
	var flat, curved []*logic.Expr
	for _, arg := range e.Args {
		if arg.Degree <= 1 {
			flat = append(flat, arg)
		} else {
			curved = append(curved, arg)
		}
	}
	if len(flat) == 0 {
		return curved
	}
	return append(curved, m.Add(flat...))
}
