package algebra

import (
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// rounded evaluates nodes as models, each in the frame of its own box. There a
// polynomial's coefficients are about as large as its values, however far from
// the origin or narrow the box is, so that few bits are lost to cancellation.
type rounded struct {
	problem
	models
	boxes Boxes
}

// approximate returns the models of nodes, which must have boxes.
func (p problem) approximate(nodes []dag.ID, boxes Boxes, s Setup) []model {
	if s.Precision > limit.ResultBits {
		limit.Abort(errLongNumber())
	}
	return walk(nodes, &rounded{p, newModels(s.Precision, s.Meter), boxes})
}

func newModels(precision uint, meter *limit.Meter) models {
	return models{ring{meter: meter}, max(int(precision), minPrecision)}
}

func (e *rounded) evaluate(id dag.ID, args []model) model {
	n, f := *e.graph.At(id), frameOf(e.boxes[id])
	for i := range args {
		e.begin()
		args[i] = e.reframe(args[i], f)
	}
	var m model
	switch n.Kind {
	case dag.Affine:
		m = e.affine(f.local(*n.Form))
	case dag.Integrate:
		m = e.between(args[0], n.Var, f.local(*n.Form), f.local(*n.Upper))
	case dag.Observe:
		m = e.place(args[0], n.Var, *n.Form)
	default:
		m = apply(&e.models, &n, args, e.params)
	}
	m.frame = f
	return m
}

// reframe returns m in the coordinates of f, for the variables that f has.
func (r *models) reframe(m model, f frame) model {
	for _, from := range m.frame {
		if to, ok := f.axis(from.Var); ok && !to.equal(from) {
			m = r.place(m, to.Var, linear.Line(to.Half, to.Var, to.Center))
		}
	}
	return m
}

// place returns m where the variable v, not its coordinate, is x. It keeps
// m's frame, whose axis for v no longer applies.
func (r *models) place(m model, v linear.Var, x linear.Form) model {
	axis, ok := m.frame.axis(v)
	if !ok {
		return m
	}
	placed := r.substitute(m, v, axis.coordinate(x))
	placed.frame = m.frame
	return placed
}

// between returns the integral of m over the variable v.
func (r *models) between(m model, v linear.Var, lo, hi linear.Form) model {
	axis, ok := m.frame.axis(v)
	if !ok {
		return r.times(m, r.affine(hi.Sub(lo)))
	}
	return r.times(r.integrate(m, v, axis.coordinate(lo), axis.coordinate(hi)), r.affine(linear.Constant(axis.Half)))
}

// number returns the value of a model without variables.
func (m model) number() Number { return Number{rat.OfDyadic(m.num.constantTerm(), m.exp), m.rad} }
