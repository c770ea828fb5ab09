package artifact

import (
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

const theoryKeyCount = 7

// A termTable numbers the terms of a theory, operands first and each shared term once.
type termTable struct {
	terms []*syntax.Term
	index map[*syntax.Term]int
}

func newTermTable(t *syntax.Theory) *termTable {
	table := &termTable{index: map[*syntax.Term]int{}}
	for _, d := range t.Definitions {
		table.add(d.Term)
	}
	table.add(t.Assertions...)
	table.add(t.Weights...)
	for _, q := range t.Queries {
		table.add(q.Formula)
	}
	return table
}

func (t *termTable) add(terms ...*syntax.Term) {
	for _, term := range terms {
		if _, known := t.index[term]; !known {
			t.add(term.Args...)
			t.index[term] = len(t.terms)
			t.terms = append(t.terms, term)
		}
	}
}

func (w writer) theory(t *syntax.Theory) {
	table := newTermTable(t)
	refer := func(term *syntax.Term) { w.int(table.index[term]) }
	w.keys(theoryKeyCount)
	writeList(w.key("variables"), t.Variables, w.declaration)
	writeList(w.key("parameters"), t.Parameters, w.parameter)
	writeList(w.key("terms"), table.terms, func(term *syntax.Term) { w.term(term, refer) })
	writeList(w.key("definitions"), t.Definitions, func(d syntax.Definition) {
		w.array(2)
		w.text(d.Name)
		refer(d.Term)
	})
	writeList(w.key("assertions"), t.Assertions, refer)
	writeList(w.key("weights"), t.Weights, refer)
	writeList(w.key("queries"), t.Queries, func(q syntax.Query) {
		w.array(3)
		w.text(q.Name)
		w.text(q.Text)
		refer(q.Formula)
	})
}

func (w writer) declaration(d syntax.Declaration) {
	w.array(4)
	w.text(d.Name)
	w.word(sortNames[d.Sort])
	for _, bound := range []rat.Rat{d.Lo, d.Hi} {
		if d.Sort == syntax.Bool || bound.IsInf() {
			w.null()
		} else {
			w.rational(bound)
		}
	}
}

func (w writer) parameter(p syntax.Param) {
	w.array(3)
	w.text(p.Name)
	w.rational(p.Default)
	w.text(p.Origin)
}

func (w writer) term(t *syntax.Term, refer func(*syntax.Term)) {
	switch t.Op {
	case syntax.Number:
		w.tagged(opNames[t.Op], 1)
		w.rational(t.Value)
	case syntax.Variable, syntax.Parameter:
		w.tagged(opNames[t.Op], 1)
		w.int(int(t.Index))
	default:
		w.tagged(opNames[t.Op], len(t.Args))
		for _, arg := range t.Args {
			refer(arg)
		}
	}
}
