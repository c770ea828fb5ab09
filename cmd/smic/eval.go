package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/cmd/smic/internal/load"
	"github.com/smic/smic/cmd/smic/internal/report"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/answer"
	"github.com/smic/smic/formats/batch"
)

func evalCommand() command {
	return command{
		name:     "eval",
		operands: "MODEL",
		summary:  "Print the integral and the probabilities of queries",
		details:  "Formulas are written in the .smi language.",
		examples: []string{
			"smic eval testdata/house.smi",
			`smic eval testdata/urban.smi --param premium=2 --given "sqft = 120" --query urban --grad`,
			"smic eval testdata/urban.smi --batch testdata/listings.csv",
		},
		define: new(evalFlags).define,
	}
}

type evalFlags struct {
	modelFlags
	need  load.Need
	batch *string
	json  bool
}

func (f *evalFlags) define(flags *pflag.FlagSet) action {
	q := &f.need.Question
	flags.Func("query", "ask the probability of a `FORMULA` in place of the theory's queries; repeats", appendTo(&q.Queries))
	flags.Func("expect", "ask the expectation of a `POLYNOMIAL`; repeats", appendTo(&q.Expect))
	defineEvidence(flags, &f.need)
	flags.BoolVar(&q.Gradient, "grad", false, "differentiate the log integral and each probability by every parameter")
	flags.BoolVar(&q.Exact, "exact", false, "compute in rationals, and print fractions")
	flags.Func("batch", "answer each row of a CSV or JSON Lines `FILE`, or of standard input for -", func(path string) error {
		f.batch = &path
		return nil
	})
	flags.BoolVar(&f.json, "json", false, "print JSON, with full precision")
	return f.defineSearch(flags, f.run)
}

func (f *evalFlags) run(ctx context.Context, con *console.Console, paths []string) error {
	if f.batch != nil {
		return f.runBatch(ctx, con, paths)
	}
	r, err := f.loader.For(ctx, paths, f.need)
	if err != nil {
		return err
	}
	a, err := r.Model.Ask(ctx, r.Question, r.Params)
	if err != nil && !errors.Is(err, eval.ErrZeroMass) {
		return err
	}
	if f.json {
		return cmp.Or(report.IndentedJSON(con.Out, answer.NewEncoder(r.Model, r.Question).Append(nil, a, nil)), err)
	}
	return cmp.Or(report.Answer(con.Out, a, f.need.Question.Given, r.Model.Parameters()), err)
}

func (f *evalFlags) runBatch(ctx context.Context, con *console.Console, paths []string) error {
	name, rows, err := f.openBatch(con, paths)
	if err != nil {
		return err
	}
	defer rows.Close()
	r, err := f.loader.For(ctx, paths, f.need)
	if err != nil {
		return err
	}
	return batch.Run(ctx, con.Out, rows, r.Model, batch.Options{
		Name:     name,
		Question: r.Question,
		Params:   f.need.Params,
		JSON:     f.json,
		Warn:     con.Warn,
		Progress: func(rows int) { con.Progress("%d rows answered", rows) },
	})
}

func (f *evalFlags) openBatch(con *console.Console, paths []string) (name string, rows io.ReadCloser, err error) {
	if *f.batch != "-" {
		rows, err = openFile(*f.batch)
		return *f.batch, rows, err
	}
	if slices.Contains(paths, "-") {
		return "", nil, usageError("the model and the batch cannot both be standard input")
	}
	return "<stdin>", io.NopCloser(con.In), nil
}

// openFile words its errors as those of a theory's files.
func openFile(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s: %w", path, syscall.EISDIR)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	return file, nil
}
