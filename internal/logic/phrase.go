package logic

import "github.com/smic/smic/internal/syntax"

// A Phrase is a formula or a real term of a question, checked against a theory. It is immutable.
type Phrase struct {
	Theory *Theory
	Text   string // as it was asked
	Term   *syntax.Term
	Expr   *Expr // of a table of its own, which extends the theory's
}

// Phrase checks term and brings it to normal form.
func (t *Theory) Phrase(text string, term *syntax.Term) (*Phrase, error) {
	e, err := t.Lowerer(t.Table.Extend()).Lower(term)
	if err != nil {
		return nil, err
	}
	return &Phrase{Theory: t, Text: text, Term: term, Expr: e}, nil
}

// QueryName returns the name of the theory's query if p is just that name, and else "".
func (p *Phrase) QueryName() string {
	for _, q := range p.Theory.Source.Queries {
		if q.Formula == p.Term && q.Name == p.Text {
			return q.Name
		}
	}
	return ""
}
