package dot

import (
	"context"
	"fmt"

	"github.com/emicklei/dot"

	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
)

// A circuitPicture draws the outputs of a circuit and the nodes of its outline.
type circuitPicture struct {
	*canvas
	*outline
	describe describer
	values   map[dag.ID]string // nil unless they were asked for
	drawn    map[dag.ID]dot.Node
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
	p.outputs(roots)
	for _, id := range p.inner {
		if p.opened[id] {
			p.edges(id)
		}
	}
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
		p.box(outputStyle, lines...).Edge(p.node(root))
	}
	if hidden := len(roots) - len(shown); hidden > 0 {
		p.box(omittedStyle, fmt.Sprintf("Queries: %d more", hidden))
	}
}

// edges joins a node to its children, with one edge for a repeated child.
func (p *circuitPicture) edges(id dag.ID) {
	parent, children := p.node(id), p.children(id)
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

// node returns the box of an inner node, or a new one for a leaf: a short edge
// to a copy reads better than a long one across the picture.
func (p *circuitPicture) node(id dag.ID) dot.Node {
	if box, ok := p.drawn[id]; ok {
		return box
	}
	n := p.graph.At(id)
	look, lines := styleOf(n.Kind), append(p.describe.node(n), p.value(id)...)
	if len(n.Args) == 0 {
		return p.box(look, lines...)
	}
	if !p.opened[id] {
		look.style, lines = look.style+",dashed", append(lines, "(folded)")
	}
	p.drawn[id] = p.box(look, lines...)
	return p.drawn[id]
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

func (p *circuitPicture) notes(roots []dag.ID) []string {
	if !p.folded {
		return nil
	}
	how := fmt.Sprintf("folded to at most %d children a node", p.fan)
	if p.isCut() {
		how = fmt.Sprintf("folded below depth %d", p.depth)
	}
	return []string{fmt.Sprintf("A circuit of %s, %s", counted(len(p.graph.Below(roots...)), "node"), how)}
}
