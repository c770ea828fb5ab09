package eval

import (
	"fmt"
	"math"
	"slices"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// report writes the figures of s into an answer.
func (p *Prepared) report(s *sheet, into *Answer) error {
	into.Method, into.Arithmetic, into.RelativeError = p.method, s.used, 0
	into.Queries = slices.Grow(into.Queries[:0], len(p.queries))[:len(p.queries)]
	for i, q := range p.queries {
		q.Gradient = into.Queries[i].Gradient[:0]
		into.Queries[i] = q
	}
	into.Gradient, into.Expectations = into.Gradient[:0], append(into.Expectations[:0], p.expectations...)
	massless := s.figures[0].IsZero()
	for i, ball := range s.figures {
		f, value := p.figure(i), valueOf(ball.Mid)
		if p.exact {
			value.exact = &s.exact[i]
		}
		if massless && f.kind != rootItself {
			value = Value{}
		}
		p.place(f, value, into)
		into.RelativeError = max(into.RelativeError, ball.RelativeError()+printError)
	}
	into.LogWMI = logOf(into.WMI)
	if massless && (p.hasEvidence || p.gradient || len(p.roots) > 1) {
		return zeroMass(p.hasEvidence)
	}
	return nil
}

func (p *Prepared) place(f figure, v Value, into *Answer) {
	switch query := f.root - 1; {
	case f.kind == logSlope:
		into.Gradient = append(into.Gradient, v)
	case query < 0:
		into.WMI = v
	case query >= len(p.queries):
		into.Expectations[query-len(p.queries)].Value = v
	case f.kind == rootItself:
		into.Queries[query].Mass = v
	case f.kind == ratio:
		into.Queries[query].Probability = v
	default:
		into.Queries[query].Gradient = append(into.Queries[query].Gradient, v)
	}
}

func logOf(v Value) Value {
	switch {
	case v.rounded.Sign() <= 0:
		return Value{}
	case v.exact != nil && math.Abs(v.Float64()-1) < 0.5:
		return valueOf(wide.Of(math.Log1p(rat.Gap(*v.exact, rat.One).Float64())))
	case isNear(v.rounded, wide.Of(1)):
		return valueOf(wide.Float{})
	}
	return valueOf(wide.Of(v.rounded.Log()))
}

func zeroMass(hasEvidence bool) error {
	if hasEvidence {
		return fmt.Errorf("the evidence has %w, so nothing can be conditioned on it", ErrZeroMass)
	}
	return fmt.Errorf("the theory has %w, so it gives no probabilities", ErrZeroMass)
}
