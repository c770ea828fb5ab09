package eval_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/artifact"
	"github.com/smic/smic/formats/question"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

var files = flag.String("files", "", "comma-separated patterns of theory files for BenchmarkSolve to time too")

var bare = compile.Options{MarginalPolicy: compile.NoMarginals}

// eachFamily runs on the paper's four shapes, at scale times their usual size.
func eachFamily(b *testing.B, scale int, run func(*testing.B, *syntax.Theory)) {
	b.Helper()
	for i, name := range []string{"star", "tree", "path", "street"} {
		n := scale * []int{512, 256, 128, 16}[i]
		b.Run(fmt.Sprint(name, n), func(b *testing.B) { run(b, testkit.Family(name, n)) })
	}
}

// solve is all the work from a parsed theory to its integral.
func solve(b *testing.B, s *syntax.Theory) {
	subjectOf(b, lowered(b, s), bare).ask(eval.Question{})
}

func BenchmarkSolve(b *testing.B) {
	run := func(b *testing.B, s *syntax.Theory) {
		for b.Loop() {
			solve(b, s)
		}
	}
	eachFamily(b, 1, run)
	for pattern := range strings.SplitSeq(*files, ",") {
		for _, path := range ok(filepath.Glob(pattern))(b) {
			th, _, err := source.Read(b.Context(), ok(source.Load(nil, path))(b)...)
			s := *opaque.Open(ok(th, err)(b)).Source
			s.Queries = nil
			b.Run(filepath.Base(path), func(b *testing.B) { run(b, &s) })
		}
	}
}

// BenchmarkSizes gives the points of the plot in docs/performance.md.
func BenchmarkSizes(b *testing.B) {
	for _, f := range []struct {
		name    string
		largest int
	}{{"star", 8192}, {"tree", 8192}, {"path", 8192}, {"street", 256}} {
		for n := 4; n <= f.largest; n *= 2 {
			s := testkit.Family(f.name, n)
			b.Run(fmt.Sprintf("%s/%d", f.name, n), func(b *testing.B) {
				for b.Loop() {
					solve(b, s)
				}
			})
		}
	}
}

// BenchmarkStages times each stage apart, at the usual size and at ten times that.
func BenchmarkStages(b *testing.B) {
	for _, scale := range []int{1, 10} {
		eachFamily(b, scale, func(b *testing.B, s *syntax.Theory) {
			th := lowered(b, s)
			c := ok(compile.Compile(b.Context(), th, bare))(b)
			var text, stored bytes.Buffer
			ok(source.Write(b.Context(), &text, th, source.SMI))(b)
			store := func() error { stored.Reset(); return artifact.Encode(&stored, c) }
			ok(c, store())(b)
			prepared, rows, answers := tunable(b, s).batch(64)
			for _, stage := range []struct {
				name string
				run  func() error
			}{
				{"read", func() error { _, _, err := source.Read(b.Context(), source.File{Data: text.Bytes()}); return err }},
				{"compile", func() error { _, err := compile.Compile(b.Context(), th, bare); return err }},
				{"store", store},
				{"load", func() error { _, err := artifact.Decode(stored.Bytes()); return err }},
				{"evaluate", func() error { _, err := eval.New(c, nil).Ask(b.Context(), eval.Question{}, nil); return err }},
				{"batch", func() error { return errors.Join(prepared.EvalBatch(b.Context(), rows, answers)...) }},
			} {
				b.Run(stage.name, func(b *testing.B) {
					for b.ReportAllocs(); b.Loop(); {
						ok(c, stage.run())(b)
					}
				})
			}
		})
	}
}

// evaluation returns a function that evaluates q at new parameters, planned already.
func (s subject) evaluation(q eval.Question) func() {
	prepared, params, name, count := ok(s.Prepare(s.Context(), q))(s), s.Params(), s.Parameters()[0], 0
	ctx := s.Context()
	var a eval.Answer
	again := func() {
		count++
		if err := errors.Join(params.Set(name, float64(count%100)/100), prepared.Eval(ctx, params, &a)); err != nil {
			s.Fatal(err)
		}
	}
	again()
	again()
	return again
}

func tunable(b *testing.B, s *syntax.Theory) subject {
	return subjectOf(b, lowered(b, testkit.Tunable(s)), bare)
}

func BenchmarkNewParameters(b *testing.B) {
	eachFamily(b, 1, func(b *testing.B, s *syntax.Theory) {
		again := tunable(b, s).evaluation(eval.Question{})
		for b.ReportAllocs(); b.Loop(); {
			again()
		}
	})
}

// ratio reports how many times longer slow takes than fast, alternating between them.
func ratio(b *testing.B, unit string, slow, fast func(), fastRepeats int) {
	var slowTime, fastTime time.Duration
	for b.Loop() {
		start := time.Now()
		slow()
		middle := time.Now()
		for range fastRepeats {
			fast()
		}
		slowTime, fastTime = slowTime+middle.Sub(start), fastTime+time.Since(middle)
	}
	b.ReportMetric(float64(slowTime)*float64(fastRepeats)/float64(fastTime), unit)
	b.ReportMetric(float64(fastTime)/float64(b.N*fastRepeats), "ns/op")
}

// batch returns the question of the integral, with n sets of parameters and room for their answers.
func (s subject) batch(n int) (*eval.Prepared, []*eval.Params, []eval.Answer) {
	rows := make([]*eval.Params, n)
	for i := range rows {
		rows[i] = s.Params()
		for k, name := range s.Parameters() {
			ok(i, rows[i].Set(name, float64((i+k)%97)/97))(s)
		}
	}
	return ok(s.Prepare(s.Context(), eval.Question{}))(s), rows, make([]eval.Answer, n)
}

func BenchmarkBatch(b *testing.B) {
	eachFamily(b, 1, func(b *testing.B, s *syntax.Theory) {
		prepared, rows, answers := tunable(b, s).batch(1024)
		loop := func() {
			for i, row := range rows {
				ok(i, prepared.Eval(b.Context(), row, &answers[i]))(b)
			}
		}
		on := func(cores int) func() {
			return func() {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
				ok(cores, errors.Join(prepared.EvalBatch(b.Context(), rows, answers)...))(b)
			}
		}
		b.Run("lanes", func(b *testing.B) { ratio(b, "loop/batch", loop, on(1), 4) })
		b.Run("cores", func(b *testing.B) { ratio(b, "one/two", on(1), on(2), 1) })
	})
}

func BenchmarkGradient(b *testing.B) {
	for _, name := range []string{"star", "tree", "path"} {
		b.Run(name+"100", func(b *testing.B) {
			m := tunable(b, testkit.Family(name, 100))
			ratio(b, "gradient/value", m.evaluation(eval.Question{Gradient: true}), m.evaluation(eval.Question{}), 1)
		})
	}
}

func BenchmarkAllMarginals(b *testing.B) {
	c := ok(compile.Compile(b.Context(), lowered(b, testkit.Family("tree", 1000)), compile.Options{}))(b)
	all := func() {
		m := eval.New(c, nil)
		for v := range 1000 {
			ok(m.Marginal(b.Context(), fmt.Sprint("x", v), nil, nil))(b)
		}
	}
	ratio(b, "marginals/total", all, func() { subject{b, eval.New(c, nil)}.ask(eval.Question{}) }, 10)
}

func BenchmarkLookup(b *testing.B) {
	for _, n := range []int{16, 100} {
		path := testkit.Family("path", n)
		m, ctx := subjectOf(b, lowered(b, path), compile.Options{}), b.Context()
		d, q := ok(m.Marginal(ctx, "x7", nil, nil))(b), eval.Question{Queries: m.formulas("x7 < 0.25")}
		again := func() { solve(b, path) }
		for _, way := range []struct {
			name string
			look func()
		}{
			{"between", func() { _, _ = d.Between(ctx, -1, 0.25) }},
			{"formula", func() { _, _ = m.Ask(ctx, q, nil) }},
			{"text", func() {
				f, _ := question.Formula(m.Circuit(), "x7 < 0.25")
				_, _ = m.Ask(ctx, eval.Question{Queries: []*eval.Formula{f}}, nil)
			}},
		} {
			b.Run(fmt.Sprintf("path%d/%s", n, way.name), func(b *testing.B) { ratio(b, "solve/lookup", again, way.look, 1000) })
		}
	}
}

// BenchmarkPass sets evidence near the root of the pseudo tree, and at its leaves.
func BenchmarkPass(b *testing.B) {
	for _, c := range []struct {
		family, given string
	}{{"tree", "x1 > 0.5 and x2 > 0.25"}, {"tree", "x998 > 0.5 and x999 > 0.25"}, {"path", "x499 > 0.5 and x500 < 0"}, {"path", "x0 > 0.5 and x999 < 0"}} {
		b.Run(c.family+"1000/"+c.given, func(b *testing.B) {
			m := subjectOf(b, lowered(b, testkit.Family(c.family, 1000)), bare)
			q := eval.Question{Given: m.formulas(c.given)}
			m.ask(q)
			ratio(b, "total/pass", func() { subject{b, eval.New(m.Circuit(), nil)}.ask(eval.Question{}) }, func() { m.ask(q) }, 1)
		})
	}
}
