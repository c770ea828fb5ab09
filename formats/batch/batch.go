// Package batch answers a table of questions, one evaluation a row, and writes
// samples as a table.
//
// A table is CSV or JSON Lines, told apart by content. A column named after a
// parameter sets it, one named after a variable observes it, "query" and
// "given" hold formulas, and other columns pass through.
package batch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/smic/smic/eval"
)

// Options say what is asked of every row, and how the answers are written.
type Options struct {
	Name     string            // of the table, for messages
	Question eval.Question     // each row adds its own evidence and query
	Params   map[string]string // values for the parameters that a row leaves empty
	JSON     bool              // write JSON Lines instead of CSV

	Warn     func(message string) // may be nil
	Progress func(rows int)       // may be nil
}

// ErrRows matches the error of a [Run] that answered the whole table but for some bad rows.
var ErrRows = errors.New("rows have an error")

// Run writes an answer to w for each row of r, in order. It uses every core and
// constant memory, and writes all answers so far before it waits for input.
// A bad row gets its error in the output, and the others are still answered.
//
// If ctx ends or w fails, Run returns without waiting for a blocked read of r.
func Run(ctx context.Context, w io.Writer, r io.Reader, m *eval.Model, opts Options) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	e, err := newEvaluator(m, opts)
	if err != nil {
		return err
	}
	queue := make(chan *chunk, 2*runtime.GOMAXPROCS(0))
	go newFeeder(ctx, e, opts, queue).feed(r)
	return drain(ctx, w, queue, opts)
}

// A chunk is consecutive rows. Its other fields may be read once done is closed.
type chunk struct {
	jobs   []job
	done   chan struct{}
	output []byte
	end    error // why the table ends here: io.EOF, or what went wrong
}

// drain writes the chunks in order.
func drain(ctx context.Context, w io.Writer, queue <-chan *chunk, opts Options) error {
	var count tally
	for {
		c, err := nextDone(ctx, queue)
		if err == nil && len(c.output) > 0 {
			_, err = w.Write(c.output)
		}
		if err != nil {
			return err
		}
		count.add(c.jobs)
		if opts.Progress != nil {
			opts.Progress(count.rows)
		}
		if errors.Is(c.end, io.EOF) {
			return count.verdict(opts.Name)
		}
		if c.end != nil {
			return c.end
		}
	}
}

func nextDone(ctx context.Context, queue <-chan *chunk) (*chunk, error) {
	select {
	case c := <-queue:
		select {
		case <-c.done:
			return c, context.Cause(ctx)
		case <-ctx.Done():
		}
	case <-ctx.Done():
	}
	return nil, context.Cause(ctx)
}

type tally struct {
	rows, bad  int
	firstLine  int
	firstFault string
}

func (t *tally) add(jobs []job) {
	t.rows += len(jobs)
	for i := range jobs {
		if j := &jobs[i]; j.err != nil {
			if t.bad++; t.bad == 1 {
				t.firstLine, t.firstFault = j.row.Line, j.err.Error()
			}
		}
	}
}

func (t *tally) verdict(name string) error {
	if t.bad == 0 {
		return nil
	}
	return fmt.Errorf("%s:%d: %s (%d of %d %w)", name, t.firstLine, t.firstFault, t.bad, t.rows, ErrRows)
}
