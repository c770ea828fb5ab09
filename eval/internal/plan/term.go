package plan

import (
	"cmp"
	"slices"

	"github.com/smic/smic/eval/internal/bernstein"
	"github.com/smic/smic/internal/rat"
)

// A separation is a polynomial on a frame, as a sum of terms.
type separation struct {
	terms []term // sorted by compare, and all unlike
	order int32  // the degree of the frame's basis that it is written in
}

// A term is a polynomial in x, times one in y, times a power of the gap: the
// distance from x to a triangle's diagonal, as a share of the frame's width.
type term struct {
	x bernstein.Reg
	inY
	gap int32
}

// An inY is y·t^up·(1-t)^down, where t goes from 0 to 1 along the frame's ys.
type inY struct {
	y        bernstein.Reg
	up, down int32
}

// peak returns the line that is 1 at an end of ys and 0 at the other.
func peak(at bernstein.End) inY {
	if at == bernstein.Lower {
		return inY{y: bernstein.One, down: 1}
	}
	return inY{y: bernstein.One, up: 1}
}

// compare calls two terms equal if they differ only in x.
func compare(s, t term) int {
	return cmp.Or(cmp.Compare(s.y, t.y), cmp.Compare(s.up, t.up), cmp.Compare(s.down, t.down), cmp.Compare(t.gap, s.gap))
}

// collect returns the sum of terms.
func (p *planner) collect(order int32, terms ...term) separation {
	start := len(p.terms)
	p.terms = append(p.terms, terms...)
	return p.collectFrom(start, order)
}

// collectFrom returns the sum of p.terms[start:], with like terms added up.
func (p *planner) collectFrom(start int, order int32) separation {
	p.checkSize()
	terms := p.terms[start:]
	slices.SortFunc(terms, compare)
	kept := terms[:0]
	for _, t := range terms {
		switch last := len(kept) - 1; {
		case t.x == bernstein.Zero || t.y == bernstein.Zero:
		case last >= 0 && compare(kept[last], t) == 0:
			kept[last].x = p.Add(kept[last].x, t.x)
		default:
			kept = append(kept, t)
		}
	}
	p.terms = p.terms[:start+len(kept)]
	return separation{kept, order}
}

// maxProducts bounds the pairs of terms in a product. Past it another engine does better.
const maxProducts = 1 << 16

func (p *planner) times(a, b separation) separation {
	if len(a.terms)*len(b.terms) > maxProducts {
		return p.collect(0, term{x: bernstein.Void, inY: inY{y: bernstein.One}})
	}
	p.Meter.Spend(200 * len(a.terms) * len(b.terms))
	start := len(p.terms)
	for _, s := range a.terms {
		for _, t := range b.terms {
			p.terms = append(p.terms, term{p.Mul(s.x, t.x), inY{p.Mul(s.y, t.y), s.up + t.up, s.down + t.down}, s.gap + t.gap})
		}
	}
	return p.collectFrom(start, a.order+b.order)
}

// plus first writes both in one basis, so that what cancels does so before it meets a large factor.
func (p *planner) plus(f *frame, a, b separation) separation {
	if isPlainInY(a) && isPlainInY(b) {
		return p.collect(0, term{x: bernstein.One, inY: inY{y: p.Add(a.terms[0].y, b.terms[0].y)}})
	}
	order := max(a.order, b.order)
	a, b = p.elevate(f, a, order), p.elevate(f, b, order)
	p.Meter.Spend(100 * (len(a.terms) + len(b.terms)))
	start := len(p.terms)
	p.terms = append(append(p.terms, a.terms...), b.terms...)
	return p.collectFrom(start, order)
}

func isPlainInY(s separation) bool {
	return s.order == 0 && len(s.terms) == 1 && s.terms[0].x == bernstein.One
}

func (p *planner) elevate(f *frame, s separation, order int32) separation {
	for s.order < order && !isVoid(s) {
		s = p.times(s, p.affine(f, func(_, _ rat.Rat) rat.Rat { return rat.One }))
	}
	return s
}

func isVoid(s separation) bool { return len(s.terms) > 0 && s.terms[0].x == bernstein.Void }
