package algebra

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/wide"
)

// What fits a label in a picture.
const (
	shownTerms  = 6
	shownDigits = 6
)

// Texts writes the exact polynomials of nodes briefly, for pictures.
func Texts(g *dag.Graph, nodes []dag.ID, s Setup, name func(linear.Var) string) (texts []string, err error) {
	defer limit.Catch(&err)
	for _, f := range pose(g, nodes, s, limit.ContextWidth).solve(nodes, s.Meter, interpolationDegree) {
		texts = append(texts, f.text(name))
	}
	return texts, nil
}

// text writes the leading terms of f, as in "0.5*x^2*y - x + 3".
func (f fraction) text(name func(linear.Var) string) string {
	var text strings.Builder
	terms := 0
	f.num.eachTerm(nil, func(monomial []power, n *big.Int) {
		if terms++; terms > shownTerms {
			return
		}
		switch {
		case terms > 1 && n.Sign() < 0:
			text.WriteString(" - ")
		case terms > 1:
			text.WriteString(" + ")
		case n.Sign() < 0:
			text.WriteString("-")
		}
		text.WriteString(termText(wide.OfInt(n).Abs().Div(wide.OfInt(f.den)), monomial, name))
	})
	switch {
	case terms == 0:
		return "0"
	case terms > shownTerms:
		text.WriteString(" + ... (" + strconv.Itoa(terms) + " terms)")
	}
	return text.String()
}

func termText(size wide.Float, monomial []power, name func(linear.Var) string) string {
	var factors []string
	if number := size.Text(shownDigits); number != "1" || len(monomial) == 0 {
		factors = append(factors, number)
	}
	for _, p := range slices.Backward(monomial) {
		factor := name(p.rank.variable())
		if p.exponent > 1 {
			factor += "^" + strconv.Itoa(p.exponent)
		}
		factors = append(factors, factor)
	}
	return strings.Join(factors, "*")
}
