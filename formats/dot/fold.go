package dot

import (
	"fmt"
	"math"

	"github.com/smic/smic/internal/dag"
)

// A budget bounds a picture: its edges, its depth, the edges into one depth,
// and the outputs or the children of one node.
type budget struct{ edges, depth, width, fan int }

// Past the first budget a picture is a poster, and Graphviz takes minutes to lay it out.
var (
	wholeBudget  = budget{edges: 250, depth: 40, width: 64, fan: math.MaxInt}
	foldedBudget = budget{edges: 120, depth: 16, width: 32, fan: 8}
)

// treeBoxes bounds a circuit that is drawn as the search tree, with shared nodes repeated.
const treeBoxes = 32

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
	if whole := unfold(g, roots, wholeBudget); !whole.folded {
		return whole
	}
	o := unfold(g, roots, foldedBudget)
	o.folded = true
	return o
}

// unfold opens one depth after another while the budget lasts.
func unfold(g *dag.Graph, roots []dag.ID, b budget) *outline {
	o := &outline{graph: g, fan: b.fan, opened: map[dag.ID]bool{}}
	next := roots[:min(len(roots), b.fan)]
	b.edges -= len(next)
	for o.depth = 1; b.edges >= 0; o.depth++ {
		level := o.reach(next)
		if len(level) == 0 {
			return o
		}
		next = nil
		for _, id := range level {
			next = append(next, o.children(id)...)
		}
		if b.edges -= len(next); b.edges < 0 || o.depth == b.depth || len(next) > b.width {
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

// fold says how a folded outline leaves nodes out.
func (o *outline) fold() string {
	if len(o.inner) > 0 && !o.opened[o.inner[len(o.inner)-1]] {
		return fmt.Sprintf("folded below depth %d", o.depth)
	}
	return fmt.Sprintf("folded to at most %d children a node", o.fan)
}

// roomAfter returns the boxes left once ids are drawn as trees, or a negative number.
func (o *outline) roomAfter(ids []dag.ID, boxes int) int {
	for _, id := range ids {
		if boxes < 0 {
			break
		}
		boxes = o.roomAfter(o.graph.At(id).Args, boxes-1)
	}
	return boxes
}
