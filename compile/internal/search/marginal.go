package search

import (
	"slices"

	"github.com/smic/smic/compile/internal/order"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
)

// Marginal returns the density of v in the theory and a formula: the search with v left in the context.
func (s *Search) Marginal(v linear.Var, formula *logic.Expr) []dag.Piece {
	below := slices.DeleteFunc(slices.Clone(s.Order.Top), func(u linear.Var) bool { return u == v })
	tree := s.arrange(s.with(formula, logic.One), order.Policy{Top: append([]linear.Var{v}, below...), Balanced: s.Order.Balanced})
	rest := s.Builder.Product(s.run(tree, v)...)
	if rest == dag.Zero {
		return nil
	}
	return s.pieces(v, s.axis(v).Multiply(append(s.unaryFactors(&tree.steps[v]), s.flat(v, rest))...))
}

// flat returns node as a function of v.
func (s *Search) flat(v linear.Var, node dag.ID) spline.Spline {
	return spline.Spline{{Interval: s.box[v], Node: node}}
}

// pieces returns a density as a circuit stores it.
func (s *Search) pieces(v linear.Var, density spline.Spline) []dag.Piece {
	if !s.theory.IsBool(v) {
		return density
	}
	var pieces []dag.Piece
	for value, i := range []cell.Interval{spline.False, spline.True} {
		for _, p := range density.Within(i) {
			at := rat.Int(int64(value))
			pieces = append(pieces, dag.Piece{Interval: cell.Interval{Lo: at, Hi: at}, Node: p.Node})
		}
	}
	return pieces
}

// ForestMarginals reports the marginal of every variable of a forest, parents
// first, at the cost of one more search down each edge.
func (s *Search) ForestMarginals(report func(dag.Marginal)) {
	parts := s.run(s.tree, linear.NoVar)
	if parts[0] == dag.Zero {
		for _, v := range s.tree.order {
			report(dag.Marginal{Var: v})
		}
		return
	}
	// A job is a step, and the integral of everything outside its subtree.
	type job struct {
		step    *step
		outside spline.Spline
	}
	var queue []job
	multiply := func(nodes ...dag.ID) dag.ID { return s.Builder.Product(nodes...) }
	leaveOneOut(parts[0], parts[1:], multiply, func(i int, others dag.ID) {
		queue = append(queue, job{s.tree.roots[i], s.flat(s.tree.roots[i].v, others)})
	})
	for ; len(queue) > 0; queue = queue[1:] {
		st, axis := queue[0].step, s.axis(queue[0].step.v)
		factors := s.unaryFactors(st)
		report(dag.Marginal{Var: st.v, Pieces: s.pieces(st.v, axis.Multiply(queue[0].outside, axis.Multiply(factors...)))})
		leaveOneOut(s.marked(st.v, axis.Multiply(queue[0].outside, factors[0])), factors[1:], axis.Multiply,
			func(i int, others spline.Spline) {
				child := st.children[i]
				queue = append(queue, job{child, s.acrossEdge(st.v, child.v, others, child.shared())})
			})
	}
}

// leaveOneOut gives visit, for each factor, the product of outside and all the others.
func leaveOneOut[T any](outside T, factors []T, multiply func(...T) T, visit func(i int, others T)) {
	var descend func(outside T, from, to int)
	descend = func(outside T, from, to int) {
		if middle := (from + to) / 2; middle == from {
			visit(from, outside)
		} else {
			descend(multiply(outside, multiply(factors[middle:to]...)), from, middle)
			descend(multiply(outside, multiply(factors[from:middle]...)), middle, to)
		}
	}
	if len(factors) > 0 {
		descend(outside, 0, len(factors))
	}
}
