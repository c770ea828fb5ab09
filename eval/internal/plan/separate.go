package plan

import (
	"github.com/smic/smic/eval/internal/bernstein"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// A frame is a region of the plane on which a body is written as a sum of
// polynomials in x times polynomials in y.
type frame struct {
	id     int32
	x      linear.Var
	body   dag.ID
	xs, ys cell.Interval
	// tangled says to expand weights in the region's own basis, in which an
	// affine form that is non-negative on the region has no negative term.
	tangled  bool
	triangle *triangle // nil for the whole rectangle
}

// A triangle is the half of a rectangle between one end of xs and a diagonal.
type triangle struct {
	base bernstein.End // of xs
	tip  bernstein.End // the end of ys at which the diagonal meets the base
}

const (
	// tangled is the rank from which a body is expanded in a basis.
	tangled = 16
	// cheapDegree is the degree up to which any sum is expanded. The terms of
	// 1 - x·y then cancel in the weight, not in two integrals at every step of a chain.
	cheapDegree = 8
)

// rank estimates how many terms a node separates into as it is written, up to tangled.
func (p *planner) rank(id dag.ID) int32 {
	n := p.graph.At(id)
	if len(n.Context) < 2 || isLoop(n) {
		return 1
	}
	if known := p.note(id).rank; known != 0 {
		return known
	}
	p.descend(n)
	defer p.ascend(n)
	rank := int32(tangled)
	for i, arg := range n.Args {
		switch next := p.rank(arg); {
		case i == 0:
			rank = next
		case n.Kind == dag.Sum && n.Degree <= cheapDegree:
			rank = tangled
		case n.Kind == dag.Sum:
			rank = min(rank+next, tangled)
		default:
			rank = min(rank*next, tangled)
		}
	}
	p.note(id).rank = rank
	return rank
}

var unity = separation{terms: []term{{x: bernstein.One, inY: inY{y: bernstein.One}}}}

// factor writes f's body as a polynomial in x, times one in y, times a sum of terms.
func (p *planner) factor(f *frame) (inX, inY bernstein.Reg, terms []term) {
	p.frames++
	f.id = p.frames
	factors := []dag.ID{f.body}
	n := p.graph.At(f.body)
	if n.Kind == dag.Interpolate && len(n.Context) == 2 {
		n, factors = p.graph.At(n.Body()), n.Args
	}
	if n.Kind == dag.Product && len(n.Context) == 2 {
		factors = n.Args
	}
	rest := unity
	for _, id := range factors {
		if len(p.graph.At(id).Context) >= 2 {
			rest = p.times(rest, p.separate(f, id))
		}
	}
	inX = p.productOf(factors, f.xs, func(n *dag.Node) bool { return len(n.Context) < 2 && !f.isInY(n) })
	return inX, p.productOf(factors, f.ys, f.isInY), rest.terms
}

// productOf multiplies the factors that pass a test.
func (p *planner) productOf(factors []dag.ID, on cell.Interval, test func(*dag.Node) bool) bernstein.Reg {
	start := len(p.args)
	for _, id := range factors {
		if test(p.graph.At(id)) {
			value := p.value(id, on)
			p.args = append(p.args, value)
		}
	}
	return p.Product(p.popArgs(start))
}

func (f *frame) isInY(n *dag.Node) bool { return len(n.Context) == 1 && n.Context[0].Var != f.x }

func (p *planner) separate(f *frame, id dag.ID) separation {
	n := p.graph.At(id)
	switch {
	case isLoop(n):
		return p.single(f, bernstein.Void, bernstein.One)
	case len(n.Context) < 2 && !f.isInY(n):
		return p.single(f, p.value(id, f.xs), bernstein.One)
	case len(n.Context) < 2 && (n.Scoped || !f.tangled):
		return p.single(f, bernstein.One, p.value(id, f.ys))
	}
	if note := p.note(id); note.frame == f.id {
		return note.parts
	}
	parts := p.separateAnew(f, n)
	note := p.note(id)
	note.frame, note.parts = f.id, parts
	return parts
}

func (p *planner) separateAnew(f *frame, n *dag.Node) separation {
	p.descend(n)
	defer p.ascend(n)
	if n.Kind == dag.Affine {
		return p.affine(f, func(x, y rat.Rat) rat.Rat { return f.at(n.Form, x, y) })
	}
	parts := p.separate(f, n.Args[0])
	for _, arg := range n.Args[1:] {
		if next := p.separate(f, arg); n.Kind == dag.Sum {
			parts = p.plus(f, parts, next)
		} else {
			parts = p.times(parts, next)
		}
	}
	return parts
}

func (f *frame) at(form *linear.Form, x, y rat.Rat) rat.Rat {
	sum := form.Const
	for _, t := range form.Terms {
		if t.Var == f.x {
			sum = sum.Add(t.Coef.Mul(x))
		} else {
			sum = sum.Add(t.Coef.Mul(y))
		}
	}
	return sum
}

// single returns the one term x·y. Where a variable is fixed, its factor is a
// number and joins the other, so that every sum stays one term.
func (p *planner) single(f *frame, x, y bernstein.Reg) separation {
	switch {
	case f.xs.Lo.Equal(f.xs.Hi):
		x, y = bernstein.One, p.Mul(x, y)
	case f.ys.Lo.Equal(f.ys.Hi):
		x, y = p.Mul(x, y), bernstein.One
	}
	return p.collect(0, term{x: x, inY: inY{y: y}})
}

// affine separates an affine function by its exact values at the frame's corners.
func (p *planner) affine(f *frame, at func(x, y rat.Rat) rat.Rat) separation {
	across := func(y rat.Rat) bernstein.Reg { return p.Line(at(f.xs.Lo, y), at(f.xs.Hi, y)) }
	switch {
	case f.xs.Lo.Equal(f.xs.Hi):
		return p.single(f, bernstein.One, p.Line(at(f.xs.Lo, f.ys.Lo), at(f.xs.Lo, f.ys.Hi)))
	case f.ys.Lo.Equal(f.ys.Hi):
		return p.single(f, across(f.ys.Lo), bernstein.One)
	case f.triangle == nil:
		return p.collect(1,
			term{x: across(f.ys.Lo), inY: peak(bernstein.Lower)},
			term{x: across(f.ys.Hi), inY: peak(bernstein.Upper)})
	}
	baseX, farX := ends(f.xs, f.triangle.base)
	tipY, farY := ends(f.ys, f.triangle.tip)
	start, end := ends(cell.Interval{Hi: at(farX, farY)}, f.triangle.base)
	return p.collect(1,
		term{x: p.Line(start, end), inY: inY{y: bernstein.One}},
		term{x: p.Constant(at(baseX, farY)), inY: inY{y: bernstein.One}, gap: 1},
		term{x: p.Constant(at(baseX, tipY)), inY: peak(f.triangle.tip)})
}

// ends returns one end of an interval, and then the other.
func ends(i cell.Interval, first bernstein.End) (rat.Rat, rat.Rat) {
	if first == bernstein.Lower {
		return i.Lo, i.Hi
	}
	return i.Hi, i.Lo
}
