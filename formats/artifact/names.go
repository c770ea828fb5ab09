package artifact

import (
	"slices"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/syntax"
)

// The format spells kinds, operations and sorts in words of its own, which
// stay when the constants are reordered or their String methods change.
var (
	kindNames = []string{
		dag.Constant:    "constant",
		dag.Parameter:   "parameter",
		dag.Affine:      "affine",
		dag.Indicator:   "indicator",
		dag.Sum:         "sum",
		dag.Product:     "product",
		dag.Integrate:   "integrate",
		dag.Interpolate: "interpolate",
	}
	opNames = []string{
		syntax.Number:    "number",
		syntax.Variable:  "variable",
		syntax.Parameter: "parameter",
		syntax.True:      "true",
		syntax.False:     "false",
		syntax.Not:       "not",
		syntax.And:       "and",
		syntax.Or:        "or",
		syntax.Xor:       "xor",
		syntax.Implies:   "->",
		syntax.Iff:       "<->",
		syntax.Less:      "<",
		syntax.LessEq:    "<=",
		syntax.Equal:     "=",
		syntax.Add:       "+",
		syntax.Neg:       "neg",
		syntax.Mul:       "*",
		syntax.Div:       "/",
		syntax.Pow:       "^",
		syntax.Abs:       "abs",
		syntax.Min:       "min",
		syntax.Max:       "max",
		syntax.If:        "if",
	}
	sortNames = []string{syntax.Real: "real", syntax.Bool: "bool"}
)

// word reads one of names, and returns its index.
func (r *reader) word(what string, names []string) int {
	word := r.textBytes()
	i := slices.IndexFunc(names, func(name string) bool { return name == string(word) })
	if i < 0 {
		r.fail("unknown %s %.40q", what, word)
	}
	return i
}
