package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The tests use small integers, on which every path is exact, so results must
// equal those of the portable loops. Each result has a guard after its end.

const guard = 12345

func integers(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = float64(random.IntN(41) - 20)
	}
	return v
}

func same(t *testing.T, name string, n int, got, want func(dst []float64)) {
	t.Helper()
	a, b := slices.Repeat([]float64{guard}, n+Lanes), slices.Repeat([]float64{guard}, n+Lanes)
	got(a[:n])
	want(b[:n])
	if !slices.Equal(a, b) {
		t.Fatalf("%s of length %d:\n got %v\nwant %v", name, n, a, b)
	}
}

func TestFlatKernels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := 1; n < 70; n++ {
		a, b := integers(random, n), integers(random, n)
		same(t, "Scale", n, func(d []float64) { Scale(d, a, 3) }, func(d []float64) { scale(d, a, 3) })
		same(t, "Combine", n, func(d []float64) { Combine(d, a, b, 3, 5) }, func(d []float64) { combine(d, a, b, 3, 5) })
		same(t, "Widen", n, func(d []float64) { Widen(d, a, b, 3, 5, 7) }, func(d []float64) { widen(d, a, b, 3, 5, 7) })
		same(t, "Spread", n*Lanes, func(d []float64) { Spread(d, a) }, func(d []float64) { spread(d, a) })
	}
}

func TestExtremesSeeEveryValue(t *testing.T) {
	for n := 2; n < 70; n++ {
		for i := range n {
			v := make([]float64, n)
			v[i], v[(i+1)%n] = -1, 1
			if lo, hi := Extremes(v); lo != -1 || hi != 1 {
				t.Fatalf("Extremes(%v) = %v, %v", v, lo, hi)
			}
		}
	}
}

func TestWeigh(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, lanes := range []int{1, Lanes} {
		for n := 1; n < 40; n++ {
			v, w := integers(random, n*lanes), integers(random, n)
			same(t, "Weigh", len(v), func(d []float64) { Weigh(d, v, w, 3) }, func(d []float64) { weigh(d, v, w, 3) })
		}
	}
}

func TestAccumulate(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, lanes := range []int{1, Lanes} {
		for n := 1; n < 70; n++ {
			v, reversed := integers(random, n*lanes), make([]float64, n*lanes)
			plain := func(d []float64) {
				scale(d, v, 3)
				for i := lanes; i < len(d); i++ {
					d[i] += d[i-lanes]
				}
			}
			same(t, "Accumulate", len(v), func(d []float64) { Accumulate(d, v, 3, false, lanes) }, plain)
			same(t, "Accumulate backward", len(v), func(d []float64) {
				Reverse(reversed, v, lanes)
				Accumulate(reversed, reversed, 3, true, lanes)
				Reverse(d, reversed, lanes)
			}, plain)
			if lanes > 1 {
				same(t, "portable Accumulate", len(v), func(d []float64) { accumulateLanes(d, v, 3, 0, Lanes) }, plain)
			}
		}
	}
}

func TestLongSumsKeepSmallTerms(t *testing.T) {
	v := slices.Repeat([]float64{0x1p-60}, 1<<16+1)
	v[0] = 1
	roundings := Accumulate(v, v, 1, false, 1)
	if lost := 1 + 0x1p-44 - v[1<<16]; roundings > 20 || lost > float64(roundings)*0x1p-53 {
		t.Errorf("lost %g, with a bound of %d roundings", lost, roundings)
	}
}

func TestConvolve(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	var c Convolver
	for i := range 1000 {
		lanes, portable := 1, convolve
		if i%2 == 1 {
			lanes, portable = Lanes, convolveLanes
		}
		nx, ny := 1+random.IntN(50), 1+random.IntN(50)
		x, y := integers(random, nx*lanes), integers(random, ny*lanes)
		first := random.IntN(nx + ny - 1)
		n := 1 + random.IntN(nx+ny-1-first)
		same(t, "Convolve", n*lanes, func(d []float64) { c.Convolve(d, x, y, first, lanes) }, func(d []float64) { portable(d, x, y, first) })
	}
}
