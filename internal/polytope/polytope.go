package polytope

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// A Polytope is a convex part of its space's box. The zero value is the whole
// box. It is immutable.
type Polytope struct {
	ranges []cell.Range // narrower than the box, ascending by variable
	cuts   []*Halfspace // over several variables, ascending by id
}

// Hash mixes p into the hash h.
func (p Polytope) Hash(h uint64) uint64 {
	for _, r := range p.ranges {
		h = r.Hash(h)
	}
	for _, cut := range p.cuts {
		h = rat.Mix(h, uint64(cut.id))
	}
	return h
}

// Equal reports whether p and q are written the same.
func (p Polytope) Equal(q Polytope) bool {
	return slices.Equal(p.cuts, q.cuts) && slices.EqualFunc(p.ranges, q.ranges, cell.Range.Equal)
}

// Only reports whether p confines at most one variable, and returns it or linear.NoVar.
func (p Polytope) Only() (linear.Var, bool) {
	switch {
	case len(p.cuts) > 0 || len(p.ranges) > 1:
		return linear.NoVar, false
	case len(p.ranges) == 1:
		return p.ranges[0].Var, true
	}
	return linear.NoVar, true
}

// Range returns an interval that holds the values of v in p.
func (s *Space) Range(p Polytope, v linear.Var) cell.Interval {
	if i, ok := (cell.Cell{Ranges: p.ranges}).Range(v); ok {
		return i
	}
	return s.box(v)
}

// Cell returns a cell over vars, which ascend, that holds the shadow of p.
func (s *Space) Cell(p Polytope, vars []linear.Var) cell.Cell {
	c := cell.Cell{Ranges: make([]cell.Range, len(vars))}
	for i, v := range vars {
		c.Ranges[i] = cell.Range{Var: v, Interval: s.Range(p, v)}
	}
	for _, cut := range p.cuts {
		if !slices.ContainsFunc(cut.vars, func(v linear.Var) bool { return !slices.Contains(vars, v) }) {
			c.Cuts = append(c.Cuts, cut.asForm())
		}
	}
	return c
}

// narrow confines v to i, without asking whether the cuts leave anything of it.
func (s *Space) narrow(p Polytope, v linear.Var, i cell.Interval) (Polytope, bool) {
	old := s.Range(p, v)
	if i = i.Meet(old); i.IsEmpty() || i.Equal(old) {
		return p, !i.IsEmpty()
	}
	at, found := slices.BinarySearchFunc(p.ranges, v, func(r cell.Range, v linear.Var) int { return int(r.Var - v) })
	after := p.ranges[at:]
	if found {
		after = after[1:]
	}
	p.ranges = slices.Concat(p.ranges[:at], []cell.Range{{Var: v, Interval: i}}, after)
	return p, true
}

// Confine returns the part of p where v is in i, and whether there is any.
func (s *Space) Confine(p Polytope, v linear.Var, i cell.Interval) (Polytope, bool) {
	q, ok := s.narrow(p, v, i)
	return q, ok && (q.Equal(p) || s.hasInterior(q))
}

// Meet returns the intersection of p and q, and whether there is any.
func (s *Space) Meet(p, q Polytope) (Polytope, bool) {
	met := p
	var ok bool
	for _, r := range q.ranges {
		if met, ok = s.narrow(met, r.Var, r.Interval); !ok {
			return met, false
		}
	}
	met, ok = s.add(met, q.cuts)
	return met, ok && (met.Equal(p) || met.Equal(q) || s.hasInterior(met))
}

// Clip returns the part of p that is in every half-space, and whether there is any.
func (s *Space) Clip(p Polytope, halfspaces ...*Halfspace) (Polytope, bool) {
	q, ok := s.add(p, halfspaces)
	return q, ok && (q.Equal(p) || s.hasInterior(q))
}

// add is Clip, except that it finds only the obviously empty.
func (s *Space) add(p Polytope, halfspaces []*Halfspace) (Polytope, bool) {
	cuts := slices.Clip(p.cuts)
	for _, h := range halfspaces {
		ok := h != never && (h.opposite == nil || !slices.Contains(cuts, h.opposite))
		if ok && len(h.vars) == 1 {
			p, ok = s.narrow(p, h.vars[0], h.interval())
		}
		if !ok {
			return p, false
		}
		if len(h.vars) > 1 && !slices.Contains(cuts, h) {
			cuts = append(cuts, h)
		}
	}
	if len(cuts) > len(p.cuts) {
		slices.SortFunc(cuts, func(a, b *Halfspace) int { return a.id - b.id })
		p.cuts = cuts
	}
	return p, true
}

// interval returns a half-space over one variable as an interval.
func (h *Halfspace) interval() cell.Interval {
	end := h.bound(h.vars[0]).Const
	if h.coefs[0].Sign() > 0 {
		return cell.Interval{Lo: rat.NegInf, Hi: end}
	}
	return cell.Interval{Lo: end, Hi: rat.Inf}
}

func (s *Space) hasInterior(p Polytope) bool {
	return len(p.cuts) == 0 || s.load(p).hasInterior()
}

// Simplify returns p, which is not empty, without the cuts that the rest implies.
func (s *Space) Simplify(p Polytope) Polytope {
	if len(p.cuts) == 0 {
		return p
	}
	system, kept := s.load(p), make([]*Halfspace, 0, len(p.cuts))
	for i, cut := range p.cuts {
		if !system.dropIfRedundant(i) {
			kept = append(kept, cut)
		}
	}
	p.cuts = kept
	return p
}
