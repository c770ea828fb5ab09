package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/cmd/smic/internal/load"
	"github.com/smic/smic/compile"
	"github.com/smic/smic/formats/dot"
)

func dotCommand() command {
	return command{
		name:     "dot",
		operands: "MODEL",
		summary:  "Draw the circuit, the primal graph or the pseudo tree",
		details:  "It is written in Graphviz's DOT.",
		examples: []string{
			"smic dot testdata/house.smi --values -o house.svg",
			"smic dot testdata/schedule.smi --view primal",
		},
		define: new(dotFlags).define,
	}
}

type dotFlags struct {
	modelFlags
	options dot.Options
	output  string
}

func (f *dotFlags) define(flags *pflag.FlagSet) action {
	f.options.View = dot.Circuit
	flags.Func("view", "the `VIEW`: circuit, primal or pseudo-tree (default circuit)",
		into(&f.options.View, oneOf(dot.Circuit, dot.Primal, dot.PseudoTree)))
	flags.BoolVar(&f.options.Values, "values", false, "show each node's value")
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`; Graphviz renders .svg, .png and .pdf")
	return f.defineSearch(flags, f.run)
}

func (f *dotFlags) run(ctx context.Context, con *console.Console, paths []string) error {
	if f.options.Values && f.options.View != dot.Circuit {
		return usageError("--values needs --view circuit")
	}
	if err := checkOutput(f.output, paths); err != nil {
		return err
	}
	c, err := f.circuit(ctx, paths)
	if err != nil {
		return err
	}
	if isStandardOutput(f.output) {
		return dot.Write(ctx, con.Out, c, f.options)
	}
	return dot.WriteFile(ctx, f.output, c, f.options)
}

func (f *dotFlags) circuit(ctx context.Context, paths []string) (*circuit.Circuit, error) {
	if f.options.View != dot.Primal {
		f.loader.Options.MarginalPolicy = compile.NoMarginals
		return f.loader.Circuit(ctx, paths)
	}
	t, err := f.loader.Theory(ctx, paths)
	return load.Uncompiled(t), err
}
