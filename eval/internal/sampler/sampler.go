// Package sampler draws independent points from the distribution of a circuit
// by walking it from the top: a Sum picks a child in proportion to its value at
// the point so far, and an Integrate node draws its variable by inverting a
// distribution function. Nothing is rejected.
//
// A walk runs in float64 on tables of the nodes' polynomials. Where that cannot
// resolve a step, the row is walked again, with the same random numbers, at a
// rational point and with as many bits as it takes.
package sampler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// tolerance bounds the estimated error of a step's probabilities. It would take
// 10^12 samples to see one that large, and the true errors are far smaller.
const tolerance = 1e-6

var (
	// ErrZeroMass reports that there is nothing to draw from.
	ErrZeroMass = errors.New("the total mass is zero")
	// ErrNegative reports weights that are not a distribution.
	ErrNegative = errors.New("the weights are negative somewhere, so they cannot be sampled")

	errUnsure = errors.New("the arithmetic cannot resolve a step")
)

// A Problem is a distribution: a node without context, whose scope is every
// variable but perhaps the observed ones.
type Problem struct {
	Graph    *dag.Graph
	Root     dag.ID
	Params   []rat.Rat
	Names    []string // of the variables
	Observed map[linear.Var]rat.Rat
}

// A Sampler draws from one problem. It is safe for concurrent use.
type Sampler struct {
	Problem         // with its graph regrouped
	steps   []*step // by node, where it is scoped
	ladder  *ladder
}

// New tabulates a problem.
func New(ctx context.Context, p Problem) (s *Sampler, err error) {
	defer limit.Catch(&err)
	s = &Sampler{Problem: p}
	meter := limit.NewMeter(ctx)
	s.regroup(meter)
	if err := s.tabulate(ctx, meter); err != nil {
		return nil, err
	}
	return s, nil
}

// Draw fills rows with the points from number first on of a seed's stream, on
// every core. A point depends only on the seed and its number.
func (s *Sampler) Draw(ctx context.Context, seed uint64, first int, rows [][]float64) error {
	errs := make([]error, min(runtime.GOMAXPROCS(0), len(rows)))
	var workers sync.WaitGroup
	for i := range errs {
		from, to := i*len(rows)/len(errs), (i+1)*len(rows)/len(errs)
		workers.Go(func() { errs[i] = s.drawRows(ctx, seed, first+from, rows[from:to]) })
	}
	workers.Wait()
	return cmp.Or(errs...)
}

func (s *Sampler) drawRows(ctx context.Context, seed uint64, first int, rows [][]float64) (err error) {
	defer limit.Catch(&err)
	w := walker{Sampler: s, meter: limit.NewMeter(ctx)}
	fast, blank := &floats{scratch: scratch{meter: w.meter}}, make([]float64, len(s.Names))
	for v, value := range s.Observed {
		blank[v] = nearest(value)
	}
	for i, row := range rows {
		fast.point = row
		copy(row, blank)
		err := w.walk(fast, seed, first+i)
		for rung := 0; errors.Is(err, errUnsure); rung++ {
			err = w.walkPrecisely(ctx, rung, seed, first+i, row)
		}
		if err != nil {
			return err
		}
		if v := slices.IndexFunc(row, func(x float64) bool { return math.IsInf(x, 0) }); v >= 0 {
			return fmt.Errorf("a sample of %s is beyond the range of float64", s.Names[v])
		}
	}
	return nil
}
