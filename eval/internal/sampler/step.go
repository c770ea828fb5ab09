package sampler

import (
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
)

// A step is what a walk needs at one scoped node.
type step struct {
	*dag.Node

	options []option // of a Sum, one for each child

	// The density of an Integrate node's variable is the product of the factors
	// that have only that variable, and those that have others too. In a forest
	// that keeps the high degrees out of the polynomials in several variables.
	density, pure, mixed dag.ID
	curve                *curve     // of pure
	expansion            *expansion // of mixed, unless that is One
	lo, hi               bound
}

// regroup replaces the graph by one in which each integrand's factors are
// grouped as a step needs them, and makes the steps without their tables.
func (s *Sampler) regroup(meter *limit.Meter) {
	b, copies, steps := dag.NewBuilder(), make([]dag.ID, s.Root+1), map[dag.ID]*step{}
	b.Meter, b.MaxNodes = meter, 4*s.Graph.Len()
	var args []dag.ID
	for _, id := range s.Graph.Below(s.Root) {
		n := s.Graph.At(id)
		args = args[:0]
		for _, arg := range n.Args {
			args = append(args, copies[arg])
		}
		if n.Kind != dag.Integrate {
			copies[id] = b.Rebuild(n, args...)
			continue
		}
		f := factorsOf(b, args[0], n.Var)
		st := &step{pure: b.Product(f.pure...), mixed: b.Product(f.mixed...)}
		st.density = b.Product(st.pure, st.mixed)
		copies[id] = b.Rebuild(n, b.Product(append(f.rest, st.density)...))
		steps[copies[id]] = st
	}
	s.Graph, s.Root, s.steps = &b.Graph, copies[s.Root], make([]*step, b.Len())
	for _, id := range s.Graph.Below(s.Root) {
		if n := s.Graph.At(id); n.Kind == dag.Integrate {
			s.steps[id], steps[id].Node = steps[id], n
		} else if n.Scoped {
			s.steps[id] = &step{Node: n}
		}
	}
}

// factors are those of an integrand, by whether they have just its variable, others too, or not it.
type factors struct{ pure, mixed, rest []dag.ID }

func factorsOf(b *dag.Builder, body dag.ID, v linear.Var) (f factors) {
	for pending := []dag.ID{body}; len(pending) > 0; pending = pending[1:] {
		b.Meter.Spend(20)
		switch id, n := pending[0], b.At(pending[0]); {
		case n.DegreeIn(v) == 0:
			f.rest = append(f.rest, id)
		case len(n.Context) == 1:
			f.pure = append(f.pure, id)
		case n.Kind == dag.Product && (n.Scoped || id == body):
			pending = append(pending, n.Args...)
		default:
			f.mixed = append(f.mixed, id)
		}
	}
	return f
}
