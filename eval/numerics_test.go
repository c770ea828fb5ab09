package eval_test

import (
	"math"
	"math/big"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/internal/testkit"
)

func TestHardNumerics(t *testing.T) {
	for name, c := range map[string]struct{ theory, want string }{
		"far":                {"real t in [1e6, 1e6 + 1]\nweight t^4 - 4e6*t^3 + 6e12*t^2 - 4e18*t + 1e24", "1/5"},
		"cancel":             {"real x, y in [-1, 1]\nassert abs(x - y) <= 0.3\nweight x + y + 1e-13", "1.11e-13"},
		"zero":               {"real x, y in [-1, 1]\nassert abs(x - y) <= 0.3\nweight x + y", "0"},
		"sliver":             {"real x, y in [1, 2]\nassert x <= y <= x + 1e-30", "0.9999999999999999999999999999995e-30"},
		"degree":             {"real x in [0, 1]\nweight x^5000", "1/5001"},
		"two of high degree": {"real x, y in [0, 1]\nweight ((x + y)/2)^1000", "4/1003002"},
		"huge":               {"real x in [0, 1e400]\nweight x", "5e799"},
		"tiny loop":          {"real x, y, z in [0, 1]\nassert x + y + z <= 6e-200", "36e-600"},
	} {
		near(t, name, parse(t, c.theory).ask(eval.Question{}).WMI, c.want)
	}
}

func TestFarTail(t *testing.T) {
	s := subjectOf(t, lowered(t, testkit.Family("sorted", 400)), compile.Options{})
	a := s.ask(eval.Question{Queries: s.formulas("x0 > 0.9")})
	near(t, "probability", a.Queries[0].Probability, "1e-400")
}

// Of 2,000 uniform values, at most 500 are below 1/4, and over 1,000 are below 1/2.
func TestCoefficientsFarApartStayInFloat64(t *testing.T) {
	const n = 2000
	s := subjectOf(t, lowered(t, testkit.Family("sorted", n)), bare)
	a := s.ask(eval.Question{Queries: s.formulas("x500 > 0.25 and x1000 < 0.5")})
	logFactorial := func(k int) float64 { log, _ := math.Lgamma(float64(k + 1)); return log }
	var want float64
	for first := range 501 {
		for rest := range 1000 {
			want += math.Exp(logFactorial(n) - logFactorial(first) - logFactorial(n-first-rest) - logFactorial(rest) - float64(2*n-rest)*math.Ln2)
		}
	}
	within(t, "probability", a.Queries[0].Probability, new(big.Rat).SetFloat64(want), 1e-9)
	if a.Arithmetic != eval.Float64 {
		t.Errorf("the arithmetic is %s", a.Arithmetic)
	}
}

func TestIndependentParameterHasZeroGradient(t *testing.T) {
	a := parse(t, urban).ask(eval.Question{Gradient: true})
	near(t, "of the log", a.Gradient[0], "0.4")
	near(t, "of the probability", a.Queries[0].Gradient[0], "0")
}
