package dag

import (
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
)

// derive sets the fields of n that follow from its definition.
func (b *Builder) derive(n *Node) {
	b.scratch.axes = b.scratch.axes[:0]
	n.Parametric = n.Kind == Parameter
	n.Scoped = n.Kind == Indicator || n.Kind == Integrate || n.Kind == Observe
	combine := func(x, y int32) int32 { return max(x, y) }
	if n.Kind == Product {
		combine = func(x, y int32) int32 { return min(x+y, limit.Degree+1) }
	}
	for _, id := range n.Args {
		arg := b.At(id)
		n.Parametric = n.Parametric || arg.Parametric
		n.Scoped = n.Scoped || arg.Scoped
		n.Degree = combine(n.Degree, arg.Degree)
		b.mergeAxes(arg.Context, combine)
	}
	switch n.Kind {
	case Affine:
		n.Degree = 1
		b.mergeAxes(axesOf(nil, n.Form, 1), combine)
	case Integrate, Observe:
		b.eliminate(n)
	default:
	}
	b.setContext(n)
}

// eliminate takes n's variable out of the context, and passes its degree on to those of the bounds.
func (b *Builder) eliminate(n *Node) {
	raised := b.At(n.Body()).DegreeIn(n.Var) + 1
	b.scratch.axes = slices.DeleteFunc(b.scratch.axes, func(a Axis) bool { return a.Var == n.Var })
	if n.Kind == Observe || n.Form.IsConstant() && n.Upper.IsConstant() {
		return
	}
	n.Degree++
	var buffer [8]Axis
	moving := axesOf(axesOf(buffer[:0], n.Form, raised), n.Upper, raised)
	slices.SortFunc(moving, func(x, y Axis) int { return int(x.Var - y.Var) })
	b.mergeAxes(slices.Compact(moving), func(x, y int32) int32 { return x + y })
}

func axesOf(axes []Axis, f *linear.Form, degree int32) []Axis {
	for _, t := range f.Terms {
		axes = append(axes, Axis{t.Var, degree})
	}
	return axes
}

func (b *Builder) mergeAxes(more []Axis, combine func(x, y int32) int32) {
	if len(more) == 0 {
		return
	}
	have, merged := b.scratch.axes, b.scratch.merged[:0]
	b.Meter.Spend(len(have) + len(more))
	for _, axis := range more {
		for len(have) > 0 && have[0].Var < axis.Var {
			merged, have = append(merged, have[0]), have[1:]
		}
		if len(have) > 0 && have[0].Var == axis.Var {
			axis.Degree, have = combine(axis.Degree, have[0].Degree), have[1:]
		}
		merged = append(merged, axis)
	}
	merged = append(merged, have...)
	b.scratch.axes, b.scratch.merged = merged, b.scratch.axes
	if len(b.scratch.axes) > limit.ContextWidth {
		limit.Abort(limit.Exceeded("variables in a context", limit.ContextWidth))
	}
}

// setContext stores the merged axes, letting the total and the single degrees bound each other.
func (b *Builder) setContext(n *Node) {
	n.Context = b.axes.clone(b.scratch.axes)
	var sum int32
	for i := range n.Context {
		n.Context[i].Degree = min(n.Context[i].Degree, n.Degree)
		sum += n.Context[i].Degree
	}
	if n.Degree = min(n.Degree, sum); n.Degree > limit.Degree {
		limit.Abort(limit.Exceeded("for the degree of a polynomial", limit.Degree))
	}
}
