package dot

import (
	"context"
	"slices"

	"github.com/emicklei/dot"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/primal"
)

const (
	// springVariables bounds the graphs for the layout neato, which is quadratic in them.
	springVariables = 300
	// backEdges bounds the primal edges that a pseudo tree can show and still look like a tree.
	backEdges = 100
)

func drawPrimal(ctx context.Context, t *logic.Theory) (*dot.Graph, error) {
	edges, err := primal.Edges(t)
	if err != nil {
		return nil, err
	}
	c := newCanvas(dot.Undirected)
	boxes := c.variables(t)
	if len(boxes) <= springVariables {
		c.Attrs("layout", "neato", "overlap", "scale", "splines", "true")
	} else {
		c.Attrs("layout", "sfdp", "overlap", "true", "outputorder", "edgesfirst")
	}
	for _, e := range edges {
		if err := context.Cause(ctx); err != nil {
			return nil, err
		}
		boxes[e[0]].Edge(boxes[e[1]])
	}
	return c.Graph, nil
}

// drawPseudoTree dashes the edges of the primal graph that are not in the tree.
func drawPseudoTree(ctx context.Context, circuit *dag.Circuit) (*dot.Graph, error) {
	c, parents := newCanvas(dot.Directed), circuit.Parents
	boxes := c.variables(circuit.Theory)
	for v, parent := range parents {
		if parent != linear.NoVar {
			boxes[parent].Edge(boxes[v])
		}
	}
	edges, tooMany := primal.Edges(circuit.Theory)
	others := slices.DeleteFunc(edges, func(e [2]linear.Var) bool {
		return parents[e[0]] == e[1] || parents[e[1]] == e[0]
	})
	switch {
	case tooMany != nil:
		c.caption("Not shown: the other edges of the primal graph")
	case len(others) > backEdges:
		c.caption("Not shown: " + counted(len(others), "other edge") + " of the primal graph")
	case len(others) > 0:
		c.caption("Dashed: other edges of the primal graph")
		for _, e := range others {
			edge := boxes[e[0]].Edge(boxes[e[1]])
			edge.Attrs("style", "dashed", "dir", "none", "constraint", "false")
		}
	}
	return c.Graph, context.Cause(ctx)
}

// variables adds an ellipse for each real and a rectangle for each Boolean.
func (c *canvas) variables(t *logic.Theory) []dot.Node {
	boxes := make([]dot.Node, len(t.Source.Variables))
	for v := range linear.Var(len(boxes)) {
		look := realStyle
		if t.IsBool(v) {
			look = boolStyle
		}
		boxes[v] = c.box(look, describer{t}.name(v))
	}
	return boxes
}
