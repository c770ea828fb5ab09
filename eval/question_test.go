package eval_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"
	"sync"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/internal/testkit"
)

const (
	urban = house + "bool urban\nparam premium = 1.5\nweight if urban then premium else 1\n"
	chain = "real x, y, z in [0, 1]\nassert x <= y <= z\nweight if z > 0.5 then 3 else 1\n"
	loop  = "real x, y, z in [0, 1]\nbool b\nparam w = 2\nassert x + y + z <= 1\nweight if b then w*x else 1\nquery low: x + y < 0.5\n"
)

func TestMethodsAndMasses(t *testing.T) {
	for _, c := range []struct {
		theory, given, query string
		method               eval.Method
		mass                 string
	}{
		{house, "", "cheap", eval.Compiled, "350250"},
		{house, "", "price >= 2000", eval.Lookup, "80000"},
		{house, "", "sqft < 10 or sqft > 190", eval.Lookup, "40500"},
		{house, "sqft > 145", "cheap", eval.Pass, "110000"},
		{house, "sqft = 120", "cheap", eval.Pass, "2000"},
		{house, "sqft = 120", "sqft < 120", eval.Lookup, "0"},
		{house, "sqft = 200", "true", eval.Lookup, "3000"},
		{house, "sqft = 0 and price = 1000", "true", eval.Pass, "0"},
		{house, "", "price < 10*sqft", eval.Trace, "200000"},
		{urban, "urban", "cheap", eval.Pass, "525375"},
		{chain, "z = 0.5", "true", eval.Lookup, "1/8"},
		{chain, "x = 0.5 and y = 0.5", "true", eval.Pass, "3/2"},
		{chain, "x = 0.5 and y = 0.5 and z = 0.5", "true", eval.Pass, "1"},
		{chain + "assert x >= y or z > 0.9\n", "x = 0.5 and y = 0.5", "true", eval.Trace, "3/2"},
		{"real x in [0, 1]\nweight if x = 0.5 then 7 else 1\n", "x = 0.5", "true", eval.Trace, "7"},
		{"real x in [-1, 0]\nweight 2 + abs(x)\n", "x = 0", "true", eval.Lookup, "2"},
		{"real x, y in [0, 1]\nassert max(x, y) < 0.5\n", "x = 0.5", "true", eval.Lookup, "0"},
		{loop, "", "not b", eval.Pass, "1/6"},
		{loop, "not b", "low", eval.Pass, "1/12"},
		{loop, "not b", "x > 0.5", eval.Trace, "1/48"},
	} {
		t.Run(c.query+" given "+c.given, func(t *testing.T) {
			s := parse(t, c.theory)
			q := eval.Question{Given: s.formulas(c.given), Queries: s.formulas(c.query)}
			a, err := s.Ask(t.Context(), q, nil)
			if err != nil && (c.mass != "0" || !errors.Is(err, eval.ErrZeroMass)) {
				t.Fatal(err)
			}
			if near(t, "mass", a.Queries[0].Mass, c.mass); a.Queries[0].Method != c.method {
				t.Errorf("method = %s, want %s", a.Queries[0].Method, c.method)
			}
			if _, err := eval.New(s.Circuit(), nil).Ask(t.Context(), q, nil); errors.Is(err, eval.ErrNeedsTrace) != (c.method == eval.Trace) {
				t.Errorf("without a tracer: %v", err)
			}
		})
	}
}

// Taking the intervals in order would make more expressions than the limit allows.
func TestQueryOfManyIntervals(t *testing.T) {
	intervals := make([]string, 20_000)
	for i := range intervals {
		intervals[i] = fmt.Sprintf("%d < x < %d.25", i, i)
	}
	s := parse(t, "real x in [0, 20000]")
	near(t, "probability", s.ask(eval.Question{Queries: s.formulas(strings.Join(intervals, " or "))}).Queries[0].Probability, "1/4")
}

func TestBadEvidence(t *testing.T) {
	s := parse(t, house)
	for given, want := range map[string]string{
		"2*sqft = 240":          `in "2*sqft = 240": column 8: an equality between reals in evidence must be an observation`,
		"sqft = price":          "must be an observation",
		"sqft != 3":             "must be an observation",
		"cheap or sqft = 3":     "must be an observation",
		"sqft = 1 and sqft = 2": "zero mass",
		"sqft = 201":            "zero mass",
		"price > 5000":          "zero mass",
	} {
		if _, err := s.Ask(t.Context(), eval.Question{Given: s.formulas(given)}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("given %s: %v, want %q", given, err, want)
		}
	}
}

func TestForeignArgumentsAreErrors(t *testing.T) {
	s, other := parse(t, urban), parse(t, urban)
	if _, err := s.Ask(t.Context(), eval.Question{}, other.Params()); err == nil {
		t.Error("another model's parameters were accepted")
	}
	for _, formulas := range [][]*eval.Formula{other.formulas("cheap"), {nil}, {{}}} {
		if _, err := s.Ask(t.Context(), eval.Question{Queries: formulas}, nil); err == nil {
			t.Errorf("the query %v was accepted", formulas)
		}
	}
	for _, value := range []float64{math.NaN(), math.Inf(1)} {
		if err := s.Params().Set("premium", value); err == nil {
			t.Errorf("the parameter %v was accepted", value)
		}
	}
}

func TestEvidenceAsPlainData(t *testing.T) {
	s := parse(t, urban)
	a := s.ask(eval.Question{
		Given:   []*eval.Formula{ok(s.Observe("sqft", "120"))(t), ok(s.Is("urban", false))(t)},
		Queries: []*eval.Formula{ok(s.Between("price", math.Inf(-1), 2000))(t)},
	})
	near(t, "density", a.WMI, "2500")
	near(t, "probability", a.Queries[0].Probability, "0.8")
}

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

// The k-th smallest of n uniform values has the distribution Beta(k, n+1-k).
func TestMomentsOfHighDegree(t *testing.T) {
	s := subjectOf(t, lowered(t, testkit.Family("sorted", 1999)), bare)
	mean, variance, err := ok(s.Marginal(t.Context(), "x499", nil, nil))(t).Moments(t.Context())
	near(t, "mean", ok(mean, err)(t), "1/4")
	near(t, "variance", variance, "3/32016")
}

func TestQuantilesOfHighDegree(t *testing.T) {
	d := ok(parse(t, "real x in [0, 2]\nweight x^1999").Marginal(t.Context(), "x", nil, nil))(t)
	for level, want := range map[string]float64{"0.5": 2 * math.Pow(0.5, 1.0/2000), "1e-2000": 0.2, "0.999999": 2 * math.Pow(0.999999, 1.0/2000)} {
		within(t, level, ok(d.Quantile(t.Context(), level))(t), new(big.Rat).SetFloat64(want), 1e-9)
	}
}

func TestIndependentParameterHasZeroGradient(t *testing.T) {
	a := parse(t, urban).ask(eval.Question{Gradient: true})
	near(t, "of the log", a.Gradient[0], "0.4")
	near(t, "of the probability", a.Queries[0].Gradient[0], "0")
}

func TestLoopsAtNewParameters(t *testing.T) {
	s := parse(t, loop)
	prepared, params := ok(s.Prepare(t.Context(), eval.Question{}))(t), s.Params()
	for w := range int64(4) {
		var a eval.Answer
		if err := errors.Join(params.Set("w", float64(w)), prepared.Eval(t.Context(), params, &a)); err != nil {
			t.Fatal(err)
		}
		within(t, "integral", a.WMI, big.NewRat(4+w, 24), 1e-9)
	}
}

func TestMarginalOfTheHouse(t *testing.T) {
	ctx, s := t.Context(), parse(t, house)
	d := ok(s.Marginal(ctx, "sqft", nil, nil))(t)
	if len(d.Pieces) != 3 {
		t.Fatalf("%d pieces, want 3", len(d.Pieces))
	}
	near(t, "probability of the last piece", d.Pieces[2].Probability, "165000/430250")
	near(t, "density", ok(d.At(ctx, "120"))(t), "2500/430250")
	near(t, "density outside", ok(d.At(ctx, "-1"))(t), "0")
	near(t, "quantile at an end", ok(d.Quantile(ctx, "130500/430250"))(t), "90")
	near(t, "quantile", ok(d.Quantile(ctx, "10500/430250"))(t), "10")
	near(t, "far quantile", ok(d.Quantile(ctx, "1e-30"))(t), "4.3025e-28")
	near(t, "tail", ok(d.Between(ctx, 199.999999999, math.Inf(1)))(t), "3/430250000000")
}

func TestDensitiesAtTheEndsDoNotCancel(t *testing.T) {
	const looped = "real y, z in [0, 1]\nassert y + z < 1 or x + y < z\n"
	for _, rest := range []string{"", looped} {
		for floor, want := range map[string]string{"0": "0", "1e-12": "1.5e-12", "1e-40": "1.5e-40"} {
			s := parse(t, "real x in [0, 1]\nweight 1 - x^2 + "+floor+"\n"+rest)
			d := ok(s.Marginal(t.Context(), "x", nil, nil))(t)
			if rest != "" {
				want = ok(d.At(t.Context(), "1"))(t).String()
			}
			last := d.Pieces[len(d.Pieces)-1].Bernstein()
			near(t, "density at the end", last[len(last)-1], want)
		}
	}
}

func TestQuantilesInFarTails(t *testing.T) {
	for _, c := range []struct{ bounds, level, want string }{
		{"[0, 1]", "1e-40000", "1e-40000"},
		{"[1e-50000, 1]", "3e-40000", "3e-40000"},
		{"[-1, 0]", "0." + strings.Repeat("9", 40000), "-1e-40000"},
	} {
		d := ok(parse(t, "real x in "+c.bounds).Marginal(t.Context(), "x", nil, nil))(t)
		near(t, "quantile in "+c.bounds, ok(d.Quantile(t.Context(), c.level))(t), c.want)
	}
}

func TestNegativeDensitiesHaveNoQuantiles(t *testing.T) {
	for text, negative := range map[string]bool{
		"real x in [0, 1]\nweight (x - 0.51)*(x - 0.55)":          true,
		"real x in [0, 1e400]\nweight (x - 2e399)*(x - 6e399)":    true,
		"real x in [0, 1e-400]\nweight (x - 2e-401)*(x - 6e-401)": true,
		"real x in [0, 1]\nweight (x^2 - 0.5)^2":                  false,
	} {
		d := ok(parse(t, text).Marginal(t.Context(), "x", nil, nil))(t)
		if x, err := d.Quantile(t.Context(), "0.1"); (err != nil) != negative {
			t.Errorf("%q: quantile = %v, %v", text, x, err)
		}
	}
}

func TestMomentsDoNotCancel(t *testing.T) {
	for bounds, want := range map[string][2]string{"[-1, 1]": {"0", "1/3"}, "[1e30, 1e30 + 1]": {"1e30", "1/12"}} {
		d := ok(parse(t, "real x in "+bounds).Marginal(t.Context(), "x", nil, nil))(t)
		mean, variance, err := d.Moments(t.Context())
		near(t, "mean", ok(mean, err)(t), want[0])
		near(t, "variance", variance, want[1])
		near(t, "median", ok(d.Quantile(t.Context(), "0.5"))(t), want[0])
	}
}

func TestRepeatedEvaluationAllocatesNothing(t *testing.T) {
	testkit.SkipUnderRace(t)
	s := subjectOf(t, lowered(t, testkit.Tunable(testkit.Family("street", 4))), compile.Options{})
	ctx, prepared, params := t.Context(), ok(s.Prepare(t.Context(), eval.Question{Queries: s.formulas("price1 < 900")}))(t), s.Params()
	var a eval.Answer
	name := s.Parameters()[0]
	again := func() {
		if err := errors.Join(params.Set(name, 0.25), prepared.Eval(ctx, params, &a)); err != nil {
			t.Fatal(err)
		}
	}
	again()
	if allocations := testing.AllocsPerRun(20, again); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestManyGoroutinesShareAModel(t *testing.T) {
	s := parse(t, urban)
	prepared := ok(s.Prepare(t.Context(), eval.Question{}))(t)
	queries := s.formulas("price >= 2000", "price < 10*sqft", "sqft > 145 and cheap")
	var group sync.WaitGroup
	for g := range 32 {
		group.Go(func() {
			var a eval.Answer
			params := s.Params()
			if err := errors.Join(params.Set("premium", float64(g)), prepared.Eval(t.Context(), params, &a)); err != nil {
				t.Error(err)
				return
			}
			within(t, "integral", a.WMI, big.NewRat(430250*int64(g+1), 1), 1e-9)
			if b, err := s.Ask(t.Context(), eval.Question{Queries: queries[g%3:][:1]}, nil); err != nil {
				t.Error(err)
			} else {
				near(t, "probability", b.Queries[0].Probability, []string{"80000", "200000", "110000"}[g%3]+"/430250")
			}
		})
	}
	group.Wait()
}

func TestCancelledContextStopsEvaluation(t *testing.T) {
	s := subjectOf(t, lowered(t, testkit.Family("street", 20)), compile.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, q := range []eval.Question{{}, {Exact: true}, {Queries: s.formulas("price0 < price9")}} {
		if _, err := s.Ask(ctx, q, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("%+v: %v", q, err)
		}
	}
}
