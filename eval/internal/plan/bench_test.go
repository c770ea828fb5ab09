package plan_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/testkit"
	"github.com/smic/smic/internal/wide"
)

// eachShape runs a benchmark on the circuits that build makes of the paper's families.
func eachShape(b *testing.B, build func(testing.TB, string, int) *dag.Circuit, bench func(*testing.B, *dag.Circuit)) {
	for _, f := range []struct {
		name string
		n    int
	}{{"houses", 1}, {"star", 512}, {"tree", 256}, {"path", 128}, {"street", 16}} {
		b.Run(fmt.Sprint(f.name, f.n), func(b *testing.B) { bench(b, build(b, f.name, f.n)) })
	}
}

// ratio reports how many times longer work takes than base, by the best time of each.
func ratio(b *testing.B, unit string, work, base func()) {
	best := [2]time.Duration{time.Hour, time.Hour}
	for b.Loop() {
		for i, f := range []func(){work, base} {
			start := time.Now()
			f()
			best[i] = min(best[i], time.Since(start))
		}
	}
	b.ReportMetric(float64(best[0].Nanoseconds()), "best-ns")
	b.ReportMetric(float64(best[0])/float64(best[1]), unit)
}

func must(b *testing.B, err error) {
	if err != nil {
		b.Fatal(err)
	}
}

func BenchmarkNew(b *testing.B) {
	eachShape(b, family, func(b *testing.B, c *dag.Circuit) {
		b.ReportAllocs()
		for b.Loop() {
			_, err := plan.New(c.Graph, requests(c.Total), plan.Setup{})
			must(b, err)
		}
	})
}

func BenchmarkRun(b *testing.B) {
	eachShape(b, tunable, func(b *testing.B, c *dag.Circuit) {
		params, out := floats(defaults(c)), make([]wide.Ball, 1)
		p := planned(b, c.Graph, plan.Setup{Params: len(params)}, c.Total)
		b.ReportAllocs()
		for b.Loop() {
			must(b, p.Run(b.Context(), params, out))
		}
	})
}

func BenchmarkScalarLoopOverBatch(b *testing.B) {
	eachShape(b, tunable, func(b *testing.B, c *dag.Circuit) {
		rows, out := make([][]wide.Float, 16), make([][]wide.Ball, 16)
		for i := range rows {
			rows[i], out[i] = floats(defaults(c)), make([]wide.Ball, 1)
			for j := range rows[i] {
				rows[i][j] = rat.Frac(int64(1+(7*i+j)%11), 10).Wide()
			}
		}
		p := planned(b, c.Graph, plan.Setup{Params: len(rows[0])}, c.Total)
		ratio(b, "x-batch", func() {
			for i, row := range rows {
				must(b, p.Run(b.Context(), row, out[i]))
			}
		}, func() { must(b, p.RunBatch(b.Context(), rows, out)) })
	})
}

func BenchmarkGradientOverRun(b *testing.B) {
	for name, n := range map[string]int{"star": 100, "tree": 100, "path": 100, "street": 50} {
		b.Run(name, func(b *testing.B) {
			c := tunable(b, name, n)
			params, out := floats(defaults(c)), make([]wide.Ball, 1)
			gradients := [][]wide.Ball{make([]wide.Ball, len(params))}
			p := planned(b, c.Graph, plan.Setup{Params: len(params)}, c.Total)
			ratio(b, "x-run",
				func() { must(b, p.Gradient(b.Context(), params, out, gradients)) },
				func() { must(b, p.Run(b.Context(), params, out)) })
		})
	}
}

func BenchmarkMarginalsOverTotal(b *testing.B) {
	c := compiled(b, testkit.Family("tree", 1000), compile.AllMarginals)
	var pieces []plan.Request
	for _, m := range c.Marginals {
		for _, piece := range m.Pieces {
			pieces = append(pieces, plan.Request{Node: piece.Node, On: piece.Interval})
		}
	}
	evaluate := func(list []plan.Request) func() {
		return func() {
			_, err := plan.New(c.Graph, list, plan.Setup{})
			must(b, err)
		}
	}
	ratio(b, "x-total", evaluate(pieces), evaluate(requests(c.Total)))
}
