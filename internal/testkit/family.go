package testkit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// Family returns the member of size n of a family of theories:
//
//	star, tree, path   the paper's benchmarks: neighbours at least 1 apart
//	houses, street     the paper's house models: independent, and along a street
//	sorted, narrow     chains: ascending, and each step under a millionth
//	switching          a chain with a Boolean on every step
//	cycle, band        loops of treewidth 2
//	random-star, random-tree, random-path   random lines and squared weights
func Family(name string, n int) *syntax.Theory {
	var d draft
	switch name {
	case "star", "tree", "path":
		d.apart(name, n)
	case "random-star", "random-tree", "random-path":
		d.scattered(strings.TrimPrefix(name, "random-"), n)
	case "houses":
		d.houses(n)
	case "street":
		d.street(n)
	case "sorted":
		d.sorted(n)
	case "narrow":
		d.band(d.reals(n, 0), 1, frac(1, 1e6))
	case "switching":
		d.switching(n)
	case "cycle":
		d.cycle(n)
	case "band":
		d.band(d.reals(n, 0), 2, frac(1, 2))
	default:
		panic("testkit: no family " + name)
	}
	return &d.Theory
}

// Tunable returns t with a parameter p_x = 1/2 for every real x, and a weight
// in the two that is positive wherever p_x is.
func Tunable(t *syntax.Theory) *syntax.Theory {
	d := draft{*t}
	d.Parameters, d.Weights = slices.Clip(d.Parameters), slices.Clip(d.Weights)
	for i, v := range t.Variables {
		if v.Sort == syntax.Real {
			p := d.parameter("p_"+v.Name, rat.Frac(1, 2))
			d.weigh(add(integer(1), mul(p, ramp(i, v))))
		}
	}
	return &d.Theory
}

// ramp returns a term that is non-negative on the domain of the real v.
func ramp(index int, v syntax.Declaration) *syntax.Term {
	x := syntax.NewVariable(syntax.Pos{}, index, syntax.Real)
	if !isBounded(v) || v.Lo.Equal(v.Hi) {
		return square(x)
	}
	return apply(syntax.Div, sub(x, number(v.Lo)), number(v.Hi.Sub(v.Lo)))
}

// reals declares n variables in [lo, 1].
func (d *draft) reals(n int, lo int64) []*syntax.Term {
	xs := make([]*syntax.Term, n)
	for i := range xs {
		xs[i] = d.real(fmt.Sprint("x", i), rat.Int(lo), rat.One)
	}
	return xs
}

func parent(shape string, i int) int {
	switch shape {
	case "star":
		return 0
	case "tree":
		return (i - 1) / 3
	}
	return i - 1
}

func (d *draft) apart(shape string, n int) {
	xs := d.reals(n, -1)
	for i := 1; i < n; i++ {
		a, b := xs[parent(shape, i)], xs[i]
		d.assert(or(atMost(add(a, integer(1)), b), atMost(b, add(a, integer(-1)))))
	}
}

func (d *draft) scattered(shape string, n int) {
	rng := rand.New(rand.NewPCG(1, 1))
	hundredths := func(lo, hi int64) *syntax.Term { return frac(lo+rng.Int64N(hi-lo+1), 100) }
	halfPlane := func(a, b *syntax.Term) *syntax.Term {
		slope := frac((1+rng.Int64N(200))*(2*rng.Int64N(2)-1), 100)
		line := add(mul(slope, a), hundredths(-80, 80))
		if rng.IntN(2) == 0 {
			return atMost(line, b)
		}
		return atMost(b, line)
	}
	xs := d.reals(n, -1)
	for i := 1; i < n; i++ {
		a, b := xs[parent(shape, i)], xs[i]
		d.assert(or(halfPlane(a, b), halfPlane(a, b)))
		if rng.IntN(10) < 3 {
			bowl := add(square(add(a, mul(hundredths(-200, 200), b))), hundredths(10, 100))
			d.weigh(apply(syntax.If, halfPlane(a, b), bowl, integer(1)))
		}
	}
}

func (d *draft) houses(n int) (prices, areas []*syntax.Term) {
	for i := range n {
		price := d.real(fmt.Sprint("price", i), rat.Int(0), rat.Int(3000))
		area := d.real(fmt.Sprint("sqft", i), rat.Int(0), rat.Int(200))
		under := func(slope, base int64) *syntax.Term {
			return apply(syntax.Less, price, add(mul(integer(slope), area), integer(base)))
		}
		d.assert(or(under(10, 1000), under(20, 100)))
		prices, areas = append(prices, price), append(areas, area)
	}
	return prices, areas
}

func (d *draft) street(n int) {
	d.weigh(apply(syntax.If, d.boolean("urban"), frac(3, 2), integer(1)))
	prices, areas := d.houses(n)
	for i, price := range prices {
		d.weigh(square(price))
		if i > 0 {
			d.assert(atMost(areas[i-1], add(areas[i], integer(10))))
		}
	}
}

func (d *draft) sorted(n int) {
	xs := d.reals(n, 0)
	for i := 1; i < n; i++ {
		d.assert(atMost(xs[i-1], xs[i]))
	}
}

func (d *draft) switching(n int) {
	var ups []*syntax.Term
	for i := 1; i < n; i++ {
		ups = append(ups, d.boolean(fmt.Sprint("up", i)))
	}
	xs := d.reals(n, 0)
	for i, up := range ups {
		rises := atMost(xs[i], xs[i+1])
		d.assert(or(not(up), rises), or(up, not(rises)))
		d.weigh(apply(syntax.If, up, frac(7, 10), frac(3, 10)))
	}
}

func (d *draft) cycle(n int) {
	xs := d.reals(n, 0)
	for i, x := range xs {
		d.near(x, xs[(i+1)%n], frac(1, 2))
	}
}

// band keeps each variable within gap of the next width ones.
func (d *draft) band(xs []*syntax.Term, width int, gap *syntax.Term) {
	for i, x := range xs {
		for _, y := range xs[i+1 : min(i+1+width, len(xs))] {
			d.near(x, y, gap)
		}
	}
}

func (d *draft) near(a, b, gap *syntax.Term) {
	d.assert(atMost(a, add(b, gap)), atMost(b, add(a, gap)))
}
