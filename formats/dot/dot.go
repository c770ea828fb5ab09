// Package dot draws a circuit, its primal graph or its pseudo tree, in
// Graphviz's DOT language or, through Graphviz, as an image.
package dot

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/emicklei/dot"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/internal/atomicfile"
	"github.com/smic/smic/internal/opaque"
)

// A View is what a picture shows.
type View string

// The views.
const (
	// Circuit shows the nodes of the total and the queries. A circuit that is
	// too large to read is folded below a depth, and its caption says so.
	Circuit View = "circuit"
	// Primal joins the variables that share a conjunct or a factor of the weight.
	Primal View = "primal"
	// PseudoTree shows the order of the search.
	PseudoTree View = "pseudo-tree"
)

// Options say what to draw. The zero value draws the circuit.
type Options struct {
	View View
	// Values adds each node's polynomial, at the default parameters, to the view Circuit.
	Values bool
}

// Write writes a picture of c to w in DOT. The same circuit always gives the same text.
func Write(ctx context.Context, w io.Writer, c *circuit.Circuit, opts Options) error {
	g, err := draw(ctx, c, opts)
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, g.String()) // g.Write would drop the error
	return err
}

// WriteFile writes a picture of c to path: an image if the name ends in .svg,
// .png or .pdf, which takes Graphviz's program dot, and otherwise DOT. If that
// fails or ctx ends, an older file stays whole.
func WriteFile(ctx context.Context, path string, c *circuit.Circuit, opts Options) error {
	g, err := draw(ctx, c, opts)
	if err != nil {
		return err
	}
	content := []byte(g.String())
	if format, isImage := imageFormat(path); isImage {
		if content, err = render(ctx, content, format); err != nil {
			return err
		}
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func draw(ctx context.Context, c *circuit.Circuit, opts Options) (*dot.Graph, error) {
	inner := opaque.Open(c)
	if inner == nil {
		return nil, errors.New("there is no circuit to draw")
	}
	switch opts.View {
	case Circuit, "":
		return drawCircuit(ctx, inner, opts.Values)
	case Primal:
		return drawPrimal(ctx, inner.Theory)
	case PseudoTree:
		return drawPseudoTree(ctx, inner)
	default:
		return nil, fmt.Errorf("unknown view %.40q: the views are %s, %s and %s", opts.View, Circuit, Primal, PseudoTree)
	}
}
