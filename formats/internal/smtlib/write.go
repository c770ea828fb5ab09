package smtlib

import (
	"bufio"
	"fmt"
	"io"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// Write writes t as a script, and returns a note on each name that it had to
// change. A term that is used twice is written once. Without weights,
// parameters and queries, the script is for any SMT solver.
func Write(out io.Writer, t *syntax.Theory) (notes []string, err error) {
	w := &writer{Writer: bufio.NewWriter(out), theory: t, census: censusOf(t), written: map[*syntax.Term]string{}}
	w.symbols, notes = symbols(t)
	w.preamble()
	w.declarations()
	w.statements()
	w.WriteString("(check-sat)\n")
	return notes, w.Flush()
}

type writer struct {
	*bufio.Writer
	census
	theory  *syntax.Theory
	symbols map[string]string
	written map[*syntax.Term]string // the symbols that stand for terms
}

// helpers define the operations that SMT-LIB's reals lack.
var helpers = []struct {
	op         syntax.Op
	definition string
}{
	{syntax.Abs, "(define-fun .abs ((a Real)) Real (ite (< a 0.0) (- a) a))\n"},
	{syntax.Min, "(define-fun .min ((a Real) (b Real)) Real (ite (< a b) a b))\n"},
	{syntax.Max, "(define-fun .max ((a Real) (b Real)) Real (ite (< a b) b a))\n"},
}

func (w *writer) logic() string {
	switch {
	case w.ops[syntax.Pow] && w.power() == "^":
		return "ALL"
	case w.nonlinear:
		return "QF_NRA"
	}
	return "QF_LRA"
}

// power returns pySMT's name for a function that no standard logic has, or
// Z3's if there is no weight to keep Z3 from reading the script.
func (w *writer) power() string {
	if len(w.theory.Weights) > 0 {
		return "pow"
	}
	return "^"
}

func (w *writer) preamble() {
	fmt.Fprintf(w, "(set-logic %s)\n(set-info %s |follow their declarations|)\n", w.logic(), boundsFlag)
	for _, h := range helpers {
		if w.ops[h.op] {
			w.WriteString(h.definition)
		}
	}
}

func (w *writer) declarations() {
	for _, v := range w.theory.Variables {
		symbol := w.symbols[v.Name]
		fmt.Fprintf(w, "(declare-fun %s () %s)", symbol, sortName(v.Sort))
		if v.Sort == syntax.Real && (!v.Lo.IsInf() || !v.Hi.IsInf()) {
			fmt.Fprintf(w, " (assert (<=%s %s%s))", bound(v.Lo), symbol, bound(v.Hi))
		}
		w.WriteByte('\n')
	}
	for _, p := range w.theory.Parameters {
		fmt.Fprintf(w, "(declare-param %s %s)\n", w.symbols[p.Name], numeral(p.Default))
	}
}

func bound(end rat.Rat) string {
	if end.IsInf() {
		return ""
	}
	return " " + numeral(end)
}

func (w *writer) statements() {
	for _, d := range w.theory.Definitions {
		w.shareWithin(d.Term)
		w.define(w.symbols[d.Name], d.Term)
	}
	for _, formula := range w.theory.Assertions {
		w.statement("(assert ", formula, ")\n")
	}
	for _, weight := range w.theory.Weights {
		w.statement("(weight ", weight, ")\n")
	}
	for _, q := range w.theory.Queries {
		if q.Name == "" {
			w.statement("(query ", q.Formula, ")\n")
		} else {
			w.statement("(query (! ", q.Formula, " :named "+w.symbols[q.Name]+"))\n")
		}
	}
}

func (w *writer) statement(before string, t *syntax.Term, after string) {
	w.share(t)
	w.WriteString(before)
	w.term(t)
	w.WriteString(after)
}

// share defines a symbol for each term in t that is used twice and has none yet.
func (w *writer) share(t *syntax.Term) {
	if w.shareWithin(t); w.uses[t] > 1 && w.written[t] == "" {
		w.define(fmt.Sprint(".t", len(w.written)), t)
	}
}

func (w *writer) shareWithin(t *syntax.Term) {
	if w.written[t] == "" {
		for _, arg := range t.Args {
			w.share(arg)
		}
	}
}

func (w *writer) define(symbol string, t *syntax.Term) {
	fmt.Fprintf(w, "(define-fun %s () %s ", symbol, sortName(t.Sort))
	w.term(t)
	w.WriteString(")\n")
	if !isBrief(t) && w.written[t] == "" {
		w.written[t] = symbol
	}
}

// spellings has the function for each operation, and its value without operands.
var spellings = [...]struct{ function, empty string }{
	syntax.True: {empty: "true"}, syntax.False: {empty: "false"},
	syntax.And: {"and", "true"}, syntax.Or: {"or", "false"}, syntax.Xor: {"xor", "false"},
	syntax.Add: {"+", "0.0"}, syntax.Mul: {"*", "1.0"},
	syntax.Not: {function: "not"}, syntax.Implies: {function: "=>"}, syntax.Iff: {function: "="},
	syntax.Less: {function: "<"}, syntax.LessEq: {function: "<="}, syntax.Equal: {function: "="},
	syntax.Neg: {function: "-"}, syntax.Div: {function: "/"},
	syntax.Abs: {function: ".abs"}, syntax.Min: {function: ".min"}, syntax.Max: {function: ".max"},
	syntax.If: {function: "ite"},
}

func (w *writer) term(t *syntax.Term) {
	switch spelling := spellings[t.Op]; {
	case w.written[t] != "":
		w.WriteString(w.written[t])
	case t.Op == syntax.Number:
		w.WriteString(numeral(t.Value))
	case t.Op == syntax.Variable:
		w.WriteString(w.symbols[w.theory.Variables[t.Index].Name])
	case t.Op == syntax.Parameter:
		w.WriteString(w.symbols[w.theory.Parameters[t.Index].Name])
	case t.Op == syntax.Min || t.Op == syntax.Max:
		w.pairwise(spelling.function, t.Args)
	case t.Op == syntax.Pow:
		w.application(w.power(), t.Args)
	case len(t.Args) == 0:
		w.WriteString(spelling.empty)
	case len(t.Args) == 1 && spelling.empty != "":
		w.term(t.Args[0])
	default:
		w.application(spelling.function, t.Args)
	}
}

func (w *writer) application(function string, args []*syntax.Term) {
	w.WriteString("(" + function)
	for _, arg := range args {
		w.WriteByte(' ')
		w.term(arg)
	}
	w.WriteByte(')')
}

// pairwise writes a balanced tree of a function of two arguments.
func (w *writer) pairwise(function string, args []*syntax.Term) {
	if len(args) == 1 {
		w.term(args[0])
		return
	}
	w.WriteString("(" + function + " ")
	w.pairwise(function, args[:len(args)/2])
	w.WriteByte(' ')
	w.pairwise(function, args[len(args)/2:])
	w.WriteByte(')')
}

// numeral spells x as a decimal or a fraction, whichever is shorter.
func numeral(x rat.Rat) string {
	if x.Sign() < 0 {
		return "(- " + numeral(x.Neg()) + ")"
	}
	num, den := x.Ints()
	if isInteger(x) {
		return num.String() + ".0"
	}
	fraction := "(/ " + num.String() + ".0 " + den.String() + ".0)"
	if decimal, ok := x.Decimal(); ok && len(decimal) <= len(fraction) {
		return decimal
	}
	return fraction
}
