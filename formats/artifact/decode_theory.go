package artifact

import (
	"context"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A theoryReader rebuilds a theory through the checks that a text goes through.
type theoryReader struct {
	*reader
	source syntax.Theory
	terms  []*syntax.Term
	names  map[string]bool
}

func (r *reader) theory() *syntax.Theory {
	t := &theoryReader{reader: r, names: map[string]bool{}}
	r.keys(theoryKeyCount)
	t.source.Variables = readList(r.key("variables"), t.declaration)
	t.source.Parameters = readList(r.key("parameters"), t.parameter)
	for range r.key("terms").array() {
		t.terms = append(t.terms, t.term())
	}
	t.source.Definitions = readList(r.key("definitions"), t.definition)
	t.source.Assertions = readList(r.key("assertions"), t.formula)
	t.source.Weights = readList(r.key("weights"), func() *syntax.Term { return t.sorted(syntax.Real) })
	t.source.Queries = readList(r.key("queries"), t.query)
	source := t.source // a copy, which lets the reader and its bytes go
	return &source
}

// startLowering checks source on another core, and returns a function that waits for its normal form.
func startLowering(ctx context.Context, source *syntax.Theory) (wait func() *logic.Theory) {
	var lowered *logic.Theory
	done := make(chan error, 1)
	go func() {
		var err error
		lowered, err = logic.Lower(source, limit.NewMeter(ctx))
		done <- err
	}()
	return func() *logic.Theory {
		if err := <-done; err != nil {
			limit.Abort(damaged("its theory is not valid: %.200q", err))
		}
		return lowered
	}
}

func (t *theoryReader) claim(name string) string {
	if t.names[name] {
		t.fail("the name %.40q is declared twice", name)
	}
	t.names[name] = true
	return name
}

func (t *theoryReader) declaration() syntax.Declaration {
	t.tuple(4)
	d := syntax.Declaration{Name: t.claim(t.text()), Sort: syntax.Sort(t.word("sort", sortNames))}
	d.Lo, d.Hi = t.bound(rat.NegInf), t.bound(rat.Inf)
	t.expect(d.Sort == syntax.Real || d.Lo.IsInf() && d.Hi.IsInf(), "a Boolean without bounds")
	return d
}

func (t *theoryReader) bound(none rat.Rat) rat.Rat {
	if t.null() {
		return none
	}
	return t.rational()
}

func (t *theoryReader) parameter() syntax.Param {
	t.tuple(3)
	return syntax.Param{Name: t.claim(t.text()), Default: t.rational(), Origin: t.text()}
}

func (t *theoryReader) definition() syntax.Definition {
	t.tuple(2)
	return syntax.Definition{Name: t.claim(t.text()), Term: t.reference()}
}

func (t *theoryReader) query() syntax.Query {
	t.tuple(3)
	q := syntax.Query{Name: t.text(), Text: t.text(), Formula: t.formula()}
	if q.Name != "" {
		t.claim(q.Name)
	}
	return q
}

func (t *theoryReader) term() *syntax.Term {
	var nowhere syntax.Pos
	op, left := t.tagged("operation", opNames)
	switch syntax.Op(op) {
	case syntax.Number:
		t.count(left, 1)
		return syntax.NewNumber(nowhere, t.rational())
	case syntax.Variable:
		t.count(left, 1)
		v := t.index("variable", len(t.source.Variables))
		return syntax.NewVariable(nowhere, v, t.source.Variables[v].Sort)
	case syntax.Parameter:
		t.count(left, 1)
		return syntax.NewParameter(nowhere, t.index("parameter", len(t.source.Parameters)))
	default:
		term, err := syntax.Apply(nowhere, syntax.Op(op), readItems(left, t.reference)...)
		if err != nil {
			t.fail("%v", err)
		}
		return term
	}
}

func (t *theoryReader) reference() *syntax.Term { return t.terms[t.index("term", len(t.terms))] }

func (t *theoryReader) formula() *syntax.Term { return t.sorted(syntax.Bool) }

func (t *theoryReader) sorted(sort syntax.Sort) *syntax.Term {
	term := t.reference()
	if term.Sort != sort {
		t.fail("expected a %s term", sort)
	}
	return term
}
