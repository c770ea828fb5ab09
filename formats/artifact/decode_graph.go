package artifact

import (
	"math"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/syntax"
)

// Contexts are derived and not stored, so a few bytes can stand for a thousand
// variables. A file may have this many in all, which no search comes near.
const (
	freeAxes    = 1 << 23
	axesPerByte = 8
)

// leastNodeBytes is the size of a sum of two of the first nodes.
const leastNodeBytes = 7

// A graphReader rebuilds nodes. It checks what the builder relies on, and leaves the rest to Circuit.Check.
type graphReader struct {
	*reader
	source   *syntax.Theory
	builder  *dag.Builder
	args     []dag.ID // scratch
	axesLeft int
}

func newGraphReader(r *reader, source *syntax.Theory) *graphReader {
	builder := dag.Extend(&dag.Graph{})
	builder.Meter, builder.MaxNodes = r.meter, math.MaxInt32 // whoever compiled it may have raised the limit
	return &graphReader{reader: r, source: source, builder: builder, axesLeft: freeAxes + axesPerByte*len(r.data)}
}

func (g *graphReader) graph(nodes int) *dag.Graph {
	g.builder.Reserve(min(nodes, g.left()/leastNodeBytes, limit.Nodes))
	for range nodes {
		id := g.builder.Append(g.node())
		if g.axesLeft -= len(g.builder.At(id).Context); g.axesLeft < 0 {
			g.fail("the contexts are far wider than a search makes them")
		}
	}
	graph := g.builder.Graph // a copy, which lets the builder and its meter go
	return &graph
}

func (g *graphReader) node() dag.Spec {
	kind, left := g.tagged("kind of node", kindNames)
	s := dag.Spec{Kind: dag.Kind(kind)}
	s.Args = g.children(s.Kind, left)
	switch s.Kind {
	case dag.Constant:
		s.Form.Const = g.rational()
	case dag.Parameter:
		s.Index = int32(g.index("parameter", len(g.source.Parameters)))
	case dag.Affine:
		s.Form = g.form()
	case dag.Indicator:
		s.Var, s.Truth = g.variable(), g.truth()
	case dag.Integrate:
		s.Var, s.Form, s.Upper = g.variable(), g.form(), g.form()
	case dag.Interpolate:
		g.degree(s.Args[0])
		s.Piece = cell.Cell{Ranges: readList(g.reader, g.variableRange), Cuts: readList(g.reader, g.form)}
	default:
	}
	return s
}

// children reads the children of a node that has left values after its kind.
func (g *graphReader) children(kind dag.Kind, left int) []dag.ID {
	n := 0
	switch kind {
	case dag.Sum, dag.Product:
		n = left
	case dag.Integrate, dag.Interpolate:
		n = 1
	default:
	}
	g.count(left, n+nodeFields[kind])
	g.args = g.args[:0]
	for range n {
		g.args = append(g.args, g.id())
	}
	return g.args
}

// degree verifies a stored bound. It may be looser than the derived one, so
// that a later release can derive better bounds and still read this file.
func (g *graphReader) degree(body dag.ID) {
	if stored, derived := g.index("degree", limit.Degree+1), int(g.builder.At(body).Degree); stored < derived {
		g.fail("a degree of %d is stored for a body of degree %d", stored, derived)
	}
}

func (g *graphReader) id() dag.ID { return dag.ID(g.index("node", g.builder.Len())) }

func (g *graphReader) variable() linear.Var {
	return linear.Var(g.index("variable", len(g.source.Variables)))
}

func (g *graphReader) form() linear.Form {
	n := g.array()
	g.expect(n > 0, "a form")
	constant := g.rational()
	return linear.Form{Const: constant, Terms: readItems(n-1, func() linear.Term {
		g.tuple(2)
		return linear.Term{Var: g.variable(), Coef: g.rational()}
	})}
}

func (g *graphReader) interval() cell.Interval {
	return cell.Interval{Lo: g.rational(), Hi: g.rational()}
}

func (g *graphReader) variableRange() cell.Range {
	g.tuple(3)
	return cell.Range{Var: g.variable(), Interval: g.interval()}
}

func (g *graphReader) marginal() dag.Marginal {
	g.tuple(2)
	return dag.Marginal{Var: g.variable(), Pieces: readList(g.reader, func() dag.Piece {
		g.tuple(3)
		return dag.Piece{Node: g.id(), Interval: g.interval()}
	})}
}
