package eval_test

import (
	"math/big"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/question"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/syntax"
)

const house = `
real price in [0, 3000]
real sqft in [0, 200]
assert price < 10*sqft + 1000 or price < 20*sqft + 100
query cheap: price < 2000
`

// A subject is a model under test.
type subject struct {
	testing.TB
	*eval.Model
}

func ok[T any](result T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
}

func lowered(t testing.TB, s *syntax.Theory) *theory.Theory {
	t.Helper()
	return opaque.Seal[theory.Theory](ok(logic.Lower(s, nil))(t))
}

func subjectOf(t testing.TB, th *theory.Theory, opts compile.Options) subject {
	t.Helper()
	c := ok(compile.Compile(t.Context(), th, opts))(t)
	return subject{t, eval.New(c, compile.NewTracer(c, 0))}
}

func parse(t testing.TB, text string) subject {
	t.Helper()
	th, _, err := source.Read(t.Context(), source.File{Name: "test.smi", Data: []byte(text)})
	return subjectOf(t, ok(th, err)(t), compile.Options{})
}

func (s subject) formulas(texts ...string) []*eval.Formula {
	s.Helper()
	formulas := []*eval.Formula{}
	for _, text := range texts {
		if text != "" {
			formulas = append(formulas, ok(question.Formula(s.Circuit(), text))(s))
		}
	}
	return formulas
}

func (s subject) polynomial(text string) []*eval.Polynomial {
	s.Helper()
	return []*eval.Polynomial{ok(question.Polynomial(s.Circuit(), text))(s)}
}

func (s subject) ask(q eval.Question) *eval.Answer {
	s.Helper()
	return ok(s.Ask(s.Context(), q, nil))(s)
}

func fraction(t testing.TB, text string) *big.Rat {
	t.Helper()
	r, valid := new(big.Rat).SetString(text)
	if !valid {
		t.Fatalf("%q is not a number", text)
	}
	return r
}

// within checks the printed digits of got against want, to a relative error.
func within(t testing.TB, what string, got eval.Value, want *big.Rat, relative float64) {
	t.Helper()
	gap := fraction(t, got.String())
	allowed := new(big.Rat).SetFloat64(relative)
	if gap.Abs(gap.Sub(gap, want)).Cmp(allowed.Abs(allowed.Mul(allowed, want))) > 0 {
		t.Errorf("%s = %v, want %s to within %g", what, got, new(big.Float).SetRat(want).Text('g', 17), relative)
	}
}

func near(t testing.TB, what string, got eval.Value, want string) {
	t.Helper()
	within(t, what, got, fraction(t, want), 1e-9)
}

// values lists every value of an answer that the accuracy promise covers.
func values(a *eval.Answer) []eval.Value {
	all := append([]eval.Value{a.WMI}, a.Gradient...)
	for _, q := range a.Queries {
		all = append(append(all, q.Mass, q.Probability), q.Gradient...)
	}
	for _, e := range a.Expectations {
		all = append(all, e.Value)
	}
	return all
}
