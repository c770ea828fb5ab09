// Package linear holds affine forms over real variables.
package linear

import (
	"slices"
	"strings"

	"github.com/smic/smic/internal/rat"
)

// A Var is an index into a theory's variables.
type Var int32

// NoVar stands for the absence of a variable.
const NoVar Var = -1

// A Term is a non-zero multiple of a variable.
type Term struct {
	Var  Var
	Coef rat.Rat
}

// A Form is Const plus the sum of Terms, which ascend by variable. It is immutable.
type Form struct {
	Terms []Term
	Const rat.Rat
}

// Constant returns the form c.
func Constant(c rat.Rat) Form { return Form{Const: c} }

// Line returns the form slope·v + offset.
func Line(slope rat.Rat, v Var, offset rat.Rat) Form {
	if slope.IsZero() {
		return Constant(offset)
	}
	return Form{[]Term{{v, slope}}, offset}
}

// Variable returns the form v.
func Variable(v Var) Form { return Line(rat.One, v, rat.Rat{}) }

// IsConstant reports whether f has no variable.
func (f Form) IsConstant() bool { return len(f.Terms) == 0 }

// Coef returns the coefficient of v.
func (f Form) Coef(v Var) rat.Rat {
	for _, t := range f.Terms {
		if t.Var == v {
			return t.Coef
		}
	}
	return rat.Rat{}
}

// Scale returns k·f.
func (f Form) Scale(k rat.Rat) Form {
	if k.IsOne() {
		return f
	}
	return Form{}.AddScaled(k, f)
}

// Neg returns -f.
func (f Form) Neg() Form { return f.Scale(rat.Int(-1)) }

// Sub returns f-g.
func (f Form) Sub(g Form) Form { return f.AddScaled(rat.Int(-1), g) }

// AddScaled returns f + k·g.
func (f Form) AddScaled(k rat.Rat, g Form) Form {
	sum := Form{f.Terms, f.Const.Add(k.Mul(g.Const))}
	if k.IsZero() || g.IsConstant() {
		return sum
	}
	rest := f.Terms
	sum.Terms = make([]Term, 0, len(rest)+len(g.Terms))
	for _, t := range g.Terms {
		for len(rest) > 0 && rest[0].Var < t.Var {
			sum.Terms, rest = append(sum.Terms, rest[0]), rest[1:]
		}
		t.Coef = k.Mul(t.Coef)
		if len(rest) > 0 && rest[0].Var == t.Var {
			t.Coef, rest = t.Coef.Add(rest[0].Coef), rest[1:]
		}
		if !t.Coef.IsZero() {
			sum.Terms = append(sum.Terms, t)
		}
	}
	sum.Terms = append(sum.Terms, rest...)
	return sum
}

// Sum returns the sum of forms, in time n log n in their terms.
func Sum(forms []Form) Form {
	switch len(forms) {
	case 0:
		return Form{}
	case 1:
		return forms[0]
	}
	half := len(forms) / 2
	return Sum(forms[:half]).AddScaled(rat.One, Sum(forms[half:]))
}

// Solve returns the value of v at which f is zero. v must occur in f.
func (f Form) Solve(v Var) Form {
	k := f.Coef(v).Inv().Neg()
	root := Form{Const: f.Const.Mul(k)}
	for _, t := range f.Terms {
		if t.Var != v {
			root.Terms = append(root.Terms, Term{t.Var, t.Coef.Mul(k)})
		}
	}
	return root
}

// Fix returns f with the given values in place of their variables.
func (f Form) Fix(values map[Var]rat.Rat) Form {
	fixed := Form{Const: f.Const}
	for _, t := range f.Terms {
		if value, ok := values[t.Var]; ok {
			fixed.Const = fixed.Const.Add(t.Coef.Mul(value))
		} else {
			fixed.Terms = append(fixed.Terms, t)
		}
	}
	return fixed
}

// At returns the value at x of a form with at most one variable.
func (f Form) At(x rat.Rat) rat.Rat {
	if f.IsConstant() {
		return f.Const
	}
	return f.Terms[0].Coef.Mul(x).Add(f.Const)
}

// Equal reports whether f and g are the same form.
func (f Form) Equal(g Form) bool {
	return f.Const.Equal(g.Const) &&
		slices.EqualFunc(f.Terms, g.Terms, func(a, b Term) bool { return a.Var == b.Var && a.Coef.Equal(b.Coef) })
}

// Hash mixes f into the hash h.
func (f Form) Hash(h uint64) uint64 {
	for _, t := range f.Terms {
		h = t.Coef.Hash(rat.Mix(h, uint64(t.Var)))
	}
	return f.Const.Hash(h)
}

// Text writes f as "2*x - y + 1", spelling variables and non-negative numbers with the given functions.
func (f Form) Text(name func(Var) string, number func(rat.Rat) string) string {
	var text strings.Builder
	write := func(sign int, magnitude string) {
		switch {
		case text.Len() > 0 && sign < 0:
			text.WriteString(" - ")
		case text.Len() > 0:
			text.WriteString(" + ")
		case sign < 0:
			text.WriteString("-")
		}
		text.WriteString(magnitude)
	}
	for _, t := range f.Terms {
		if size := t.Coef.Abs(); size.IsOne() {
			write(t.Coef.Sign(), name(t.Var))
		} else {
			write(t.Coef.Sign(), number(size)+"*"+name(t.Var))
		}
	}
	if !f.Const.IsZero() || f.IsConstant() {
		write(f.Const.Sign(), number(f.Const.Abs()))
	}
	return text.String()
}
