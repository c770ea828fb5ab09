package dot

import (
	"context"
	"fmt"
	"slices"

	"github.com/emicklei/dot"

	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
)

// A circuitPicture draws the outputs of a circuit and the nodes of its outline.
type circuitPicture struct {
	*canvas
	*outline
	describe describer
	values   map[dag.ID]string // nil unless they were asked for
	asTree   bool
	drawn    map[dag.ID]dot.Node // the boxes of inner nodes
	repeats  bool                // an inner node has several boxes
}

func drawCircuit(ctx context.Context, c *dag.Circuit, withValues bool) (*dot.Graph, error) {
	roots := append([]dag.ID{c.Total}, c.Queries...)
	p := &circuitPicture{
		canvas:   newCanvas(dot.Directed),
		outline:  newOutline(c.Graph, roots),
		describe: describer{c.Theory},
		drawn:    map[dag.ID]dot.Node{},
	}
	if withValues {
		if err := p.evaluate(ctx); err != nil {
			return nil, err
		}
	}
	if p.asTree = p.roomAfter(roots, treeBoxes) >= 0; p.asTree {
		p.Attr("ordering", "out")
	}
	p.outputs(roots)
	p.caption(p.notes(roots)...)
	return p.Graph, context.Cause(ctx)
}

func (p *circuitPicture) evaluate(ctx context.Context) error {
	setup := algebra.Setup{Meter: limit.NewMeter(ctx)}
	for _, param := range p.describe.theory.Source.Parameters {
		setup.Params = append(setup.Params, param.Default)
	}
	texts, err := algebra.Texts(p.graph, p.inner, setup, p.describe.name)
	p.values = map[dag.ID]string{}
	for i, text := range texts {
		p.values[p.inner[i]] = text
	}
	return err
}

func (p *circuitPicture) outputs(roots []dag.ID) {
	shown := roots[:min(len(roots), p.fan)]
	for i, root := range shown {
		lines := []string{"Total"}
		if i > 0 {
			lines = describeQuery(p.describe.theory.Source.Queries[i-1])
		}
		output := p.box(outputStyle, lines...)
		p.AddToSameRank("outputs", output)
		output.Edge(p.node(root))
	}
	if hidden := len(roots) - len(shown); hidden > 0 {
		p.AddToSameRank("outputs", p.box(omittedStyle, fmt.Sprintf("Queries: %d more", hidden)))
	}
}

// edges joins a node to its children, with one edge for a repeated child.
func (p *circuitPicture) edges(parent dot.Node, id dag.ID) {
	children := slices.SortedStableFunc(slices.Values(p.children(id)), p.leftToRight)
	uses := map[dag.ID]int{}
	for _, child := range children {
		uses[child]++
	}
	for _, child := range children {
		switch n := uses[child]; {
		case n == 1:
			parent.Edge(p.node(child))
		case n > 1:
			edge := parent.Edge(p.node(child))
			edge.Attrs("label", quote(fmt.Sprintf(" %d times", n)), "fontname", font, "fontsize", "10")
		}
		delete(uses, child)
	}
	if hidden := len(p.graph.At(id).Args) - len(children); hidden > 0 {
		parent.Edge(p.box(omittedStyle, fmt.Sprintf("%d more", hidden))).Dashed()
	}
}

// leftToRight puts the pieces of a variable in their order on its axis.
func (p *circuitPicture) leftToRight(a, b dag.ID) int {
	start := func(n *dag.Node) rat.Rat {
		if n.Kind == dag.Integrate && n.Form.IsConstant() {
			return n.Form.Const
		}
		return rat.Inf
	}
	return start(p.graph.At(a)).Cmp(start(p.graph.At(b)))
}

// node draws a node and what is shown below it. A leaf gets a new box each
// time: a short edge to a copy reads better than a long one across the picture.
func (p *circuitPicture) node(id dag.ID) dot.Node {
	box, again := p.drawn[id]
	if again && !p.asTree {
		return box
	}
	n := p.graph.At(id)
	look, lines := styleOf(n.Kind), append(p.describe.node(n), p.value(id)...)
	switch {
	case len(n.Args) == 0:
		return p.box(look, lines...)
	case p.opened[id]:
		box = p.box(look, lines...)
		p.edges(box, id)
	default:
		look.style += ",dashed"
		box = p.box(look, append(lines, "(folded)")...)
	}
	p.drawn[id], p.repeats = box, p.repeats || again
	return box
}

func (p *circuitPicture) value(id dag.ID) []string {
	if n := p.graph.At(id); n.Kind == dag.Parameter && p.values != nil {
		return []string{"= " + number(p.describe.parameter(n).Default)}
	}
	if text, ok := p.values[id]; ok {
		return []string{"= " + text}
	}
	return nil
}

func (p *circuitPicture) notes(roots []dag.ID) (notes []string) {
	if p.folded {
		notes = append(notes, fmt.Sprintf("A circuit of %s, %s.", counted(len(p.graph.Below(roots...)), "node"), p.fold()))
	}
	if p.repeats {
		notes = append(notes, "Drawn as a tree: the circuit holds equal nodes once.")
	}
	if p.values != nil && len(p.describe.theory.Source.Parameters) > 0 {
		notes = append(notes, "Values are rounded, and at the default parameters.")
	} else if p.values != nil {
		notes = append(notes, "Values are rounded.")
	}
	return notes
}
