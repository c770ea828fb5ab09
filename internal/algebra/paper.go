package algebra

import (
	"slices"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

const (
	// interpolationDegree is the highest degree that is recovered from points.
	// The body is evaluated once a point. That takes about 3 times as long as
	// working on coefficients up to here, and 10 times by degree 16: see BenchmarkInterpolation.
	interpolationDegree = 4
	// bodyNodes bounds a body that is instantiated. A larger one is shared with
	// other pieces, each of which would evaluate it again.
	bodyNodes = 64
)

// exact evaluates nodes in rationals. On a piece of one variable it does as the
// paper does: instantiate the body at degree+1 points, and interpolate.
type exact struct {
	problem
	fractions
	maxDegree int32 // of a piece that is interpolated
}

func (e *exact) operands(id dag.ID) []dag.ID {
	if b, ok := e.bodyOf(e.graph.At(id)); ok {
		return b.inputs
	}
	return e.problem.operands(id)
}

func (e *exact) evaluate(id dag.ID, operands []fraction) fraction {
	n := e.graph.At(id)
	b, ok := e.bodyOf(n)
	if !ok {
		return apply(&e.fractions, n, operands, e.params)
	}
	piece, _ := n.Piece.Range(b.variable)
	spacing := piece.Hi.Sub(piece.Lo).Div(rat.Int(int64(max(n.Degree, 1))))
	values := make([]fraction, n.Degree+1)
	for i := range values {
		values[i] = e.instantiate(b, operands, piece.Lo.Add(spacing.Mul(rat.Int(int64(i)))))
	}
	return e.interpolate(values, linear.Line(spacing.Inv(), b.variable, piece.Lo.Div(spacing).Neg()))
}

// A body is the search that one piece records: the nodes that change with its
// variable, down to the weights and the pieces below, which are its inputs.
type body struct {
	variable linear.Var
	root     dag.ID
	nodes    []dag.ID // ascending
	inputs   []dag.ID
}

// bodyOf returns the body of n, if n is a piece to be interpolated.
func (e *exact) bodyOf(n *dag.Node) (b body, ok bool) {
	if n.Kind != dag.Interpolate || len(n.Context) != 1 || n.Degree > e.maxDegree {
		return b, false
	}
	b = body{variable: n.Context[0].Var, root: n.Body()}
	if piece, _ := n.Piece.Range(b.variable); !piece.IsBounded() || piece.IsEmpty() {
		return b, false
	}
	for pending := []dag.ID{b.root}; len(pending) > 0; pending = pending[1:] {
		switch id, below := pending[0], e.graph.At(pending[0]); {
		case slices.Contains(b.nodes, id) || slices.Contains(b.inputs, id):
		case len(b.nodes)+len(b.inputs) == bodyNodes:
			return b, false
		case below.Scoped && below.Kind != dag.Interpolate && below.DegreeIn(b.variable) > 0:
			b.nodes, pending = append(b.nodes, id), append(pending, below.Args...)
		default:
			b.inputs = append(b.inputs, id)
		}
	}
	slices.Sort(b.nodes)
	return b, true
}

// instantiate returns the value of a body where its variable is x.
func (e *exact) instantiate(b body, inputs []fraction, x rat.Rat) fraction {
	point, values := map[linear.Var]rat.Rat{b.variable: x}, map[dag.ID]fraction{}
	for i, id := range b.inputs {
		e.begin()
		values[id] = e.substitute(inputs[i], b.variable, linear.Constant(x))
	}
	for _, id := range b.nodes {
		n := *e.graph.At(id)
		if n.Kind == dag.Integrate {
			n.Form, n.Upper = new(n.Form.Fix(point)), new(n.Upper.Fix(point))
		}
		args := make([]fraction, len(n.Args))
		for i, arg := range n.Args {
			args[i] = values[arg]
		}
		values[id] = apply(&e.fractions, &n, args, e.params)
	}
	return values[b.root]
}

// interpolate returns the polynomial that is values[i] where index is i, by
// Newton's forward differences. It overwrites values.
func (e *exact) interpolate(values []fraction, index linear.Form) fraction {
	minusOne := e.affine(linear.Constant(rat.Int(-1)))
	for order := 1; order < len(values); order++ {
		for i := len(values) - 1; i >= order; i-- {
			values[i] = e.add(values[i], e.times(values[i-1], minusOne))
		}
	}
	p := values[len(values)-1]
	for k := int64(len(values) - 2); k >= 0; k-- {
		factor := index.Sub(linear.Constant(rat.Int(k))).Scale(rat.Frac(1, k+1))
		p = e.add(values[k], e.times(p, e.affine(factor)))
	}
	return e.cancel(p, p.den)
}
