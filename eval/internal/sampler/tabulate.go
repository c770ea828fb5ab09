package sampler

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/wide"
)

// tables are the float64 polynomials of nodes.
type tables struct {
	curves     map[dag.ID]*curve     // of those with at most one variable
	expansions map[dag.ID]*expansion // of the others
}

// tabulate gives every step its tables.
func (s *Sampler) tabulate(ctx context.Context, meter *limit.Meter) error {
	needed, densities := s.needs()
	boxes := algebra.BoxesBelow(s.Graph, []algebra.Request{{Node: s.Root}}, meter)
	s.ladder = newLadder(&s.Problem, slices.Concat(needed, densities), boxes)
	var narrow, broad []dag.ID
	for _, id := range needed {
		if len(s.Graph.At(id).Context) > 1 {
			broad = append(broad, id)
		} else {
			narrow = append(narrow, id)
		}
	}
	t := tables{map[dag.ID]*curve{}, map[dag.ID]*expansion{}}
	table, err := s.tabulateForest(t, narrow, broad, meter)
	if errors.Is(err, plan.ErrUnsupported) {
		table, err = s.tabulateAny(ctx, t, narrow, meter)
	}
	if err != nil {
		return err
	}
	if t.curves[s.Root].coefs[0].mid < 0 {
		return ErrNegative
	}
	for _, id := range broad {
		t.expansions[id] = newExpansion(table.Expand(id))
	}
	for _, st := range s.steps {
		if st != nil {
			t.equip(st)
		}
	}
	return nil
}

// needs returns the nodes that a walk in float64 evaluates, and the others that a precise one does.
func (s *Sampler) needs() (needed, densities []dag.ID) {
	needed = []dag.ID{s.Root}
	for _, st := range s.steps {
		switch {
		case st == nil:
		case st.Kind == dag.Sum:
			needed = append(needed, st.Args...)
		case st.Kind == dag.Integrate:
			needed, densities = append(needed, st.pure, st.mixed), append(densities, st.density)
		}
	}
	slices.Sort(needed)
	return slices.Compact(needed), densities
}

// tabulateForest makes the curves with the fast evaluator, and returns a table
// of the broad nodes, which are only weights. If there is a loop, or the total
// is lost in rounding, the error is plan.ErrUnsupported.
func (s *Sampler) tabulateForest(t tables, narrow, broad []dag.ID, meter *limit.Meter) (*algebra.Table, error) {
	if slices.ContainsFunc(broad, func(id dag.ID) bool { return s.Graph.At(id).Scoped }) {
		return nil, plan.ErrUnsupported
	}
	requests, fixed := make([]plan.Request, len(narrow)), make([]wide.Float, len(s.Params))
	for i, id := range narrow {
		requests[i] = plan.Request{Node: id, On: s.rangeOf(id).Interval}
	}
	for i, param := range s.Params {
		fixed[i] = param.Wide()
	}
	p, err := plan.New(s.Graph, requests, plan.Setup{Params: len(fixed), Fixed: fixed, Meter: meter})
	if err != nil {
		return nil, err
	}
	for i, id := range narrow {
		coefs := p.Coefficients(i)
		meter.Spend(50 * len(coefs))
		if id == s.Root && (coefs[0].IsZero() || coefs[0].RelativeError() > tolerance/10) {
			return nil, plan.ErrUnsupported
		}
		t.curves[id] = newCurve(s.rangeOf(id), coefs)
	}
	return algebra.Tabulate(s.Graph, broad, s.ladder.boxes, algebra.Setup{Params: s.Params, Precision: firstPrecision, Meter: meter})
}

// tabulateAny makes the curves from a table of every node, which it returns.
func (s *Sampler) tabulateAny(ctx context.Context, t tables, narrow []dag.ID, meter *limit.Meter) (*algebra.Table, error) {
	table, err := s.ladder.rung(ctx, 0)
	if err != nil {
		return nil, err
	}
	for _, id := range narrow {
		if r := s.rangeOf(id); r.Var == linear.NoVar {
			t.curves[id] = newCurve(r, []wide.Ball{table.At(id, nil, meter)})
		} else {
			t.curves[id] = newCurve(r, ballsOf(table.Along(id, r.Var, r.Interval, nil, meter)))
		}
	}
	return table, nil
}

// rangeOf returns the box of a node with at most one variable.
func (s *Sampler) rangeOf(id dag.ID) cell.Range {
	if ranges := s.ladder.boxes[id].Ranges; len(ranges) > 0 {
		return ranges[0]
	}
	return cell.Range{Var: linear.NoVar}
}

func (t tables) equip(st *step) {
	if st.Kind == dag.Integrate {
		st.curve, st.expansion = t.curves[st.pure], t.expansions[st.mixed]
		st.lo, st.hi = newBound(*st.Form), newBound(*st.Upper)
	}
	if st.Kind != dag.Sum {
		return
	}
	top := math.MinInt
	for _, arg := range st.Args {
		o := option{curve: t.curves[arg], expansion: t.expansions[arg]}
		st.options, top = append(st.options, o), max(top, o.exp())
	}
	for i := range st.options {
		st.options[i].scale = wide.New(1, st.options[i].exp()-top).Float64()
	}
}
