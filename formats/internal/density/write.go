package density

import (
	"bufio"
	"encoding/json"
	"io"
	"math/big"
	"strings"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// Write writes theory as a density with pywmi's shape of domain, and returns
// notes on what the format cannot hold. Past a limit it writes nothing.
func Write(out io.Writer, theory *logic.Theory, meter *limit.Meter) (notes []string, err error) {
	defer limit.Catch(&err)
	source := theory.Source
	s := newSpeller(theory, meter)
	formula := apply("&", append(s.bounds(), s.all(source.Assertions)...)...)
	weights := apply("*", s.all(source.Weights)...)
	var queries []*sexp
	for _, q := range source.Queries {
		queries = append(queries, s.spell(q.Formula))
	}
	checkSize(append([]*sexp{formula, weights}, queries...))

	w := writer{bufio.NewWriter(out), meter}
	w.put("{\n  \"domain\": " + domainOf(source.Variables, s.names))
	w.put(",\n  \"formula\": ")
	w.quoted(formula)
	w.put(",\n  \"weights\": ")
	w.quoted(weights)
	w.put(",\n  \"queries\": [")
	w.list(queries)
	w.put("]\n}\n")
	return s.notes(), w.out.Flush()
}

func checkSize(roots []*sexp) {
	bytes := 0
	for _, root := range roots {
		if bytes += root.bytes; bytes > limit.JSONBytes {
			limit.Abort(errTooLarge)
		}
	}
}

type writer struct {
	out   *bufio.Writer
	meter *limit.Meter
}

func (w writer) put(s string) {
	w.meter.Spend(20 + len(s))
	limit.Must(w.out.WriteString(s))
}

func (w writer) list(expressions []*sexp) {
	for i, e := range expressions {
		if i > 0 {
			w.put(",")
		}
		w.put("\n    ")
		w.quoted(e)
	}
	if len(expressions) > 0 {
		w.put("\n  ")
	}
}

func (w writer) quoted(e *sexp) {
	w.put(`"`)
	w.sexp(e)
	w.put(`"`)
}

func (w writer) sexp(e *sexp) {
	w.put("(")
	w.put(e.head)
	for _, arg := range e.args {
		w.put(" ")
		w.sexp(arg)
	}
	w.put(")")
}

func domainOf(variables []syntax.Declaration, names []string) string {
	var listed, types, bounds []string
	for i, v := range variables {
		name := quote(names[i])
		listed, types = append(listed, name), append(types, name+": "+quote(sortNames[v.Sort]))
		if v.Sort == syntax.Real {
			bounds = append(bounds, name+": ["+outward(v.Lo, -1)+", "+outward(v.Hi, 1)+"]")
		}
	}
	return "{\n    \"variables\": [" + strings.Join(listed, ", ") +
		"],\n    \"var_types\": {" + strings.Join(types, ", ") +
		"},\n    \"var_domains\": {" + strings.Join(bounds, ", ") + "}\n  }"
}

var sortNames = [...]string{syntax.Real: "real", syntax.Bool: "bool"}

func quote(s string) string { return string(limit.Must(json.Marshal(s))) }

// outward spells a bound as a JSON number. One that is no decimal moves in the
// given direction to an integer, and the formula holds its exact value.
func outward(bound rat.Rat, direction int64) string {
	if bound.IsInf() {
		return "null"
	}
	if spelled := text.Number(bound); !strings.Contains(spelled, "/") {
		return spelled
	}
	floor := new(big.Int).Div(bound.Ints())
	return floor.Add(floor, big.NewInt(max(direction, 0))).String()
}
