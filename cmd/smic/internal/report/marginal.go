package report

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"strconv"

	"github.com/smic/smic/eval"
	"github.com/smic/smic/internal/rat"
)

// A Marginal is what `smic marginal` tells about a variable.
type Marginal struct {
	Variable    string      `json:"variable"`
	Type        string      `json:"type"`
	Method      eval.Method `json:"method"`
	Probability *value      `json:"probability,omitempty"`
	Mean        *value      `json:"mean,omitempty"`
	Variance    *value      `json:"variance,omitempty"`
	At          []point     `json:"at,omitempty"`
	Quantiles   []quantile  `json:"quantiles,omitempty"`
	Pieces      []piece     `json:"pieces,omitempty"`
}

type point struct {
	text    string
	X       json.Number `json:"x"`
	Density value       `json:"density"`
}

type quantile struct {
	text  string
	P     json.Number `json:"p"`
	Value value       `json:"value"`
}

type piece struct {
	Lo          value   `json:"lo"`
	Hi          value   `json:"hi"`
	Probability value   `json:"probability"`
	Degree      int     `json:"degree"`
	Bernstein   []value `json:"bernstein"`
}

// A value is in full in JSON, and rounded for people.
type value struct{ eval.Value }

func (v value) MarshalJSON() ([]byte, error) { return []byte(v.Text(-1)), nil }
func (v value) String() string               { return v.Text(digits) }

// NewMarginal works out d's moments, its density at some points, and some quantiles.
func NewMarginal(ctx context.Context, d *eval.Marginal, points, quantiles []string) (*Marginal, error) {
	m := &Marginal{Variable: d.Variable, Type: "real", Method: d.Method}
	if d.Boolean {
		if len(points)+len(quantiles) > 0 {
			return nil, fmt.Errorf("%s is a Boolean: it has a probability, but no density or quantiles", d.Variable)
		}
		m.Type, m.Probability = "bool", &value{d.Probability}
		return m, nil
	}
	mean, variance, err := d.Moments(ctx)
	if err != nil {
		return nil, err
	}
	m.Mean, m.Variance = &value{mean}, &value{variance}
	for _, p := range d.Pieces {
		m.Pieces = append(m.Pieces, newPiece(p))
	}
	return m, m.lookUp(ctx, d, points, quantiles)
}

func newPiece(p eval.Piece) piece {
	var coefficients []value
	for _, c := range p.Bernstein() {
		coefficients = append(coefficients, value{c})
	}
	return piece{value{p.Lo}, value{p.Hi}, value{p.Probability}, len(coefficients) - 1, coefficients}
}

func (m *Marginal) lookUp(ctx context.Context, d *eval.Marginal, points, quantiles []string) error {
	for _, x := range points {
		density, err := d.At(ctx, x)
		if err != nil {
			return fmt.Errorf("--at: %w", err)
		}
		m.At = append(m.At, point{x, jsonNumber(x), value{density}})
	}
	for _, p := range quantiles {
		x, err := d.Quantile(ctx, p)
		if err != nil {
			return fmt.Errorf("--quantile: %w", err)
		}
		m.Quantiles = append(m.Quantiles, quantile{p, jsonNumber(p), value{x}})
	}
	return nil
}

// jsonNumber respells a number that package eval has accepted, such as ".5" or "1/3".
func jsonNumber(text string) json.Number {
	x, _ := rat.Parse(text)
	if decimal, ok := x.Decimal(); ok {
		return json.Number(decimal)
	}
	return json.Number(new(big.Float).SetPrec(53).SetRat(x.Big()).Text('g', -1))
}

// JSON prints m as JSON.
func (m *Marginal) JSON(w io.Writer) error { return printJSON(w, m) }

// Text prints m for people.
func (m *Marginal) Text(w io.Writer, given []string) error {
	var page page
	page.given(given)
	if m.Probability != nil {
		page.line("P(%s) = %s  [%s]", m.Variable, m.Probability.String(), string(m.Method))
		return page.print(w)
	}
	page.line("Density of %s  [%s]", m.Variable, string(m.Method))
	page.line("mean = %s", m.Mean.String())
	page.line("variance = %s", m.Variance.String())
	for _, p := range m.At {
		page.line("density at %s = %s", p.text, p.Density.String())
	}
	for _, q := range m.Quantiles {
		page.line("quantile %s = %s", q.text, q.Value.String())
	}
	page.table(m.pieceRows())
	return page.print(w)
}

func (m *Marginal) pieceRows() [][]string {
	rows := [][]string{{"from", "to", "probability", "degree", "density at the ends"}}
	for _, p := range m.Pieces {
		ends := p.Bernstein[0].String() + ", " + p.Bernstein[p.Degree].String()
		rows = append(rows, []string{p.Lo.String(), p.Hi.String(), p.Probability.String(), strconv.Itoa(p.Degree), ends})
	}
	return rows
}
