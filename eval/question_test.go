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
