package algebra

import (
	"fmt"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A sample is a compiled theory at its default parameters.
type sample struct {
	*dag.Circuit
	Setup
	source *syntax.Theory
}

func sampleOf(t testing.TB, source *syntax.Theory, marginals compile.MarginalPolicy) sample {
	lowered := opaque.Seal[theory.Theory](must(logic.Lower(source, nil)))
	c := must(compile.Compile(t.Context(), lowered, compile.Options{MarginalPolicy: marginals}))
	s := sample{Circuit: opaque.Open(c), source: source}
	for _, p := range source.Parameters {
		s.Params = append(s.Params, p.Default)
	}
	return s
}

func (s sample) outputs() []dag.ID { return append([]dag.ID{s.Total}, s.Queries...) }

func (s sample) at(precision uint) Setup { return Setup{Params: s.Params, Precision: precision} }

func eachSample(t *testing.T, marginals compile.MarginalPolicy, check func(t *testing.T, s sample)) {
	for _, shape := range []testkit.Shape{
		{Reals: 2, Bools: 1, Params: 1},
		{Reals: 3, Bools: 1},
		{Reals: 3, IllConditioned: true},
		{Reals: 4, Bools: 1, Params: 2, Forest: true},
		{Reals: 4, Forest: true, IllConditioned: true},
	} {
		for seed := range uint64(10) {
			t.Run(fmt.Sprintf("%+v/%d", shape, seed), func(t *testing.T) {
				check(t, sampleOf(t, testkit.Random(seed, shape), marginals))
			})
		}
	}
}

func checkHolds(t *testing.T, ball, exact Number) {
	t.Helper()
	if miss := rat.Gap(ball.Mid, exact.Mid).Abs(); miss.Cmp(up(ball.Rad)) > 0 {
		t.Errorf("%v is %v from the true value, beyond its radius %v", ball.Mid.Wide(), miss, ball.Rad)
	}
}

func TestExactAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(30) {
		s := sampleOf(t, testkit.Random(seed, testkit.Shape{Reals: 3, Bools: 1, Params: 1}), compile.NoMarginals)
		got, want := must(Values(s.Graph, s.outputs(), s.Setup))[0], testkit.Integral(s.source, nil)
		if got.Mid.Big().Cmp(want) != 0 || !got.Rad.IsZero() {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestInterpolationAgreesWithCoefficients(t *testing.T) {
	eachSample(t, compile.NoMarginals, func(t *testing.T, s sample) {
		p, r := problem{s.Graph, s.Params}, new(ring)
		never, always := p.solve(s.outputs(), nil, -1), p.solve(s.outputs(), nil, limit.Degree)
		for i := range never {
			if a, b := r.ratio(&never[i].num.n, never[i].den), r.ratio(&always[i].num.n, always[i].den); !a.Equal(b) {
				t.Errorf("output %d is %v by coefficients and %v by points", i, a, b)
			}
		}
	})
}

func TestRadiusHoldsTheExactValue(t *testing.T) {
	eachSample(t, compile.NoMarginals, func(t *testing.T, s sample) {
		exact := must(Values(s.Graph, s.outputs(), s.Setup))
		for _, precision := range []uint{1, 100, 1000} {
			for i, got := range must(Values(s.Graph, s.outputs(), s.at(precision))) {
				checkHolds(t, got, exact[i])
				if precision == 1000 && !exact[i].Mid.IsZero() && got.Rad.Cmp(got.Mid.Wide().Abs().Shift(-300)) > 0 {
					t.Errorf("output %d has the radius %v at 1000 bits", i, got.Rad)
				}
			}
		}
	})
}

func TestRadiusHoldsOnDeepFamilies(t *testing.T) {
	for name, n := range map[string]int{"cycle": 8, "band": 7, "sorted": 60, "narrow": 10, "street": 5, "random-path": 8} {
		s := sampleOf(t, testkit.Family(name, n), compile.NoMarginals)
		got := must(Values(s.Graph, s.outputs(), s.at(512)))[0]
		checkHolds(t, got, must(Values(s.Graph, s.outputs(), s.Setup))[0])
		if got.Rad.Cmp(got.Mid.Wide().Abs().Shift(-100)) > 0 {
			t.Errorf("%s: radius %v of %v", name, got.Rad, got.Mid.Wide())
		}
	}
}

func TestBernsteinOfMarginals(t *testing.T) {
	eachSample(t, compile.AllMarginals, func(t *testing.T, s sample) {
		total := must(Values(s.Graph, s.outputs(), s.Setup))[0]
		var requests []Request
		for _, p := range s.Marginals[0].Pieces {
			requests = append(requests, Request{p.Node, p.Interval})
		}
		var mass rat.Rat
		rounded := must(Bernstein(s.Graph, requests, s.at(64)))
		for i, coefs := range must(Bernstein(s.Graph, requests, s.Setup)) {
			share := requests[i].On.Hi.Sub(requests[i].On.Lo).Div(rat.Int(int64(len(coefs))))
			for k, c := range coefs {
				checkHolds(t, rounded[i][k], c)
				mass = mass.Add(c.Mid.Mul(share))
			}
		}
		if !mass.Equal(total.Mid) {
			t.Errorf("the marginal integrates to %v, want %v", mass, total.Mid)
		}
	})
}

func TestVanishesFindsExactlyTheZeros(t *testing.T) {
	eachSample(t, compile.NoMarginals, func(t *testing.T, s sample) {
		b, total := dag.Extend(s.Graph), must(Values(s.Graph, s.outputs(), s.Setup))[0].Mid
		roots := []dag.ID{
			b.Sum(s.Total, b.Constant(total.Neg())),
			b.Sum(s.Total, b.Constant(rat.Frac(1, 1<<62).Pow(9).Sub(total))),
		}
		if zero := must(Vanishes(&b.Graph, roots, s.Setup)); !zero[0] || zero[1] {
			t.Errorf("got %v, want [true false]", zero)
		}
	})
}

// Long products overflow two words before they are reduced.
func TestVanishesAtHighDegrees(t *testing.T) {
	b := dag.NewBuilder()
	power := b.Power(b.Affine(linear.Line(rat.Frac(3, 7), 0, rat.Frac(4, 7))), 999)
	integral := b.Integrate(0, linear.Constant(rat.Frac(-4, 3)), linear.Constant(rat.One), power)
	roots := []dag.ID{b.Sum(integral, b.Constant(rat.Frac(-7, 3000))), integral}
	if zero := must(Vanishes(&b.Graph, roots, Setup{})); !zero[0] || zero[1] {
		t.Errorf("got %v, want [true false]", zero)
	}
}

// BenchmarkInterpolation sets interpolationDegree. On a chain, the pieces have every degree up to its length.
func BenchmarkInterpolation(b *testing.B) {
	for _, degree := range []int{2, 4, 8, 16, 32} {
		s := sampleOf(b, testkit.Family("path", degree+1), compile.NoMarginals)
		for name, most := range map[string]int32{"points": limit.Degree, "coefficients": -1} {
			b.Run(fmt.Sprintf("degree=%d/%s", degree, name), func(b *testing.B) {
				for b.Loop() {
					problem{s.Graph, s.Params}.solve(s.outputs(), nil, most)
				}
			})
		}
	}
}
