package eval

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

// chunkRows is the rows that a worker takes at a time: a multiple of the vector lanes.
const chunkRows = 64

// EvalBatch is Eval for many sets of parameters, on every core, and several
// sets at a time in the lanes of vector instructions. into must be as long as
// params. The result is nil if every row was answered, and else holds each row's error.
func (p *Prepared) EvalBatch(ctx context.Context, params []*Params, into []Answer) []error {
	errs := make([]error, len(params))
	var next atomic.Int64
	var workers sync.WaitGroup
	work := func() {
		c := chunk{Prepared: p}
		for from := int(next.Add(chunkRows) - chunkRows); from < len(params); from = int(next.Add(chunkRows) - chunkRows) {
			to := min(from+chunkRows, len(params))
			c.eval(ctx, params[from:to], into[from:to], errs[from:to])
		}
	}
	for range min(runtime.GOMAXPROCS(0), (len(params)+chunkRows-1)/chunkRows) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	for _, err := range errs {
		if err != nil {
			return errs
		}
	}
	return nil
}

// A chunk is one worker's scratch space.
type chunk struct {
	*Prepared
	inputs  [][]wide.Float
	outputs [][]wide.Ball
	block   []wide.Ball
}

func (c *chunk) eval(ctx context.Context, params []*Params, into []Answer, errs []error) {
	used, err := c.runLanes(ctx, params)
	s := c.takeSheet()
	defer c.sheets.Put(s)
	for i := range params {
		if err != nil || len(c.outputs) == 0 {
			errs[i] = c.Eval(ctx, params[i], &into[i]) // which finds any error again, for the rows that have it
			continue
		}
		copy(s.roots, c.outputs[i])
		s.used = used
		errs[i] = c.finishRow(ctx, params[i], s, &into[i])
	}
}

// runLanes fills outputs with the roots of each row, or leaves it empty if the question has no use for lanes.
func (c *chunk) runLanes(ctx context.Context, params []*Params) (_ Arithmetic, err error) {
	defer limit.Catch(&err)
	c.inputs, c.outputs = c.inputs[:0], c.outputs[:0]
	if c.exact || c.gradient || len(params) == 1 || len(c.model.defaults.rounded) == 0 {
		return Float64, nil
	}
	free := c.freePlan(ctx)
	if free.Plan == nil {
		return Float64, nil
	}
	if c.block == nil {
		c.block = make([]wide.Ball, chunkRows*len(c.roots))
	}
	for i, row := range params {
		c.inputs = append(c.inputs, limit.Must(c.model.own(row)).rounded)
		c.outputs = append(c.outputs, c.block[i*len(c.roots):][:len(c.roots)])
	}
	return free.used, free.RunBatch(ctx, c.inputs, c.outputs)
}

func (c *chunk) finishRow(ctx context.Context, params *Params, s *sheet, into *Answer) (err error) {
	defer limit.Catch(&err)
	c.finish(ctx, limit.Must(c.model.own(params)), s)
	return c.report(s, into)
}
