package search

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
)

// A shape is disjoint trapezoids in the plane of an edge.
type shape []spline.Trapezoid

// extent returns an interval that holds the values of x, or of y, in sh.
func (sh shape) extent(ofX bool) cell.Interval {
	hull := cell.Nowhere
	for _, t := range sh {
		if ofX {
			hull = hull.Hull(t.Image())
		} else {
			hull = hull.Hull(t.Span)
		}
	}
	return hull
}

// where returns the part of sh in which a literal holds.
func (sh shape) where(literal *logic.Expr, x linear.Var) shape {
	atom, truth := literal.Literal()
	part := make(shape, 0, len(sh)+1)
	switch coef := atom.Form.Coef(x); {
	case atom.Kind == logic.KindBool && atom.Var == x:
		return sh.beside(part, linear.Constant(spline.True.Lo), !truth)
	case !coef.IsZero():
		return sh.beside(part, atom.Form.Solve(x), truth == (coef.Sign() > 0))
	}
	for _, t := range sh {
		part = part.with(t.Span.Meet(spline.Where(literal)), t.Lo, t.Hi)
	}
	return part
}

// beside appends to part what sh has below a line, or above it.
func (sh shape) beside(part shape, line linear.Form, below bool) shape {
	for _, t := range sh {
		if onLo, onHi := line.Equal(t.Lo), line.Equal(t.Hi); onLo || onHi {
			if onHi == below {
				part = append(part, t)
			}
			continue
		}
		under, notUnder := spline.Divide(t.Span, line, t.Lo)
		across, over := spline.Divide(notUnder, line, t.Hi)
		if below {
			part = part.with(across, t.Lo, line).with(over, t.Lo, t.Hi)
		} else {
			part = part.with(across, line, t.Hi).with(under, t.Lo, t.Hi)
		}
	}
	return part
}

func (sh shape) with(span cell.Interval, lo, hi linear.Form) shape {
	if span.IsEmpty() {
		return sh
	}
	return append(sh, spline.Trapezoid{Span: span, Lo: lo, Hi: hi})
}

// mostMerged bounds the trapezoids that are compared pairwise for merging.
const mostMerged = 512

// merged joins trapezoids that only an irrelevant atom keeps apart, whose
// corners would be false critical points. It changes sh.
func (sh shape) merged(seams []rat.Rat) shape {
	if len(sh) > mostMerged {
		return sh
	}
	for i := 0; i < len(sh); i++ {
		for j := 0; j < len(sh) && !sh[i].Span.IsEmpty(); j++ {
			sh = sh.stack(i, j)
		}
	}
	sh = slices.DeleteFunc(sh, func(t spline.Trapezoid) bool { return t.Span.IsEmpty() })
	slices.SortStableFunc(sh, func(t, u spline.Trapezoid) int { return t.Span.Lo.Cmp(u.Span.Lo) })
	joined := sh[:0]
	for _, t := range sh {
		left := slices.IndexFunc(joined, func(u spline.Trapezoid) bool {
			return u.Span.Hi.Equal(t.Span.Lo) && u.Lo.Equal(t.Lo) && u.Hi.Equal(t.Hi)
		})
		if left < 0 || slices.ContainsFunc(seams, t.Span.Lo.Equal) {
			joined = append(joined, t)
		} else {
			joined[left].Span.Hi = t.Span.Hi
		}
	}
	return joined
}

// stack, if trapezoid j stands on trapezoid i, empties both and appends their union in new pieces.
func (sh shape) stack(i, j int) shape {
	if !sh[i].Hi.Equal(sh[j].Lo) {
		return sh
	}
	lower, upper := sh[i], sh[j]
	shared := lower.Span.Meet(upper.Span)
	if shared.IsEmpty() {
		return sh
	}
	sh[i].Span, sh[j].Span = cell.Interval{}, cell.Interval{}
	for _, t := range []spline.Trapezoid{lower, upper} {
		sh = sh.with(cell.Interval{Lo: t.Span.Lo, Hi: shared.Lo}, t.Lo, t.Hi).
			with(cell.Interval{Lo: shared.Hi, Hi: t.Span.Hi}, t.Lo, t.Hi)
	}
	return sh.with(shared, lower.Lo, upper.Hi)
}
