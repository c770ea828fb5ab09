// Package testkit supports the tests of other packages: scalable families of
// theories, random small ones, and a brute-force integrator to check against.
// It panics when misused.
package testkit

import (
	"os"
	"os/exec"
	"testing"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// Need skips the test if tool is not installed, or fails it under CI=true.
func Need(t testing.TB, tool string) {
	t.Helper()
	_, err := exec.LookPath(tool)
	switch {
	case err == nil:
	case os.Getenv("CI") == "true":
		t.Fatalf("CI must install %s: %v", tool, err)
	default:
		t.Skipf("%s is not installed", tool)
	}
}

func apply(op syntax.Op, args ...*syntax.Term) *syntax.Term {
	t, err := syntax.Apply(syntax.Pos{}, op, args...)
	if err != nil {
		panic(err)
	}
	return t
}

func number(x rat.Rat) *syntax.Term    { return syntax.NewNumber(syntax.Pos{}, x) }
func integer(n int64) *syntax.Term     { return number(rat.Int(n)) }
func frac(num, den int64) *syntax.Term { return number(rat.Frac(num, den)) }

func add(args ...*syntax.Term) *syntax.Term { return apply(syntax.Add, args...) }
func mul(args ...*syntax.Term) *syntax.Term { return apply(syntax.Mul, args...) }
func or(args ...*syntax.Term) *syntax.Term  { return apply(syntax.Or, args...) }
func not(a *syntax.Term) *syntax.Term       { return apply(syntax.Not, a) }
func square(a *syntax.Term) *syntax.Term    { return apply(syntax.Pow, a, integer(2)) }
func sub(a, b *syntax.Term) *syntax.Term    { return add(a, apply(syntax.Neg, b)) }
func atMost(a, b *syntax.Term) *syntax.Term { return apply(syntax.LessEq, a, b) }

// A draft is a theory under construction.
type draft struct{ syntax.Theory }

func (d *draft) declare(v syntax.Declaration) *syntax.Term {
	d.Variables = append(d.Variables, v)
	return syntax.NewVariable(syntax.Pos{}, len(d.Variables)-1, v.Sort)
}

func (d *draft) real(name string, lo, hi rat.Rat) *syntax.Term {
	return d.declare(syntax.Declaration{Name: name, Sort: syntax.Real, Lo: lo, Hi: hi})
}

func (d *draft) boolean(name string) *syntax.Term {
	return d.declare(syntax.Declaration{Name: name, Sort: syntax.Bool, Lo: rat.NegInf, Hi: rat.Inf})
}

func (d *draft) parameter(name string, value rat.Rat) *syntax.Term {
	d.Parameters = append(d.Parameters, syntax.Param{Name: name, Default: value})
	return syntax.NewParameter(syntax.Pos{}, len(d.Parameters)-1)
}

func (d *draft) assert(formulas ...*syntax.Term) { d.Assertions = append(d.Assertions, formulas...) }
func (d *draft) weigh(weight *syntax.Term)       { d.Weights = append(d.Weights, weight) }

func isBounded(v syntax.Declaration) bool { return !v.Lo.IsInf() && !v.Hi.IsInf() }
