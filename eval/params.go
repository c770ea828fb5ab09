package eval

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// Params holds a value for each parameter of a model. Wherever one is taken,
// nil means the defaults. It must not be changed while it is being evaluated.
type Params struct {
	theory  *logic.Theory
	rounded []wide.Float
	exact   []rat.Rat // rat.Inf where the value is a float64, which rounded holds
	changed bool
}

func defaultParams(t *logic.Theory) *Params {
	n := len(t.Source.Parameters)
	p := &Params{theory: t, rounded: make([]wide.Float, n), exact: make([]rat.Rat, n)}
	p.Reset()
	return p
}

// Params returns a new set of values, at the defaults.
func (m *Model) Params() *Params {
	return m.defaults.clone()
}

func (p *Params) clone() *Params {
	return &Params{p.theory, slices.Clone(p.rounded), slices.Clone(p.exact), p.changed}
}

// Reset sets every parameter to its default.
func (p *Params) Reset() {
	for i, param := range p.theory.Source.Parameters {
		p.rounded[i], p.exact[i] = param.Default.Wide(), param.Default
	}
	p.changed = false
}

// Set sets a parameter to the shortest decimal that rounds to value, so that 0.1 is 1/10.
func (p *Params) Set(name string, value float64) error {
	if size := math.Abs(value); size != 0 && !(0x1p-1022 <= size && size <= math.MaxFloat64) {
		return p.SetText(name, fmt.Sprint(value)) // an error, or too small for float64 to stand in for
	}
	i, err := p.theory.Parameter(name)
	if err == nil {
		p.rounded[i], p.exact[i], p.changed = wide.Of(value), rat.Inf, true
	}
	return err
}

// SetText sets a parameter to a decimal or a fraction, exactly.
func (p *Params) SetText(name, value string) error {
	i, err := p.theory.Parameter(name)
	if err != nil {
		return err
	}
	x, err := rat.Parse(value)
	if err != nil {
		return fmt.Errorf("parameter %q: %w", name, err)
	}
	p.rounded[i], p.exact[i], p.changed = x.Wide(), x, true
	return nil
}

// own returns p, or the defaults if p is nil or holds them.
func (m *Model) own(p *Params) (*Params, error) {
	switch {
	case p != nil && p.theory != m.theory:
		return nil, errors.New("the parameters are of another model")
	case p == nil || !p.changed:
		return m.defaults, nil
	}
	return p, nil
}

func (p *Params) rationals() []rat.Rat {
	values := slices.Clone(p.exact)
	for i, x := range values {
		if x.IsInf() {
			values[i], _ = rat.OfFloat(p.rounded[i].Float64()) // Set saw that it is finite
		}
	}
	return values
}

func (m *Model) exactParams(p *Params) ([]rat.Rat, error) {
	p, err := m.own(p)
	if err != nil {
		return nil, err
	}
	return p.rationals(), nil
}
