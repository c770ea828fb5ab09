package logic

import (
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// Affine returns the term f.
func (t *Table) Affine(f linear.Form) *Expr {
	switch {
	case f.IsConstant() && f.Const.IsZero():
		return Zero
	case f.IsConstant() && f.Const.IsOne():
		return One
	}
	return t.intern(Expr{Kind: KindAffine, Form: f})
}

// Number returns the term c.
func (t *Table) Number(c rat.Rat) *Expr { return t.Affine(linear.Constant(c)) }

// Param returns the parameter index.
func (t *Table) Param(index int32) *Expr { return t.intern(Expr{Kind: KindParam, Index: index}) }

// If returns the term that is a where cond holds, and b elsewhere.
func (t *Table) If(cond, a, b *Expr, continuous bool) *Expr {
	switch {
	case cond == True || a == b:
		return a
	case cond == False:
		return b
	case cond.Kind == KindNot:
		cond, a, b = cond.Args[0], b, a
	}
	return t.intern(Expr{Kind: KindIf, Continuous: continuous, Args: []*Expr{cond, a, b}})
}

// Sub returns a-b.
func (t *Table) Sub(a, b *Expr) *Expr {
	if a.Kind == KindAffine && b.Kind == KindAffine {
		return t.Affine(a.Form.Sub(b.Form))
	}
	return t.Add(a, t.Mul(t.Number(rat.Int(-1)), b))
}

// A multiple is coef·base as a summand.
type multiple struct {
	base *Expr
	coef rat.Rat
}

// Add returns the sum of args, with like terms collected.
func (t *Table) Add(args ...*Expr) *Expr {
	if len(args) == 2 && args[0].Kind == KindAffine && args[1].Kind == KindAffine {
		return t.Affine(args[0].Form.AddScaled(rat.One, args[1].Form))
	}
	var forms []linear.Form
	var multiples []multiple
	for _, arg := range args {
		for _, e := range inlined(KindAdd, &arg) {
			switch {
			case e.Kind == KindAffine:
				forms = append(forms, e.Form)
			case e.Kind == KindMul && e.Args[0].IsConstant():
				multiples = append(multiples, multiple{t.gather(KindMul, One, e.Args[1:]), e.Args[0].Form.Const})
			default:
				multiples = append(multiples, multiple{e, rat.One})
			}
		}
	}
	slices.SortStableFunc(multiples, func(a, b multiple) int { return byID(a.base, b.base) })
	summands := make([]*Expr, 0, len(multiples)+1)
	for i, m := range multiples {
		if i+1 < len(multiples) && multiples[i+1].base == m.base {
			multiples[i+1].coef = multiples[i+1].coef.Add(m.coef)
			t.checkNumber(multiples[i+1].coef)
		} else if !m.coef.IsZero() {
			summands = append(summands, t.Mul(t.Number(m.coef), m.base))
		}
	}
	if affine := t.Affine(t.sum(forms)); affine != Zero {
		summands = append(summands, affine)
	}
	return t.gather(KindAdd, Zero, summands)
}

// inlined returns the operands that *e gives to an operation of the given kind.
func inlined(kind Kind, e **Expr) []*Expr {
	if (*e).Kind == kind && len((*e).Args) <= mostInlined {
		return (*e).Args
	}
	return []*Expr{*e}
}

// A power is base^n as a factor.
type power struct {
	base *Expr
	n    int
}

// Mul returns the product of args, with its constant factor first and like factors as powers.
func (t *Table) Mul(args ...*Expr) *Expr {
	switch len(args) {
	case 0:
		return One
	case 1:
		return args[0]
	}
	coef := rat.One
	var powers []power
	for _, arg := range args {
		for _, e := range inlined(KindMul, &arg) {
			switch k, base := t.content(e); {
			case base.Kind == KindPow:
				powers = append(powers, power{base.Args[0], int(base.Index)})
			case base != One:
				powers = append(powers, power{base, 1})
				fallthrough
			default:
				if coef = coef.Mul(k); coef.BitLen() > limit.NumberBits {
					limit.Abort(errNumberSize)
				}
			}
		}
	}
	if coef.IsZero() {
		return Zero
	}
	if len(powers) == 1 && powers[0].n == 1 && powers[0].base.Kind == KindAffine {
		return t.Affine(powers[0].base.Form.Scale(coef))
	}
	slices.SortStableFunc(powers, func(a, b power) int { return byID(a.base, b.base) })
	factors := make([]*Expr, 0, len(powers)+1)
	if !coef.IsOne() {
		factors = append(factors, t.Number(coef))
	}
	for i, p := range powers {
		if i+1 < len(powers) && powers[i+1].base == p.base {
			powers[i+1].n += p.n
		} else {
			factors = append(factors, t.raise(p.base, p.n))
		}
	}
	return t.gather(KindMul, One, factors)
}

// content splits a number off a constant or a multiple of one variable.
func (t *Table) content(e *Expr) (rat.Rat, *Expr) {
	switch {
	case e.IsConstant():
		return e.Form.Const, One
	case e.Kind == KindAffine && len(e.Form.Terms) == 1 && e.Form.Const.IsZero() && !e.Form.Terms[0].Coef.IsOne():
		return e.Form.Terms[0].Coef, t.Affine(linear.Variable(e.Form.Terms[0].Var))
	}
	return rat.One, e
}

// Pow returns e^n for n ≥ 0. 0^0 is 1.
func (t *Table) Pow(e *Expr, n int) *Expr {
	switch k, base := t.content(e); {
	case n == 0:
		return One
	case n == 1:
		return e
	case e.Kind == KindMul:
		t.Meter.Spend(200 * len(e.Args))
		factors := make([]*Expr, len(e.Args))
		for i, arg := range e.Args {
			factors[i] = t.Pow(arg, n)
		}
		return t.Mul(factors...)
	case e.Kind == KindPow:
		return t.raise(e.Args[0], int(e.Index)*min(n, limit.Degree+1))
	case base == One:
		if int64(k.BitLen()-1)*int64(n) > limit.NumberBits {
			limit.Abort(errNumberSize)
		}
		return t.Number(k.Pow(n))
	default:
		return t.Mul(t.raise(base, n), t.Pow(t.Number(k), n))
	}
}

func (t *Table) raise(base *Expr, n int) *Expr {
	switch {
	case n == 1:
		return base
	case n > limit.Degree:
		limit.Abort(errDegree)
	}
	return t.intern(Expr{Kind: KindPow, Index: int32(n), Args: []*Expr{base}})
}

// Factors returns the factors of the product of terms, other than 1.
func Factors(terms ...*Expr) []*Expr { return appendFactors(nil, terms) }

func appendFactors(factors, terms []*Expr) []*Expr {
	for _, e := range terms {
		switch {
		case len(factors) == limit.WeightFactors:
			limit.Abort(limit.Exceeded("factors in a weight", limit.WeightFactors))
		case e.Kind == KindMul:
			factors = appendFactors(factors, e.Args)
		case e != One:
			factors = append(factors, e)
		}
	}
	return factors
}
