package plan_test

import (
	"math/big"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
	"github.com/smic/smic/internal/wide"
)

// promised is the relative error up to which a result needs no slower engine.
const promised = 5e-10

func compiled(t testing.TB, source *syntax.Theory, marginals compile.MarginalPolicy) *dag.Circuit {
	t.Helper()
	lowered, err := logic.Lower(source, nil)
	check(t, err)
	c, err := compile.Compile(t.Context(), opaque.Seal[theory.Theory](lowered), compile.Options{MarginalPolicy: marginals})
	check(t, err)
	return opaque.Open(c)
}

func family(t testing.TB, name string, n int) *dag.Circuit {
	t.Helper()
	return compiled(t, testkit.Family(name, n), compile.NoMarginals)
}

func tunable(t testing.TB, name string, n int) *dag.Circuit {
	t.Helper()
	return compiled(t, testkit.Tunable(testkit.Family(name, n)), compile.NoMarginals)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func defaults(c *dag.Circuit) []rat.Rat {
	params := make([]rat.Rat, len(c.Theory.Source.Parameters))
	for i, p := range c.Theory.Source.Parameters {
		params[i] = p.Default
	}
	return params
}

func floats(params []rat.Rat) []wide.Float {
	rounded := make([]wide.Float, len(params))
	for i, p := range params {
		rounded[i] = p.Wide()
	}
	return rounded
}

func planned(t testing.TB, g *dag.Graph, s plan.Setup, nodes ...dag.ID) *plan.Plan {
	t.Helper()
	p, err := plan.New(g, requests(nodes...), s)
	check(t, err)
	return p
}

func requests(nodes ...dag.ID) []plan.Request {
	list := make([]plan.Request, len(nodes))
	for i, node := range nodes {
		list[i].Node = node
	}
	return list
}

// run plans nodes with the parameters left open, and runs the plan once.
func run(t testing.TB, g *dag.Graph, params []rat.Rat, nodes ...dag.ID) []wide.Ball {
	t.Helper()
	out := make([]wide.Ball, len(nodes))
	check(t, planned(t, g, plan.Setup{Params: len(params)}, nodes...).Run(t.Context(), floats(params), out))
	return out
}

func exactly(t testing.TB, g *dag.Graph, params []rat.Rat, nodes ...dag.ID) []rat.Rat {
	t.Helper()
	numbers, err := algebra.Values(g, nodes, algebra.Setup{Params: params})
	check(t, err)
	return mids(numbers)
}

func mids(numbers []algebra.Number) []rat.Rat {
	values := make([]rat.Rat, len(numbers))
	for i, n := range numbers {
		values[i] = n.Mid
	}
	return values
}

func exact(x wide.Float) *big.Rat {
	r, _ := x.Big().Rat(nil)
	return r
}

// encloses fails the test unless each ball holds its true value.
func encloses(t testing.TB, got []wide.Ball, want []rat.Rat) {
	t.Helper()
	for i, x := range want {
		off := new(big.Rat).Sub(exact(got[i].Mid), x.Big())
		if off.Abs(off).Cmp(exact(got[i].Rad)) > 0 {
			t.Fatalf("value %d is %.17g ± %.3g, want %.17g", i, got[i].Mid.Big(), got[i].Rad.Big(), x.Wide().Big())
		}
	}
}

// sharp fails the test unless each ball has at most the given relative error.
func sharp(t testing.TB, got []wide.Ball, most float64) {
	t.Helper()
	for i, x := range got {
		if e := x.RelativeError(); e > most {
			t.Fatalf("value %d, %.17g, has a relative error bound of %.3g, want at most %g", i, x.Mid.Big(), e, most)
		}
	}
}
