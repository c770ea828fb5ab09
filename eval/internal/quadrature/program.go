package quadrature

import (
	"math"
	"slices"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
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
	kind   dag.Kind
	exp    int
	args   []int     // Sum, Product: earlier ops; Integrate: where the body's context has each of its variables
	scales []float64 // Sum: for each of args
	form   form      // Affine
	mid    float64   // Constant
	rad    float64
	inner  *integral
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

// A compiler turns nodes into integrals, once the constants below them are known.
type compiler struct {
	graph     *dag.Graph
	meter     *limit.Meter
	constants []wide.Ball // by node
	integrals []*integral // by node
	rules     [maxPoints + 1]*rule
}

func newCompiler(g *dag.Graph, nodes dag.ID, meter *limit.Meter) *compiler {
	return &compiler{graph: g, meter: meter, constants: make([]wide.Ball, nodes), integrals: make([]*integral, nodes)}
}

// fold returns the value of a node without context that needs no rule.
func (c *compiler) fold(n *dag.Node, params []wide.Float) wide.Ball {
	c.meter.Spend(50 * (1 + len(n.Args)))
	switch n.Kind {
	case dag.Constant:
		return n.Form.Const.Ball()
	case dag.Parameter:
		return wide.Rounded(params[n.Index], rat.Roundings)
	case dag.Indicator:
		return rat.One.Ball()
	case dag.Product:
		return c.combine(n.Args, wide.Ball.Mul)
	default:
		return c.combine(n.Args, wide.Ball.Add)
	}
}

// combine works pairwise, so that the error of a sum grows with the logarithm of its length.
func (c *compiler) combine(args []dag.ID, pair func(a, b wide.Ball) wide.Ball) wide.Ball {
	if len(args) == 1 {
		return c.constants[args[0]]
	}
	return pair(c.combine(args[:len(args)/2], pair), c.combine(args[len(args)/2:], pair))
}

// observation is the rule that, over a gap of 1, takes the value at the lower bound.
var observation = rule{points: []float64{0}, weights: []float64{1}}

func (c *compiler) integral(id dag.ID) *integral {
	if c.integrals[id] != nil {
		return c.integrals[id]
	}
	n := c.graph.At(id)
	body := c.graph.At(n.Body())
	in := &integral{lo: formOver(n.Context, *n.Form), gap: form{constant: 1}, rule: &observation}
	if n.Kind == dag.Integrate {
		in.gap, in.rule = formOver(n.Context, n.Upper.Sub(*n.Form)), c.rule(pointsFor(body.DegreeIn(n.Var)))
	}
	for _, axis := range body.Context {
		if axis.Var == n.Var {
			in.outer = append(in.outer, own)
		} else {
			in.outer = append(in.outer, indexOf(n.Context, axis.Var))
		}
	}
	in.body = c.body(n.Body())
	in.exp = in.body[len(in.body)-1].exp
	c.integrals[id] = in
	return in
}

func (c *compiler) rule(points int) *rule {
	if c.rules[points] == nil {
		c.meter.Spend(1000 * points * points)
		c.rules[points] = newRule(points)
	}
	return c.rules[points]
}

// body returns the code of root, with each shared node once.
func (c *compiler) body(root dag.ID) []op {
	ids, context := c.level(root), c.graph.At(root).Context
	ops := make([]op, len(ids))
	for i, id := range ids {
		c.meter.Spend(perNode)
		switch n := c.graph.At(id); {
		case len(n.Context) == 0:
			ops[i] = constant(c.constants[id])
		case n.Kind == dag.Affine:
			ops[i] = op{kind: dag.Affine, form: formOver(context, *n.Form)}
		case isNested(n):
			inner := c.integral(id)
			ops[i] = op{kind: dag.Integrate, inner: inner, exp: inner.exp, args: make([]int, len(n.Context))}
			for j, axis := range n.Context {
				ops[i].args[j] = indexOf(context, axis.Var)
			}
		default:
			args := make([]int, len(n.Args))
			for j, arg := range n.Args {
				args[j], _ = slices.BinarySearch(ids, c.unwrapped(arg))
			}
			ops[i] = combination(n.Kind, args, ops)
		}
	}
	return ops
}

// level returns, in order, the nodes from root down to constants and integrals.
func (c *compiler) level(root dag.ID) []dag.ID {
	ids, seen := []dag.ID{c.unwrapped(root)}, map[dag.ID]bool{}
	for i := 0; i < len(ids); i++ {
		n := c.graph.At(ids[i])
		if len(n.Context) == 0 || isNested(n) {
			continue
		}
		for _, arg := range n.Args {
			if arg = c.unwrapped(arg); !seen[arg] {
				seen[arg], ids = true, append(ids, arg)
			}
		}
	}
	slices.Sort(ids)
	return ids
}

func (c *compiler) unwrapped(id dag.ID) dag.ID {
	for c.graph.At(id).Kind == dag.Interpolate {
		id = c.graph.At(id).Body()
	}
	return id
}

func constant(value wide.Ball) op {
	_, exp := value.Mid.Abs().Add(value.Rad).Parts()
	return op{kind: dag.Constant, exp: exp, mid: value.Mid.Shift(-exp).Float64(), rad: value.Rad.Shift(-exp).Float64() + underflow}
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
	for _, arg := range args {
		o.scales = append(o.scales, normal(wide.New(1, ops[arg].exp-o.exp)))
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
