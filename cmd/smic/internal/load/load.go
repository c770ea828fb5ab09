// Package load reads what a command's arguments name, and compiles as much of
// it as the command needs.
package load

import (
	"context"
	"fmt"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/formats/artifact"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/opaque"
)

// A Loader reads and compiles models. Given an artifact, it compiles again
// only if LiftWeights or an order asks for another circuit.
type Loader struct {
	Console     *console.Console
	Options     compile.Options
	LiftWeights bool
}

// Theory reads a theory, or the one that an artifact carries.
func (l Loader) Theory(ctx context.Context, paths []string) (*theory.Theory, error) {
	t, _, err := l.read(ctx, paths)
	return t, err
}

// Circuit loads an artifact, or compiles a theory as `smic compile` would.
func (l Loader) Circuit(ctx context.Context, paths []string) (*circuit.Circuit, error) {
	t, c, err := l.read(ctx, paths)
	if err != nil || c != nil {
		return c, err
	}
	return l.Compile(ctx, t)
}

// Uncompiled returns a circuit that has a theory and no nodes. That is enough
// to parse questions and to draw the primal graph, however hard the theory.
func Uncompiled(t *theory.Theory) *circuit.Circuit {
	return opaque.Seal[circuit.Circuit](&dag.Circuit{Theory: opaque.Open(t)})
}

// Compile compiles t, with progress and warnings.
func (l Loader) Compile(ctx context.Context, t *theory.Theory) (*circuit.Circuit, error) {
	l.Options.Progress = func(eliminated, variables, nodes int) {
		l.Console.Progress("compiling: %d of %d variables, %d nodes", eliminated, variables, nodes)
	}
	c, err := compile.Compile(ctx, t, l.Options)
	if err == nil {
		l.warn(c.Warnings())
	}
	return c, err
}

// read returns the theory, and its circuit if one is stored that will serve.
func (l Loader) read(ctx context.Context, paths []string) (*theory.Theory, *circuit.Circuit, error) {
	files, err := source.Load(l.Console.In, paths...)
	if err != nil {
		return nil, nil, err
	}
	t, c, err := l.decode(ctx, files)
	switch {
	case err != nil:
		return nil, nil, err
	case l.LiftWeights:
		t, err = t.LiftWeights()
		return t, nil, err
	case c == nil || l.Options.Balanced || l.Options.Order != nil:
		return t, nil, nil
	}
	l.warn(c.Warnings())
	return t, c, nil
}

func (l Loader) decode(ctx context.Context, files []source.File) (*theory.Theory, *circuit.Circuit, error) {
	if len(files) != 1 || !artifact.Is(files[0].Data) {
		t, warnings, err := source.Read(ctx, files...)
		l.warn(warnings)
		return t, nil, err
	}
	c, err := artifact.DecodeContext(ctx, files[0].Data)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", files[0].Name, err)
	}
	return theory.Of(c), c, nil
}

func (l Loader) warn(warnings []string) {
	for _, w := range warnings {
		l.Console.Warn(w)
	}
}
