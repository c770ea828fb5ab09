package bernstein

import (
	"context"
	"sync/atomic"

	"github.com/smic/smic/eval/internal/kernel"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

// A Program computes its outputs from the values of parameters, each of which
// may be rat.Roundings roundings from the truth. It is safe for concurrent use,
// and takes its scratch space from a pool, so a repeated run allocates nothing.
type Program struct {
	ops     []op
	known   []*Poly
	outputs []Reg
	layout  layout

	derivatives atomic.Pointer[derivatives] // made by the first Gradient
}

// Value returns an output that depends on no parameter, and nil for any other.
func (p *Program) Value(output int) *Poly {
	if r := p.outputs[output]; r < 0 {
		return p.known[^r]
	}
	return nil
}

// Run computes the outputs, which must be numbers.
func (p *Program) Run(ctx context.Context, params []wide.Float, out []wide.Ball) (err error) {
	defer limit.Catch(&err)
	m := acquire(p.layout, 1)
	defer m.release()
	m.rows[0] = params
	m.run(ctx, p)
	m.read(p.outputs, 0, out)
	return nil
}

const (
	// fewRows is the number of rows that are quicker one by one than in a batch that is mostly idle.
	fewRows = 3
	// batchCoefficients bounds the programs that run in lanes, to 256 MB of memory.
	batchCoefficients = 1 << 20
	// trusted is the relative error up to which a row's result from a batch stands.
	trusted = 1e-10
)

// RunBatch is Run for each row, in vector lanes. Rows that run together share
// their exponents and error bounds, so one that comes out vague runs again alone.
func (p *Program) RunBatch(ctx context.Context, params [][]wide.Float, out [][]wide.Ball) error {
	for len(params) > 0 {
		n := min(len(params), kernel.Lanes)
		together := n > fewRows && p.layout.coefficients <= batchCoefficients
		if together {
			if err := p.runLanes(ctx, params[:n], out); err != nil {
				return err
			}
		}
		for i, row := range params[:n] {
			if together && p.isSharp(out[i]) {
				continue
			}
			if err := p.Run(ctx, row, out[i]); err != nil {
				return err
			}
		}
		params, out = params[n:], out[n:]
	}
	return nil
}

func (p *Program) runLanes(ctx context.Context, params [][]wide.Float, out [][]wide.Ball) (err error) {
	defer limit.Catch(&err)
	m := acquire(p.layout, kernel.Lanes)
	defer m.release()
	for lane := range m.rows {
		m.rows[lane] = params[lane%len(params)]
	}
	m.run(ctx, p)
	for lane := range params {
		m.read(p.outputs, lane, out[lane])
	}
	return nil
}

// isSharp reports whether all the outputs that vary can be trusted.
func (p *Program) isSharp(out []wide.Ball) bool {
	for i, r := range p.outputs {
		if r >= 0 && out[i].RelativeError() > trusted {
			return false
		}
	}
	return true
}
