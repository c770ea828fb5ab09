package plan

import (
	"slices"
	"sync"

	"github.com/smic/smic/eval/internal/bernstein"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
)

// A planner emits the operations for nodes.
//
// An anchor is a node that is computed once, whatever uses it: a part of the
// search with no context, or with an interval of its own. Anchors are planned
// in the graph's order, so recursion goes only from one to the next, and the
// program can drop each level of a chain when the next is done.
type planner struct {
	bernstein.Builder
	Setup
	graph   *dag.Graph
	anchors []dag.ID // that are not cached, ascending
	loops   []dag.ID // the anchors left to Wide

	index []int32 // by node: 1 + its place in notes, or 0
	notes []note
	uses  []use

	stack   []dag.ID
	args    []bernstein.Reg
	terms   []term // the memory of separations
	frames  int32
	depth   int
	sawLoop bool
}

// A note is what the planner knows about a node.
type note struct {
	id       dag.ID
	anchored bool
	onLoop   bool          // there is a loop below it, with no context-free node between
	own      bernstein.Reg // an anchor's value, on its piece
	lastUse  int32         // 1 + a place in uses, or 0
	rank     int32         // see planner.rank; 0 until it is known
	frame    int32         // the last in which the node was separated
	parts    separation
}

// A use is the value of a node on an interval.
type use struct {
	on       cell.Interval
	value    bernstein.Reg
	previous int32 // of the same node, like note.lastUse
}

var planners = sync.Pool{New: func() any { return new(planner) }}

func newPlanner(g *dag.Graph, s Setup) *planner {
	p := planners.Get().(*planner)
	p.Reset()
	p.graph, p.Setup = g, s
	if len(p.index) < g.Len() {
		p.index = make([]int32, g.Len()+g.Len()/8)
	}
	return p
}

func (p *planner) release() {
	for i := range p.notes {
		p.index[p.notes[i].id] = 0
	}
	p.Reset()
	p.graph, p.Setup, p.frames, p.depth, p.sawLoop = nil, Setup{}, 0, 0, false
	p.anchors, p.loops, p.notes, p.uses = p.anchors[:0], p.loops[:0], p.notes[:0], p.uses[:0]
	p.args, p.terms = p.args[:0], p.terms[:0]
	planners.Put(p)
}

// note returns the note of a node, which is valid until the next one is made.
func (p *planner) note(id dag.ID) *note {
	if p.index[id] == 0 {
		p.notes = append(roomy(p.notes), note{id: id})
		p.index[id] = int32(len(p.notes))
	}
	return &p.notes[p.index[id]-1]
}

// roomy doubles a full slice, which append would grow by only a quarter.
func roomy[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+16)
}

func (p *planner) folds(id dag.ID) bool { return p.Fixed != nil || !p.graph.At(id).Parametric }

func isAnchor(n *dag.Node) bool {
	if !n.Scoped || len(n.Context) == 0 {
		return n.Scoped && n.Kind != dag.Indicator
	}
	if n.Kind != dag.Interpolate || len(n.Context) > 1 || len(n.Piece.Ranges) != 1 {
		return false
	}
	piece := &n.Piece.Ranges[0]
	return piece.Var == n.Context[0].Var && piece.IsBounded() && !piece.IsEmpty()
}

// pieceOf returns the interval of an anchor.
func pieceOf(n *dag.Node) cell.Interval {
	if len(n.Context) == 0 {
		return cell.Interval{}
	}
	return n.Piece.Ranges[0].Interval
}

// isLoop reports whether n has a context that this package cannot handle.
func isLoop(n *dag.Node) bool {
	return len(n.Context) > 2 || len(n.Context) == 2 && (n.Kind == dag.Integrate || n.Kind == dag.Observe)
}

// anchorsBelow finds the anchors that have to be planned, and loads those that are cached.
func (p *planner) anchorsBelow(requests []Request) []dag.ID {
	p.stack = p.stack[:0]
	for _, r := range requests {
		p.reach(r.Node)
	}
	for len(p.stack) > 0 {
		n := p.graph.At(p.stack[len(p.stack)-1])
		p.stack = p.stack[:len(p.stack)-1]
		for _, arg := range n.Args {
			p.reach(arg)
		}
		p.Meter.Spend(20 * len(n.Args))
	}
	if slices.Sort(p.anchors); p.sawLoop {
		p.markLoops()
	}
	return p.anchors
}

// markLoops spares the exact geometry of the nodes that Wide will get anyway.
func (p *planner) markLoops() {
	ids := make([]dag.ID, len(p.notes))
	for i := range ids {
		ids[i] = p.notes[i].id
	}
	slices.Sort(ids)
	for _, id := range ids {
		p.note(id).onLoop = slices.ContainsFunc(p.graph.At(id).Args, func(arg dag.ID) bool {
			n := p.graph.At(arg)
			return n.Scoped && (isLoop(n) || len(n.Context) > 0 && p.index[arg] != 0 && p.note(arg).onLoop)
		})
	}
}

func (p *planner) reach(id dag.ID) {
	n := p.graph.At(id)
	if p.index[id] != 0 || !n.Scoped {
		return
	}
	if isLoop(n) {
		p.sawLoop = true
		return
	}
	if note := p.note(id); isAnchor(n) {
		if value := p.cached(id); value != nil {
			note.anchored, note.own = true, p.Known(value)
			return
		}
		p.anchors = append(p.anchors, id)
	}
	p.stack = append(p.stack, id)
}

func (p *planner) planAnchor(id dag.ID) {
	n := p.graph.At(id)
	value := bernstein.Void
	if !p.note(id).onLoop {
		value = p.compute(n, pieceOf(n))
	}
	if value == bernstein.Void && len(n.Context) == 0 && p.Wide != nil && p.folds(id) {
		value, p.loops = p.Input(), append(p.loops, id)
	}
	note := p.note(id)
	note.anchored, note.own = true, value
	p.terms = p.terms[:0]
}

// maxDepth bounds the recursion between anchors, far above what the deepest
// theory gives and below what would overflow the stack.
const maxDepth = 3 * limit.Nesting

// levels is how much stack the recursion through n takes, as a multiple of the least.
func levels(n *dag.Node) int {
	if n.Kind == dag.Integrate || n.Kind == dag.Observe {
		return 8
	}
	return 1
}

// descend accounts for the recursion through n, until ascend.
func (p *planner) descend(n *dag.Node) {
	p.Meter.Spend(200 + 50*len(n.Args))
	if p.depth += levels(n); p.depth > maxDepth {
		limit.Abort(limit.Exceeded("levels of nesting in a circuit's weights", maxDepth))
	}
	p.checkSize()
}

func (p *planner) ascend(n *dag.Node) { p.depth -= levels(n) }

// checkSize stops work that fills memory without emitting operations.
func (p *planner) checkSize() {
	if len(p.uses)+len(p.terms) > limit.Operations {
		limit.Abort(limit.Exceeded("operations in an evaluation", limit.Operations))
	}
}
