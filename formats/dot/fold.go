package dot

import (
	"math"

	"github.com/smic/smic/internal/dag"
)

// Past these a picture is a poster, and Graphviz takes minutes to lay it out.
const (
	wholeEdges  = 250 // a circuit with no more edges is drawn whole
	foldedEdges = 120 // a larger one is drawn down to the last depth within this many
	foldedFan   = 8   // and with no more children a node, or outputs
)

// An outline is the part of a circuit that a picture shows. Leaves are drawn
// again at each use, so a picture has at most as many boxes as edges.
type outline struct {
	graph  *dag.Graph
	fan    int
	inner  []dag.ID        // the nodes shown, other than leaves, breadth first
	opened map[dag.ID]bool // for each of those, whether its children are shown
	depth  int
	folded bool
}

func newOutline(g *dag.Graph, roots []dag.ID) *outline {
	if whole := unfold(g, roots, math.MaxInt, wholeEdges); !whole.folded {
		return whole
	}
	o := unfold(g, roots, foldedFan, foldedEdges)
	o.folded = true
	return o
}

// unfold opens one depth after another while the edges last.
func unfold(g *dag.Graph, roots []dag.ID, fan, edges int) *outline {
	o := &outline{graph: g, fan: fan, opened: map[dag.ID]bool{}}
	next := roots[:min(len(roots), fan)]
	edges -= len(next)
	for o.depth = 1; edges >= 0; o.depth++ {
		level := o.reach(next)
		if len(level) == 0 {
			return o
		}
		next = nil
		for _, id := range level {
			next = append(next, o.children(id)...)
		}
		if edges -= len(next); edges < 0 {
			break
		}
		for _, id := range level {
			o.opened[id] = true
		}
	}
	o.folded = true
	return o
}

// reach adds the inner nodes among ids that are new, and returns them.
func (o *outline) reach(ids []dag.ID) []dag.ID {
	start := len(o.inner)
	for _, id := range ids {
		if _, seen := o.opened[id]; !seen && len(o.graph.At(id).Args) > 0 {
			o.opened[id] = false
			o.inner = append(o.inner, id)
		}
	}
	return o.inner[start:]
}

// children returns those that are shown when a node is opened.
func (o *outline) children(id dag.ID) []dag.ID {
	args := o.graph.At(id).Args
	return args[:min(len(args), o.fan)]
}

// isCut reports whether a node is shown without its children.
func (o *outline) isCut() bool {
	return len(o.inner) > 0 && !o.opened[o.inner[len(o.inner)-1]]
}
