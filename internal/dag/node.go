// Package dag is the representation of circuits: the nodes, the builder that
// hash-conses them, and the invariant checker.
package dag

import (
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
)

// An ID is a node's index in its graph. Children come before their parents.
type ID int32

// Every graph starts with the constants 0 and 1.
const (
	Zero ID = iota
	One
)

// A Kind says what a node computes, and which of its fields are set.
type Kind uint8

// The kinds of node.
const (
	Constant    Kind = iota // Form.Const
	Parameter               // the parameter Index
	Affine                  // Form, which has a variable
	Indicator               // 1, unless evidence denies that the Boolean Var is Truth
	Sum                     // of two or more Args
	Product                 // of two or more Args
	Integrate               // Args[0] over Var from Form to Upper
	Interpolate             // Args[0], which no parent uses outside Piece
	Observe                 // Args[0] at Var = Form.Const; made by evidence and never stored
)

var kindNames = [...]string{
	"constant", "parameter", "affine", "indicator", "sum", "product", "integrate", "interpolate", "observe",
}

func (k Kind) String() string { return kindNames[k] }

// A Node is a polynomial in the real variables of its context. It is immutable.
type Node struct {
	Kind        Kind
	Truth       bool
	Var         linear.Var
	Index       int32
	Args        []ID
	Form, Upper *linear.Form
	Piece       *cell.Cell // has a range for every variable of the context

	// The builder derives the rest.

	Parametric bool   // the value depends on a parameter
	Scoped     bool   // a variable is integrated, observed or summed at or below this node
	Degree     int32  // bounds the total degree
	Context    []Axis // ascending by variable
}

// An Axis is a variable of a context, with a bound on the degree in it.
type Axis struct {
	Var    linear.Var
	Degree int32
}

// Body returns the only child of an Integrate, Interpolate or Observe node.
func (n *Node) Body() ID { return n.Args[0] }

// DegreeIn bounds the degree in v. It is 0 if v is not in the context.
func (n *Node) DegreeIn(v linear.Var) int32 {
	for _, axis := range n.Context {
		if axis.Var == v {
			return axis.Degree
		}
	}
	return 0
}

// A Graph is a topologically ordered array of nodes. It may extend a base
// graph, whose nodes come first and are shared.
type Graph struct {
	base  []Node
	nodes []Node
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.base) + len(g.nodes) }

// At returns a node, which the caller must not change.
func (g *Graph) At(id ID) *Node {
	if int(id) < len(g.base) {
		return &g.base[id]
	}
	return &g.nodes[int(id)-len(g.base)]
}
