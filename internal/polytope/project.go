package polytope

import (
	"iter"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// A Column is the part of a polytope in which one variable runs from Lo to Hi
// while the others are in Base.
type Column struct {
	Base      Polytope
	Lo, Hi    linear.Form
	Unbounded bool // one of Lo and Hi is missing, and neither is set
}

// Columns splits p by which lower and which upper bound on v is tightest.
func (s *Space) Columns(p Polytope, v linear.Var) iter.Seq[Column] {
	return func(yield func(Column) bool) {
		base, lowers, uppers := s.separate(p, v)
		if r := s.Range(p, v); len(lowers)+len(uppers) == 0 && r.IsBounded() {
			yield(Column{Base: base, Lo: linear.Constant(r.Lo), Hi: linear.Constant(r.Hi)})
			return
		}
		lowers, uppers = s.withRange(p, v, lowers, uppers)
		if len(lowers) == 0 || len(uppers) == 0 {
			yield(Column{Base: base, Unbounded: true})
			return
		}
		for _, lo := range lowers {
			floor, ok := s.add(base, s.beaten(lowers, lo, v))
			if !ok || len(lowers) > 1 && len(uppers) > 1 && !s.hasInterior(floor) {
				continue
			}
			for _, hi := range uppers {
				column, ok := s.add(floor, append(s.beaten(uppers, hi, v), s.below(lo, hi, v)))
				if ok && s.hasInterior(column) && !yield(Column{Base: s.Simplify(column), Lo: lo.bound(v), Hi: hi.bound(v)}) {
					return
				}
			}
		}
	}
}

// separate returns p without v, and the cuts that bound v from below and from above.
func (s *Space) separate(p Polytope, v linear.Var) (base Polytope, lowers, uppers []*Halfspace) {
	base.ranges = slices.DeleteFunc(slices.Clone(p.ranges), func(r cell.Range) bool { return r.Var == v })
	for _, cut := range p.cuts {
		switch coef := cut.coef(v); {
		case coef == nil:
			base.cuts = append(base.cuts, cut)
		case coef.Sign() < 0:
			lowers = append(lowers, cut)
		default:
			uppers = append(uppers, cut)
		}
	}
	return base, lowers, uppers
}

// withRange adds the ends of v's range to its bounds. It does so even where
// they are redundant, so that over a one-variable context the range of a base
// alone keeps the bounds inside the range of v.
func (s *Space) withRange(p Polytope, v linear.Var, lowers, uppers []*Halfspace) (_, _ []*Halfspace) {
	r := s.Range(p, v)
	if !r.Lo.IsInf() {
		lowers = append(lowers, s.AtMostZero(linear.Line(rat.Int(-1), v, r.Lo)))
	}
	if !r.Hi.IsInf() {
		uppers = append(uppers, s.AtMostZero(linear.Line(rat.One, v, r.Hi.Neg())))
	}
	return lowers, uppers
}

// beaten returns the half-spaces where best is tighter than each other bound on its side of v.
func (s *Space) beaten(bounds []*Halfspace, best *Halfspace, v linear.Var) []*Halfspace {
	where := make([]*Halfspace, 0, len(bounds))
	for _, other := range bounds {
		switch {
		case other == best:
		case best.coef(v).Sign() < 0:
			where = append(where, s.below(other, best, v))
		default:
			where = append(where, s.below(best, other, v))
		}
	}
	return where
}
