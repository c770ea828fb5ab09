package sampler_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/eval/internal/sampler"
	"github.com/smic/smic/formats/question"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func modelOf(t testing.TB, th *theory.Theory) *eval.Model {
	c := must(compile.Compile(t.Context(), th, compile.Options{}))
	return eval.New(c, compile.NewTracer(c, 0))
}

func built(t testing.TB, s *syntax.Theory) *eval.Model {
	return modelOf(t, opaque.Seal[theory.Theory](must(logic.Lower(s, nil))))
}

func parsed(t testing.TB, text string) *eval.Model {
	th, _, err := source.Read(t.Context(), source.File{Name: "test.smi", Data: []byte(text)})
	return modelOf(t, must(th, err))
}

func formulas(m *eval.Model, texts ...string) (all []*eval.Formula) {
	for _, text := range texts {
		if text != "" {
			all = append(all, must(question.Formula(m.Circuit(), text)))
		}
	}
	return all
}

func blankRows(s *eval.Sampler, n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, len(s.Variables()))
	}
	return rows
}

func draw(t testing.TB, m *eval.Model, given string, n int) ([][]float64, error) {
	s, err := m.Sampler(t.Context(), formulas(m, given), nil)
	if err != nil {
		return nil, err
	}
	rows := blankRows(s, n)
	return rows, s.Draw(t.Context(), 1, 0, rows)
}

// checkShare fails if the share of rows that hold is five standard deviations from p.
func checkShare(t *testing.T, what string, rows [][]float64, p float64, holds func(row []float64) bool) {
	t.Helper()
	var count float64
	for _, row := range rows {
		if holds(row) {
			count++
		}
	}
	n := float64(len(rows))
	if math.Abs(count-n*p) > 5*math.Sqrt(n*p*max(1-p, 0))+1 {
		t.Errorf("%s holds in %g of %g samples, but has the probability %g", what, count, n, p)
	}
}

func checkSatisfied(t *testing.T, s *syntax.Theory, rows [][]float64) {
	t.Helper()
	for _, row := range rows {
		for _, assertion := range s.Assertions {
			if !testkit.Holds(assertion, row) {
				t.Fatalf("%v breaks the theory", row)
			}
		}
	}
}

func TestSamplesSatisfyTheTheoryAndMatchItsQueries(t *testing.T) {
	for _, shape := range []testkit.Shape{
		{Reals: 3, Bools: 2, Params: 1, NonNegative: true},
		{Reals: 4, Bools: 1, Params: 1, NonNegative: true, Forest: true},
	} {
		for seed := range uint64(15) {
			t.Run(fmt.Sprintf("%+v/%d", shape, seed), func(t *testing.T) {
				s := testkit.Random(seed, shape)
				m := built(t, s)
				answer, want := m.Ask(t.Context(), eval.Question{Exact: true}, nil)
				rows, err := draw(t, m, "", 1000)
				if errors.Is(want, eval.ErrZeroMass) && errors.Is(err, eval.ErrZeroMass) {
					return
				}
				checkSatisfied(t, s, must(rows, err)[:100])
				for i, q := range s.Queries {
					checkShare(t, q.Name, rows, answer.Queries[i].Probability.Float64(), func(row []float64) bool {
						return testkit.Holds(q.Formula, row)
					})
				}
			})
		}
	}
}

// checkMarginals compares the samples with the model, at a few values of some variables.
func checkMarginals(t *testing.T, m *eval.Model, rows [][]float64, columns ...int) {
	t.Helper()
	names := must(m.Sampler(t.Context(), nil, nil)).Variables()
	for _, column := range columns {
		for _, row := range rows[:2] {
			query := fmt.Sprintf("%s < %v", names[column], row[column])
			answer := must(m.Ask(t.Context(), eval.Question{Queries: formulas(m, query)}, nil))
			checkShare(t, query, rows, answer.Queries[0].Probability.Float64(), func(r []float64) bool { return r[column] < row[column] })
		}
	}
}

func TestDeepFamilies(t *testing.T) {
	for name, n := range map[string]int{"sorted": 120, "path": 60, "star": 300, "cycle": 8, "band": 6, "narrow": 5, "random-tree": 8} {
		t.Run(name, func(t *testing.T) {
			s := testkit.Family(name, n)
			m := built(t, s)
			rows := must(draw(t, m, "", 600))
			checkSatisfied(t, s, rows[:10])
			checkMarginals(t, m, rows, 0, n-1)
		})
	}
}

func TestDensityWhoseCoefficientsCancel(t *testing.T) {
	m := parsed(t, "real x in [0, 1]\nweight (32*x^3 - 48*x^2 + 18*x - 1)^16")
	checkMarginals(t, m, must(draw(t, m, "", 500)), 0)
}

func TestIllConditionedTheoriesAreSampled(t *testing.T) {
	for seed := range uint64(30) {
		m := built(t, testkit.Random(seed, testkit.Shape{Reals: 3, Bools: 1, NonNegative: true, IllConditioned: true}))
		rows, err := draw(t, m, "", 200)
		if errors.Is(err, eval.ErrZeroMass) {
			continue
		}
		p := must(m.Ask(t.Context(), eval.Question{Queries: formulas(m, "b0")}, nil)).Queries[0].Probability.Float64()
		checkShare(t, "b0", must(rows, err), p, func(row []float64) bool { return row[3] == 1 })
	}
}

func TestKnownShares(t *testing.T) {
	below := func(column int, x float64) func([]float64) bool {
		return func(row []float64) bool { return row[column] < x }
	}
	for name, c := range map[string]struct {
		theory, given string
		holds         func(row []float64) bool
		p             float64
	}{
		"far domain":       {"real t in [1e12, 1e12 + 1]\nweight t^2 - 2e12*t + 1e24", "", below(0, 1e12+0.5), 1.0 / 8},
		"sliver":           {"real x, y in [1, 2]\nassert x <= y <= x + 1e-20\nweight y - 1", "", below(0, 1.5), 1.0 / 4},
		"inside a sliver":  {"real x, y, z in [0, 1]\nassert x <= y <= x + 1e-30\nassert z <= 1e30*(y - x)", "", below(2, 0.5), 3.0 / 4},
		"cancelling":       {"real x in [0, 1]\nweight (x + 1e20)^2 - 1e40 - 2e20*x", "", below(0, 0.5), 1.0 / 8},
		"far observation":  {"real x, y in [1e12, 1e12 + 1]\nassert x <= y", "y = 1e12 + 0.5", below(0, 1e12+0.125), 1.0 / 4},
		"two signs cancel": {"real x, y in [-2, 0]\nassert x <= y\nweight x*y", "", below(0, -1), 15.0 / 16},
		"coupled weight":   {"real x, y in [0, 1]\nweight (x - y)^2", "", func(r []float64) bool { return math.Abs(r[0]-r[1]) < 0.5 }, 5.0 / 16},
		"far tail":         {"real x in [0, 1]\nweight x^300", "x < 0.001", below(0, 0.000998), math.Pow(0.998, 301)},
		"observation":      {"real x, y in [0, 1]\nassert x <= y\nweight x", "y = 0.5", func(r []float64) bool { return r[0] < 0.25 && r[1] == 0.5 }, 1.0 / 4},
		"unused observed":  {"real x, y in [0, 1]", "y = 0.3", func(r []float64) bool { return r[1] == 0.3 }, 1},
		"given Boolean":    {"bool a, b\nreal x in [0, 1]\nweight (if b then 3 else 1)", "a", func(r []float64) bool { return r[0] == 1 && r[1] == 1 }, 3.0 / 4},
		"traced evidence":  {"real x, y in [0, 1]", "x + y < 1", below(0, 0.5), 3.0 / 4},
	} {
		t.Run(name, func(t *testing.T) {
			checkShare(t, "the test", must(draw(t, parsed(t, c.theory), c.given, 1000)), c.p, c.holds)
		})
	}
}

// wideSum returns a theory whose weight starts with first, and has a summand for each of 12 more variables.
func wideSum(first string) string {
	declarations, weight := "param p = -9\nreal x in [-1, 1]\n", "weight "+first
	for i := range 12 {
		declarations += fmt.Sprintf("bool b%d\n", i)
		weight += fmt.Sprintf(" + (if b%d then 1 else 0)", i)
	}
	return declarations + weight
}

func TestWideSumsWithNegativeSummands(t *testing.T) {
	for _, c := range []struct {
		first  string
		above  float64 // the probability of x > 0
		search bool
	}{
		{"10 + (if x < 0 then -9 else 9)", 25.0 / 32, true},
		{"10 + (if x < 0 then p else 9)", 25.0 / 32, true},
		{"10 + 9*x^3", 18.25 / 32, true},
		{"10 - 8*max(x, 0)", 12.0 / 28, true},
		{"8*max(x, 0) + 2*abs(x)", 11.0 / 18, false},
		{"(if x < 0 then p^2 else 3*x^2)", 7.0 / 94, false},
	} {
		m := parsed(t, wideSum(c.first))
		checkShare(t, c.first, must(draw(t, m, "", 2000)), c.above, func(row []float64) bool { return row[0] > 0 })
		if _, err := draw(t, eval.New(m.Circuit(), nil), "", 1); errors.Is(err, eval.ErrNeedsTrace) != c.search {
			t.Errorf("%s without a tracer: %v", c.first, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for name, c := range map[string]struct {
		theory, given string
		want          error
	}{
		"negative total":   {"real x in [0, 1]\nweight -1", "", sampler.ErrNegative},
		"negative end":     {"real x in [-1, 5]\nweight x", "", sampler.ErrNegative},
		"negative inside":  {"real x in [-1, 1]\nweight x^2 - 0.01", "", sampler.ErrNegative},
		"negative case":    {"bool b\nweight (if b then -1e-9 else 1)", "", sampler.ErrNegative},
		"unsatisfiable":    {"real x in [0, 1]\nassert x > 2", "", eval.ErrZeroMass},
		"cancelling total": {"real x in [-1/3, 1/3]\nweight x", "", eval.ErrZeroMass},
		"empty evidence":   {"real x in [0, 1]", "x > 2", eval.ErrZeroMass},
	} {
		if _, err := draw(t, parsed(t, c.theory), c.given, 200); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
	if _, err := draw(t, parsed(t, "real x in [0, 1e400]"), "", 1); err == nil || !strings.Contains(err.Error(), "x is beyond") {
		t.Errorf("a sample outside float64: got %v", err)
	}
}

func TestBadCalls(t *testing.T) {
	s := must(built(t, testkit.Family("path", 3)).Sampler(t.Context(), nil, nil))
	if err := s.Draw(t.Context(), 1, 0, [][]float64{{0}}); err == nil {
		t.Error("a short row is accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.Draw(ctx, 1, 0, blankRows(s, 10)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestRowDependsOnlyOnSeedAndNumber(t *testing.T) {
	s := must(built(t, testkit.Family("street", 3)).Sampler(t.Context(), nil, nil))
	all, tail, other := blankRows(s, 50), blankRows(s, 20), blankRows(s, 1)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	err := s.Draw(t.Context(), 7, 0, all)
	runtime.GOMAXPROCS(3)
	if err = errors.Join(err, s.Draw(t.Context(), 7, 30, tail), s.Draw(t.Context(), 8, 0, other)); err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(all[30:], tail, slices.Equal) || slices.Equal(all[0], other[0]) || slices.Equal(all[1], other[0]) {
		t.Error("rows depend on how they are drawn, or not on the seed")
	}
}

func BenchmarkDraw(b *testing.B) {
	for name, n := range map[string]int{"houses": 1, "path": 100, "cycle": 10} {
		b.Run(name, func(b *testing.B) {
			s := must(built(b, testkit.Family(name, n)).Sampler(b.Context(), nil, nil))
			rows := blankRows(s, 1000)
			for b.Loop() {
				if err := s.Draw(b.Context(), 1, 0, rows); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
