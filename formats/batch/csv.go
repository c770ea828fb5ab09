package batch

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/batch/internal/table"
	"github.com/smic/smic/internal/opaque"
)

// csvFormat repeats each row's cells, then writes its results and its error.
type csvFormat struct {
	input   []string
	results []result
}

// A result is one column of answers.
type result struct {
	name  string
	value func(*job) eval.Value // of a job that has an answer
	exact bool
}

func newCSVFormat(e *evaluator, input []string, rowsAsk bool) (*csvFormat, error) {
	f := &csvFormat{input: input, results: results(e, rowsAsk)}
	reserved := map[string]bool{"probability": true, "error": true}
	for _, r := range f.results {
		reserved[r.name] = true
	}
	for _, name := range input {
		if reserved[name] {
			return nil, fmt.Errorf("the column %q has the name of an output column; rename it", name)
		}
	}
	return f, nil
}

func results(e *evaluator, rowsAsk bool) []result {
	all := []result{
		{name: "wmi", value: func(j *job) eval.Value { return j.answer.WMI }},
		{name: "log_wmi", value: func(j *job) eval.Value { return j.answer.LogWMI }},
	}
	if rowsAsk {
		all = append(all, result{name: "probability", value: ownProbability})
	}
	for i, l := range e.labels {
		fromEnd := len(e.labels) - i
		all = append(all, result{name: "P(" + cmp.Or(l.name, l.text) + ")", value: func(j *job) eval.Value {
			return j.answer.Queries[len(j.answer.Queries)-fromEnd].Probability
		}})
	}
	for i, p := range e.base.Expect {
		all = append(all, result{name: "E(" + opaque.Open(p).Text + ")", value: func(j *job) eval.Value {
			return j.answer.Expectations[i].Value
		}})
	}
	var fractions []result
	if e.base.Exact {
		fractions = exactResults(all)
	}
	return slices.Concat(all, gradientResults(e), fractions)
}

func ownProbability(j *job) eval.Value {
	if !j.asks {
		return eval.Value{}
	}
	return j.answer.Queries[0].Probability
}

func gradientResults(e *evaluator) (all []result) {
	if !e.base.Gradient {
		return nil
	}
	for i, name := range e.model.Parameters() {
		all = append(all, result{name: "d(" + name + ")", value: func(j *job) eval.Value { return j.answer.Gradient[i] }})
	}
	return all
}

func exactResults(rounded []result) (all []result) {
	for _, r := range rounded {
		if r.name != "log_wmi" {
			all = append(all, result{"exact(" + r.name + ")", r.value, true})
		}
	}
	return all
}

func (f *csvFormat) header() (line []byte) {
	for _, name := range f.input {
		line = append(table.AppendText(line, name), ',')
	}
	for _, r := range f.results {
		line = append(table.AppendText(line, r.name), ',')
	}
	return append(line, "error\n"...)
}

func (f *csvFormat) appendRow(dst []byte, j *job) []byte {
	for i, name := range f.input {
		dst = append(table.AppendText(dst, cellText(j.row.Cells, i, name)), ',')
	}
	for _, r := range f.results {
		if j.answer != nil {
			dst = r.append(dst, r.value(j))
		}
		dst = append(dst, ',')
	}
	if j.err != nil {
		dst = table.AppendText(dst, j.err.Error())
	}
	return dst
}

func (r result) append(dst []byte, v eval.Value) []byte {
	switch {
	case !v.Defined():
		return dst
	case r.exact:
		return append(dst, v.Exact().RatString()...)
	default:
		return append(dst, v.Text(-1)...)
	}
}

// cellText returns the text in a column, which is at i unless the row is JSON.
func cellText(cells []table.Cell, i int, column string) string {
	if i >= len(cells) || cells[i].Column != column {
		if i = slices.IndexFunc(cells, func(c table.Cell) bool { return c.Column == column }); i < 0 {
			return ""
		}
	}
	return cells[i].Text
}
