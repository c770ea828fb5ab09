package eval

import (
	"context"

	"github.com/smic/smic/eval/internal/rewrite"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// A sheet holds the numbers of one evaluation.
type sheet struct {
	roots  []wide.Ball   // the value of each root
	slopes [][]wide.Ball // and its derivative by each parameter, if a gradient is asked for
	used   Arithmetic

	// figures are the values that an answer shows, in the order of Prepared.figure.
	figures []wide.Ball
	exact   []rat.Rat // the same, if the question is exact
}

// A figure is a value of an answer, in terms of the roots.
type figure struct {
	kind  figureKind
	root  int
	param int
}

type figureKind int

const (
	rootItself figureKind = iota
	ratio                 // root over the evidence's mass
	logSlope              // the derivative of the evidence's log mass
	ratioSlope            // the derivative of the ratio
)

// figure returns the i-th figure: first the masses, then the ratios, then each mass's slopes.
func (p *Prepared) figure(i int) figure {
	masses := 1 + len(p.queries)
	switch {
	case i < masses:
		return figure{kind: rootItself, root: i}
	case i < masses+len(p.roots)-1:
		return figure{kind: ratio, root: i - masses + 1}
	}
	i -= masses + len(p.roots) - 1
	f := figure{ratioSlope, i / len(p.model.defaults.rounded), i % len(p.model.defaults.rounded)}
	if f.root == 0 {
		f.kind = logSlope
	}
	return f
}

func (p *Prepared) newSheet() *sheet {
	s := &sheet{roots: make([]wide.Ball, len(p.roots))}
	figures := len(p.queries) + len(p.roots)
	if params := len(p.model.defaults.rounded); p.hasSlopes() {
		figures += (1 + len(p.queries)) * params
		for range p.roots {
			s.slopes = append(s.slopes, make([]wide.Ball, params))
		}
	}
	s.figures = make([]wide.Ball, figures)
	return s
}

func (p *Prepared) takeSheet() *sheet {
	if s, ok := p.sheets.Get().(*sheet); ok {
		return s
	}
	return p.newSheet()
}

// compute returns a figure from the roots and slopes of s.
func (p *Prepared) compute(f figure, s *sheet) wide.Ball {
	total, certain := s.roots[0], p.roots[f.root] == p.roots[0]
	switch {
	case f.kind == rootItself:
		return s.roots[f.root]
	case total.IsZero():
		return wide.Ball{}
	case total.HoldsZero():
		return unknown
	case f.kind == logSlope:
		return s.slopes[0][f.param].Div(total)
	case f.kind == ratio && certain:
		return wide.Ball{Mid: wide.Of(1)}
	case f.kind == ratio:
		return s.roots[f.root].Div(total)
	case certain:
		return wide.Ball{}
	}
	return s.slopes[f.root][f.param].Sub(s.roots[f.root].Div(total).Mul(s.slopes[0][f.param])).Div(total)
}

// quotient returns a figure as nodes to divide, so that any cancellation happens inside the circuit.
func (p *Prepared) quotient(f figure, b *dag.Builder) (num, den dag.ID) {
	root, total := p.roots[f.root], p.roots[0]
	switch f.kind {
	case rootItself:
		return root, dag.One
	case ratio:
		return root, total
	case logSlope:
		return rewrite.Derivative(b, total, f.param), total
	default:
		gain := b.Product(rewrite.Derivative(b, root, f.param), total)
		return difference(b, gain, b.Product(root, rewrite.Derivative(b, total, f.param))), b.Product(total, total)
	}
}

func difference(b *dag.Builder, x, y dag.ID) dag.ID {
	return b.Sum(x, b.Product(b.Constant(rat.Int(-1)), y))
}

// finish computes the figures of s, and refines those that are not accurate enough.
func (p *Prepared) finish(ctx context.Context, params *Params, s *sheet) {
	var poor []int
	for i := range s.figures {
		if s.figures[i] = p.compute(p.figure(i), s); s.figures[i].RelativeError() > tolerance-printError {
			poor = append(poor, i)
		}
	}
	if len(poor) > 0 {
		p.refine(p.model.gauge(ctx, p.graph, params), poor, s)
	}
}

func (p *Prepared) refine(g *gauge, poor []int, s *sheet) {
	b := extend(g)
	var nodes []dag.ID
	for _, i := range poor {
		num, den := p.quotient(p.figure(i), b)
		nodes = append(nodes, num, den)
	}
	values := g.measure(nodes...)
	for k, i := range poor {
		if s.figures[i] = (wide.Ball{}); !values[2*k+1].IsZero() {
			s.figures[i] = values[2*k].Div(values[2*k+1])
		}
	}
	s.used = s.used.atLeast(g.used)
}

func (p *Prepared) fillExactly(ctx context.Context, params *Params, s *sheet) {
	g := p.model.gauge(ctx, p.graph, params)
	b := extend(g)
	var nodes []dag.ID
	for i := range s.figures {
		num, den := p.quotient(p.figure(i), b)
		nodes = append(nodes, num, den)
	}
	values := limit.Must(algebra.Values(g.graph, nodes, g.setup(0)))
	s.exact, s.used = make([]rat.Rat, len(s.figures)), Exact
	for i := range s.figures {
		if den := values[2*i+1].Mid; !den.IsZero() {
			s.exact[i] = limit.Must(algebra.Quotient(values[2*i].Mid, den, g.meter))
		}
		s.figures[i] = s.exact[i].Ball()
	}
}
