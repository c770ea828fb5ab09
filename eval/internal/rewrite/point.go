package rewrite

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/polytope"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
)

// A Point is observed values, moved off every boundary by an infinitesimal step.
//
// A circuit does not say to which piece a boundary belongs. But a density can
// jump only where an atom over observed variables does, so at the values it
// equals its limit from any side on which those atoms are as the theory writes them.
type Point struct {
	Values map[linear.Var]rat.Rat
	meter  *limit.Meter
	space  *polytope.Space
	steps  polytope.Polytope // the steps that agree with every choice so far
}

// prefer keeps only the steps that make f negative, unless there are none.
func (p *Point) prefer(f linear.Form) bool {
	if p.space == nil {
		unit := cell.Interval{Lo: rat.Int(-1), Hi: rat.One}
		p.space = polytope.NewSpace(func(linear.Var) cell.Interval { return unit }, p.meter)
	}
	steps, ok := p.space.Clip(p.steps, p.space.AtMostZero(linear.Form{Terms: f.Terms}))
	if ok {
		p.steps = steps
	}
	return ok
}

// isBelow reports whether f < g, for different forms over observed variables.
func (p *Point) isBelow(f, g linear.Form) bool {
	gap := f.Sub(g)
	if sign := gap.Fix(p.Values).Const.Sign(); sign != 0 {
		return sign < 0
	}
	return p.prefer(gap)
}

// isWithin reports whether the observed v is between two forms over observed variables.
func (p *Point) isWithin(v linear.Var, lo, hi linear.Form) bool {
	return p.isBelow(lo, linear.Variable(v)) && p.isBelow(linear.Variable(v), hi)
}

// pieceOf returns the node of the piece of f that holds the observed v.
func (p *Point) pieceOf(v linear.Var, f spline.Spline) dag.ID {
	for _, piece := range f {
		if piece.Holds(p.Values[v]) && p.isWithin(v, linear.Constant(piece.Lo), linear.Constant(piece.Hi)) {
			return piece.Node
		}
	}
	return dag.Zero
}

// Thresholds are the places where a theory's density may jump, filed under their first variable.
type Thresholds struct {
	byVar   [][]threshold
	unknown []bool // the variable is in a comparison with too many cases to list
}

type threshold struct {
	form     linear.Form
	relation logic.Relation
}

// NewThresholds collects the atoms and the declared bounds of t.
func NewThresholds(t *logic.Theory) *Thresholds {
	n := len(t.Source.Variables)
	all := &Thresholds{make([][]threshold, n), make([]bool, n)}
	for v, d := range t.Source.Variables {
		if !d.Lo.IsInf() {
			all.add(linear.Line(rat.Int(-1), linear.Var(v), d.Lo), logic.AtMost)
		}
		if !d.Hi.IsInf() {
			all.add(linear.Line(rat.One, linear.Var(v), d.Hi.Neg()), logic.AtMost)
		}
	}
	seen, cases := map[*logic.Expr]bool{}, map[*logic.Expr][]linear.Form{}
	for _, e := range slices.Concat(t.Constraints, t.Weights) {
		all.collect(e, seen, cases)
	}
	return all
}

func (t *Thresholds) add(f linear.Form, r logic.Relation) {
	if !f.IsConstant() {
		t.byVar[f.Terms[0].Var] = append(t.byVar[f.Terms[0].Var], threshold{f, r})
	}
}

func (t *Thresholds) collect(e *logic.Expr, seen map[*logic.Expr]bool, cases map[*logic.Expr][]linear.Form) {
	if seen[e] {
		return
	}
	seen[e] = true
	switch e.Kind {
	case logic.KindAtom:
		t.add(e.Form, e.Relation)
	case logic.KindCompare:
		forms := casesOf(e.Args[0], cases)
		for _, f := range forms {
			t.add(f, e.Relation)
		}
		if forms == nil {
			for _, v := range e.Vars() {
				t.unknown[v] = true
			}
		}
	default:
	}
	for i, arg := range e.Args {
		if i > 0 || !e.Continuous {
			t.collect(arg, seen, cases)
		}
	}
}

const mostCases = 256

// casesOf returns the forms that a piecewise affine term can be, or nil if they are too many.
func casesOf(e *logic.Expr, known map[*logic.Expr][]linear.Form) []linear.Form {
	forms, ok := known[e]
	if ok {
		return forms
	}
	switch e.Kind {
	case logic.KindAffine:
		forms = []linear.Form{e.Form}
	case logic.KindIf:
		if then, otherwise := casesOf(e.Args[1], known), casesOf(e.Args[2], known); then != nil && otherwise != nil {
			forms = slices.Concat(then, otherwise)
		}
	case logic.KindAdd, logic.KindMul:
		forms = casesOf(e.Args[0], known)
		for _, arg := range e.Args[1:] {
			forms = combineCases(e.Kind, forms, casesOf(arg, known))
		}
	default: // a power of constants, which hardly anyone compares
	}
	if len(forms) > mostCases {
		forms = nil
	}
	known[e] = forms
	return forms
}

func combineCases(kind logic.Kind, fs, gs []linear.Form) (forms []linear.Form) {
	if len(fs)*len(gs) > mostCases {
		return nil
	}
	for _, f := range fs {
		for _, g := range gs {
			switch {
			case kind == logic.KindAdd:
				forms = append(forms, f.AddScaled(rat.One, g))
			case f.IsConstant():
				forms = append(forms, g.Scale(f.Const))
			default:
				forms = append(forms, f.Scale(g.Const))
			}
		}
	}
	return forms
}

// Point returns values as a Point, or false if no side of them has the theory's atoms as written.
func (t *Thresholds) Point(values map[linear.Var]rat.Rat, meter *limit.Meter) (*Point, bool) {
	p := &Point{Values: values, meter: meter}
	for v := range values {
		if t.unknown[v] {
			return nil, false
		}
		for _, th := range t.byVar[v] {
			if !p.agreeWith(th) {
				return nil, false
			}
		}
	}
	return p, true
}

func (p *Point) agreeWith(t threshold) bool {
	switch at := t.form.Fix(p.Values); {
	case !at.IsConstant() || !at.Const.IsZero():
		return true
	case t.relation == logic.AtMost:
		return p.prefer(t.form)
	default:
		return t.relation == logic.Below && p.prefer(t.form.Neg())
	}
}
