package algebra

import (
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
)

// Boxes holds, by node, a bounded range for each variable of its context. No
// parent uses the node outside them.
type Boxes []cell.Cell

// BoxesBelow returns the boxes of the nodes that roots need.
func BoxesBelow(g *dag.Graph, roots []Request, meter *limit.Meter) Boxes {
	boxes := make(Boxes, g.Len())
	for _, root := range roots {
		boxes.cover(g, root.Node, func(linear.Var) cell.Interval { return root.On })
	}
	ids := g.Below(nodesOf(roots)...)
	for i := len(ids) - 1; i >= 0; i-- {
		id, n := ids[i], g.At(ids[i])
		meter.Spend(200 * (1 + len(n.Args)) * (1 + len(n.Context)))
		boxes.confine(g, id)
		var swept cell.Interval
		eliminates := n.Kind == dag.Integrate || n.Kind == dag.Observe
		if eliminates {
			swept = boxes.sweep(n, id)
		}
		for _, arg := range n.Args {
			boxes.cover(g, arg, func(v linear.Var) cell.Interval {
				if eliminates && v == n.Var {
					return swept
				}
				return boxes.Range(id, v)
			})
		}
	}
	return boxes
}

// Range returns the range of a variable in a node's context.
func (b Boxes) Range(id dag.ID, v linear.Var) cell.Interval {
	on, _ := b[id].Range(v)
	return on
}

// sweep returns a range that holds the bounds of n wherever it is used.
func (b Boxes) sweep(n *dag.Node, id dag.ID) cell.Interval {
	outer := func(v linear.Var) cell.Interval { return b.Range(id, v) }
	swept := cell.Image(*n.Form, outer)
	if n.Upper != nil {
		swept = swept.Hull(cell.Image(*n.Upper, outer))
	}
	return swept
}

// cover widens a node's box to hold one more use.
func (b Boxes) cover(g *dag.Graph, id dag.ID, use func(linear.Var) cell.Interval) {
	for i, axis := range g.At(id).Context {
		if ranges := b[id].Ranges; i < len(ranges) {
			ranges[i].Interval = ranges[i].Hull(use(axis.Var))
		} else {
			b[id].Ranges = append(b[id].Ranges, cell.Range{Var: axis.Var, Interval: use(axis.Var)})
		}
	}
}

// confine sets the box of an Interpolate node to its piece, which keeps the ends
// from growing longer with depth, and cuts any other down to its children's pieces.
func (b Boxes) confine(g *dag.Graph, id dag.ID) {
	n := g.At(id)
	for i := range b[id].Ranges {
		r := &b[id].Ranges[i]
		if n.Kind == dag.Interpolate {
			if piece, _ := n.Piece.Range(r.Var); piece.IsBounded() {
				r.Interval = piece
			}
		}
		for _, arg := range n.Args {
			if child := g.At(arg); child.Kind == dag.Interpolate && child.DegreeIn(r.Var) > 0 {
				piece, _ := child.Piece.Range(r.Var)
				r.Interval = narrowed(r.Interval, piece)
			}
		}
		if !r.IsBounded() || r.Hi.Less(r.Lo) {
			limit.Abort(errUnbounded)
		}
	}
}

// narrowed returns the part of i in j, or i if a senseless graph leaves none.
func narrowed(i, j cell.Interval) cell.Interval {
	if meet := i.Meet(j); !meet.Hi.Less(meet.Lo) {
		return meet
	}
	return i
}

func nodesOf(requests []Request) []dag.ID {
	ids := make([]dag.ID, len(requests))
	for i, r := range requests {
		ids[i] = r.Node
	}
	return ids
}
