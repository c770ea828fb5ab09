package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/cmd/smic/internal/load"
	"github.com/smic/smic/cmd/smic/internal/plot"
	"github.com/smic/smic/cmd/smic/internal/report"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/internal/rat"
)

func marginalCommand() command {
	return command{
		name:     "marginal",
		operands: "MODEL --var X",
		summary:  "Print the density of one variable",
		details:  "For a Boolean, print its probability.",
		examples: []string{
			"smic marginal testdata/house.smi --var price --at 1500 --quantile 0.9",
			`smic marginal testdata/house.smi --var price --given "sqft > 100" --plot price.svg`,
		},
		define: new(marginalFlags).define,
	}
}

type marginalFlags struct {
	modelFlags
	need              load.Need
	variable, plot    string
	points, quantiles []string
	json              bool
}

func (f *marginalFlags) define(flags *pflag.FlagSet) action {
	flags.StringVar(&f.variable, "var", "", "the variable `X`")
	flags.Func("at", "print the density at the value `V`; repeats", appendTo(&f.points))
	flags.Func("quantile", "print the value below which the probability is `P`; repeats", appendTo(&f.quantiles))
	flags.StringVar(&f.plot, "plot", "", "draw the marginal in `FILE`, which ends in .png or .svg")
	defineEvidence(flags, &f.need)
	flags.BoolVar(&f.json, "json", false, "print JSON, with full precision and each piece's coefficients")
	return f.defineSearch(flags, f.run)
}

func (f *marginalFlags) run(ctx context.Context, con *console.Console, paths []string) error {
	switch {
	case f.variable == "":
		return usageError("name the variable with --var X")
	case f.plot != "" && !plot.CanWrite(f.plot):
		return usageError("the file of --plot must end in .png or .svg")
	}
	if err := cmp.Or(checkOutput(f.plot, paths), f.checkNumbers()); err != nil {
		return err
	}
	f.need.Marginal, f.need.Question.Queries = bareName(f.variable), []string{}
	r, err := f.loader.For(ctx, paths, f.need)
	if err != nil {
		return err
	}
	d, err := r.Model.Marginal(ctx, f.need.Marginal, r.Question.Given, r.Params)
	if err != nil {
		return err
	}
	return f.print(ctx, con, d)
}

// checkNumbers reports before the search what the marginal would refuse after it.
func (f *marginalFlags) checkNumbers() error {
	for _, text := range f.points {
		if _, err := rat.Parse(text); err != nil {
			return fmt.Errorf("--at: %w", err)
		}
	}
	for _, text := range f.quantiles {
		p, err := rat.Parse(text)
		if err != nil {
			return fmt.Errorf("--quantile: %w", err)
		}
		if p.Sign() < 0 || rat.One.Less(p) {
			return fmt.Errorf("--quantile: write a probability from 0 to 1, not %.40s", text)
		}
	}
	return nil
}

func (f *marginalFlags) print(ctx context.Context, con *console.Console, d *eval.Marginal) error {
	summary, err := report.NewMarginal(ctx, d, f.points, f.quantiles)
	if err == nil && f.plot != "" {
		err = plot.WriteFile(ctx, f.plot, d, f.need.Question.Given)
	}
	switch {
	case err != nil:
		return err
	case f.json:
		return summary.JSON(con.Out)
	default:
		return summary.Text(con.Out, f.need.Question.Given)
	}
}
