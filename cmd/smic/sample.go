package main

import (
	"context"
	"math/rand/v2"

	"github.com/spf13/pflag"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/cmd/smic/internal/load"
	"github.com/smic/smic/formats/batch"
)

func sampleCommand() command {
	return command{
		name:     "sample",
		operands: "MODEL -n N",
		summary:  "Draw exact, independent samples",
		details:  "They are printed as CSV, with a column for each variable.",
		examples: []string{`smic sample testdata/urban.smi -n 1000 --seed 1 --given "price < 2000"`},
		define:   new(sampleFlags).define,
	}
}

type sampleFlags struct {
	modelFlags
	need    load.Need
	samples batch.Samples
}

func (f *sampleFlags) define(flags *pflag.FlagSet) action {
	f.samples = batch.Samples{Count: 10, Seed: rand.Uint64()}
	flags.FuncP("count", "n", "draw `N` samples (default 10)", into(&f.samples.Count, parseCount))
	flags.Func("seed", "draw the same samples for the same `SEED` (default: a random one)", into(&f.samples.Seed, parseSeed))
	defineEvidence(flags, &f.need)
	return f.defineSearch(flags, f.run)
}

func (f *sampleFlags) run(ctx context.Context, con *console.Console, paths []string) error {
	f.need.Question.Queries = []string{}
	r, err := f.loader.For(ctx, paths, f.need)
	if err != nil {
		return err
	}
	f.samples.Given, f.samples.Params = r.Question.Given, r.Params
	f.samples.Progress = func(rows int) { con.Progress("%d of %d samples", rows, f.samples.Count) }
	return batch.WriteSamples(ctx, con.Out, r.Model, f.samples)
}
