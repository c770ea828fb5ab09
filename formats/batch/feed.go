package batch

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/smic/smic/formats/batch/internal/table"
)

// readSize is the most input that one chunk starts from.
const readSize = 256 << 10

// A feeder reads the table, and sets chunks of its rows going.
type feeder struct {
	ctx       context.Context
	evaluator *evaluator
	opts      Options
	queue     chan<- *chunk
	columns   *columns
	format    format
	pending   []job
	rows      int // so far
}

// A format writes the answer to a row.
type format interface {
	appendRow(dst []byte, j *job) []byte
}

func newFeeder(ctx context.Context, e *evaluator, opts Options, queue chan<- *chunk) *feeder {
	f := &feeder{ctx: ctx, evaluator: e, opts: opts, queue: queue}
	f.columns = newColumns(e.theory.Source, f.warn)
	return f
}

func (f *feeder) warn(message string) {
	if f.opts.Warn != nil && f.ctx.Err() == nil {
		f.opts.Warn(f.opts.Name + ": " + message)
	}
}

func (f *feeder) feed(r io.Reader) {
	end := f.read(bufio.NewReaderSize(eagerReader{r, f.flush}, readSize))
	f.flush()
	f.sendText(nil, end)
}

// An eagerReader calls flush before each read, since a read may block.
type eagerReader struct {
	source io.Reader
	flush  func()
}

func (r eagerReader) Read(p []byte) (int, error) {
	r.flush()
	return r.source.Read(p)
}

// read returns io.EOF after the last row.
func (f *feeder) read(r io.Reader) error {
	rows, err := table.NewReader(f.opts.Name, r, f.columns.knows)
	if err != nil {
		return err
	}
	if err := f.begin(rows); err != nil {
		return err
	}
	for f.ctx.Err() == nil {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			f.end(rows)
		}
		if err != nil {
			return err
		}
		f.add(row)
	}
	return context.Cause(f.ctx)
}

// begin checks the header, and writes the output's.
func (f *feeder) begin(rows *table.Reader) error {
	if rows.Titles > 0 {
		f.warn("skipped " + counted(rows.Titles, "line") + " above the header")
	}
	if err := f.columns.begin(rows); err != nil {
		return fmt.Errorf("%s: %w", f.opts.Name, err)
	}
	if f.opts.JSON {
		f.format = newJSONFormat(f.evaluator)
		return nil
	}
	header, early, err := inputHeader(rows)
	if err != nil {
		return err
	}
	format, err := newCSVFormat(f.evaluator, header, rows.JSON || f.columns.asks)
	if err != nil {
		return fmt.Errorf("%s: %w", f.opts.Name, err)
	}
	f.format = format
	f.sendText(format.header(), nil)
	for _, row := range early {
		f.add(row)
	}
	f.columns.headerWritten = true
	return nil
}

// end warns of rows that may have been meant to be there.
func (f *feeder) end(rows *table.Reader) {
	if rows.Empty > 0 && f.columns.observes {
		f.warn("skipped " + counted(rows.Empty, "empty row") + "; to observe nothing, give a row some text in another column")
	} else if f.rows == 0 {
		f.warn("the table has no rows")
	}
}

// inputHeader returns the columns that CSV output repeats. Those of JSON Lines
// are the keys of the first object, which it returns with the bad rows before it.
func inputHeader(rows *table.Reader) (header []string, read []table.Row, err error) {
	for rows.JSON && len(read) < chunkRows {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, nil, err
		}
		if read = append(read, row); row.Fault == nil {
			return row.Columns(), read, nil
		}
	}
	return rows.Header, read, nil
}

func (f *feeder) add(row table.Row) {
	f.rows++
	if f.pending == nil {
		// Chunks start small, so that a short table of slow rows is spread over the cores too.
		f.pending = make([]job, 0, min(fewestRows*(1+f.rows/(4*fewestRows)), f.evaluator.chunkRows()))
	}
	if f.pending = append(f.pending, f.columns.job(row)); len(f.pending) == cap(f.pending) {
		f.flush()
	}
}

func (f *feeder) flush() {
	if len(f.pending) == 0 {
		return
	}
	c := &chunk{jobs: f.pending, done: make(chan struct{})}
	f.pending = nil
	if f.send(c) {
		go f.answer(c)
	}
}

func (f *feeder) answer(c *chunk) {
	defer close(c.done)
	f.evaluator.answer(f.ctx, c.jobs)
	for i := range c.jobs {
		if c.output = append(f.format.appendRow(c.output, &c.jobs[i]), '\n'); i == 0 {
			c.output = slices.Grow(c.output, len(c.jobs)*min(len(c.output)*9/8, 1<<10))
		}
	}
}

func (f *feeder) sendText(output []byte, end error) {
	c := &chunk{output: output, end: end, done: make(chan struct{})}
	close(c.done)
	f.send(c)
}

func (f *feeder) send(c *chunk) bool {
	select {
	case f.queue <- c:
		return true
	case <-f.ctx.Done():
		return false
	}
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
