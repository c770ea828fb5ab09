package search

import "github.com/smic/smic/internal/logic"

// pick returns the atom or Boolean to branch on in a relevant formula or piecewise term.
func (s *splitter[R]) pick(e *logic.Expr) *logic.Expr {
	var barren map[*logic.Expr]bool
	if atom := s.relevantAtom(e, &barren); atom != nil {
		return atom
	}
	return e.FirstAtom()
}

// relevantAtom returns the outermost atom that brings e closer to being
// irrelevant, or nil if only its polynomials are relevant.
func (s *splitter[R]) relevantAtom(e *logic.Expr, barren *map[*logic.Expr]bool) *logic.Expr {
	switch {
	case !e.HasAtom() || (*barren)[e] || !s.relevant(e):
		return nil
	case len(e.Args) == 0:
		return e
	case e.Kind == logic.KindIf && !s.relevant(e.Args[0]) && s.isTreelike(e):
		return e.FirstAtom() // the atoms of one branch need not cut the other
	}
	for _, arg := range e.Args {
		if atom := s.relevantAtom(arg, barren); atom != nil {
			return atom
		}
	}
	if e.Kind == logic.KindCompare {
		return e.FirstAtom()
	}
	if *barren == nil {
		*barren = map[*logic.Expr]bool{}
	}
	(*barren)[e] = true
	return nil
}

// isTreelike reports whether the cases of a piecewise term share so little
// that following each path through them is not exponential.
func (s *Search) isTreelike(e *logic.Expr) bool {
	if e.Kind == logic.KindIf && !e.Args[1].Piecewise && !e.Args[2].Piecewise {
		return true
	}
	if verdict, known := s.treelike[e]; known {
		return verdict
	}
	seen, visits := map[*logic.Expr]bool{}, 0
	var walk func(*logic.Expr) bool
	walk = func(e *logic.Expr) bool {
		seen[e] = true
		if visits++; visits > 4*len(seen)+64 {
			return false
		}
		for _, arg := range e.Args {
			if !arg.IsFormula() && arg.Piecewise && !walk(arg) {
				return false
			}
		}
		return true
	}
	if s.treelike[e] = walk(e); s.treelike[e] {
		for part := range seen {
			s.treelike[part] = true
		}
	}
	s.Meter.Spend(50 * visits)
	return s.treelike[e]
}
