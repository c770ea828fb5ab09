package dag

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// Constant returns the node c.
func (b *Builder) Constant(c rat.Rat) ID {
	switch {
	case c.IsZero():
		return Zero
	case c.IsOne():
		return One
	}
	return b.Add(Spec{Kind: Constant, Form: linear.Constant(c)})
}

// Parameter returns the leaf of a parameter.
func (b *Builder) Parameter(index int) ID { return b.Add(Spec{Kind: Parameter, Index: int32(index)}) }

// Affine returns the node f.
func (b *Builder) Affine(f linear.Form) ID {
	if f.IsConstant() {
		return b.Constant(f.Const)
	}
	return b.Add(Spec{Kind: Affine, Form: f})
}

// Indicator returns the leaf that records the Boolean v as being truth.
func (b *Builder) Indicator(v linear.Var, truth bool) ID {
	return b.Add(Spec{Kind: Indicator, Var: v, Truth: truth})
}

// Sum returns the sum of args.
func (b *Builder) Sum(args ...ID) ID { return b.combine(Sum, Zero, args) }

// Product returns the product of args.
func (b *Builder) Product(args ...ID) ID {
	if slices.Contains(args, Zero) {
		return Zero
	}
	return b.combine(Product, One, args)
}

func (b *Builder) combine(kind Kind, identity ID, args []ID) ID {
	kept := b.scratch.args[:0]
	for _, arg := range args {
		if arg != identity {
			kept = append(kept, arg)
		}
	}
	b.scratch.args = kept
	switch len(kept) {
	case 0:
		return identity
	case 1:
		return kept[0]
	}
	slices.Sort(kept)
	return b.Add(Spec{Kind: kind, Args: kept})
}

// Power returns base^n for n ≥ 0.
func (b *Builder) Power(base ID, n int) ID {
	switch {
	case n == 0:
		return One
	case n%2 == 1:
		return b.Product(base, b.Power(base, n-1))
	}
	root := b.Power(base, n/2)
	return b.Product(root, root)
}

// Integrate returns the integral of body over v from lo to hi.
func (b *Builder) Integrate(v linear.Var, lo, hi linear.Form, body ID) ID {
	if body == Zero {
		return Zero
	}
	return b.Add(Spec{Kind: Integrate, Var: v, Form: lo, Upper: hi, Args: []ID{body}})
}

// Observe returns body at v = value.
func (b *Builder) Observe(v linear.Var, value rat.Rat, body ID) ID {
	if b.At(body).DegreeIn(v) == 0 {
		return body
	}
	return b.Add(Spec{Kind: Observe, Var: v, Form: linear.Constant(value), Args: []ID{body}})
}

// Interpolate returns body as a polynomial on piece. A body that holds no
// search, no variable, or a piece already is returned as it is.
func (b *Builder) Interpolate(piece cell.Cell, body ID) ID {
	if !b.NeedsPiece(body) {
		return body
	}
	return b.Add(Spec{Kind: Interpolate, Piece: piece, Args: []ID{body}})
}

// InterpolateOn is Interpolate on an interval of one variable.
func (b *Builder) InterpolateOn(r cell.Range, body ID) ID {
	if !b.NeedsPiece(body) {
		return body
	}
	return b.Interpolate(cell.Cell{Ranges: b.ranges.clone([]cell.Range{r})}, body)
}

// NeedsPiece reports whether Interpolate would wrap body.
func (b *Builder) NeedsPiece(body ID) bool {
	n := b.At(body)
	return n.Scoped && len(n.Context) > 0 && n.Kind != Interpolate
}

// Rebuild returns a node like n, which may be of another graph, with other children.
func (b *Builder) Rebuild(n *Node, args ...ID) ID {
	switch n.Kind {
	case Constant:
		return b.Constant(n.Form.Const)
	case Sum:
		return b.Sum(args...)
	case Product:
		return b.Product(args...)
	case Integrate:
		return b.Integrate(n.Var, *n.Form, *n.Upper, args[0])
	case Interpolate:
		return b.Interpolate(*n.Piece, args[0])
	case Observe:
		return b.Observe(n.Var, n.Form.Const, args[0])
	default:
		return b.Add(n.Spec())
	}
}

// Import copies what roots need from another graph, and returns the copies of roots.
func (b *Builder) Import(from *Graph, roots ...ID) []ID {
	copies := make([]ID, from.Len())
	var args []ID
	for _, id := range from.Below(roots...) {
		args = args[:0]
		for _, arg := range from.At(id).Args {
			args = append(args, copies[arg])
		}
		copies[id] = b.Rebuild(from.At(id), args...)
	}
	imported := make([]ID, len(roots))
	for i, root := range roots {
		imported[i] = copies[root]
	}
	return imported
}
