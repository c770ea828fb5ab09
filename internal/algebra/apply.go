package algebra

import (
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// An arithmetic is what the kinds of node need of polynomials of type V.
type arithmetic[V value] interface {
	begin()
	affine(f linear.Form) V
	add(a, b V) V
	times(a, b V) V
	substitute(f V, v linear.Var, x linear.Form) V
	integrate(f V, v linear.Var, lo, hi linear.Form) V
}

// apply returns the value of n, given those of its children.
func apply[V value](a arithmetic[V], n *dag.Node, args []V, params []rat.Rat) V {
	a.begin()
	switch n.Kind {
	case dag.Constant, dag.Affine:
		return a.affine(*n.Form)
	case dag.Parameter:
		return a.affine(linear.Constant(params[n.Index]))
	case dag.Indicator:
		return a.affine(linear.Constant(rat.One))
	case dag.Sum:
		return balanced(args, a.add)
	case dag.Product:
		return balanced(args, a.times)
	case dag.Integrate:
		return a.integrate(args[0], n.Var, *n.Form, *n.Upper)
	case dag.Observe:
		return a.substitute(args[0], n.Var, *n.Form)
	default:
		return args[0]
	}
}

// balanced combines values pairwise, so that operands are of like size.
func balanced[V any](values []V, combine func(a, b V) V) V {
	if len(values) == 1 {
		return values[0]
	}
	half := len(values) / 2
	return combine(balanced(values[:half], combine), balanced(values[half:], combine))
}

// A problem is a graph with values for its parameters.
type problem struct {
	graph  *dag.Graph
	params []rat.Rat
}

func (p problem) operands(id dag.ID) []dag.ID { return p.graph.At(id).Args }
