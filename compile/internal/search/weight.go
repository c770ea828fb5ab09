package search

import (
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
)

// leaf returns the node of a polynomial.
func (s *Search) leaf(e *logic.Expr) dag.ID {
	if e == logic.One {
		return dag.One
	}
	return s.Builder.Polynomial(e, s.leaves)
}

// separate writes node as a product of a part with x in it and a part without.
func (s *Search) separate(node dag.ID, x linear.Var) (inner, outer dag.ID) {
	if n := s.Builder.At(node); n.DegreeIn(x) == 0 {
		return dag.One, node
	} else if n.Kind != dag.Product || len(n.Context) == 1 && n.Args[0] == n.Args[1] {
		return node, dag.One
	}
	args := s.Builder.At(node).Args
	inners, outers := make([]dag.ID, len(args)), make([]dag.ID, len(args))
	for i, arg := range args {
		if i > 0 && arg == args[i-1] {
			inners[i], outers[i] = inners[i-1], outers[i-1]
		} else {
			inners[i], outers[i] = s.separate(arg, x)
		}
	}
	s.Meter.Spend(100 * len(args))
	return s.Builder.Product(inners...), s.Builder.Product(outers...)
}
