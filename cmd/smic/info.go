package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/cmd/smic/internal/report"
)

func infoCommand() command {
	return command{
		name:     "info",
		operands: "MODEL",
		summary:  "List a model's variables, parameters, outputs and nodes",
		details:  "A theory is compiled first.",
		examples: []string{"smic info testdata/urban.smi --json"},
		define:   new(infoFlags).define,
	}
}

type infoFlags struct {
	modelFlags
	json bool
}

func (f *infoFlags) define(flags *pflag.FlagSet) action {
	flags.BoolVar(&f.json, "json", false, "print JSON")
	return f.defineSearch(flags, f.run)
}

func (f *infoFlags) run(ctx context.Context, con *console.Console, paths []string) error {
	c, err := f.loader.Circuit(ctx, paths)
	if err != nil {
		return err
	}
	if f.json {
		return report.NewInfo(c).JSON(con.Out)
	}
	return report.NewInfo(c).Text(con.Out)
}
