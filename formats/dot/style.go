package dot

import (
	"fmt"

	"github.com/emicklei/dot"

	"github.com/smic/smic/internal/dag"
)

const (
	font = "Helvetica,Arial,sans-serif"
	ink  = "#555555"
)

// A style is the look of a box in a picture.
type style struct{ shape, style, fill string }

var (
	outputStyle  = style{"box", "filled,bold", "#ffffff"}
	omittedStyle = style{"box", "dashed,rounded", "#ffffff"}
	leafStyle    = style{"box", "filled,rounded", "#f2f2f2"}
	realStyle    = style{"ellipse", "filled", "#d9e8fb"}
	boolStyle    = style{"box", "filled", "#fdf0cd"}
)

func styleOf(kind dag.Kind) style {
	switch kind {
	case dag.Sum:
		return style{"ellipse", "filled", "#fde3d3"}
	case dag.Product:
		return style{"ellipse", "filled", "#dcf0d8"}
	case dag.Integrate:
		return style{"box", "filled,rounded", "#d9e8fb"}
	case dag.Interpolate:
		return style{"box", "filled", "#fdf0cd"}
	default:
		return leafStyle
	}
}

// A canvas is a graph whose boxes keep the order in which they were added.
type canvas struct {
	*dot.Graph
	boxes int
}

func newCanvas(kind dot.GraphOption) *canvas {
	g := dot.NewGraph(kind)
	g.Attrs("fontname", font, "fontsize", "11", "nodesep", "0.2", "ranksep", "0.3", "pad", "0.15")
	g.EdgeInitializer(func(e dot.Edge) { e.Attrs("color", ink, "arrowsize", "0.6") })
	return &canvas{Graph: g}
}

func (c *canvas) box(s style, lines ...string) dot.Node {
	if s.shape == "ellipse" && len(lines) > 1 && len(lines[1]) > numberWidth {
		s.shape, s.style = "box", s.style+",rounded" // an ellipse around a polynomial is mostly margin
	}
	c.boxes++
	n := c.Node(fmt.Sprintf("%09d", c.boxes)) // the library writes nodes in the order of their names
	n.Attrs("label", label(lines...), "shape", s.shape, "style", s.style, "fillcolor", s.fill,
		"color", ink, "fontname", font, "fontsize", "11", "margin", "0.1,0.06", "height", "0.3", "width", "0.3")
	return n
}

func (c *canvas) caption(lines ...string) {
	if len(lines) > 0 {
		c.Attrs("label", quote(append([]string{" "}, lines...)...), "fontcolor", ink)
	}
}
