package bernstein

import (
	"errors"
	"math/big"
	"testing"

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
