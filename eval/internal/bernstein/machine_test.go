package bernstein

import (
	"errors"
	"math/big"
	"testing"
	"time"

	"github.com/smic/smic/eval/internal/kernel"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// Package plan tests whole programs against exact values.

var unit = cell.Interval{Hi: rat.One}

func TestBinomialsAreWithinTheirRoundings(t *testing.T) {
	for _, n := range []int64{1, exactFactorial, exactFactorial + 1, span + 50, tabulated, 5000} {
		r, want := binomials(full(int32(n)), false, new(rowBuffer)), big.NewFloat(1).SetPrec(200)
		k := int64(0)
		for _, b := range r.blocks {
			for _, w := range b.w {
				off := new(big.Float).SetPrec(200).Quo(wide.New(w, b.exp).Big(), want)
				if rel, _ := off.Sub(off, big.NewFloat(1)).Abs(off).Float64(); rel > roundoff(r.roundings)+0x1p-150 || w < 1 || w > 1<<span {
					t.Fatalf("C(%d, %d) is %g·2^%d, off by %g", n, k, w, b.exp, rel)
				}
				k++
				want.Mul(want, big.NewFloat(float64(n-k+1))).Quo(want, big.NewFloat(float64(k)))
			}
		}
		if k != n+1 {
			t.Errorf("row %d has %d weights", n, k)
		}
	}
}

// chain records the iterated integral of weights 1 + p·t, from alternate ends.
func chain(b *Builder, length int) Reg {
	b.Reset()
	r := One
	for i := range length {
		weight := b.Add(One, b.Mul(b.Parameter(0), b.Line(rat.Rat{}, rat.One)))
		r = b.Antiderivative(b.Mul(r, weight), unit, i%2 == 0)
	}
	return b.Integral(r, unit)
}

func TestSlotsAreReused(t *testing.T) {
	const length = 5000
	var b Builder
	b.Finish([]Reg{chain(&b, length)})
	if l := b.Build(nil).layout; l.coefficients > 20*length {
		t.Errorf("a chain of %d steps needs %+v", length, l)
	}
}

func TestTooManyCoefficients(t *testing.T) {
	var b Builder
	b.Finish([]Reg{chain(&b, 20_000)})
	err := b.Build(nil).Gradient(t.Context(), []wide.Float{wide.Of(1)}, make([]wide.Ball, 1), [][]wide.Ball{make([]wide.Ball, 1)})
	if !errors.Is(err, limit.ErrReached) {
		t.Errorf("a gradient that holds 4e8 coefficients returned %v", err)
	}
}

// runPlain is a run without error bounds. It still has to keep its values within float64's range.
func runPlain(m *machine, p *Program) {
	m.ops, m.known = p.ops, p.known
	for i := range p.ops {
		o := &p.ops[i]
		dst := m.destination(o)
		if o.code.isLeaf() {
			m.load(o, dst)
			continue
		}
		m.apply(o, &dst.vector, &m.operand(o.a, 0).vector, &m.operand(o.b, 1).vector)
		if i%16 == 0 {
			lo, hi := kernel.Extremes(dst.v)
			dst.state = positive
			dst.normalize(max(hi, -lo))
		}
	}
}

// BenchmarkBoundedOverPlain reports what the error bound costs, by the best time with it and without.
func BenchmarkBoundedOverPlain(b *testing.B) {
	for _, bench := range []struct {
		name   string
		length int
		p      float64
	}{{"short", 8, 0.5}, {"long", 128, 0.5}, {"short-signed", 8, -3}, {"long-signed", 128, -3}} {
		b.Run(bench.name, func(b *testing.B) {
			var builder Builder
			builder.Finish([]Reg{chain(&builder, bench.length)})
			p := builder.Build(nil)
			m := acquire(p.layout, 1)
			defer m.release()
			m.rows[0] = []wide.Float{wide.Of(bench.p)}
			bounded, plain := time.Hour, time.Hour
			for b.Loop() {
				start := time.Now()
				m.run(b.Context(), p)
				middle := time.Now()
				runPlain(m, p)
				bounded, plain = min(bounded, middle.Sub(start)), min(plain, time.Since(middle))
			}
			b.ReportMetric(float64(bounded)/float64(plain), "x-plain")
		})
	}
}
