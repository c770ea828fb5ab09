package sampler

import (
	"context"

	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
)

const (
	firstPrecision = 128
	// totalError is what the first rung may get wrong of the total. The margin
	// to float64 is for the points where a polynomial is far below its largest value.
	totalError = 1e-24
	// maxRungs ends the climb at a point where the density is exactly zero,
	// which a walk reaches only in a senseless circuit.
	maxRungs = 10
)

// A ladder is tables of some nodes, each twice as precise as the one before,
// and made when a walk first needs it.
type ladder struct {
	*Problem
	nodes []dag.ID
	boxes algebra.Boxes

	lock      chan struct{} // a mutex that a cancelled caller need not wait for
	rungs     []*algebra.Table
	precision uint // of the next table
	nonzero   bool // the total is known not to be 0
}

func newLadder(p *Problem, nodes []dag.ID, boxes algebra.Boxes) *ladder {
	return &ladder{Problem: p, nodes: nodes, boxes: boxes, lock: make(chan struct{}, 1), precision: firstPrecision}
}

func (l *ladder) rung(ctx context.Context, i int) (*algebra.Table, error) {
	if i >= maxRungs {
		return nil, limit.Exceeded("doublings of the precision for one sample", maxRungs)
	}
	select {
	case l.lock <- struct{}{}:
		defer func() { <-l.lock }()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	for len(l.rungs) <= i {
		if err := l.climb(limit.NewMeter(ctx)); err != nil {
			return nil, err
		}
	}
	return l.rungs[i], nil
}

// climb makes the next table, and keeps it if it has the total right.
func (l *ladder) climb(meter *limit.Meter) error {
	setup := algebra.Setup{Params: l.Params, Precision: l.precision, Meter: meter}
	table, err := algebra.Tabulate(l.Graph, l.nodes, l.boxes, setup)
	if err != nil {
		return err
	}
	total := table.At(l.Root, nil, meter)
	if total.HoldsZero() && !l.nonzero {
		zero, err := algebra.Vanishes(l.Graph, []dag.ID{l.Root}, setup)
		if err != nil {
			return err
		} else if zero[0] {
			return ErrZeroMass
		}
	}
	if table.Expand(l.Root).Rad.Cmp(total.Mid.Abs().Times(totalError)) <= 0 {
		l.rungs = append(l.rungs, table)
	}
	l.precision, l.nonzero = 2*l.precision, true
	return nil
}
