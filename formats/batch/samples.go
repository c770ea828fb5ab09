package batch

import (
	"context"
	"errors"
	"io"
	"strconv"

	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/batch/internal/table"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/syntax"
)

// Samples say which samples [WriteSamples] draws.
type Samples struct {
	Count    int
	Seed     uint64
	Given    []*eval.Formula
	Params   *eval.Params
	Progress func(rows int) // may be nil
}

// WriteSamples writes samples of m as CSV, under a header that names the
// variables, in constant memory. [Run] reads such a table as observations.
func WriteSamples(ctx context.Context, w io.Writer, m *eval.Model, s Samples) error {
	if s.Count < 0 {
		return errors.New("the number of samples is negative")
	}
	sampler, err := m.Sampler(ctx, s.Given, s.Params)
	if err != nil {
		return err
	}
	variables := opaque.Open(m.Circuit()).Theory.Source.Variables
	rows := sampleRows(s.Count, len(variables))
	text := appendNames(nil, variables)
	for done := 0; ; text = text[:0] {
		rows = rows[:min(len(rows), s.Count-done)]
		if err := sampler.Draw(ctx, s.Seed, done, rows); err != nil {
			return err
		}
		for _, row := range rows {
			text = appendSample(text, variables, row)
		}
		done += len(rows)
		if _, err := w.Write(text); err != nil || done == s.Count {
			return err
		}
		if s.Progress != nil {
			s.Progress(done)
		}
	}
}

func sampleRows(count, width int) [][]float64 {
	rows := make([][]float64, min(count, max(chunkValues/(width+1), fewestRows), 8*chunkRows))
	for i := range rows {
		rows[i] = make([]float64, width)
	}
	return rows
}

func appendNames(dst []byte, variables []syntax.Declaration) []byte {
	for i, v := range variables {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = table.AppendText(dst, v.Name)
	}
	return append(dst, '\n')
}

func appendSample(dst []byte, variables []syntax.Declaration, row []float64) []byte {
	for i, x := range row {
		if i > 0 {
			dst = append(dst, ',')
		}
		if variables[i].Sort == syntax.Bool {
			dst = strconv.AppendBool(dst, x != 0)
		} else {
			dst = strconv.AppendFloat(dst, x, 'g', -1, 64)
		}
	}
	return append(dst, '\n')
}
