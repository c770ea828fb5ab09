package smic

import (
	"cmp"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/question"
)

// A Question is an [eval.Question] as text, in the .smi language. It may use
// the theory's let and query names. The zero value asks for the integral and
// the theory's own queries.
type Question struct {
	Given    []string // evidence, conjoined; "x = 1.5" observes a real
	Queries  []string // formulas; if not nil, they replace the theory's own
	Expect   []string // polynomials
	Gradient bool     // differentiate by every parameter
	Exact    bool     // compute in rationals
}

// Parse reads q's formulas and polynomials as questions about c.
func (q Question) Parse(c *circuit.Circuit) (eval.Question, error) {
	given, givenErr := parseAll(c, q.Given, question.Formula)
	queries, queriesErr := parseAll(c, q.Queries, question.Formula)
	expect, expectErr := parseAll(c, q.Expect, question.Polynomial)
	if err := cmp.Or(givenErr, queriesErr, expectErr); err != nil {
		return eval.Question{}, err
	}
	return eval.Question{Given: given, Queries: queries, Expect: expect, Gradient: q.Gradient, Exact: q.Exact}, nil
}

// parseAll returns nil only for nil.
func parseAll[T any](c *circuit.Circuit, texts []string, parse func(*circuit.Circuit, string) (T, error)) (parsed []T, err error) {
	if texts == nil {
		return nil, nil
	}
	parsed = make([]T, len(texts))
	for i, text := range texts {
		if parsed[i], err = parse(c, text); err != nil {
			return nil, err
		}
	}
	return parsed, nil
}
