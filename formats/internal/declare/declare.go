// Package declare builds one theory from the statements of several files, in
// any formats, which share one namespace.
//
// A file may repeat a declaration of another file, but not change it. Files are
// told apart by the pointer syntax.Pos.File. Every error starts with its place.
package declare

import (
	"fmt"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A Builder collects a theory. When its meter's context ends, its methods call limit.Abort.
type Builder struct {
	Terms
	theory   syntax.Theory
	names    map[string]*binding
	warnings []string
	folder   *logic.Lowerer // works out constants
}

// New returns an empty builder. The meter may be nil.
func New(meter *limit.Meter) *Builder {
	b := &Builder{Terms: Terms{Meter: meter}, names: map[string]*binding{}}
	empty, _ := logic.Lower(&b.theory, nil) // nothing in it can be wrong yet
	empty.Table.Meter = meter
	b.folder = empty.Lowerer(empty.Table)
	return b
}

// Theory returns what has been collected so far.
func (b *Builder) Theory() *syntax.Theory {
	theory := b.theory // a copy, which does not keep the builder alive
	return &theory
}

// Assert adds an assertion.
func (b *Builder) Assert(pos syntax.Pos, formula *syntax.Term) error {
	if formula.Sort != syntax.Bool {
		return pos.Errorf("an assertion must be a formula, not a real term")
	}
	b.theory.Assertions = append(b.theory.Assertions, formula)
	return nil
}

// Weight adds a factor of the weight.
func (b *Builder) Weight(pos syntax.Pos, term *syntax.Term) error {
	if term.Sort != syntax.Real {
		return pos.Errorf("a weight must be a real term, not a formula")
	}
	b.theory.Weights = append(b.theory.Weights, term)
	return nil
}

// Query adds a query. Its name may be empty, and so may its text in the .smi
// language, which package source then fills in.
func (b *Builder) Query(pos syntax.Pos, name, text string, formula *syntax.Term) error {
	if formula.Sort != syntax.Bool {
		return pos.Errorf("a query must be a formula, not a real term")
	}
	if name != "" {
		if repeated, err := b.bindTerm(pos, name, query, formula); repeated || err != nil {
			return err
		}
	}
	b.theory.Queries = append(b.theory.Queries, syntax.Query{Name: name, Text: text, Formula: formula})
	return nil
}

// Constant returns the value of term. It is an error, which calls the term
// what, if that is not a number.
func (b *Builder) Constant(pos syntax.Pos, what string, term *syntax.Term) (rat.Rat, error) {
	if term.Op == syntax.Number {
		return term.Value, nil
	}
	e, err := b.folder.Lower(term)
	switch {
	case err != nil:
		return rat.Rat{}, err
	case !e.IsConstant():
		return rat.Rat{}, pos.Errorf("%s must be a constant number", what)
	}
	return e.Form.Const, nil
}

// mostWarnings keeps a generated file from burying the answer.
const mostWarnings = 20

// Warn records something that is legal but probably a mistake.
func (b *Builder) Warn(pos syntax.Pos, format string, args ...any) {
	switch {
	case len(b.warnings) < mostWarnings:
		b.warnings = append(b.warnings, fmt.Sprintf("%s: %s", pos, fmt.Sprintf(format, args...)))
	case len(b.warnings) == mostWarnings:
		b.warnings = append(b.warnings, "further warnings are not shown")
	}
}

// Warnings returns the warnings in the order of their recording.
func (b *Builder) Warnings() []string { return b.warnings }
