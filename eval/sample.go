package eval

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/smic/smic/eval/internal/sampler"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/primal"
)

// A Sampler draws independent points from a model's distribution by walking its
// circuit from the top, with no rejection and no Markov chain. It is safe to
// share between goroutines.
type Sampler struct{ walks *sampler.Sampler }

// Sampler returns a sampler of the distribution under the conjunction of given.
// It fails with [ErrZeroMass] if that has no mass.
func (m *Model) Sampler(ctx context.Context, given []*Formula, params *Params) (*Sampler, error) {
	var p sampler.Problem
	var err error
	if p.Params, err = m.exactParams(params); err != nil {
		return nil, err
	}
	if err = m.condition(ctx, given, &p); err != nil {
		return nil, err
	}
	for _, v := range m.theory.Source.Variables {
		p.Names = append(p.Names, v.Name)
	}
	walks, err := sampler.New(ctx, p)
	if errors.Is(err, sampler.ErrZeroMass) {
		return nil, zeroMass(len(given) > 0)
	} else if err != nil {
		return nil, err
	}
	return &Sampler{walks}, nil
}

// condition makes p's root the mass of the evidence, with every variable but the observed in its scope.
func (m *Model) condition(ctx context.Context, given []*Formula, p *sampler.Problem) (err error) {
	defer limit.Catch(&err)
	q := m.inquire(ctx, given)
	p.Graph, p.Observed = &q.builder.Graph, q.observed
	if primal.HasSignedSum(m.theory, p.Params, q.table.Meter) {
		// A walk would pass over a summand whose mass cancels, and never notice.
		p.Root, err = q.wholeTotal()
		if err != nil && !errors.Is(err, errSignedSum) {
			return fmt.Errorf("%w; sampling has to list all cases because %w", err, errSignedSum)
		}
		return err
	}
	p.Root = q.total().node
	return nil
}

func (q *inquiry) wholeTotal() (_ dag.ID, err error) {
	defer limit.Catch(&err)
	goal := dag.Goal{Formula: q.formula, Weight: logic.One, Keep: linear.NoVar, WholeSums: true}
	return q.trace(goal, errSignedSum)[0].Node, nil
}

// Variables returns the names of a sample's columns: every variable, as declared.
func (s *Sampler) Variables() []string { return slices.Clone(s.walks.Names) }

// Draw fills rows, each as long as Variables, with the samples from number first
// on of a seed's stream. A Boolean is 0 or 1. Draw uses every core, and a sample
// depends only on the seed and its number.
//
// A negative mass or density met on the way is an error. That none is met does
// not prove the weights non-negative.
func (s *Sampler) Draw(ctx context.Context, seed uint64, first int, rows [][]float64) error {
	for i, row := range rows {
		if len(row) != len(s.walks.Names) {
			return fmt.Errorf("row %d has room for %d values, but a sample has %d", i, len(row), len(s.walks.Names))
		}
	}
	return s.walks.Draw(ctx, seed, first, rows)
}
