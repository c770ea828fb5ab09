package search

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/polytope"
	"github.com/smic/smic/internal/spline"
)

// A term is node·weight where cell and cond hold. A function is a sum of terms, which may overlap.
//
// The condition and the weight are what the steps so far had no need to branch
// on. That is how a parity, a mutual exclusion or a decision tree over many
// variables is passed on in a few terms.
type term struct {
	cell         polytope.Polytope
	cond, weight *logic.Expr
	node         dag.ID
}

// acrossCells takes a step in any number of variables.
func (s *Search) acrossCells(step *step, density spline.Spline) *message {
	var incoming [][]term
	for _, child := range step.children {
		if len(child.context) > 1 {
			incoming = append(incoming, child.sent.terms)
		}
	}
	cond, weight := s.conjoin(step.shared())
	own := []term{{cond: cond, weight: weight, node: dag.One}}
	if len(incoming) > 0 {
		own = s.multiply(s.multiplyAll(incoming), own)
	}
	finder := logic.Finder{Var: step.v}
	var split, eliminated, settled []term
	for _, t := range own {
		split = s.splitTerm(split, t, finder.In)
	}
	for _, t := range s.mergeEqual(split) {
		if s.theory.IsBool(step.v) {
			eliminated = s.sumOut(eliminated, t, step.v, density)
		} else {
			eliminated = s.integrateOut(eliminated, t, step.v, density)
		}
	}
	for _, t := range eliminated {
		settled = s.settle(settled, t)
	}
	return s.send(settled, step.context)
}

func (s *Search) multiplyAll(functions [][]term) []term {
	if len(functions) == 1 {
		return functions[0]
	}
	half := len(functions) / 2
	return s.merge(s.multiply(s.multiplyAll(functions[:half]), s.multiplyAll(functions[half:])))
}

func (s *Search) multiply(f, g []term) []term {
	var product []term
	for _, t := range f {
		for _, u := range g {
			s.Meter.Spend(200)
			cond := s.Table.And(t.cond, u.cond)
			if cond == logic.False {
				continue
			}
			if both, ok := s.space.Meet(t.cell, u.cell); ok {
				product = s.keep(product, term{both, cond, s.Table.Mul(t.weight, u.weight), s.Builder.Product(t.node, u.node)})
			}
		}
	}
	return product
}

// splitTerm appends the cases of t in which nothing relevant is left in the
// condition, but for literals of Booleans, nor in the weight.
func (s *Search) splitTerm(cases []term, t term, relevant func(*logic.Expr) bool) []term {
	cells := splitter[polytope.Polytope]{
		Search: s, relevant: relevant, holdsBooleans: true, clip: s.clipCell, extent: s.space.Range,
		emit: func(p polytope.Polytope, cond, weight *logic.Expr) {
			nodes, waiting := []dag.ID{t.node}, []*logic.Expr(nil)
			for _, factor := range logic.Factors(weight) {
				if relevant(factor) || len(factor.Vars()) == 0 {
					nodes = append(nodes, s.leaf(factor))
				} else {
					waiting = append(waiting, factor)
				}
			}
			if !p.Equal(t.cell) {
				p = s.space.Simplify(p)
			}
			cases = s.keep(cases, term{p, cond, s.Table.Mul(waiting...), s.Builder.Product(nodes...)})
		},
	}
	cells.split(branch[polytope.Polytope]{region: t.cell, cond: t.cond, weight: t.weight})
	return cases
}

func (s *Search) clipCell(p polytope.Polytope, literals []*logic.Expr) (polytope.Polytope, bool) {
	halfspaces := make([]*polytope.Halfspace, len(literals))
	for i, literal := range literals {
		if halfspaces[i] = s.halfspaces[literal]; halfspaces[i] == nil {
			atom, truth := literal.Literal()
			if halfspaces[i] = s.space.AtMostZero(atom.Form); !truth {
				halfspaces[i] = s.space.Opposite(halfspaces[i])
			}
			s.halfspaces[literal] = halfspaces[i]
		}
	}
	return s.space.Clip(p, halfspaces...)
}

// sumOut appends t·density summed over the Boolean x.
func (s *Search) sumOut(terms []term, t term, x linear.Var, density spline.Spline) []term {
	for _, value := range density {
		literal := s.Table.Literal(s.Table.Bool(x), value.Equal(spline.True))
		if cond := s.Table.Assuming(nil, literal).Apply(t.cond); cond != logic.False {
			terms = s.keep(terms, term{t.cell, cond, t.weight, s.Builder.Product(t.node, value.Node)})
		}
	}
	return terms
}

// integrateOut appends t·density integrated over the real x.
func (s *Search) integrateOut(terms []term, t term, x linear.Var, density spline.Spline) []term {
	inner, outer := s.separate(t.node, x)
	for _, piece := range density.Within(s.space.Range(t.cell, x)) {
		slab, ok := s.space.Confine(t.cell, x, piece.Interval)
		if !ok {
			continue
		}
		body := s.Builder.Product(inner, piece.Node)
		for column := range s.space.Columns(slab, x) {
			integral := s.interpolate(column.Base, s.integral(x, column, body))
			terms = s.keep(terms, term{column.Base, t.cond, t.weight, s.Builder.Product(outer, integral)})
		}
	}
	return terms
}

// narrow is the most variables that a term's condition and weight can have and
// still be split at once. Cells and literals merge far better than formulas.
const narrow = 4

// settle appends t, split completely if few variables are left to branch on.
func (s *Search) settle(terms []term, t term) []term {
	open := slices.DeleteFunc(s.Table.Conjuncts(t.cond), func(e *logic.Expr) bool {
		atom, _ := e.Literal()
		return atom != nil && atom.Kind == logic.KindBool
	})
	if len(open) == 0 && t.weight == logic.One {
		return append(terms, t)
	}
	var vars []linear.Var
	for _, e := range append(open, t.weight) {
		vars = append(vars, e.Vars()...)
		slices.Sort(vars)
		if vars = slices.Compact(vars); len(vars) > narrow {
			return append(terms, t)
		}
	}
	return s.splitTerm(terms, t, everything)
}

// send returns a sum of settled terms as the message for its context.
func (s *Search) send(terms []term, context []linear.Var) *message {
	if len(context) > 1 {
		return &message{terms: s.merge(terms)}
	}
	if len(context) == 0 {
		nodes := make([]dag.ID, len(terms))
		for i, t := range terms {
			nodes[i] = t.node
		}
		return &message{value: s.Builder.Sum(nodes...)}
	}
	pieces := make([]dag.Piece, len(terms))
	for i, t := range terms {
		pieces[i] = dag.Piece{Interval: s.intervalIn(t, context[0]), Node: t.node}
	}
	return &message{spline: s.axis(context[0]).Shatter(pieces)}
}

// intervalIn returns where a settled term over v alone holds.
func (s *Search) intervalIn(t term, v linear.Var) cell.Interval {
	if t.cond != logic.True {
		return spline.Where(t.cond)
	}
	return s.space.Range(t.cell, v)
}
