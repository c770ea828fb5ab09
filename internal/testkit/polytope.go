package testkit

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A polytope has volume, or else no vertices.
type polytope struct {
	dimension int
	vertices  []vertex
	planes    int      // how many have bounded or cut it
	horizon   planeSet // those that stand in for a missing bound
}

type planeSet uint64

type vertex struct {
	at []*big.Int // the coordinates' numerators, then their positive denominator
	on planeSet
}

// box returns the declared domain of the reals, with missing bounds far away.
func box(reals []syntax.Declaration) polytope {
	p := polytope{dimension: len(reals), planes: 2 * len(reals)}
	if slices.ContainsFunc(reals, func(v syntax.Declaration) bool { return !v.Lo.Less(v.Hi) }) {
		return p
	}
	for corner := range 1 << len(reals) {
		var point []*big.Rat
		var on planeSet
		for i, v := range reals {
			side := corner >> i & 1
			end, plane := [...]rat.Rat{v.Lo, v.Hi}[side], planeSet(1)<<(2*i+side)
			if end.IsInf() {
				end, p.horizon = rat.Int(int64(end.Sign())<<60), p.horizon|plane
			}
			point, on = append(point, end.Big()), on|plane
		}
		p.vertices = append(p.vertices, vertex{integers(append(point, big.NewRat(1, 1))), on})
	}
	return p
}

// integers returns a positive multiple of xs.
func integers(xs []*big.Rat) []*big.Int {
	scale := big.NewInt(1)
	for _, x := range xs {
		scale = lcm(scale, x.Denom())
	}
	ns := make([]*big.Int, len(xs))
	for i, x := range xs {
		ns[i] = new(big.Int).Quo(scale, x.Denom())
		ns[i].Mul(ns[i], x.Num())
	}
	return ns
}

func lcm(a, b *big.Int) *big.Int {
	n := new(big.Int).GCD(nil, nil, a, b)
	return n.Mul(n.Quo(a, n), b)
}

// split returns the parts of p where affine is negative and positive.
func (p polytope) split(affine polynomial) (below, above polytope) {
	heights := p.heights(affine)
	switch {
	case !slices.ContainsFunc(heights, func(h *big.Int) bool { return h.Sign() > 0 }):
		return p, polytope{}
	case !slices.ContainsFunc(heights, func(h *big.Int) bool { return h.Sign() < 0 }):
		return polytope{}, p
	case p.planes == 64:
		panic("testkit: too many cuts")
	}
	section := p.section(heights)
	return p.side(heights, -1, section), p.side(heights, 1, section)
}

// heights returns affine at each vertex, times the vertex's denominator and a positive constant.
func (p polytope) heights(affine polynomial) []*big.Int {
	if affine.degree() > 1 {
		panic("testkit: a comparison is not linear")
	}
	var coefficients []*big.Rat
	for i := range p.dimension {
		coefficients = append(coefficients, affine.coefficient(axis(i)))
	}
	normal := integers(append(coefficients, affine.constant()))
	heights := make([]*big.Int, len(p.vertices))
	var term big.Int
	for i, v := range p.vertices {
		heights[i] = new(big.Int)
		for j, c := range normal {
			heights[i].Add(heights[i], term.Mul(c, v.at[j]))
		}
	}
	return heights
}

// section returns the vertices of p's intersection with the plane of height zero.
func (p polytope) section(heights []*big.Int) (section []vertex) {
	plane := planeSet(1) << p.planes
	for i, u := range p.vertices {
		if heights[i].Sign() == 0 {
			section = append(section, vertex{u.at, u.on | plane})
		}
		for j, v := range p.vertices {
			if heights[i].Sign() > 0 && heights[j].Sign() < 0 && p.isEdge(u.on&v.on) {
				section = append(section, vertex{crossing(u, v, heights[i], heights[j]), u.on&v.on | plane})
			}
		}
	}
	return section
}

func (p polytope) isEdge(planes planeSet) bool {
	return bits.OnesCount64(uint64(planes)) >= p.dimension-1 && len(p.all().on(p, planes)) == 2
}

func crossing(above, below vertex, up, down *big.Int) []*big.Int {
	at, common := make([]*big.Int, len(above.at)), new(big.Int)
	for i := range at {
		at[i] = new(big.Int).Mul(up, below.at[i])
		at[i].Sub(at[i], new(big.Int).Mul(down, above.at[i]))
		common.GCD(nil, nil, common, at[i])
	}
	for _, n := range at {
		n.Quo(n, common)
	}
	return at
}

func (p polytope) side(heights []*big.Int, sign int, section []vertex) polytope {
	kept := slices.Clone(section)
	for i, v := range p.vertices {
		if heights[i].Sign() == sign {
			kept = append(kept, v)
		}
	}
	p.vertices = kept
	p.planes++
	return p
}

// A face lists some of a polytope's vertices.
type face []int

func (p polytope) all() face {
	f := make(face, len(p.vertices))
	for i := range f {
		f[i] = i
	}
	return f
}

// on returns the part of f that lies on all the planes.
func (f face) on(p polytope, planes planeSet) (part face) {
	for _, v := range f {
		if p.vertices[v].on&planes == planes {
			part = append(part, v)
		}
	}
	return part
}

// triangulate visits apexes joined to each simplex of f, by coning f's first
// vertex over the facets opposite. Lesser faces run out of vertices on the way.
func (p polytope) triangulate(f, apexes face, visit func(simplex face)) {
	apexes = append(apexes, f[0])
	missing := p.dimension + 1 - len(apexes)
	if missing == 0 {
		visit(apexes)
		return
	}
	var seen []face
	for plane := range p.planes {
		facet := f.on(p, 1<<plane)
		isSeen := slices.ContainsFunc(seen, func(g face) bool { return slices.Equal(g, facet) })
		if len(facet) >= missing && facet[0] != f[0] && !isSeen {
			seen = append(seen, facet)
			p.triangulate(facet, apexes, visit)
		}
	}
}
