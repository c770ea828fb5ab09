package quadrature

import (
	"math"
	"slices"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// An integral is an Integrate or Observe node, ready to run at many points of
// its context. Its body is straight-line code down to the integrals within.
// Its value is 2^exp times what it computes, so that wide constants fit.
type integral struct {
	outer   []int // for each variable of the body's context, its index in this one's, or own
	lo, gap form
	rule    *rule
	body    []op // the last gives its value
	exp     int
}

// own marks the variable that an integral eliminates.
const own = -1

// An op is one node of a body. Its value is 2^exp times what it computes.
type op struct {
	kind     dag.Kind
	exp      int
	args     []int     // Sum, Product: earlier ops; Integrate, Interpolate: the axes of its context
	scales   []float64 // Sum: for each of args
	form     *form     // Affine
	constant ball      // Constant
	inner    *integral // Integrate
	fit      *fit      // Interpolate
}

// A form is an affine form over the variables of a context, rounded.
type form struct {
	constant float64
	terms    []term
}

type term struct {
	axis int
	coef float64
}

// observation is the rule that, over a gap of 1, takes the value at the lower bound.
var observation = rule{points: []float64{0}, weights: []float64{1}}

func (w *worker) integral(id dag.ID) *integral {
	if in := w.integrals[id].Load(); in != nil {
		return in
	}
	n := w.graph.At(id)
	body := w.graph.At(n.Body())
	in := &integral{outer: axesIn(n.Context, body), lo: formOver(n.Context, *n.Form), gap: form{constant: 1}, rule: &observation}
	if n.Kind == dag.Integrate {
		in.gap, in.rule = gapOf(n), rules[pointsFor(body.DegreeIn(n.Var))]()
	}
	if i := indexOf(body.Context, n.Var); i >= 0 {
		in.outer[i] = own
	}
	in.body = w.body(n.Body())
	in.exp = in.body[len(in.body)-1].exp
	if !w.settled[id] {
		w.integrals[id].Store(in)
	}
	return in
}

// body returns the code of root, with each shared node once.
func (w *worker) body(root dag.ID) []op {
	ids, context := w.level(root), w.graph.At(root).Context
	ops := make([]op, len(ids))
	for i, id := range ids {
		n := w.graph.At(id)
		w.meter.Spend(perEdge * (1 + len(n.Args)))
		switch {
		case len(n.Context) == 0:
			ops[i] = constant(w.constants[id])
		case n.Kind == dag.Affine:
			ops[i] = op{kind: dag.Affine, form: new(formOver(context, *n.Form))}
		case n.Kind == dag.Interpolate:
			ops[i] = op{kind: dag.Interpolate, fit: w.fits[id], exp: w.fits[id].exp, args: axesIn(context, n)}
		case isNested(n):
			inner := w.integral(id)
			ops[i] = op{kind: dag.Integrate, inner: inner, exp: inner.exp, args: axesIn(context, n)}
		default:
			args := make([]int, len(n.Args))
			for j, arg := range n.Args {
				args[j], _ = slices.BinarySearch(ids, w.unwrapped(arg))
			}
			ops[i] = combination(n.Kind, args, ops)
		}
	}
	return ops
}

// level returns, in order, the nodes from root down to integrals and settled nodes.
func (w *worker) level(root dag.ID) []dag.ID {
	if w.seen == nil {
		w.seen = make([]bool, len(w.settled))
	}
	ids := []dag.ID{w.unwrapped(root)}
	for i := 0; i < len(ids); i++ {
		n := w.graph.At(ids[i])
		if w.settled[ids[i]] || isNested(n) {
			continue
		}
		for _, arg := range n.Args {
			if arg = w.unwrapped(arg); !w.seen[arg] {
				w.seen[arg], ids = true, append(ids, arg)
			}
		}
	}
	for _, id := range ids {
		w.seen[id] = false
	}
	slices.Sort(ids)
	return ids
}

func (w *worker) unwrapped(id dag.ID) dag.ID {
	for !w.settled[id] && w.graph.At(id).Kind == dag.Interpolate {
		id = w.graph.At(id).Body()
	}
	return id
}

// axesIn returns where a context has each of n's variables.
func axesIn(context []dag.Axis, n *dag.Node) []int {
	axes := make([]int, len(n.Context))
	for i, axis := range n.Context {
		axes[i] = indexOf(context, axis.Var)
	}
	return axes
}

func constant(value wide.Ball) op {
	_, exp := value.Mid.Abs().Add(value.Rad).Parts()
	return op{kind: dag.Constant, exp: exp, constant: ball{value.Mid.Shift(-exp).Float64(), value.Rad.Shift(-exp).Float64() + underflow}}
}

func combination(kind dag.Kind, args []int, ops []op) op {
	o := op{kind: kind, args: args}
	if kind == dag.Product {
		for _, arg := range args {
			o.exp += ops[arg].exp
		}
		return o
	}
	o.exp = math.MinInt
	for _, arg := range args {
		o.exp = max(o.exp, ops[arg].exp)
	}
	o.scales = make([]float64, len(args))
	for i, arg := range args {
		o.scales[i] = normal(wide.New(1, ops[arg].exp-o.exp))
	}
	return o
}

func formOver(context []dag.Axis, f linear.Form) form {
	rounded := form{normal(f.Const.Wide()), make([]term, len(f.Terms))}
	for i, t := range f.Terms {
		rounded.terms[i] = term{indexOf(context, t.Var), normal(t.Coef.Wide())}
	}
	return rounded
}

// gapOf returns the distance between an integral's bounds, subtracted before it is rounded.
func gapOf(n *dag.Node) form {
	gap := form{constant: normal(rat.Gap(n.Upper.Const, n.Form.Const))}
	for i, axis := range n.Context {
		if hi, lo := n.Upper.Coef(axis.Var), n.Form.Coef(axis.Var); !hi.Equal(lo) {
			gap.terms = append(gap.terms, term{i, normal(rat.Gap(hi, lo))})
		}
	}
	return gap
}

// normal returns x, or else a NaN that will mark the result as out of range.
func normal(x wide.Float) float64 {
	if _, exp := x.Parts(); exp < -1000 || exp > 1000 {
		return math.NaN()
	}
	return x.Float64()
}

func indexOf(context []dag.Axis, v linear.Var) int {
	return slices.IndexFunc(context, func(a dag.Axis) bool { return a.Var == v })
}
