package eval

import (
	"fmt"
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// evidence is observed values, and a formula over the other variables.
type evidence struct {
	observed map[linear.Var]rat.Rat
	formula  *logic.Expr
}

// readEvidence takes the observations out of a conjunction. It goes by what is
// written: 2*x = 1 holds where x = 0.5 does, but has another density.
func readEvidence(t *logic.Theory, table *logic.Table, given []*logic.Phrase) evidence {
	r := evidenceReader{lowerer: t.Lowerer(table), seen: map[*syntax.Term]bool{}, checked: map[*syntax.Term]bool{}}
	for _, phrase := range given {
		if err := r.readPhrase(phrase); err != nil {
			limit.Abort(fmt.Errorf("in %.80q: %w", phrase.Text, err))
		}
	}
	return evidence{r.observed, table.Fixer(r.observed).Apply(table.And(r.conjuncts...))}
}

type evidenceReader struct {
	lowerer       *logic.Lowerer
	seen, checked map[*syntax.Term]bool
	observed      map[linear.Var]rat.Rat
	conjuncts     []*logic.Expr
}

func (r *evidenceReader) lower(term *syntax.Term) *logic.Expr {
	return limit.Must(r.lowerer.Lower(term))
}

func (r *evidenceReader) readPhrase(phrase *logic.Phrase) (err error) {
	defer limit.Catch(&err)
	r.read(phrase.Term)
	return nil
}

func (r *evidenceReader) read(term *syntax.Term) {
	if r.seen[term] {
		return
	}
	r.seen[term] = true
	if term.Op == syntax.And {
		for _, arg := range term.Args {
			r.read(arg)
		}
		return
	}
	if v, value, ok := r.observation(term); ok {
		if r.observed == nil {
			r.observed = map[linear.Var]rat.Rat{}
		}
		r.observed[v] = value // a second value for v makes the first conjunct false
	} else {
		r.refuseEqualities(term)
	}
	r.conjuncts = append(r.conjuncts, r.lower(term))
}

func (r *evidenceReader) observation(term *syntax.Term) (_ linear.Var, value rat.Rat, ok bool) {
	if term.Op != syntax.Equal {
		return linear.NoVar, value, false
	}
	for side, x := range term.Args {
		if c := r.lower(term.Args[1-side]); x.Op == syntax.Variable && c.IsConstant() {
			return linear.Var(x.Index), c.Form.Const, true
		}
	}
	return linear.NoVar, value, false
}

func (r *evidenceReader) refuseEqualities(term *syntax.Term) {
	if r.checked[term] {
		return
	}
	r.checked[term] = true
	if term.Op == syntax.Equal && slices.ContainsFunc(term.Args, func(side *syntax.Term) bool { return r.lower(side).Degree > 0 }) {
		limit.Abort(term.Pos.Errorf("an equality between reals in evidence must be an observation: a top-level conjunct such as x = 1.5"))
	}
	for _, arg := range term.Args {
		r.refuseEqualities(arg)
	}
}
