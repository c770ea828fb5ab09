package dag

import (
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/hashset"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// A Builder adds nodes to a graph, each distinct node once. Past a limit its
// methods call limit.Abort.
type Builder struct {
	Graph
	MaxNodes int // bounds the nodes that this builder adds
	Meter    *limit.Meter

	known   hashset.Set[ID]
	args    arena[ID]
	axes    arena[Axis]
	forms   arena[linear.Form]
	pieces  arena[cell.Cell]
	ranges  arena[cell.Range]
	scratch struct {
		args         []ID
		axes, merged []Axis
	}
}

// NewBuilder returns a builder of a new graph.
func NewBuilder() *Builder {
	b := Extend(&Graph{})
	b.Add(Spec{Kind: Constant})
	b.Add(Spec{Kind: Constant, Form: linear.Constant(rat.One)})
	return b
}

// Extend returns a builder that adds nodes after those of base, which it does not change.
func Extend(base *Graph) *Builder {
	g := Graph{base: base.nodes}
	if len(base.base) > 0 {
		g = Graph{base.base, slices.Clip(base.nodes)}
	}
	return &Builder{Graph: g, MaxNodes: limit.Nodes}
}

// Finish returns the graph without the builder's tables, for keeping.
func (b *Builder) Finish() *Graph {
	g := b.Graph
	return &g
}

// Reserve makes room for n more nodes.
func (b *Builder) Reserve(n int) { b.nodes = slices.Grow(b.nodes, n) }

// A Spec is what defines a node: see [Kind] for the fields that each kind uses.
type Spec struct {
	Kind        Kind
	Truth       bool
	Var         linear.Var
	Index       int32
	Args        []ID
	Form, Upper linear.Form
	Piece       cell.Cell
}

// Spec returns the definition of n.
func (n *Node) Spec() Spec {
	s := Spec{Kind: n.Kind, Truth: n.Truth, Var: n.Var, Index: n.Index, Args: n.Args}
	if n.Form != nil {
		s.Form = *n.Form
	}
	if n.Upper != nil {
		s.Upper = *n.Upper
	}
	if n.Piece != nil {
		s.Piece = *n.Piece
	}
	return s
}

// Add returns the node that s defines, without simplifying it. s must have
// the children that its kind needs, all of them in the graph.
func (b *Builder) Add(s Spec) ID {
	h := s.hash()
	id, found := b.known.Find(h, func(id ID) bool { return s.defines(b.At(id)) })
	if !found {
		id = b.Append(s)
		b.known.Add(h, id)
	}
	return id
}

// Append is like Add, but neither looks for an equal node nor lets Add find
// this one. It is for nodes that were hash-consed before.
func (b *Builder) Append(s Spec) ID {
	if len(b.nodes) >= b.MaxNodes {
		limit.Abort(TooManyNodes(b.MaxNodes))
	}
	b.Meter.Spend(200 + len(s.Args))
	n := Node{Kind: s.Kind, Truth: s.Truth, Var: s.Var, Index: s.Index, Args: b.args.clone(s.Args)}
	switch s.Kind {
	case Constant, Affine, Observe:
		n.Form = b.forms.keep(s.Form)
	case Integrate:
		n.Form, n.Upper = b.forms.keep(s.Form), b.forms.keep(s.Upper)
	case Interpolate:
		n.Piece = b.pieces.keep(s.Piece)
	default:
	}
	b.derive(&n)
	if len(b.nodes) == cap(b.nodes) {
		b.nodes = slices.Grow(b.nodes, max(len(b.nodes), 8)) // append would grow a large slice too slowly
	}
	b.nodes = append(b.nodes, n)
	return ID(b.Len() - 1)
}

// TooManyNodes returns the error for a circuit that outgrows maxNodes.
func TooManyNodes(maxNodes int) error {
	return &limit.Error{What: "circuit nodes", Max: int64(maxNodes), Flag: "--max-nodes"}
}

func (s *Spec) hash() uint64 {
	h := rat.Mix(uint64(s.Kind), uint64(s.Var)<<32|uint64(s.Index))
	for _, arg := range s.Args {
		h = rat.Mix(h, uint64(arg))
	}
	switch s.Kind {
	case Constant, Affine, Observe:
		return s.Form.Hash(h)
	case Integrate:
		return s.Upper.Hash(s.Form.Hash(h))
	case Interpolate:
		return s.Piece.Hash(h)
	default:
		return h
	}
}

func (s *Spec) defines(n *Node) bool {
	return s.Kind == n.Kind && s.Truth == n.Truth && s.Var == n.Var && s.Index == n.Index &&
		slices.Equal(s.Args, n.Args) &&
		(n.Form == nil || s.Form.Equal(*n.Form)) &&
		(n.Upper == nil || s.Upper.Equal(*n.Upper)) &&
		(n.Piece == nil || s.Piece.Equal(*n.Piece))
}
