package spline

import (
	"slices"
	"sort"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// Total returns the integral of f over the whole line.
func (a Axis) Total(f Spline) dag.ID {
	parts := make([]dag.ID, len(f))
	for i, p := range f {
		parts[i] = a.integral(linear.Constant(p.Lo), linear.Constant(p.Hi), p.Node)
	}
	return a.Builder.Sum(parts...)
}

func (a Axis) integral(lo, hi linear.Form, body dag.ID) dag.ID {
	if a.Discrete {
		return body // the pieces of a Boolean hold its indicators
	}
	return a.Builder.Integrate(a.Var, lo, hi, body)
}

// Integrate appends to terms the integral of f·weight over a's variable in t,
// as disjoint terms in the variable of y. The weight may have both variables.
func (a Axis) Integrate(terms []dag.Piece, f Spline, weight dag.ID, t Trapezoid, y Axis) []dag.Piece {
	e := edge{x: a, y: y, f: f, weight: weight, Trapezoid: t}
	var loBuffer, hiBuffer [4]leg
	los, his := f.track(loBuffer[:0], t.Lo, t.Span), f.track(hiBuffer[:0], t.Hi, t.Span)
	for from := t.Span.Lo; len(los) > 0; {
		lo, hi := los[0], his[0]
		order := lo.until.Cmp(hi.until)
		to := hi.until
		if order <= 0 {
			to, los = lo.until, los[1:]
		}
		if order >= 0 {
			his = his[1:]
		}
		if node := e.between(lo.slot, hi.slot); node != dag.Zero {
			terms = append(terms, dag.Piece{Interval: cell.Interval{Lo: from, Hi: to}, Node: node})
		}
		from = to
	}
	return terms
}

// A slot says where a bound is among the pieces of a spline: 2i+1 is inside
// piece i, and 2i is after piece i-1 and not inside piece i.
type slot int

// A leg is a stretch of y in which a bound stays in one slot.
type leg struct {
	slot  slot
	until rat.Rat
}

// end returns the point between slot k and the next.
func (s Spline) end(k slot) rat.Rat {
	if k%2 == 0 {
		return s[k/2].Lo
	}
	return s[k/2].Hi
}

// slots returns the slots just below and just above x.
func (s Spline) slots(x rat.Rat) (below, above slot) {
	below = slot(sort.Search(2*len(s), func(k int) bool { return !s.end(slot(k)).Less(x) }))
	for above = below; int(above) < 2*len(s) && s.end(above).Equal(x); {
		above++
	}
	return below, above
}

// track appends the legs of a bound as y crosses span. They end at the paper's critical points.
func (s Spline) track(legs []leg, bound linear.Form, span cell.Interval) []leg {
	if bound.IsConstant() {
		below, above := s.slots(bound.Const)
		if below != above {
			below += below % 2 // at the end of a piece is outside it
		}
		return append(legs, leg{below, span.Hi})
	}
	startBelow, startAbove := s.slots(bound.At(span.Lo))
	stopBelow, stopAbove := s.slots(bound.At(span.Hi))
	at, stop, step := startAbove, stopBelow, slot(1)
	if bound.Terms[0].Coef.Sign() < 0 {
		at, stop, step = startBelow, stopAbove, -1
	}
	for start := at; at != stop; at += step {
		if at%2 == 1 || at == start || s.end(at-1).Less(s.end(at)) { // not a gap without length
			x := s.end(min(at, at+step))
			legs = append(legs, leg{at, x.Sub(bound.Const).Div(bound.Terms[0].Coef)})
		}
	}
	return append(legs, leg{stop, span.Hi})
}

// An edge integrates one spline over one trapezoid.
type edge struct {
	x, y   Axis
	f      Spline
	weight dag.ID
	Trapezoid
	blocks map[[2]int]dag.ID
}

// between returns the integral while the bounds are in the given slots.
func (e *edge) between(lo, hi slot) dag.ID {
	if lo == hi && lo%2 == 1 {
		return e.part(int(lo/2), e.Lo, e.Hi)
	}
	parts := make([]dag.ID, 0, 16)
	if i := int(lo / 2); lo%2 == 1 {
		parts = append(parts, e.part(i, e.Lo, linear.Constant(e.f[i].Hi)))
	}
	if i := int(hi / 2); hi%2 == 1 {
		parts = append(parts, e.part(i, linear.Constant(e.f[i].Lo), e.Hi))
	}
	first, end := int(lo+1)/2, int(hi)/2
	if end-first > fewTerms {
		return e.x.Builder.Sum(slices.Concat(parts, e.cover(nil, 0, len(e.f), first, end))...)
	}
	for i := first; i < end; i++ {
		parts = append(parts, e.whole(i))
	}
	return e.x.Builder.Sum(parts...)
}

func (e *edge) part(i int, lo, hi linear.Form) dag.ID {
	return e.x.integral(lo, hi, e.x.Builder.Product(e.f[i].Node, e.weight))
}

func (e *edge) whole(i int) dag.ID {
	return e.part(i, linear.Constant(e.f[i].Lo), linear.Constant(e.f[i].Hi))
}

// cover appends the fewest blocks within pieces [from, to) that make up pieces [first, end).
func (e *edge) cover(blocks []dag.ID, from, to, first, end int) []dag.ID {
	switch {
	case end <= from || to <= first:
		return blocks
	case first <= from && to <= end:
		return append(blocks, e.block(from, to))
	}
	middle := (from + to) / 2
	return e.cover(e.cover(blocks, from, middle, first, end), middle, to, first, end)
}

// block returns the integral over the whole of pieces [from, to), as a balanced tree.
func (e *edge) block(from, to int) dag.ID {
	node, ok := e.blocks[[2]int{from, to}]
	if ok {
		return node
	}
	if middle := (from + to) / 2; from == middle {
		node = e.whole(from)
	} else {
		node = e.x.Builder.Sum(e.block(from, middle), e.block(middle, to))
	}
	if e.x.Builder.NeedsPiece(node) {
		node = e.y.Interpolate(e.Holding(cell.Interval{Lo: e.f[from].Lo, Hi: e.f[to-1].Hi}), node)
	}
	if e.blocks == nil {
		e.blocks = map[[2]int]dag.ID{}
	}
	e.blocks[[2]int{from, to}] = node
	return node
}
