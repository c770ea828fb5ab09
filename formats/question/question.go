// Package question parses the formulas and polynomials that a circuit is asked
// about. They are expressions of the .smi language, and may use the variables,
// parameters, definitions and query names of the circuit's theory.
//
// Parsing takes time in proportion to the text, whatever the theory's size, and
// is safe on many goroutines at once. The package links no search.
package question

import (
	"errors"
	"fmt"
	"strings"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/internal/smi"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/syntax"
)

// Formula parses a condition such as "price < 2000 and urban". An error quotes
// the text and gives the column.
func Formula(c *circuit.Circuit, text string) (*eval.Formula, error) {
	p, err := phrase(opaque.Open(c).Theory, text, syntax.Bool)
	if err != nil {
		return nil, fmt.Errorf("in %.80q: %w", text, err)
	}
	return opaque.Seal[eval.Formula](p), nil
}

// Polynomial parses a real term such as "price^2". Like a weight, it may be piecewise.
func Polynomial(c *circuit.Circuit, text string) (*eval.Polynomial, error) {
	p, err := phrase(opaque.Open(c).Theory, text, syntax.Real)
	if err != nil {
		return nil, fmt.Errorf("in %.80q: %w", text, err)
	}
	return opaque.Seal[eval.Polynomial](p), nil
}

func phrase(theory *logic.Theory, text string, want syntax.Sort) (*logic.Phrase, error) {
	term, err := smi.ParseQuestion(text, theory.Lookup)
	switch {
	case err != nil:
		return nil, err
	case term.Sort == want:
		return theory.Phrase(strings.TrimSpace(text), term)
	case want == syntax.Bool:
		return nil, errors.New("this is a real term, but a formula is needed, such as a comparison")
	}
	return nil, errors.New(`this is a formula, but a real term is needed, such as "if FORMULA then 1 else 0"`)
}
