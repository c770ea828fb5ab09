package plan

import (
	"fmt"

	"github.com/smic/smic/eval/internal/bernstein"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
)

// recentUses is how many of a node's intervals are remembered. One would do
// to keep shared subexpressions from being expanded into trees.
const recentUses = 4

// value returns a node with one context variable at most, as a polynomial on
// an interval of that variable. On a single point it is a number.
func (p *planner) value(id dag.ID, on cell.Interval) bernstein.Reg {
	n := p.graph.At(id)
	if len(n.Context) == 0 {
		on = cell.Interval{}
	}
	note := p.note(id)
	if note.anchored && on.Equal(pieceOf(n)) {
		return note.own
	}
	for at, i := note.lastUse, 0; at != 0 && i < recentUses; at, i = p.uses[at-1].previous, i+1 {
		if u := &p.uses[at-1]; u.on.Equal(on) {
			return u.value
		}
	}
	var value bernstein.Reg
	if note.anchored {
		value = p.restrict(note.own, pieceOf(n), on)
	} else {
		value = p.compute(n, on)
	}
	note = p.note(id)
	p.uses = append(roomy(p.uses), use{on, value, note.lastUse})
	note.lastUse = int32(len(p.uses))
	return value
}

func (p *planner) restrict(r bernstein.Reg, piece, part cell.Interval) bernstein.Reg {
	if part.Lo.Less(piece.Lo) || piece.Hi.Less(part.Hi) {
		return bernstein.Void
	}
	return p.Restrict(r, piece, part)
}

// compute is value without memory.
func (p *planner) compute(n *dag.Node, on cell.Interval) bernstein.Reg {
	p.descend(n)
	defer p.ascend(n)
	switch n.Kind {
	case dag.Constant:
		return p.Constant(n.Form.Const)
	case dag.Parameter:
		return p.parameter(n.Index)
	case dag.Affine:
		return p.Line(n.Form.At(on.Lo), n.Form.At(on.Hi))
	case dag.Indicator:
		return bernstein.One
	case dag.Sum, dag.Product:
		return p.combine(n, on)
	case dag.Integrate, dag.Observe:
		return p.eliminate(n, on)
	default:
		return p.value(n.Body(), on)
	}
}

func (p *planner) parameter(index int32) bernstein.Reg {
	if index < 0 || int(index) >= p.Params {
		limit.Abort(fmt.Errorf("the circuit uses parameter %d, but has %d", index, p.Params))
	}
	if p.Fixed != nil {
		return p.Approximately(p.Fixed[index])
	}
	return p.Parameter(index)
}

func (p *planner) combine(n *dag.Node, on cell.Interval) bernstein.Reg {
	start := len(p.args)
	for _, arg := range n.Args {
		value := p.value(arg, on)
		p.args = append(p.args, value)
	}
	if n.Kind == dag.Sum {
		return p.Sum(p.popArgs(start))
	}
	return p.Product(p.popArgs(start))
}

// popArgs takes the arguments from start on off their stack.
func (p *planner) popArgs(start int) []bernstein.Reg {
	args := p.args[start:]
	p.args = p.args[:start]
	return args
}
