package smi

import (
	"bufio"
	"io"
	"slices"
	"strconv"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// Write writes theory as a .smi file. A shared term is written once, with
// "let", so the text grows with the theory and not with its paths.
func Write(out io.Writer, theory *syntax.Theory, meter *limit.Meter) (err error) {
	defer limit.Catch(&err)
	buffer := bufio.NewWriter(out)
	w := &writer{survey: surveyOf(theory, meter), printer: printer{theory: theory, names: map[*syntax.Term]string{}}}
	w.number = func(x rat.Rat) string {
		meter.Spend(100 * x.BitLen())
		return limit.Must(text.ReadableNumber(x))
	}
	w.put = func(s string) {
		meter.Spend(50 + len(s))
		limit.Must(buffer.WriteString(s))
	}
	w.declarations()
	w.statements()
	return buffer.Flush()
}

type writer struct {
	printer
	*survey
	invented int // how many names have been made up
}

func (w *writer) declarations() {
	for _, v := range w.theory.Variables {
		switch {
		case v.Sort == syntax.Bool:
			w.put("bool " + Quote(v.Name) + "\n")
		case v.Lo.IsInf() && v.Hi.IsInf():
			w.put("real " + Quote(v.Name) + "\n")
		default:
			w.put("real " + Quote(v.Name) + " in " + w.interval(v.Lo, v.Hi) + "\n")
		}
	}
	for _, p := range w.theory.Parameters {
		w.put("param " + Quote(p.Name) + " = " + w.number(p.Default) + "\n")
	}
}

func (w *writer) interval(lo, hi rat.Rat) string {
	switch {
	case lo.IsInf():
		return "(-inf, " + w.number(hi) + "]"
	case hi.IsInf():
		return "[" + w.number(lo) + ", inf)"
	}
	return "[" + w.number(lo) + ", " + w.number(hi) + "]"
}

func (w *writer) statements() {
	t := w.theory
	switch {
	case len(t.Variables)+len(t.Parameters)+len(w.terms) == 0:
		w.put("assert true\n") // an empty file is refused
	case slices.ContainsFunc(t.Queries, w.isUsedByName):
		w.queries()
		w.body()
	default:
		w.body()
		w.queries()
	}
}

func (w *writer) isUsedByName(q syntax.Query) bool {
	facts := w.terms[q.Formula]
	return q.Name != "" && facts.name == "" && facts.uses > 1
}

func (w *writer) body() {
	t := w.theory
	for _, d := range t.Definitions {
		if w.prepare(d.Term); w.names[d.Term] != d.Name {
			w.statement("let "+Quote(d.Name)+" = ", d.Term)
		}
	}
	for _, a := range t.Assertions {
		w.assertion(a)
	}
	for _, weight := range t.Weights {
		w.statement("weight ", weight)
	}
}

func (w *writer) queries() {
	for _, q := range w.theory.Queries {
		w.query(q)
	}
}

// assertion gives each conjunct a line.
func (w *writer) assertion(t *syntax.Term) {
	if t.Op != syntax.And || len(t.Args) == 0 || w.needsName(t) {
		w.statement("assert ", t)
		return
	}
	for _, arg := range t.Args {
		w.assertion(arg)
	}
}

func (w *writer) query(q syntax.Query) {
	if q.Name == "" {
		w.statement("query ", q.Formula)
		return
	}
	if facts := w.terms[q.Formula]; !facts.prepared && facts.name == "" {
		facts.uses = 1 // later uses go by the query's name
	}
	w.statement("query "+Quote(q.Name)+": ", q.Formula)
	w.adopt(q.Name, q.Formula)
}

func (w *writer) statement(start string, t *syntax.Term) {
	w.prepare(t)
	w.put(start)
	w.term(t, levelIf)
	w.put("\n")
}

// prepare writes a "let" for each term at or below t that needs one.
func (w *writer) prepare(t *syntax.Term) {
	facts := w.terms[t]
	if facts.prepared {
		return
	}
	facts.prepared = true
	for _, arg := range t.Args {
		w.prepare(arg)
	}
	if w.needsName(t) {
		name := facts.name
		for name == "" || facts.name == "" && w.taken[name] {
			w.invented++
			name = "t" + strconv.Itoa(w.invented)
		}
		w.statement("let "+Quote(name)+" = ", t)
		w.adopt(name, t)
	}
}
