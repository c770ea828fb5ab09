// Package spline adds, multiplies and integrates piecewise functions of one
// variable whose pieces are circuit nodes. These are the paper's PE_NODE and
// PE_EDGE, shared by the search and by the pass that applies evidence.
package spline

import (
	"slices"
	"sort"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
)

// A Spline is ascending, disjoint pieces, and is zero between them. It is immutable.
type Spline []dag.Piece

// Within returns the part of s that is inside i.
func (s Spline) Within(i cell.Interval) Spline {
	s = s[sort.Search(len(s), func(k int) bool { return i.Lo.Less(s[k].Hi) }):]
	s = slices.Clone(s[:sort.Search(len(s), func(k int) bool { return !s[k].Lo.Less(i.Hi) })])
	if len(s) > 0 {
		s[0].Lo, s[len(s)-1].Hi = rat.Max(s[0].Lo, i.Lo), rat.Min(s[len(s)-1].Hi, i.Hi)
	}
	return s
}

// An Axis builds splines in one variable.
type Axis struct {
	Builder *dag.Builder
	Var     linear.Var
	// Discrete marks a Boolean, whose values are the intervals False and True.
	Discrete bool
	// Seams are ascending points across which equal pieces are not joined.
	Seams []rat.Rat
}

// A Boolean is laid out on a line, so that one geometry serves both sorts.
var (
	False = cell.Interval{Hi: rat.One}
	True  = cell.Interval{Lo: rat.One, Hi: rat.Int(2)}
)

// Where returns the interval in which a literal over one variable holds.
func Where(literal *logic.Expr) cell.Interval {
	switch atom, truth := literal.Literal(); {
	case atom.Kind == logic.KindBool && truth:
		return True
	case atom.Kind == logic.KindBool:
		return False
	case truth:
		return cell.Interval{Lo: rat.NegInf, Hi: atom.Form.Const.Neg()}
	default:
		return cell.Interval{Lo: atom.Form.Const.Neg(), Hi: rat.Inf}
	}
}

// Interpolate returns node as a polynomial on the piece i.
func (a Axis) Interpolate(i cell.Interval, node dag.ID) dag.ID {
	return a.Builder.InterpolateOn(cell.Range{Var: a.Var, Interval: i}, node)
}

// Multiply returns the product of one or more splines. It goes by halves, so
// that a piece of many factors shares most of its nodes with its neighbours.
func (a Axis) Multiply(factors ...Spline) Spline {
	if len(factors) == 1 {
		return factors[0]
	}
	half := len(factors) / 2
	f, g := a.Multiply(factors[:half]...), a.Multiply(factors[half:]...)
	if f.leaves(g) {
		return g
	}
	product := make(Spline, 0, max(len(f), len(g)))
	for len(f) > 0 && len(g) > 0 {
		if i := f[0].Meet(g[0].Interval); !i.IsEmpty() {
			product = append(product, dag.Piece{Interval: i, Node: a.Interpolate(i, a.Builder.Product(f[0].Node, g[0].Node))})
		}
		if f[0].Hi.Less(g[0].Hi) {
			f = f[1:]
		} else {
			g = g[1:]
		}
	}
	return product
}

// leaves reports whether s is 1 wherever g has a piece.
func (s Spline) leaves(g Spline) bool {
	return len(s) == 1 && s[0].Node == dag.One && len(g) > 0 && s[0].Holds(g[0].Lo) && s[0].Holds(g[len(g)-1].Hi)
}

// Shatter returns the sum of terms that may overlap. It does not keep terms, and reorders them.
func (a Axis) Shatter(terms []dag.Piece) Spline {
	terms = slices.DeleteFunc(terms, func(t dag.Piece) bool { return t.Node == dag.Zero })
	slices.SortStableFunc(terms, func(s, t dag.Piece) int { return s.Lo.Cmp(t.Lo) })
	s := shatterer{Axis: a, pieces: make(Spline, 0, len(terms))}
	for len(terms) > 0 {
		n, end := 1, terms[0].Hi
		for ; n < len(terms) && terms[n].Lo.Less(end); n++ {
			end = rat.Max(end, terms[n].Hi)
		}
		s.addCluster(terms[:n])
		terms = terms[n:]
	}
	for i, p := range s.pieces {
		s.pieces[i].Node = a.Interpolate(p.Interval, p.Node)
	}
	return s.pieces
}

type shatterer struct {
	Axis
	points []rat.Rat // the critical points of the current cluster
	pieces Spline
}

// A span is a term between two critical points.
type span struct {
	from, to int
	node     dag.ID
}

// addCluster adds terms that overlap one another and nothing else.
func (s *shatterer) addCluster(terms []dag.Piece) {
	if len(terms) == 1 {
		s.add(terms[0])
		return
	}
	s.points = s.points[:0]
	for _, t := range terms {
		s.points = append(s.points, t.Lo, t.Hi)
	}
	slices.SortFunc(s.points, rat.Rat.Cmp)
	s.points = slices.CompactFunc(s.points, rat.Rat.Equal)
	spans := make([]span, len(terms))
	for i, t := range terms {
		spans[i].from, _ = slices.BinarySearchFunc(s.points, t.Lo, rat.Rat.Cmp)
		spans[i].to, _ = slices.BinarySearchFunc(s.points, t.Hi, rat.Rat.Cmp)
		spans[i].node = t.Node
	}
	s.descend(0, len(s.points)-1, spans, nil)
}

// fewTerms is how many terms a sum lists before it shares them through a tree.
const fewTerms = 4

// descend sums, between two critical points, the nodes that cover that whole
// stretch and the spans that reach into it.
func (s *shatterer) descend(from, to int, spans []span, covering []dag.ID) {
	covering = slices.Clip(covering)
	var partial []span
	for _, p := range spans {
		if p.from <= from && to <= p.to {
			covering = append(covering, p.node)
		} else if p.from < to && from < p.to {
			partial = append(partial, p)
		}
	}
	stretch := cell.Interval{Lo: s.points[from], Hi: s.points[to]}
	if len(partial) == 0 {
		s.add(dag.Piece{Interval: stretch, Node: s.Builder.Sum(covering...)})
		return
	}
	if len(covering) > fewTerms {
		covering = []dag.ID{s.Interpolate(stretch, s.Builder.Sum(covering...))}
	}
	s.descend(from, (from+to)/2, partial, covering)
	s.descend((from+to)/2, to, partial, covering)
}

func (s *shatterer) add(p dag.Piece) {
	if last := len(s.pieces) - 1; last >= 0 && s.pieces[last].Node == p.Node && s.pieces[last].Hi.Equal(p.Lo) {
		if _, seam := slices.BinarySearchFunc(s.Seams, p.Lo, rat.Rat.Cmp); !seam {
			s.pieces[last].Hi = p.Hi
			return
		}
	}
	s.pieces = append(s.pieces, p)
}
