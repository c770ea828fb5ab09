package quadrature

import (
	"context"
	"errors"
	"math"
	"math/big"
	"runtime"
	"slices"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
	"github.com/smic/smic/internal/wide"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func compiled(t testing.TB, source *syntax.Theory) *dag.Circuit {
	lowered := opaque.Seal[theory.Theory](must(logic.Lower(source, nil)))
	return opaque.Open(must(compile.Compile(t.Context(), lowered, compile.Options{MarginalPolicy: compile.NoMarginals})))
}

func exactly(x wide.Float) rat.Rat {
	r, _ := x.Big().Rat(nil)
	return rat.OfBig(r)
}

// checked returns the value of root, having seen that it holds the exact one.
func checked(t *testing.T, g *dag.Graph, root dag.ID, params ...rat.Rat) wide.Ball {
	t.Helper()
	var rounded []wide.Float
	for _, p := range params {
		rounded = append(rounded, p.Wide())
	}
	got, ok, err := Values(t.Context(), g, []dag.ID{root}, rounded)
	if !ok {
		t.Fatalf("no value: %v", err)
	}
	want := must(algebra.Values(g, []dag.ID{root}, algebra.Setup{Params: params}))[0].Mid
	if miss := exactly(got[0].Mid).Sub(want).Abs(); exactly(got[0].Rad).Less(miss) {
		t.Errorf("%v is %v from the true value, beyond its radius %v", got[0].Mid, miss.Wide(), got[0].Rad)
	}
	return got[0]
}

func TestRulesAreExactToTheirRounding(t *testing.T) {
	for _, n := range []int{1, 2, 3, 10, 33, maxPoints} {
		r, degree := rules[n](), 2*n-1
		sum := precise(0)
		for i, point := range r.points {
			term := precise(r.weights[i])
			for range degree {
				term.Mul(term, big.NewFloat(point))
			}
			sum.Add(sum, term)
		}
		miss, _ := sum.Sub(sum.Mul(sum, precise(float64(degree+1))), precise(1)).Float64()
		if math.Abs(miss) > float64(degree+1)*wide.Unit {
			t.Errorf("%d points miss the integral of t^%d by %g", n, degree, miss)
		}
	}
}

func TestRadiusHoldsTheExactValue(t *testing.T) {
	for _, shape := range []testkit.Shape{
		{Reals: 3, Bools: 1, Params: 2},
		{Reals: 4, NonNegative: true},
		{Reals: 3, IllConditioned: true},
	} {
		for seed := range uint64(30) {
			c := compiled(t, testkit.Random(seed, shape))
			got := checked(t, c.Graph, c.Total, rat.Frac(1, 3), rat.Frac(7, 10))
			if shape.NonNegative && got.RelativeError() > 1e-11 {
				t.Errorf("seed %d: relative error %g without cancellation", seed, got.RelativeError())
			}
		}
	}
}

func between(b *dag.Builder, lo, hi rat.Rat, body dag.ID) dag.ID {
	return b.Integrate(0, linear.Constant(lo), linear.Constant(hi), body)
}

// sharedPiece integrates (x - start)^6 in many slices from start to end, with the given piece.
func sharedPiece(b *dag.Builder, start, end rat.Rat, on cell.Interval) (root, piece dag.ID) {
	body := b.Integrate(1, linear.Constant(start), linear.Variable(0), b.Power(b.Affine(linear.Line(rat.One, 1, start.Neg())), 5))
	piece = b.Interpolate(cell.Of(0, on), body)
	at := func(i int64) rat.Rat { return start.Add(end.Sub(start).Mul(rat.Frac(i, 30))) }
	for i := range int64(30) {
		root = b.Sum(root, between(b, at(i), at(i+1), piece))
	}
	return root, piece
}

func TestFitsHoldTheExactValue(t *testing.T) {
	third, tiny := rat.Frac(1, 3), rat.Frac(1, 1<<60)
	for name, c := range map[string]struct{ used, piece cell.Interval }{
		"ordinary":         {cell.Interval{Lo: third, Hi: rat.One}, cell.Interval{Lo: third, Hi: rat.One}},
		"sliver":           {cell.Interval{Lo: third, Hi: third.Add(tiny)}, cell.Interval{Lo: third, Hi: third.Add(tiny)}},
		"beyond its piece": {cell.Interval{Hi: rat.Int(1000)}, cell.Interval{Lo: third, Hi: rat.Frac(1, 2)}},
	} {
		t.Run(name, func(t *testing.T) {
			b := dag.NewBuilder()
			root, piece := sharedPiece(b, c.used.Lo, c.used.Hi, c.piece)
			if !newSurvey(&b.Graph, b.Below(root)).settled[piece] {
				t.Error("the shared piece is not fitted")
			}
			checked(t, &b.Graph, root)
		})
	}
}

func TestWideConstantsAndObservations(t *testing.T) {
	b := dag.NewBuilder()
	x, huge := b.Affine(linear.Variable(0)), b.Constant(rat.Int(10).Pow(900))
	inner := b.Observe(1, rat.Frac(1, 3), b.Product(huge, b.Sum(x, b.Affine(linear.Variable(1)))))
	if got := checked(t, &b.Graph, between(b, rat.Rat{}, rat.One, b.Product(inner, huge, x))); got.RelativeError() > 1e-14 {
		t.Errorf("relative error %g", got.RelativeError())
	}
}

func TestRadiusCoversUnderflow(t *testing.T) {
	b := dag.NewBuilder()
	checked(t, &b.Graph, between(b, rat.Rat{}, rat.Frac(1, 1e10), b.Power(b.Affine(linear.Variable(0)), 40)))
}

func TestSharedWeightsAreEvaluatedOnce(t *testing.T) {
	b := dag.NewBuilder()
	weight := b.Affine(linear.Variable(0))
	for range 200 {
		weight = b.Sum(weight, weight)
	}
	root := between(b, rat.Rat{}, rat.One, weight)
	if checked(t, &b.Graph, root); Cost(&b.Graph, root) > 1e6 {
		t.Errorf("cost %g", Cost(&b.Graph, root))
	}
}

func TestDeclines(t *testing.T) {
	b := dag.NewBuilder()
	power := b.Power(b.Affine(linear.Variable(0)), 40)
	deep := compiled(t, testkit.Family("cycle", 30))
	for name, c := range map[string]struct {
		graph *dag.Graph
		root  dag.ID
	}{
		"overflow":  {&b.Graph, between(b, rat.Rat{}, rat.Int(1e10), power)},
		"deep loop": {deep.Graph, deep.Total},
	} {
		if got, ok, err := Values(t.Context(), c.graph, []dag.ID{c.root}, nil); ok || err != nil {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestSameBitsOnAnyNumberOfCores(t *testing.T) {
	c := compiled(t, testkit.Family("band", 6))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want, _, _ := Values(t.Context(), c.Graph, c.Roots(), nil)
	runtime.GOMAXPROCS(5)
	if got, ok, _ := Values(t.Context(), c.Graph, c.Roots(), nil); !ok || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCancellation(t *testing.T) {
	c := compiled(t, testkit.Family("band", 6))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Values(ctx, c.Graph, c.Roots(), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
