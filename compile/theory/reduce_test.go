package theory_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

// weighted reads a theory whose statements are separated by semicolons.
func weighted(t *testing.T, text string) *theory.Theory {
	t.Helper()
	th, _, err := source.Read(t.Context(), source.File{Name: "in", Data: []byte(strings.ReplaceAll(text, "; ", "\n"))})
	if err != nil {
		t.Fatal(err)
	}
	return th
}

func unweighted(t *testing.T, th *theory.Theory) *theory.Theory {
	t.Helper()
	reduced, err := th.Unweighted(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	s := opaque.Open(reduced).Source
	isBool := func(v syntax.Declaration) bool { return v.Sort == syntax.Bool }
	if len(s.Weights) > 0 || len(s.Parameters) > 0 || slices.ContainsFunc(s.Variables, isBool) {
		t.Fatal("a weight, a parameter or a Boolean is left")
	}
	return reduced
}

func traced(t *testing.T, th *theory.Theory) *dag.Circuit {
	t.Helper()
	c, err := compile.Compile(t.Context(), th, compile.Options{MarginalPolicy: compile.NoMarginals})
	if err != nil {
		t.Fatal(err)
	}
	return opaque.Open(c)
}

// outputs returns the exact integral of th and the masses of its queries.
func outputs(t *testing.T, th *theory.Theory) string {
	t.Helper()
	c := traced(t, th)
	var params []rat.Rat
	for _, p := range c.Theory.Source.Parameters {
		params = append(params, p.Default)
	}
	numbers, err := algebra.Values(c.Graph, append([]dag.ID{c.Total}, c.Queries...), algebra.Setup{Params: params})
	if err != nil {
		t.Fatal(err)
	}
	var values []string
	for _, n := range numbers {
		values = append(values, n.Mid.String())
	}
	return strings.Join(values, " ")
}

func TestUnweightedMatchesClosedForms(t *testing.T) {
	for text, want := range map[string]string{
		"bool a, b, unused; assert a or b; query a":                                        "6 4",
		"bool z1; param p = 1.5; weight if z1 then p else 1; query z1":                     "5/2 3/2",
		"real x in [0, 2]; weight if x < 1 then 3*x^2 else 1":                              "2",
		"real x in [0, 2]; weight if x < 1 then x^3 + 2*x^2 + 1 else 1":                    "35/12",
		"real x in [0, 1]; weight 0":                                                       "0",
		"real x in [-1, 1]; weight x^2":                                                    "2/3",
		"real x in [-1, 0]; weight -2*x^3":                                                 "1/2",
		"real x, y in [-1, 1]; weight (x - y)^2":                                           "8/3",
		"real x, y in [-1, 1]; assert x < 0 <-> y < 0; weight x; weight y":                 "1/2",
		"real x, y in [0, 1]; assert x < y; weight y - x":                                  "1/6",
		"real x, y; assert 0 < x < y < 1; weight x*y":                                      "1/8",
		"real x in [-1, 1]; weight if x < 0 then -x^3 else x":                              "3/4",
		"real x, y in [-1, 1]; weight max(x - y, 0)":                                       "4/3",
		"real x; weight if 0 < x < 1 then 1 else 0; weight x":                              "1/2",
		"real x, y in [0, 1]; weight x^2 - 2*x*y + y^2":                                    "1/6",
		"real x in [0, 1]; weight (x + 1)^2 - x^2":                                         "2",
		"real x in [-1, 1]; weight x^4 - x^2 + 0.5":                                        "11/15",
		"real x in [-1, 1]; weight 1 - x^2":                                                "4/3",
		"real x in [-2, 2]; weight x^2 - x + 1":                                            "28/3",
		"real x; assert 0 < x < 1; weight x - x^2":                                         "1/6",
		"real x in [0, 5]; weight if x < 1 then 1 - x^2 else 0":                            "2/3",
		"real x, y in [0, 1]; weight 1 - x*y":                                              "3/4",
		"real x in [0, 1]; bool b; weight 2 - (if b then x^2 else x)":                      "19/6",
		"real x in [0, 1]; weight (x^2 - 2)^2":                                             "43/15",
		"real x in [0, 1]; bool b; weight if b then x else -x; weight if b then 1 else -1": "1",
	} {
		t.Run(text, func(t *testing.T) {
			if got := outputs(t, unweighted(t, weighted(t, text))); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func TestUnweightedRefusesWhatNoVolumeCanBe(t *testing.T) {
	for text, want := range map[string]string{
		"real x in [-1, 1]; weight 2; weight x^3":            `in:3:9: this weight cannot become a volume: "x^3" may be negative`,
		"real x in [0, 1]; weight -2*x":                      `"-2*x" may be negative`,
		"real x in [0, 1]; weight -2*x^2":                    `"-2" may be negative`,
		"real x in [0, 1]; param p = -1; weight 1 + 2*p*x":   `"-2*x + 1" may be negative`,
		"real x, y in [0, 1]; weight (x^2 - y)^2":            `has terms of both signs`,
		"real x in [0, 1]; weight x^2 - 0.25":                `may be negative`,
		"real x in [0, 1]; weight if x < 0.5 then 1 else -1": `"if ... then 1 else -1" may be negative`,
	} {
		if _, err := weighted(t, text).Unweighted(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func sealed(t *testing.T, s *syntax.Theory) *theory.Theory {
	t.Helper()
	lowered, err := logic.Lower(s, nil)
	if err != nil {
		t.Fatal(err)
	}
	return opaque.Seal[theory.Theory](lowered)
}

func TestUnweightedKeepsATreeATree(t *testing.T) {
	for _, th := range []*theory.Theory{
		sealed(t, testkit.Family("street", 3)),
		sealed(t, testkit.Tunable(testkit.Family("tree", 5))),
		weighted(t, "real x, y in [0, 2]; bool b; assert x < y; assert b or x < 1; weight if x < 1 then 3*x^2 else x"),
	} {
		reduced := unweighted(t, th)
		if !traced(t, reduced).Forest {
			t.Error("the primal graph gained a cycle")
		}
		if got, want := outputs(t, reduced), outputs(t, th); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// The search handles weights directly, and meets none in the reduced theory.
func TestUnweightedAgreesWithDirectWeights(t *testing.T) {
	for _, shape := range []testkit.Shape{
		{Reals: 1, Bools: 2, Params: 2, NonNegative: true},
		{Reals: 2, Bools: 1, Params: 1, NonNegative: true},
		{Reals: 3, Bools: 1, Forest: true, NonNegative: true},
		{Reals: 2, NonNegative: true, IllConditioned: true},
		{Reals: 2, Bools: 1, Params: 1},
	} {
		for seed := range uint64(30) {
			t.Run(fmt.Sprint(shape, seed), func(t *testing.T) {
				th := sealed(t, testkit.Random(seed, shape))
				_, err := th.Unweighted(t.Context())
				if !shape.NonNegative && err != nil && strings.Contains(err.Error(), "cannot become a volume") {
					return
				}
				if got, want := outputs(t, unweighted(t, th)), outputs(t, th); got != want {
					t.Errorf("got %s, want %s", got, want)
				}
			})
		}
	}
}

func TestUnweightedKeepsSharing(t *testing.T) {
	const n = 1000
	text := "real x in [0, 1]; let w0 = x^2"
	for i := 1; i <= n; i++ {
		text += fmt.Sprintf("; bool b%d; let w%d = if b%[1]d then w%[3]d else (if x < 1/%[1]d then w%[3]d else x)", i, i, i-1)
	}
	reduced := opaque.Open(unweighted(t, weighted(t, fmt.Sprint(text, "; weight w", n))))
	if got := len(reduced.Source.Variables); got != n+3 {
		t.Errorf("got %d variables, want two more than the %d before", got, n+1)
	}
}

func TestUnweightedStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := sealed(t, testkit.Family("street", 3)).Unweighted(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want it cancelled", err)
	}
}
