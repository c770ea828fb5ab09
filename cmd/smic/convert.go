package main

import (
	"context"
	"io"

	"github.com/spf13/pflag"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/formats/source"
)

func convertCommand() command {
	return command{
		name:     "convert",
		operands: "THEORY... --to smi|smt2|json",
		summary:  "Rewrite a theory in another format",
		details:  "An artifact gives the theory that it carries.",
		examples: []string{
			"smic convert testdata/house.smi --to smt2",
			"smic convert testdata/urban.smi --to smi --unweighted -o volume.smi",
		},
		define: new(convertFlags).define,
	}
}

type convertFlags struct {
	modelFlags
	format     source.Format
	unweighted bool
	output     string
}

func (f *convertFlags) define(flags *pflag.FlagSet) action {
	flags.Func("to", "the `FORMAT`: smi, smt2 or json", into(&f.format, oneOf(source.SMI, source.SMTLIB, source.JSON)))
	flags.BoolVar(&f.unweighted, "unweighted", false, "reduce Booleans and weights to a volume with the same integral")
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE` in place of standard output")
	return f.defineReading(flags, f.run)
}

func (f *convertFlags) run(ctx context.Context, con *console.Console, paths []string) error {
	if f.format == "" {
		return usageError("name the format with --to smi, smt2 or json")
	}
	if err := checkOutput(f.output, paths); err != nil {
		return err
	}
	t, err := f.loader.Theory(ctx, paths)
	if err == nil && f.unweighted {
		t, err = t.Unweighted(ctx)
	}
	if err != nil {
		return err
	}
	return writeOutput(ctx, con, f.output, func(w io.Writer) error {
		notes, err := source.Write(ctx, w, t, f.format)
		for _, note := range notes {
			con.Warn(note)
		}
		return err
	})
}
