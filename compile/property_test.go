package compile_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

func lower(t testing.TB, source *syntax.Theory) *theory.Theory {
	t.Helper()
	lowered, err := logic.Lower(source, nil)
	if err != nil {
		t.Fatal(err)
	}
	return opaque.Seal[theory.Theory](lowered)
}

func compiled(t testing.TB, th *theory.Theory, opts compile.Options) *dag.Circuit {
	t.Helper()
	c, err := compile.Compile(t.Context(), th, opts)
	if err != nil {
		t.Fatal(err)
	}
	if err := opaque.Open(c).Check(); err != nil {
		t.Fatal(err)
	}
	return opaque.Open(c)
}

func exactly(t testing.TB, c *dag.Circuit, g *dag.Graph, nodes ...dag.ID) []*big.Rat {
	t.Helper()
	var params []rat.Rat
	for _, p := range c.Theory.Source.Parameters {
		params = append(params, p.Default)
	}
	numbers, err := algebra.Values(g, nodes, algebra.Setup{Params: params})
	if err != nil {
		t.Fatal(err)
	}
	values := make([]*big.Rat, len(numbers))
	for i, n := range numbers {
		values[i] = n.Mid.Big()
	}
	return values
}

func total(t testing.TB, c *dag.Circuit) *big.Rat {
	t.Helper()
	return exactly(t, c, c.Graph, c.Total)[0]
}

// eachTheory runs check on seeded random theories of every shape.
func eachTheory(t *testing.T, count uint64, check func(t *testing.T, seed uint64, source *syntax.Theory)) {
	t.Helper()
	for _, shape := range []testkit.Shape{
		{Reals: 2, Bools: 1, Params: 1},
		{Reals: 3, Bools: 2},
		{Reals: 2, Bools: 4},
		{Reals: 3, Bools: 2, Params: 1, Forest: true},
		{Reals: 2, Bools: 1, IllConditioned: true},
	} {
		for seed := range count {
			t.Run(fmt.Sprint(shape, seed), func(t *testing.T) { check(t, seed, testkit.Random(seed, shape)) })
		}
	}
}

func asserting(source *syntax.Theory, formula *syntax.Term) *syntax.Theory {
	both := *source
	both.Assertions = append(slices.Clip(source.Assertions), formula)
	return &both
}

func TestAgreesWithBruteForce(t *testing.T) {
	eachTheory(t, 40, func(t *testing.T, _ uint64, source *syntax.Theory) {
		c := compiled(t, lower(t, source), compile.Options{})
		if got, want := total(t, c), testkit.Integral(source, nil); got.Cmp(want) != 0 {
			t.Errorf("integral = %v, want %v", got, want)
		}
		for i, got := range exactly(t, c, c.Graph, c.Queries...) {
			if want := testkit.Integral(asserting(source, source.Queries[i].Formula), nil); got.Cmp(want) != 0 {
				t.Errorf("mass of query %d = %v, want %v", i, got, want)
			}
		}
	})
}

func TestEveryOrderGivesTheSameFraction(t *testing.T) {
	eachTheory(t, 20, func(t *testing.T, seed uint64, source *syntax.Theory) {
		th, random := lower(t, source), rand.New(rand.NewPCG(seed, 1))
		want := total(t, compiled(t, th, compile.Options{}))
		for listed := range len(source.Variables) + 1 {
			opts := compile.Options{Balanced: listed%2 == 0}
			for _, v := range random.Perm(len(source.Variables))[:listed] {
				opts.Order = append(opts.Order, source.Variables[v].Name)
			}
			if got := total(t, compiled(t, th, opts)); got.Cmp(want) != 0 {
				t.Errorf("integral under %+v = %v, want %v", opts, got, want)
			}
		}
	})
}

func TestFormulaAndNegationAddUp(t *testing.T) {
	eachTheory(t, 20, func(t *testing.T, seed uint64, source *syntax.Theory) {
		formula := testkit.RandomFormula(seed, source)
		negation, err := syntax.Apply(syntax.Pos{}, syntax.Not, formula)
		if err != nil {
			t.Fatal(err)
		}
		source.Queries = []syntax.Query{{Formula: formula}, {Formula: negation}}
		c := compiled(t, lower(t, source), compile.Options{})
		masses := exactly(t, c, c.Graph, c.Queries...)
		if got, want := masses[0].Add(masses[0], masses[1]), total(t, c); got.Cmp(want) != 0 {
			t.Errorf("the masses add up to %v, want %v", got, want)
		}
	})
}

func TestMarginalsIntegrateToTheTotal(t *testing.T) {
	eachTheory(t, 15, func(t *testing.T, _ uint64, source *syntax.Theory) {
		c := compiled(t, lower(t, source), compile.Options{MarginalPolicy: compile.AllMarginals})
		if len(c.Marginals) != len(source.Variables) {
			t.Fatalf("%d marginals of %d variables", len(c.Marginals), len(source.Variables))
		}
		want, b := total(t, c), dag.Extend(c.Graph)
		for _, m := range c.Marginals {
			var parts []dag.ID
			for _, p := range m.Pieces {
				if !c.Theory.IsBool(m.Var) {
					p.Node = b.Integrate(m.Var, linear.Constant(p.Lo), linear.Constant(p.Hi), p.Node)
				}
				parts = append(parts, p.Node)
			}
			if got := exactly(t, c, &b.Graph, b.Sum(parts...))[0]; got.Cmp(want) != 0 {
				t.Errorf("the marginal of %s integrates to %v, want %v", c.Theory.Name(m.Var), got, want)
			}
		}
	})
}
