package search

import (
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/hashset"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/polytope"
	"github.com/smic/smic/internal/rat"
)

// keep appends t to terms. Each term will need a node, so the same limit bounds them.
func (s *Search) keep(terms []term, t term) []term {
	if len(terms) >= s.MaxNodes {
		limit.Abort(dag.TooManyNodes(s.MaxNodes))
	}
	return append(terms, t)
}

// interpolate returns node as a polynomial on the shadow of p in its context.
func (s *Search) interpolate(p polytope.Polytope, node dag.ID) dag.ID {
	if !s.Builder.NeedsPiece(node) {
		return node
	}
	context := s.Builder.At(node).Context
	vars := make([]linear.Var, len(context))
	for i, axis := range context {
		vars[i] = axis.Var
	}
	return s.Builder.Interpolate(s.space.Cell(p, vars), node)
}

// mergeEqual adds up the terms that differ only in their nodes.
func (s *Search) mergeEqual(terms []term) []term {
	var merged []term
	var summands [][]dag.ID
	var places hashset.Set[int]
	for _, t := range terms {
		s.Meter.Spend(200)
		h := t.cell.Hash(rat.Mix(uint64(t.cond.ID), uint64(t.weight.ID)<<32))
		i, found := places.Find(h, func(i int) bool {
			return merged[i].cond == t.cond && merged[i].weight == t.weight && merged[i].cell.Equal(t.cell)
		})
		if !found {
			i, merged, summands = len(merged), append(merged, t), append(summands, nil)
			places.Add(h, i)
		}
		summands[i] = append(summands[i], t.node)
	}
	for i, nodes := range summands {
		if len(nodes) > 1 {
			merged[i].node = s.interpolate(merged[i].cell, s.Builder.Sum(nodes...))
		}
	}
	return merged
}

// A strand is the terms that share a condition and a weight, and vary in one variable.
type strand struct {
	cond, weight *logic.Expr
	v            linear.Var
}

// merge shatters each strand into disjoint pieces, and adds up the other terms
// where they are equal. Overlaying cells over several variables would multiply them.
func (s *Search) merge(terms []term) []term {
	var strands []strand
	var merged []term
	pieces := map[strand][]dag.Piece{}
	for _, t := range terms {
		key := strand{t.cond, t.weight, s.onlyVariable(t)}
		if key.v == linear.NoVar {
			merged = append(merged, t)
			continue
		}
		if pieces[key] == nil {
			strands = append(strands, key)
		}
		pieces[key] = append(pieces[key], dag.Piece{Interval: s.space.Range(t.cell, key.v), Node: t.node})
	}
	for _, key := range strands {
		for _, p := range s.axis(key.v).Shatter(pieces[key]) {
			slab, _ := s.space.Confine(polytope.Polytope{}, key.v, p.Interval)
			merged = append(merged, term{slab, key.cond, key.weight, p.Node})
		}
	}
	return s.mergeEqual(merged)
}

// onlyVariable returns the one variable of t's cell and node, or linear.NoVar.
func (s *Search) onlyVariable(t term) linear.Var {
	v, ok := t.cell.Only()
	switch context := s.Builder.At(t.node).Context; {
	case !ok || len(context) > 1:
		return linear.NoVar
	case len(context) == 0:
		return v
	case v == linear.NoVar || v == context[0].Var:
		return context[0].Var
	}
	return linear.NoVar
}
