package algebra

import (
	"math/big"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// An Axis gives a variable a local coordinate t in [-1, 1]: it is Center + Half·t.
type Axis struct {
	Var          linear.Var
	Center, Half rat.Rat
}

// A frame is an axis for each variable of a context.
type frame []Axis

// frameBits is how finely a frame fits its box. The rest of a long end would
// only slow the arithmetic.
const frameBits = 12

func frameOf(box cell.Cell) frame {
	f := make(frame, len(box.Ranges))
	for i, r := range box.Ranges {
		f[i] = Axis{Var: r.Var, Center: r.Lo}
		if r.IsEmpty() {
			continue
		}
		_, exp := rat.Gap(r.Hi, r.Lo).Parts()
		exp -= frameBits
		lo, hi := floor(r.Lo, exp), floor(r.Hi.Neg(), exp)
		hi.Neg(hi)
		f[i].Center = rat.OfDyadic(new(big.Int).Add(hi, lo), exp-1)
		f[i].Half = rat.OfDyadic(hi.Sub(hi, lo), exp-1)
	}
	return f
}

// floor returns x/2^exp rounded down.
func floor(x rat.Rat, exp int) *big.Int {
	num, den := x.Ints()
	z := new(big.Int).Lsh(num, uint(max(-exp, 0)))
	return z.Div(z, new(big.Int).Lsh(den, uint(max(exp, 0))))
}

func (f frame) axis(v linear.Var) (Axis, bool) {
	for _, a := range f {
		if a.Var == v {
			return a, true
		}
	}
	return Axis{}, false
}

// local rewrites a form over variables as one over their local coordinates.
func (f frame) local(form linear.Form) linear.Form {
	local := linear.Constant(form.Const)
	for _, t := range form.Terms {
		a, _ := f.axis(t.Var)
		local.Const = local.Const.Add(t.Coef.Mul(a.Center))
		if !a.Half.IsZero() {
			local.Terms = append(local.Terms, linear.Term{Var: t.Var, Coef: t.Coef.Mul(a.Half)})
		}
	}
	return local
}

// coordinate returns the local coordinate at which the variable equals x.
func (a Axis) coordinate(x linear.Form) linear.Form {
	if a.Half.IsZero() {
		return linear.Form{}
	}
	return x.Sub(linear.Constant(a.Center)).Scale(a.Half.Inv())
}

func (a Axis) equal(b Axis) bool { return a.Center.Equal(b.Center) && a.Half.Equal(b.Half) }
