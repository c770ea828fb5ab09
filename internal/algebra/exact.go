package algebra

import (
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/rat"
)

// exact evaluates nodes in rationals.
type exact struct {
	fractions
	graph  *dag.Graph
	params []rat.Rat
}

func (e *exact) operands(id dag.ID) []dag.ID { return e.graph.At(id).Args }

func (e *exact) evaluate(id dag.ID, args []fraction) fraction {
	e.begin()
	switch n := e.graph.At(id); n.Kind {
	case dag.Constant, dag.Affine:
		return e.affine(*n.Form)
	case dag.Parameter:
		return fractionOf(e.params[n.Index])
	case dag.Indicator:
		return fractionOf(rat.One)
	case dag.Sum:
		return balanced(args, e.add)
	case dag.Product:
		return balanced(args, e.times)
	case dag.Integrate:
		return e.integrate(args[0], n.Var, *n.Form, *n.Upper)
	case dag.Observe:
		return e.substitute(args[0], n.Var, *n.Form)
	default:
		return args[0]
	}
}
