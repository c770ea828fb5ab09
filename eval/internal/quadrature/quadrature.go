// Package quadrature evaluates circuits by nested Gauss-Legendre rules in
// float64. The rules are exact for the degrees at hand, so the only error is
// rounding, which ball arithmetic bounds. It suits dense, shallow circuits.
package quadrature

import (
	"context"
	"errors"
	"math"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

var errOutOfRange = errors.New("a value left the range of float64")

// Values returns the values of nodes without context, given parameters that are
// each within rat.Roundings roundings of the true ones. It uses every core, and
// gives the same bits on any number of them. ok is false if the work left
// float64's range, or if its [Cost] is infinite.
func Values(ctx context.Context, g *dag.Graph, roots []dag.ID, params []wide.Float) (values []wide.Ball, ok bool, err error) {
	if len(roots) == 0 {
		return nil, true, nil
	}
	ids := g.Below(roots...)
	s := newSurvey(g, ids)
	if math.IsInf(s.cost, 1) {
		return nil, false, nil
	}
	e := newEvaluation(ctx, g, params, s.settled)
	for _, wave := range e.waves(ids) {
		if err := e.settle(wave); errors.Is(err, errOutOfRange) {
			return nil, false, nil
		} else if err != nil {
			return nil, false, err
		}
	}
	for _, root := range roots {
		values = append(values, e.constants[root])
	}
	return values, true, nil
}

// An evaluation is what its workers share. The slices are by node.
type evaluation struct {
	graph     *dag.Graph
	params    []wide.Float
	settled   []bool
	constants []wide.Ball
	fits      []*fit
	integrals []atomic.Pointer[integral] // two workers may both make one, and make it the same
	workers   []*worker
}

// A worker is one goroutine's part of an evaluation.
type worker struct {
	*evaluation
	machine
	seen []bool // by node; scratch for level
}

func newEvaluation(ctx context.Context, g *dag.Graph, params []wide.Float, settled []bool) *evaluation {
	n := len(settled)
	e := &evaluation{g, params, settled, make([]wide.Ball, n), make([]*fit, n), make([]atomic.Pointer[integral], n), nil}
	for range runtime.GOMAXPROCS(0) {
		e.workers = append(e.workers, &worker{evaluation: e, machine: machine{meter: limit.NewMeter(ctx)}})
	}
	return e
}

// waves groups the settled nodes so that each needs only those of earlier waves.
func (e *evaluation) waves(ids []dag.ID) (waves [][]dag.ID) {
	ready := make([]int, len(e.settled)) // the first wave that may use a node
	for _, id := range ids {
		for _, arg := range e.graph.At(id).Args {
			ready[id] = max(ready[id], ready[arg])
		}
		if e.settled[id] {
			if ready[id] == len(waves) {
				waves = append(waves, nil)
			}
			waves[ready[id]] = append(waves[ready[id]], id)
			ready[id]++
		}
	}
	return waves
}

// settle shares one wave among the workers.
func (e *evaluation) settle(wave []dag.ID) error {
	var next atomic.Int64
	var group errgroup.Group
	for _, w := range e.workers[:min(len(e.workers), len(wave))] {
		group.Go(func() (err error) {
			defer next.Store(int64(len(wave))) // after an error, the others stop too
			defer limit.Catch(&err)
			for i := next.Add(1) - 1; i < int64(len(wave)); i = next.Add(1) - 1 {
				w.compute(wave[i])
			}
			return nil
		})
	}
	return group.Wait()
}

func (w *worker) compute(id dag.ID) {
	n := w.graph.At(id)
	w.meter.Spend(50 * (1 + len(n.Args)))
	switch {
	case len(n.Context) > 0:
		w.fits[id] = w.fit(n, w.body(n.Body()))
	case isNested(n):
		w.constants[id] = w.value(w.integral(id))
	case n.Kind == dag.Constant:
		w.constants[id] = n.Form.Const.Ball()
	case n.Kind == dag.Parameter:
		w.constants[id] = wide.Rounded(w.params[n.Index], rat.Roundings)
	case n.Kind == dag.Indicator:
		w.constants[id] = rat.One.Ball()
	case n.Kind == dag.Product:
		w.constants[id] = w.combine(n.Args, wide.Ball.Mul)
	default:
		w.constants[id] = w.combine(n.Args, wide.Ball.Add)
	}
}

func isNested(n *dag.Node) bool { return n.Kind == dag.Integrate || n.Kind == dag.Observe }

// combine works pairwise, so that the error of a sum grows with the logarithm of its length.
func (e *evaluation) combine(args []dag.ID, pair func(a, b wide.Ball) wide.Ball) wide.Ball {
	if len(args) == 1 {
		return e.constants[args[0]]
	}
	return pair(e.combine(args[:len(args)/2], pair), e.combine(args[len(args)/2:], pair))
}
