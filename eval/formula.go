package eval

import (
	"errors"
	"fmt"
	"math"

	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A Formula is a condition on the variables of one circuit. Package question
// parses one from text, and a [Model] makes simple ones from plain data.
type Formula opaque.Box[logic.Phrase]

// A Polynomial is a real term over the variables and parameters of one
// circuit. Package question parses one from text.
type Polynomial opaque.Box[logic.Phrase]

// Between returns the formula lo <= variable <= hi. Either end may be infinite.
func (m *Model) Between(variable string, lo, hi float64) (*Formula, error) {
	x, err := m.variable(variable, syntax.Real)
	if err != nil {
		return nil, err
	}
	var ends []*syntax.Term
	for side, end := range []float64{lo, hi} {
		if math.IsInf(end, 2*side-1) {
			continue
		}
		value, err := rat.OfFloat(end)
		if err != nil {
			return nil, err
		}
		operands := []*syntax.Term{x, x}
		operands[side] = syntax.NewNumber(syntax.Pos{}, value)
		ends = append(ends, apply(syntax.LessEq, operands...))
	}
	return m.seal(fmt.Sprintf("%v <= %s <= %v", lo, variable, hi), apply(syntax.And, ends...))
}

// Is returns the formula that a Boolean has the given value.
func (m *Model) Is(variable string, truth bool) (*Formula, error) {
	b, err := m.variable(variable, syntax.Bool)
	switch {
	case err != nil:
		return nil, err
	case truth:
		return m.seal(variable, b)
	}
	return m.seal("not "+variable, apply(syntax.Not, b))
}

// Observe returns the formula variable = value, for a decimal or a fraction.
// As evidence it conditions on that value.
func (m *Model) Observe(variable, value string) (*Formula, error) {
	x, err := m.variable(variable, syntax.Real)
	if err != nil {
		return nil, err
	}
	c, err := rat.Parse(value)
	if err != nil {
		return nil, fmt.Errorf("variable %q: %w", variable, err)
	}
	return m.seal(variable+" = "+value, apply(syntax.Equal, x, syntax.NewNumber(syntax.Pos{}, c)))
}

func (m *Model) variable(name string, sort syntax.Sort) (*syntax.Term, error) {
	v, err := m.theory.Variable(name)
	if err != nil {
		return nil, err
	}
	if declared := m.theory.Source.Variables[v].Sort; declared != sort {
		return nil, fmt.Errorf("%q is a %s, not a %s", name, declared, sort)
	}
	return syntax.NewVariable(syntax.Pos{}, int(v), sort), nil
}

// apply is for operands that are known to fit.
func apply(op syntax.Op, operands ...*syntax.Term) *syntax.Term {
	term, _ := syntax.Apply(syntax.Pos{}, op, operands...)
	return term
}

func (m *Model) seal(text string, term *syntax.Term) (*Formula, error) {
	phrase, err := m.theory.Phrase(text, term)
	if err != nil {
		return nil, err
	}
	return opaque.Seal[Formula](phrase), nil
}

var errForeignPhrase = errors.New("a formula or polynomial is nil, or of another circuit")

func (m *Model) owns(p *logic.Phrase) bool { return p != nil && p.Theory == m.theory }
