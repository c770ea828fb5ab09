package rewrite

import (
	"errors"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
)

// A Pass applies evidence to the circuit of a forest, visiting only the nodes
// above it. Clipping an integral makes a spline of it, and of the nodes above.
type Pass struct {
	reach
	evidence Evidence
	splines  map[dag.ID]spline.Spline // of Interpolate nodes, on their pieces
	values   map[dag.ID]dag.ID        // of nodes whose context is empty or observed
}

// Pass returns a pass that adds its nodes to b.
func (x *Index) Pass(b *dag.Builder, e Evidence) *Pass {
	return &Pass{x.reach(b, e.Vars()), e, map[dag.ID]spline.Spline{}, map[dag.ID]dag.ID{}}
}

var errNotForest = errors.New("the circuit is damaged: it is not that of a forest")

// Value returns a node whose context is empty or observed, under the evidence.
func (p *Pass) Value(id dag.ID) dag.ID {
	if !p.touches(id) {
		return p.fixed(id)
	}
	if _, ok := p.values[id]; !ok {
		p.values[id] = p.computeValue(p.At(id))
	}
	return p.values[id]
}

func (p *Pass) computeValue(n *dag.Node) dag.ID {
	switch n.Kind {
	case dag.Indicator:
		if !p.evidence.Allows(n.Var, n.Truth) {
			return dag.Zero
		}
		return p.Rebuild(n)
	case dag.Interpolate:
		return p.Value(n.Body())
	case dag.Integrate:
		return p.integralValue(n)
	default:
		return p.Rebuild(n, mapped(n.Args, p.Value)...)
	}
}

func (p *Pass) integralValue(n *dag.Node) dag.ID {
	if _, ok := p.evidence.observed(n.Var); ok {
		if !p.evidence.Point.isWithin(n.Var, *n.Form, *n.Upper) {
			return dag.Zero
		}
		return p.Value(n.Body())
	}
	i := cell.Interval{Lo: p.fixedForm(*n.Form).Const, Hi: p.fixedForm(*n.Upper).Const}
	if i.IsEmpty() {
		return dag.Zero
	}
	f, weight := p.integrand(n, i)
	return p.axis(n.Var).Total(p.axis(n.Var).Multiply(f, spline.Spline{{Interval: i, Node: weight}}))
}

func (p *Pass) axis(v linear.Var) spline.Axis { return spline.Axis{Builder: p.Builder, Var: v} }

func (p *Pass) fixedForm(f linear.Form) linear.Form {
	if p.evidence.Point == nil {
		return f
	}
	return f.Fix(p.evidence.Point.Values)
}

// fixed returns a node with no evidence in its scope, at the observed values of its context.
func (p *Pass) fixed(id dag.ID) dag.ID {
	if p.evidence.Point == nil {
		return id
	}
	isObserved := func(id dag.ID) bool {
		for _, axis := range p.At(id).Context {
			if _, ok := p.evidence.observed(axis.Var); ok {
				return true
			}
		}
		return false
	}
	if n := p.At(id); n.Scoped && n.Kind != dag.Product {
		for _, axis := range n.Context {
			if value, ok := p.evidence.observed(axis.Var); ok {
				id = p.Observe(axis.Var, value, id)
			}
		}
		return id
	} else if n.Scoped && isObserved(id) {
		return p.Product(mapped(n.Args, p.fixed)...)
	}
	return transform(p.Builder, id, isObserved, func(n *dag.Node, args []dag.ID) dag.ID {
		if n.Kind == dag.Affine {
			return p.Affine(p.fixedForm(*n.Form))
		}
		return p.Rebuild(n, args...)
	})
}

// separate returns the part of an integral's body that has a scope, and the weight that is the rest.
func (p *Pass) separate(n *dag.Node) (scoped, weight dag.ID) {
	body := p.At(n.Body())
	if !body.Scoped {
		return dag.One, n.Body()
	}
	if len(body.Context) == 0 || len(body.Context) == 1 && body.Context[0].Var == n.Var {
		return n.Body(), dag.One
	}
	if body.Kind != dag.Product || len(body.Args) != 2 || p.At(body.Args[0]).Scoped && p.At(body.Args[1]).Scoped {
		limit.Abort(errNotForest)
	}
	if p.At(body.Args[0]).Scoped {
		return body.Args[0], body.Args[1]
	}
	return body.Args[1], body.Args[0]
}

// integrand returns the body of an integral on i, as a spline that the evidence clips, times a weight.
func (p *Pass) integrand(n *dag.Node, i cell.Interval) (f spline.Spline, weight dag.ID) {
	scoped, weight := p.separate(n)
	return p.Density(scoped, n.Var, i), p.fixed(weight)
}

// Density returns a node whose context is at most v on i, under the evidence, that on v included.
func (p *Pass) Density(id dag.ID, v linear.Var, i cell.Interval) spline.Spline {
	return Clip(v, p.spline(id, v, i), p.evidence)
}

// spline returns a node whose context is at most y on span, under the evidence in its scope.
func (p *Pass) spline(id dag.ID, y linear.Var, span cell.Interval) spline.Spline {
	n := p.At(id)
	if p.Meter.Spend(100); len(n.Context) > 1 || len(n.Context) == 1 && n.Context[0].Var != y {
		limit.Abort(errNotForest)
	}
	if len(n.Context) == 0 {
		return flat(span, p.Value(id))
	}
	switch {
	case !p.touches(id):
		return flat(span, id)
	case n.Kind == dag.Integrate:
		return p.integralSpline(n, y, span)
	case n.Kind == dag.Interpolate:
		if _, ok := p.splines[id]; !ok {
			piece, _ := n.Piece.Range(y)
			p.splines[id] = p.spline(n.Body(), y, piece)
		}
		return p.splines[id].Within(span)
	}
	parts := make([]spline.Spline, len(n.Args))
	for i, arg := range n.Args {
		parts[i] = p.spline(arg, y, span)
	}
	if n.Kind == dag.Product {
		return p.axis(y).Multiply(parts...)
	}
	var terms []dag.Piece
	for _, part := range parts {
		terms = append(terms, part...)
	}
	return p.axis(y).Shatter(terms)
}

func flat(span cell.Interval, node dag.ID) spline.Spline {
	if node == dag.Zero {
		return nil
	}
	return spline.Spline{{Interval: span, Node: node}}
}

func (p *Pass) integralSpline(n *dag.Node, y linear.Var, span cell.Interval) spline.Spline {
	t := spline.Trapezoid{Span: span, Lo: *n.Form, Hi: *n.Upper}
	if value, ok := p.evidence.observed(n.Var); ok {
		if span = p.spanAt(t, n.Var, value); span.IsEmpty() {
			return nil
		}
		scoped, weight := p.separate(n)
		return flat(span, p.axis(y).Interpolate(span, p.Product(p.Value(scoped), p.fixed(weight))))
	}
	image := t.Image()
	if image.IsEmpty() {
		return nil
	}
	f, weight := p.integrand(n, image)
	return p.axis(y).Shatter(p.axis(n.Var).Integrate(nil, f, weight, t, p.axis(y)))
}

// spanAt returns the part of t's span in which it holds the observed value of x.
// Only at a constant bound does the side of the observation matter.
func (p *Pass) spanAt(t spline.Trapezoid, x linear.Var, value rat.Rat) cell.Interval {
	point, at := p.evidence.Point, linear.Variable(x)
	if t.Lo.IsConstant() && !point.isBelow(t.Lo, at) || t.Hi.IsConstant() && !point.isBelow(at, t.Hi) {
		return cell.Interval{}
	}
	return t.Holding(cell.Interval{Lo: value, Hi: value})
}
