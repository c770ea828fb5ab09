package search

import (
	"encoding/binary"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/primal"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
)

// A patch is a shape on which the weight is one polynomial.
type patch struct {
	shape  shape
	weight dag.ID
}

// acrossEdge integrates density times factors over x, leaving a function of y: the paper's PE_EDGE.
func (s *Search) acrossEdge(x, y linear.Var, density spline.Spline, factors []primal.Factor) spline.Spline {
	if len(density) == 0 {
		return nil
	}
	xAxis, yAxis := s.axis(x), s.axis(y)
	terms := make([]dag.Piece, 0, 2*len(density))
	for _, p := range s.sharedPatches(x, y, density[0].Hull(density[len(density)-1].Interval), factors) {
		inner, outer := s.separate(p.weight, x)
		from := len(terms)
		for _, t := range p.shape {
			t.Lo, t.Hi = lineIn(y, t.Lo), lineIn(y, t.Hi)
			terms = xAxis.Integrate(terms, density, inner, t, yAxis)
		}
		for i := from; i < len(terms); i++ {
			terms[i].Node = s.Builder.Product(outer, terms[i].Node)
		}
	}
	return yAxis.Shatter(terms)
}

// patches splits the strip in which x is in support by the atoms of factors.
func (s *Search) patches(x, y linear.Var, support cell.Interval, factors []primal.Factor) []patch {
	var patches []patch
	byWeight := map[dag.ID]int{}
	plane := splitter[shape]{
		Search: s, relevant: everything,
		clip: func(sh shape, literals []*logic.Expr) (shape, bool) {
			for _, literal := range literals {
				sh = sh.where(literal, x)
			}
			return sh, len(sh) > 0
		},
		extent: func(sh shape, v linear.Var) cell.Interval { return sh.extent(v == x) },
		emit: func(sh shape, _, weight *logic.Expr) {
			node := s.leaf(weight)
			if i, seen := byWeight[node]; seen {
				patches[i].shape = append(patches[i].shape, sh...)
				return
			}
			byWeight[node] = len(patches)
			patches = append(patches, patch{slices.Clone(sh), node})
		},
	}
	var strip shape
	for _, span := range s.stretches(y) {
		strip = append(strip, spline.Trapezoid{Span: span, Lo: linear.Constant(support.Lo), Hi: linear.Constant(support.Hi)})
	}
	cond, weight := s.conjoin(factors)
	plane.split(branch[shape]{region: strip, cond: cond, weight: weight})
	for i := range patches {
		patches[i].shape = patches[i].shape.merged(s.seams[y])
	}
	return patches
}

// sharedPatches is patches, computed once for all edges whose constraints
// differ only in their variables. The lines may be in another edge's y.
func (s *Search) sharedPatches(x, y linear.Var, support cell.Interval, factors []primal.Factor) []patch {
	k := edgeKey{bytes: make([]byte, 0, mostKeyBytes), x: x}
	k = k.number(support.Lo).number(support.Hi).number(s.box[y].Lo).number(s.box[y].Hi)
	for _, f := range factors {
		k = k.formula(f.Expr)
	}
	if k.unfit || len(s.seams[y]) > 0 {
		return s.patches(x, y, support, factors)
	}
	patches, ok := s.edges[string(k.bytes)]
	if !ok {
		patches = s.patches(x, y, support, factors)
		s.edges[string(k.bytes)] = patches
	}
	return patches
}

// lineIn returns a line with y as its variable.
func lineIn(y linear.Var, line linear.Form) linear.Form {
	if line.IsConstant() || line.Terms[0].Var == y {
		return line
	}
	return linear.Line(line.Terms[0].Coef, y, line.Const)
}

// An edgeKey spells a few short constraints without the names of their two variables.
type edgeKey struct {
	bytes []byte
	x     linear.Var
	unfit bool
}

const mostKeyBytes = 256

func (k edgeKey) word(n int64) edgeKey {
	k.bytes = binary.AppendVarint(k.bytes, n)
	return k
}

func (k edgeKey) number(c rat.Rat) edgeKey {
	num, den, small := c.Words()
	k.unfit = k.unfit || !small
	return k.word(num).word(den)
}

func (k edgeKey) variable(v linear.Var) edgeKey {
	if v == k.x {
		return k.word(0)
	}
	return k.word(1)
}

func (k edgeKey) formula(e *logic.Expr) edgeKey {
	if k.unfit = k.unfit || !e.IsFormula() || len(k.bytes) > mostKeyBytes; k.unfit {
		return k
	}
	k = k.word(int64(e.Kind)).word(int64(e.Relation)).word(int64(len(e.Args) + len(e.Form.Terms)))
	if e.Kind == logic.KindBool {
		k = k.variable(e.Var)
	}
	for _, t := range e.Form.Terms {
		k = k.variable(t.Var).number(t.Coef)
	}
	for _, arg := range e.Args {
		k = k.formula(arg)
	}
	return k.number(e.Form.Const)
}
