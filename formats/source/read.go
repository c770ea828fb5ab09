// Package source reads and writes theories as text: the .smi language, SMT-LIB
// and density JSON.
package source

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/formats/artifact"
	"github.com/smic/smic/formats/internal/declare"
	"github.com/smic/smic/formats/internal/density"
	"github.com/smic/smic/formats/internal/smi"
	"github.com/smic/smic/formats/internal/smtlib"
	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/syntax"
)

// A Format is a way to write a theory.
type Format string

// The formats.
const (
	SMI    Format = "smi"  // the .smi language
	SMTLIB Format = "smt2" // SMT-LIB 2.6, with weights, queries and parameters
	JSON   Format = "json" // the densities of pywmi and wmpy
)

// Read returns the one theory that files make up together, in their order.
// Each may be in any format, which is told by its content. The warnings are
// about what is legal but probably a mistake.
//
// An error in a file reads "FILE:LINE:COLUMN: what is wrong".
func Read(ctx context.Context, files ...File) (t *theory.Theory, warnings []string, err error) {
	if len(files) == 0 {
		return nil, nil, errors.New("no theory file was given")
	}
	defer limit.Catch(&err)
	meter := limit.NewMeter(ctx)
	b := declare.New(meter)
	scripts := smtlib.NewReader(b)
	for _, f := range files {
		if err := parse(b, scripts, f); err != nil {
			return nil, nil, err
		}
		warnings = append(warnings, f.warnings...)
	}
	source := b.Theory()
	if err := describeQueries(source, &b.Terms); err != nil {
		return nil, nil, err
	}
	warnings = append(warnings, b.Warnings()...)
	lowered, err := logic.Lower(source, meter)
	if err != nil {
		return nil, nil, err
	}
	return opaque.Seal[theory.Theory](lowered), warnings, nil
}

func parse(b *declare.Builder, scripts *smtlib.Reader, f File) error {
	switch {
	case len(f.Data) > limit.InputBytes:
		return fmt.Errorf("%s: %w", f.Name, errInputSize)
	case artifact.Is(f.Data):
		return fmt.Errorf("%s: this is a compiled artifact, not a theory; an artifact cannot be combined with other files", f.Name)
	}
	src, err := text.Decode(f.Name, f.Data)
	if err != nil {
		return err
	}
	switch formatOf(src) {
	case JSON:
		return density.Parse(b, f.Name, src)
	case SMTLIB:
		return scripts.Parse(f.Name, src)
	default:
		return smi.Parse(b, f.Name, src)
	}
}

// formatOf needs only the first character: no statement of .smi starts with punctuation.
func formatOf(src string) Format {
	switch start := strings.TrimLeftFunc(src, text.IsSpace); {
	case strings.HasPrefix(start, "{") || strings.HasPrefix(start, "["):
		return JSON
	case strings.HasPrefix(start, "(") || strings.HasPrefix(start, ";"):
		return SMTLIB
	}
	return SMI
}

// describeQueries gives a text to the queries that came without one.
func describeQueries(source *syntax.Theory, terms *declare.Terms) error {
	const termBytes = 100
	describe := smi.Describer(source)
	for i := range source.Queries {
		if q := &source.Queries[i]; q.Text == "" {
			q.Text = describe(q.Formula)
			if err := terms.Charge(q.Formula.Pos, 1+len(q.Text)/termBytes); err != nil {
				return err
			}
		}
	}
	return nil
}
