package primal

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
)

// wideSum is the most variables of a piecewise sum that is split into cases as a whole.
const wideSum = 12

// IsWideSum reports whether the search integrates the summands of e one by
// one, which avoids exponentially many cases.
func IsWideSum(e *logic.Expr) bool {
	return e.Kind == logic.KindAdd && e.Piecewise && len(e.Vars()) > wideSum
}

// HasSignedSum reports whether a wide sum in t's weight has a summand that may
// be negative. The parts of its integral then do not make a mixture, even if
// the weight is positive.
func HasSignedSum(t *logic.Theory, params []rat.Rat, meter *limit.Meter) (signed bool) {
	s := signs{NewBox(t, t.Constraints), params, map[*logic.Expr]bool{}}
	logic.Walk(func(e *logic.Expr) bool {
		meter.Spend(100)
		signed = signed || IsWideSum(e) && s.mayBeNegative(e)
		return e.Piecewise && (e.Kind == logic.KindMul || e.Kind == logic.KindIf)
	}, t.Weights...)
	return signed
}

// signs tells which terms are plainly not negative in a box.
type signs struct {
	box    Box
	params []rat.Rat
	known  map[*logic.Expr]bool
}

// mayBeNegative reports whether e, or any summand that it can fall into, may be negative.
func (s signs) mayBeNegative(e *logic.Expr) bool {
	may, known := s.known[e]
	if known {
		return may
	}
	switch e.Kind {
	case logic.KindAffine:
		may = s.dips(e.Form)
	case logic.KindParam:
		may = s.params[e.Index].Sign() < 0
	case logic.KindIf:
		may = s.caseMayBeNegative(e.Args[1], e.Args[0], -1) || s.caseMayBeNegative(e.Args[2], e.Args[0], 1)
	case logic.KindPow:
		may = e.Index%2 == 1 && s.mayBeNegative(e.Args[0])
	default:
		may = slices.ContainsFunc(e.Args, s.mayBeNegative)
	}
	s.known[e] = may
	return may
}

// caseMayBeNegative is mayBeNegative where the form of cond has the given sign, as in abs and max.
func (s signs) caseMayBeNegative(e, cond *logic.Expr, sign int) bool {
	if e.Kind == logic.KindAffine && cond.IsInequality() {
		if k := e.Form.Coef(cond.Form.Terms[0].Var); k.Sign() == sign && !s.dips(e.Form.AddScaled(k.Neg(), cond.Form)) {
			return false
		}
	}
	return s.mayBeNegative(e)
}

func (s signs) dips(f linear.Form) bool { return cell.Image(f, s.box.Of).Lo.Sign() < 0 }
