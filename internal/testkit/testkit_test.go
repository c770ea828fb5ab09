package testkit

import (
	"math/big"
	"testing"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// over returns the theory that build makes of three reals in [-1, 1].
func over(build func(d *draft, x, y, z *syntax.Term)) *syntax.Theory {
	var d draft
	xs := d.reals(3, -1)
	build(&d, xs[0], xs[1], xs[2])
	return &d.Theory
}

func TestIntegralMatchesClosedForms(t *testing.T) {
	abs := func(x *syntax.Term) *syntax.Term { return apply(syntax.Abs, x) }
	for name, c := range map[string]struct {
		theory *syntax.Theory
		want   string
	}{
		"nothing":   {&syntax.Theory{}, "1"},
		"star":      {Family("star", 5), "2/5"},
		"houses":    {Family("houses", 2), "185115062500"},
		"sorted":    {Family("sorted", 5), "1/120"},
		"narrow":    {Family("narrow", 2), "1999999/1000000000000"},
		"switching": {Family("switching", 3), "71/300"},
		"cycle":     {Family("cycle", 3), "1/2"},
		"band":      {Family("band", 3), "1/2"},
		"tunable":   {Tunable(Family("sorted", 2)), "25/32"},
		"octahedron": {over(func(d *draft, x, y, z *syntax.Term) {
			d.assert(atMost(add(abs(x), abs(y), abs(z)), integer(1)))
			d.weigh(square(x))
		}), "2/15"},
		"Dirichlet": {over(func(d *draft, x, y, z *syntax.Term) {
			d.assert(atMost(integer(0), apply(syntax.Min, x, y, z)), atMost(add(x, y, z), integer(1)))
			d.weigh(mul(x, square(y), apply(syntax.Pow, z, integer(3))))
		}), "1/30240"},
		"greatest": {over(func(d *draft, x, y, z *syntax.Term) { d.weigh(apply(syntax.Max, x, y, z)) }), "4"},
		"equality": {over(func(d *draft, x, y, _ *syntax.Term) {
			d.assert(or(apply(syntax.Equal, x, y), apply(syntax.Equal, x, abs(x))))
		}), "4"},
		"unused Boolean": {over(func(d *draft, _, _, _ *syntax.Term) { d.boolean("b") }), "16"},
		"bounded by a weight": {over(func(d *draft, x, _, _ *syntax.Term) {
			w := d.real("w", rat.NegInf, rat.Inf)
			d.weigh(apply(syntax.If, atMost(abs(w), x), integer(3), integer(0)))
		}), "12"},
	} {
		if got := Integral(c.theory, nil).RatString(); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestIntegralTakesParameters(t *testing.T) {
	if got := Integral(Tunable(Family("sorted", 1)), []*big.Rat{big.NewRat(3, 1)}).RatString(); got != "5/2" {
		t.Errorf("got %s, want 5/2", got)
	}
}

func shapeOf(seed uint64) Shape {
	return Shape{
		Reals: 1 + int(seed%4), Bools: int(seed / 4 % 4), Params: int(seed % 3),
		Forest: seed%5 < 2, NonNegative: seed%7 < 3, IllConditioned: seed%11 < 2,
	}
}

func given(t *syntax.Theory, formula *syntax.Term) *syntax.Theory {
	both := *t
	both.Assertions = append([]*syntax.Term{formula}, t.Assertions...)
	return &both
}

func TestRandomTheoriesSplitIntoAFormulaAndItsNegation(t *testing.T) {
	const theories = 100
	zeros := 0
	for seed := range uint64(theories) {
		theory := Random(seed, shapeOf(seed))
		f, total := RandomFormula(seed, theory), Integral(theory, nil)
		yes, no := Integral(given(theory, f), nil), Integral(given(theory, not(f)), nil)
		if new(big.Rat).Add(yes, no).Cmp(total) != 0 || shapeOf(seed).NonNegative && min(yes.Sign(), no.Sign()) < 0 {
			t.Errorf("seed %d: %v splits into %v and %v", seed, total, yes, no)
		}
		if total.Sign() == 0 {
			zeros++
		}
	}
	if zeros > theories/4 {
		t.Errorf("%d of %d theories have the integral 0", zeros, theories)
	}
}

func TestRandomTheoriesUseEveryOperation(t *testing.T) {
	seen := map[syntax.Op]bool{}
	var visit func(terms []*syntax.Term)
	visit = func(terms []*syntax.Term) {
		for _, term := range terms {
			seen[term.Op] = true
			visit(term.Args)
		}
	}
	for seed := range uint64(50) {
		theory := Random(seed, shapeOf(seed))
		visit(theory.Assertions)
		visit(theory.Weights)
	}
	for op := syntax.Number; op <= syntax.If; op++ {
		if !seen[op] {
			t.Errorf("no theory uses %q", op)
		}
	}
}

func TestHoldsTellsStrictFromWeak(t *testing.T) {
	var d draft
	x, b := d.reals(1, 0)[0], d.boolean("b")
	point := []float64{0.5, 0}
	if !Holds(atMost(x, frac(1, 2)), point) || Holds(or(b, apply(syntax.Less, x, frac(1, 2))), point) {
		t.Error("at x = 1/2 and not b, want x <= 1/2 true, and b or x < 1/2 false")
	}
}

func BenchmarkIntegral(b *testing.B) {
	for seed := uint64(0); b.Loop(); seed++ {
		Integral(Random(seed, shapeOf(seed)), nil)
	}
}
