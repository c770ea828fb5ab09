// Package smic computes weighted model integrals: it compiles a theory over
// real and Boolean variables to a circuit once, and then answers questions
// about it.
//
// This package has the few calls that most programs need. Package compile has
// the search's options, and package eval has marginals and samples. A service
// that only loads artifacts can use packages artifact, question and eval
// instead, and then links no search.
package smic

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/artifact"
	"github.com/smic/smic/formats/source"
)

// A Model is a compiled theory. It is immutable, and safe to share between
// goroutines. It searches again for a question that its circuit cannot answer.
type Model struct {
	evaluator *eval.Model
	warnings  []string
}

// Open loads an artifact, or compiles the theory in one or more files or a
// directory. Formats are told apart by content, and "-" is standard input.
func Open(ctx context.Context, paths ...string) (*Model, error) {
	files, err := source.Load(os.Stdin, paths...)
	if err != nil {
		return nil, err
	}
	if len(files) != 1 || !artifact.Is(files[0].Data) {
		return compileFiles(ctx, files...)
	}
	c, err := artifact.DecodeContext(ctx, files[0].Data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", files[0].Name, err)
	}
	return newModel(c, nil), nil
}

// Compile compiles a theory written in the .smi language, SMT-LIB or density JSON.
func Compile(ctx context.Context, text string) (*Model, error) {
	return compileFiles(ctx, source.File{Name: "theory", Data: []byte(text)})
}

func compileFiles(ctx context.Context, files ...source.File) (*Model, error) {
	t, warnings, err := source.Read(ctx, files...)
	if err != nil {
		return nil, err
	}
	c, err := compile.Compile(ctx, t, compile.Options{})
	if err != nil {
		return nil, err
	}
	return newModel(c, warnings), nil
}

func newModel(c *circuit.Circuit, warnings []string) *Model {
	return &Model{eval.New(c, compile.NewTracer(c, 0)), append(warnings, c.Warnings()...)}
}

// Save writes the model's artifact to path. If that fails, an older file stays whole.
func (m *Model) Save(ctx context.Context, path string) error {
	return artifact.WriteFile(ctx, path, m.evaluator.Circuit())
}

// Warnings returns what is legal in the theory, but probably a mistake.
func (m *Model) Warnings() []string { return slices.Clone(m.warnings) }

// Evaluator returns the model as package eval has it, for marginals and samples.
func (m *Model) Evaluator() *eval.Model { return m.evaluator }

// Params returns a new set of parameter values, at their defaults.
func (m *Model) Params() *eval.Params { return m.evaluator.Params() }

// Probability returns the probability of a formula, given the others, at the
// parameters' defaults. [Model.Ask] keeps one that is too small for a float64.
func (m *Model) Probability(ctx context.Context, formula string, given ...string) (float64, error) {
	a, err := m.Ask(ctx, Question{Queries: []string{formula}, Given: given}, nil)
	if err != nil {
		return 0, err
	}
	return a.Queries[0].Probability.Float64(), nil
}

// Ask answers q once. A nil params means the defaults.
func (m *Model) Ask(ctx context.Context, q Question, params *eval.Params) (*eval.Answer, error) {
	parsed, err := q.Parse(m.evaluator.Circuit())
	if err != nil {
		return nil, err
	}
	return m.evaluator.Ask(ctx, parsed, params)
}

// Prepare does the work on q that no parameter changes, so that it can be
// evaluated again and again with new values.
func (m *Model) Prepare(ctx context.Context, q Question) (*eval.Prepared, error) {
	parsed, err := q.Parse(m.evaluator.Circuit())
	if err != nil {
		return nil, err
	}
	return m.evaluator.Prepare(ctx, parsed)
}
