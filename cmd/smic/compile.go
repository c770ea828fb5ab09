package main

import (
	"context"
	"io"

	"github.com/spf13/pflag"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/compile"
	"github.com/smic/smic/formats/artifact"
)

func compileCommand() command {
	return command{
		name:     "compile",
		operands: "THEORY... -o FILE",
		summary:  "Compile a theory to an artifact",
		details:  "The other commands then need no other file.",
		examples: []string{
			"smic compile testdata/house.smi -o house.smic",
			"smic compile support.smt2 weight.smt2 -o model.smic --marginals x,y --timeout 1m",
		},
		define: new(compileFlags).define,
	}
}

type compileFlags struct {
	modelFlags
	output string
}

func (f *compileFlags) define(flags *pflag.FlagSet) action {
	flags.StringVarP(&f.output, "output", "o", "", "write the artifact to `FILE`, or to standard output for -")
	flags.Func("marginals", "store these `MARGINALS`: all, none, or variables such as x,y (default: those of a forest, within a size budget)", f.setMarginals)
	return f.defineSearch(flags, f.run)
}

func (f *compileFlags) setMarginals(text string) (err error) {
	options := &f.loader.Options
	options.Marginals, options.MarginalPolicy = nil, compile.NoMarginals
	if text == "all" {
		options.MarginalPolicy = compile.AllMarginals
	} else if text != "none" {
		options.Marginals, err = parseNames(text)
	}
	return err
}

func (f *compileFlags) run(ctx context.Context, con *console.Console, paths []string) error {
	switch {
	case f.output == "":
		return usageError("name the artifact with -o FILE")
	case f.output == "-" && con.IsTerminal():
		return usageError("an artifact is binary: redirect standard output, or name a file with -o FILE")
	}
	if err := checkOutput(f.output, paths); err != nil {
		return err
	}
	t, err := f.loader.Theory(ctx, paths)
	if err != nil {
		return err
	}
	c, err := f.loader.Compile(ctx, t)
	if err != nil {
		return err
	}
	return writeOutput(ctx, con, f.output, func(w io.Writer) error { return artifact.Encode(w, c) })
}
