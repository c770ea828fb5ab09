package algebra

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// randomGraph returns a node without context that no search would make: its
// bounds cross, and if it has pieces they are unrelated to its uses.
func randomGraph(seed uint64, pieces bool) (*dag.Graph, dag.ID) {
	const variables = 3
	random, b := rand.New(rand.NewPCG(seed, 0)), dag.NewBuilder()
	number := func() rat.Rat { return rat.Frac(random.Int64N(9)-4, 1+random.Int64N(3)) }
	variable := func() linear.Var { return linear.Var(random.IntN(variables)) }
	form := func(without linear.Var) linear.Form {
		f := linear.Line(number(), variable(), number()).Sub(linear.Line(number(), variable(), number()))
		return f.Fix(map[linear.Var]rat.Rat{without: rat.One})
	}
	nodes := []dag.ID{b.Affine(form(linear.NoVar))}
	pick := func() dag.ID { return nodes[max(0, len(nodes)-1-random.IntN(3))] }
	for range 12 {
		node := b.Affine(form(linear.NoVar))
		switch v := variable(); random.IntN(6) {
		case 0:
			node = b.Sum(node, pick(), pick())
		case 1:
			node = b.Product(pick(), pick())
		case 2, 3:
			node = b.Integrate(v, form(v), form(v), b.Product(node, pick()))
		case 4:
			node = b.Observe(v, number(), pick())
		case 5:
			if pieces {
				node = b.Integrate(v, form(linear.NoVar), form(v), b.Interpolate(cell.Of(v, cell.Interval{Lo: number(), Hi: number()}), pick()))
			}
		}
		nodes = append(nodes, node)
	}
	root := b.Sum(nodes...)
	for v := range linear.Var(variables) {
		root = b.Integrate(v, linear.Constant(number()), linear.Constant(number()), root)
	}
	return &b.Graph, root
}

func TestArithmeticsAgreeOnAnyGraph(t *testing.T) {
	for seed := range uint64(60) {
		g, root := randomGraph(seed, false)
		exact := must(Values(g, []dag.ID{root}, Setup{}))[0]
		checkHolds(t, must(Values(g, []dag.ID{root}, Setup{Precision: 64}))[0], exact)
		b := dag.Extend(g)
		roots := []dag.ID{root, b.Sum(root, b.Constant(exact.Mid.Neg()))}
		if zero := must(Vanishes(&b.Graph, roots, Setup{})); zero[0] != exact.Mid.IsZero() || !zero[1] {
			t.Errorf("seed %d: Vanishes gives %v for %v and for 0", seed, zero, exact.Mid)
		}
	}
}

func TestSenselessPiecesChangeNoExactValue(t *testing.T) {
	for seed := range uint64(60) {
		g, root := randomGraph(seed, true)
		p, r := problem{graph: g}, new(ring)
		plain := p.solve([]dag.ID{root}, nil, -1)[0]
		if got := must(Values(g, []dag.ID{root}, Setup{}))[0]; !got.Mid.Equal(r.ratio(&plain.num.n, plain.den)) {
			t.Errorf("seed %d: interpolation gives %v", seed, got.Mid)
		}
		if _, err := Values(g, []dag.ID{root}, Setup{Precision: 64}); err != nil && !errors.Is(err, errUnbounded) {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestErrors(t *testing.T) {
	b := dag.NewBuilder()
	huge := b.Constant(rat.Int(2))
	for range 40 {
		huge = b.Product(huge, huge)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		root  dag.ID
		meter *limit.Meter
		want  error
	}{
		"free variable":     {b.Affine(linear.Variable(0)), nil, errFreeVariable},
		"missing parameter": {b.Parameter(0), nil, errParameter},
		"long number":       {huge, nil, limit.ErrReached},
		"cancelled":         {huge, limit.NewMeter(ctx), context.Canceled},
	} {
		if _, err := Values(&b.Graph, []dag.ID{c.root}, Setup{Meter: c.meter}); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestTermsAndDigitsAreLimited(t *testing.T) {
	line := new(fractions).affine(linear.Line(rat.One, 0, rat.One)).num
	for _, nearlyFull := range []*ring{{terms: limit.PolynomialTerms - 2}, {words: limit.NumberBytes/wordBytes - 2}} {
		err := func() (err error) {
			defer limit.Catch(&err)
			nearlyFull.product(line, line)
			return nil
		}()
		if !errors.Is(err, limit.ErrReached) {
			t.Errorf("got %v", err)
		}
	}
}

func TestPowersOfPowersStopWhenRoundedToo(t *testing.T) {
	b := dag.NewBuilder()
	huge := b.Constant(rat.Int(3))
	for range 100 {
		huge = b.Product(huge, huge)
	}
	if _, err := Values(&b.Graph, []dag.ID{huge}, Setup{Precision: 200}); !errors.Is(err, limit.ErrReached) {
		t.Errorf("got %v", err)
	}
}

func TestSparsePolynomialInManyVariables(t *testing.T) {
	const n = 100
	b := dag.NewBuilder()
	var sum linear.Form
	for v := range linear.Var(n) {
		sum = sum.AddScaled(rat.One, linear.Variable(v))
	}
	root := b.Affine(sum)
	for v := range linear.Var(n) {
		root = b.Integrate(v, origin, top, root)
	}
	for _, precision := range []uint{0, 64} {
		checkHolds(t, must(Values(&b.Graph, []dag.ID{root}, Setup{Precision: precision}))[0], Number{Mid: rat.Int(n / 2)})
	}
}

func TestUnluckyPrimeIsReported(t *testing.T) {
	b, prime := dag.NewBuilder(), primeAfter(1)
	root := b.Constant(rat.OfInts(one, prime))
	if _, err := (problem{graph: &b.Graph}).modulo(prime, []dag.ID{root}, nil); !errors.Is(err, errUnluckyPrime) {
		t.Errorf("got %v", err)
	}
}

func TestGCDOfLongNumbers(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	number := func(bits int) *big.Int {
		data := make([]byte, bits/8)
		must(random.Read(data))
		return new(big.Int).SetBytes(data)
	}
	for _, bits := range [][3]int{{270_000, 270_000, 64}, {150_000, 5000, 270_000}, {64, 64, 400_000}} {
		a, b, common := number(bits[0]), number(bits[1]), number(bits[2])
		a.Neg(a.Mul(a, common))
		b.Mul(b, common)
		if new(ring).gcd(a, b).Cmp(new(big.Int).GCD(nil, nil, a, b)) != 0 {
			t.Errorf("wrong gcd at %v bits", bits)
		}
	}
}

func TestLongGCDCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r := ring{meter: limit.NewMeter(ctx)}
	r.meter.Spend(0)
	cancel()
	err := func() (err error) {
		defer limit.Catch(&err)
		r.gcd(new(big.Int).Lsh(one, 2*libraryBits), new(big.Int).Exp(big.NewInt(3), big.NewInt(libraryBits), nil))
		return nil
	}()
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTexts(t *testing.T) {
	b := dag.NewBuilder()
	x, y := linear.Variable(0), linear.Variable(1)
	nodes := []dag.ID{
		dag.Zero,
		b.Integrate(2, x, y, b.Affine(linear.Variable(2))),
		b.Power(b.Affine(top.Sub(x)), 7),
	}
	want := []string{"0", "0.5*y^2 - 0.5*x^2", "-x^7 + 7*x^6 - 21*x^5 + 35*x^4 - 35*x^3 + 21*x^2 + ... (8 terms)"}
	if got := must(Texts(&b.Graph, nodes, Setup{}, func(v linear.Var) string { return "xyz"[v : v+1] })); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
