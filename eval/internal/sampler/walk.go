package sampler

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// An arithmetic holds the point so far, and takes the steps of a walk given
// uniform numbers in (0, 1). It answers errUnsure where it cannot.
type arithmetic interface {
	choose(s *step, u float64) (child int, err error)
	draw(s *step, u float64) error
	set(v linear.Var, value rat.Rat)
}

// A walker is one goroutine's state.
type walker struct {
	*Sampler
	meter   *limit.Meter
	random  rand.PCG
	pending []dag.ID
}

func (w *walker) walk(a arithmetic, seed uint64, row int) error {
	w.random.Seed(scramble(seed), scramble(scramble(seed)+uint64(row)))
	for w.pending = append(w.pending[:0], w.Root); len(w.pending) > 0; {
		s := w.steps[w.pending[len(w.pending)-1]]
		if w.pending = w.pending[:len(w.pending)-1]; s == nil {
			continue
		}
		next, err := w.take(a, s)
		if err != nil {
			return err
		}
		w.meter.Spend(50 + len(next))
		w.pending = append(w.pending, next...)
	}
	return nil
}

// take takes a step, and returns the nodes that the walk goes on to.
func (w *walker) take(a arithmetic, s *step) (next []dag.ID, err error) {
	switch s.Kind {
	case dag.Sum:
		i, err := a.choose(s, w.uniform())
		return s.Args[i : i+1], err
	case dag.Integrate:
		if err = a.draw(s, w.uniform()); errors.Is(err, ErrNegative) {
			err = fmt.Errorf("drawing %s: %w", w.Names[s.Var], err)
		}
	case dag.Observe:
		a.set(s.Var, s.Form.Const)
	case dag.Indicator:
		if s.Truth {
			a.set(s.Var, rat.One)
		} else {
			a.set(s.Var, rat.Rat{})
		}
	default:
	}
	return s.Args, err
}

func (w *walker) uniform() float64 { return (float64(w.random.Uint64()>>12) + 0.5) * 0x1p-52 }

// scramble is the finaliser of SplitMix64. It keeps neighbouring rows from having related streams.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// pick returns the index of one of masses, in proportion to them, and u made
// uniform again. The masses may all be negative, since another factor can be too.
// Those of the wrong sign are an error, unless they are under slack times the rest.
func pick(masses []ball, u, slack float64) (i int, rest float64, err error) {
	var total, rad, above, below float64
	for _, m := range masses {
		total, rad = total+m.mid, rad+m.rad
		above, below = max(above, m.mid-m.rad), max(below, -m.mid-m.rad)
	}
	switch {
	case min(above, below) > slack*max(above, below):
		return 0, 0, ErrNegative
	case !(rad < tolerance*math.Abs(total)):
		return 0, 0, errUnsure
	}
	for j, m := range masses {
		if share := m.mid / total; share > 0 && math.Abs(m.mid) > m.rad {
			if i = j; u < share {
				return i, u / share, nil
			}
			u -= share
		}
	}
	return i, 1, nil // rounding left a little over
}
