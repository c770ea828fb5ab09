package rewrite

import (
	"slices"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
)

// Derivative returns the derivative of root by a parameter.
func Derivative(b *dag.Builder, root dag.ID, param int) dag.ID {
	done := map[dag.ID]dag.ID{}
	var derive func(dag.ID) dag.ID
	derive = func(id dag.ID) dag.ID {
		n := b.At(id)
		if _, ok := done[id]; ok || !n.Parametric {
			return done[id]
		}
		b.Meter.Spend(50 * len(n.Args))
		switch slopes := mapped(n.Args, derive); {
		case n.Kind == dag.Parameter && int(n.Index) == param:
			done[id] = dag.One
		case n.Kind == dag.Parameter:
			done[id] = dag.Zero
		case n.Kind == dag.Product:
			done[id] = productRule(b, n.Args, slopes)
		default:
			done[id] = b.Rebuild(n, slopes...)
		}
		return done[id]
	}
	return derive(root)
}

// productRule goes by halves, so that many factors do not take quadratic space.
func productRule(b *dag.Builder, factors, slopes []dag.ID) dag.ID {
	if len(factors) == 1 || slices.Max(slopes) == dag.Zero {
		return slopes[0]
	}
	half, sum := len(factors)/2, dag.Zero
	if left := productRule(b, factors[:half], slopes[:half]); left != dag.Zero {
		sum = b.Product(left, b.Product(factors[half:]...))
	}
	if right := productRule(b, factors[half:], slopes[half:]); right != dag.Zero {
		sum = b.Sum(sum, b.Product(right, b.Product(factors[:half]...)))
	}
	return sum
}

// Hoist returns roots with the parameters moved out of every integral that has
// a loop below it, as a polynomial whose coefficients are integrals without
// parameters. Those are computed once, and each later evaluation is cheap.
func Hoist(b *dag.Builder, roots []dag.ID) []dag.ID {
	h := hoister{Builder: b, loopy: map[dag.ID]bool{}, hoisted: map[dag.ID]dag.ID{}, expanded: map[dag.ID][]summand{}}
	for _, id := range b.Below(roots...) {
		n := b.At(id)
		h.loopy[id] = n.Kind == dag.Integrate && len(n.Context) > 1 ||
			slices.ContainsFunc(n.Args, func(arg dag.ID) bool { return h.loopy[arg] })
	}
	return mapped(roots, h.hoist)
}

type hoister struct {
	*dag.Builder
	loopy    map[dag.ID]bool
	hoisted  map[dag.ID]dag.ID
	expanded map[dag.ID][]summand
}

// A summand is a product of nodes without context, times a node without parameters.
type summand struct {
	scalars []dag.ID
	rest    dag.ID
}

// hoist rewrites a node without context.
func (h hoister) hoist(id dag.ID) dag.ID {
	n := h.At(id)
	if !n.Parametric || !h.loopy[id] {
		return id
	}
	if node, ok := h.hoisted[id]; ok {
		return node
	}
	if n.Kind == dag.Sum || n.Kind == dag.Product {
		h.hoisted[id] = h.Rebuild(n, mapped(n.Args, h.hoist)...)
		return h.hoisted[id]
	}
	var parts []dag.ID
	for _, s := range h.distribute(n) {
		parts = append(parts, h.Product(h.Product(s.scalars...), s.rest))
	}
	h.hoisted[id] = h.Sum(parts...)
	return h.hoisted[id]
}

func (h hoister) expand(id dag.ID) []summand {
	switch n := h.At(id); {
	case !n.Parametric:
		return []summand{{rest: id}}
	case len(n.Context) == 0:
		return []summand{{[]dag.ID{h.hoist(id)}, dag.One}}
	case h.expanded[id] == nil:
		h.expanded[id] = h.distribute(n)
	}
	return h.expanded[id]
}

func (h hoister) distribute(n *dag.Node) []summand {
	summands := slices.Clone(h.expand(n.Args[0]))
	for _, arg := range n.Args[1:] {
		if n.Kind == dag.Sum {
			summands = append(summands, h.expand(arg)...)
		} else {
			summands = h.collect(h.multiply(summands, h.expand(arg)))
		}
	}
	if len(n.Args) == 1 {
		for i, s := range summands {
			summands[i].rest = h.Rebuild(n, s.rest)
		}
	}
	return h.collect(summands)
}

// mostSummands bounds one product. Past it the loop is better evaluated afresh each time.
const mostSummands = 1 << 14

func (h hoister) multiply(fs, gs []summand) (products []summand) {
	if len(fs)*len(gs) > mostSummands {
		limit.Abort(limit.Exceeded("terms in a polynomial", mostSummands))
	}
	for _, f := range fs {
		for _, g := range gs {
			products = append(products, summand{slices.Concat(f.scalars, g.scalars), h.Product(f.rest, g.rest)})
		}
	}
	return products
}

func (h hoister) collect(summands []summand) []summand {
	var collected []summand
	var rests [][]dag.ID
	byScalars := map[dag.ID]int{}
	for _, s := range summands {
		h.Meter.Spend(100 + 10*len(s.scalars))
		key := h.Product(s.scalars...)
		if _, ok := byScalars[key]; !ok {
			byScalars[key], collected, rests = len(collected), append(collected, s), append(rests, nil)
		}
		rests[byScalars[key]] = append(rests[byScalars[key]], s.rest)
	}
	for i := range collected {
		collected[i].rest = h.Sum(rests[i]...)
	}
	return collected
}
