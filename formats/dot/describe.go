package dot

import (
	"fmt"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// shownConstraints bounds the ranges, and the cuts, in the label of a piece.
const shownConstraints = 4

// A describer puts nodes into words.
type describer struct{ theory *logic.Theory }

func (d describer) name(v linear.Var) string { return shorten(d.theory.Name(v), nameWidth) }

func (d describer) form(f linear.Form) string { return f.Text(d.name, number) }

func (d describer) parameter(n *dag.Node) syntax.Param { return d.theory.Source.Parameters[n.Index] }

func (d describer) node(n *dag.Node) []string {
	switch n.Kind {
	case dag.Constant:
		return []string{"Constant " + number(n.Form.Const)}
	case dag.Parameter:
		return []string{"Parameter", shorten(d.parameter(n).Name, nameWidth)}
	case dag.Affine:
		return []string{"Affine", d.form(*n.Form)}
	case dag.Indicator:
		return []string{"Indicator", fmt.Sprintf("%s is %t", d.name(n.Var), n.Truth)}
	case dag.Sum:
		return []string{"Sum"}
	case dag.Product:
		return []string{"Product"}
	case dag.Integrate:
		return []string{"Integrate " + d.name(n.Var), "from " + d.form(*n.Form) + " to " + d.form(*n.Upper)}
	default:
		return append(append([]string{"Interpolate"}, d.piece(n.Piece)...), degree(n))
	}
}

func (d describer) piece(piece *cell.Cell) []string {
	var lines []string
	for _, r := range piece.Ranges[:min(len(piece.Ranges), shownConstraints)] {
		lines = append(lines, fmt.Sprintf("%s in [%s, %s]", d.name(r.Var), number(r.Lo), number(r.Hi)))
	}
	for _, cut := range piece.Cuts[:min(len(piece.Cuts), shownConstraints)] {
		lines = append(lines, d.cut(cut))
	}
	if hidden := len(piece.Ranges) + len(piece.Cuts) - len(lines); hidden > 0 {
		lines = append(lines, "and "+counted(hidden, "more bound"))
	}
	return lines
}

// cut writes f ≤ 0 with each term on the side where it is positive.
func (d describer) cut(f linear.Form) string {
	left := linear.Constant(rat.Max(f.Const, rat.Rat{}))
	for _, t := range f.Terms {
		if t.Coef.Sign() > 0 {
			left.Terms = append(left.Terms, t)
		}
	}
	return d.form(left) + " ≤ " + d.form(left.Sub(f))
}

// degree also says, on an interval, at how many points the search instantiates the body.
func degree(n *dag.Node) string {
	text := fmt.Sprintf("degree %d", n.Degree)
	if len(n.Context) == 1 {
		text += ", " + counted(int(n.Degree)+1, "point")
	}
	return text
}

func describeQuery(q syntax.Query) []string {
	if q.Name == "" {
		return []string{"Query", q.Text}
	}
	return []string{"Query " + shorten(q.Name, nameWidth), q.Text}
}
