// Package quadrature evaluates circuits by nested Gauss-Legendre rules in
// float64. The rules are exact for the degrees at hand, so the only error is
// rounding, which ball arithmetic bounds. It suits dense, shallow circuits.
package quadrature

import (
	"context"
	"math"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

// Values returns the values of nodes without context, given parameters that are
// each within rat.Roundings roundings of the true ones. It uses every core, and
// gives the same bits on any number of them. ok is false if the work left
// float64's range, or if its [Cost] is infinite.
func Values(ctx context.Context, g *dag.Graph, roots []dag.ID, params []wide.Float) (values []wide.Ball, ok bool, err error) {
	defer limit.Catch(&err)
	if len(roots) == 0 {
		return nil, true, nil
	}
	ids := g.Below(roots...)
	if math.IsInf(costOf(g, ids), 1) {
		return nil, false, nil
	}
	c := newCompiler(g, ids[len(ids)-1]+1, limit.NewMeter(ctx))
	for _, wave := range waves(g, ids) {
		if ok, err := c.settle(ctx, wave, params); !ok {
			return nil, false, err
		}
	}
	for _, root := range roots {
		values = append(values, c.constants[root])
	}
	return values, true, nil
}

// waves groups the nodes without context so that no integral needs one of its
// own wave or a later one, and the rest need only what comes before them.
func waves(g *dag.Graph, ids []dag.ID) (waves [][]dag.ID) {
	ready := make([]int, ids[len(ids)-1]+1) // the first wave whose integrals may use a node
	for _, id := range ids {
		n, wave := g.At(id), 0
		for _, arg := range n.Args {
			wave = max(wave, ready[arg])
		}
		if ready[id] = wave; len(n.Context) > 0 {
			continue
		}
		for len(waves) <= wave {
			waves = append(waves, nil)
		}
		waves[wave] = append(waves[wave], id)
		if isNested(n) {
			ready[id]++
		}
	}
	return waves
}

func isNested(n *dag.Node) bool { return n.Kind == dag.Integrate || n.Kind == dag.Observe }

// settle computes the constants of one wave.
func (c *compiler) settle(ctx context.Context, wave []dag.ID, params []wide.Float) (ok bool, err error) {
	var nested []dag.ID
	for _, id := range wave {
		if n := c.graph.At(id); isNested(n) {
			nested = append(nested, id)
			c.integral(id)
		} else {
			c.constants[id] = c.fold(n, params)
		}
	}
	var next atomic.Int64
	var outOfRange atomic.Bool
	var workers errgroup.Group
	for range min(runtime.GOMAXPROCS(0), len(nested)) {
		workers.Go(func() (err error) {
			defer limit.Catch(&err)
			m := machine{meter: limit.NewMeter(ctx)}
			for i := next.Add(1) - 1; i < int64(len(nested)) && !outOfRange.Load(); i = next.Add(1) - 1 {
				value, ok := m.value(c.integrals[nested[i]])
				if c.constants[nested[i]] = value; !ok {
					outOfRange.Store(true)
				}
			}
			return nil
		})
	}
	err = workers.Wait()
	return err == nil && !outOfRange.Load(), err
}
