package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"

	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/question"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/memo"
	"github.com/smic/smic/internal/opaque"
)

const (
	// chunkRows makes the cost of handing rows between goroutines negligible.
	chunkRows = 512
	// chunkValues bounds the parameters and answers of a chunk of a wide model,
	// down to the fewestRows that fill the vector lanes.
	chunkValues, fewestRows = 1 << 16, 16
)

// An evaluator answers jobs. It is safe to share between goroutines.
type evaluator struct {
	model    *eval.Model
	theory   *logic.Theory
	base     eval.Question // with its queries spelled out
	labels   []label       // of base.Queries
	params   []entry
	prepared memo.Cache[*eval.Prepared]
	cores    chan struct{} // a token for each evaluation under way
}

// A label is how a query is shown.
type label struct{ name, text string }

func newEvaluator(m *eval.Model, opts Options) (*evaluator, error) {
	c := opaque.Open(m.Circuit())
	e := &evaluator{
		model:    m,
		theory:   c.Theory,
		base:     opts.Question,
		prepared: memo.New[*eval.Prepared](c.Graph.Len()),
		cores:    make(chan struct{}, runtime.GOMAXPROCS(0)),
	}
	e.spellOutQueries()
	for _, name := range slices.Sorted(maps.Keys(opts.Params)) {
		e.params = append(e.params, entry{column{setsParameter, name}, opts.Params[name]})
	}
	if _, err := e.paramsOf(&job{}); err != nil {
		return nil, err
	}
	return e, nil
}

// spellOutQueries replaces "the theory's own" with a list, so that a row can add to it.
func (e *evaluator) spellOutQueries() {
	for _, f := range e.base.Queries {
		e.labels = append(e.labels, label{opaque.Open(f).QueryName(), opaque.Open(f).Text})
	}
	if e.base.Queries != nil {
		return
	}
	for i, q := range e.theory.Source.Queries {
		phrase := &logic.Phrase{Theory: e.theory, Text: q.Text, Term: q.Formula, Expr: e.theory.Queries[i]}
		e.base.Queries = append(e.base.Queries, opaque.Seal[eval.Formula](phrase))
		e.labels = append(e.labels, label{q.Name, q.Text})
	}
}

func (e *evaluator) chunkRows() int {
	values := (1 + len(e.theory.Source.Parameters)) * (1 + len(e.base.Queries))
	return min(max(chunkValues/values, fewestRows), chunkRows)
}

// answer gives each job an answer or an error.
func (e *evaluator) answer(ctx context.Context, jobs []job) {
	groups := map[string][]*job{}
	for i := range jobs {
		if j := &jobs[i]; j.err == nil {
			key := j.key()
			groups[key] = append(groups[key], j)
		}
	}
	var running sync.WaitGroup
	for key, group := range groups {
		e.cores <- struct{}{}
		running.Go(func() {
			defer func() { <-e.cores }()
			e.answerAlike(ctx, key, group)
		})
	}
	running.Wait()
}

// answerAlike answers jobs that differ only in their parameters, as one vector.
func (e *evaluator) answerAlike(ctx context.Context, key string, jobs []*job) {
	prepared, err := e.prepared.Get(key, func() (*eval.Prepared, error) { return e.prepare(ctx, jobs[0]) })
	params, sound := make([]*eval.Params, 0, len(jobs)), jobs[:0]
	for _, j := range jobs {
		p, paramErr := e.paramsOf(j)
		if j.err = cmp.Or(paramErr, err); j.err == nil {
			params, sound = append(params, p), append(sound, j)
		}
	}
	if len(sound) == 0 {
		return
	}
	answers := make([]eval.Answer, len(sound))
	errs := prepared.EvalBatch(ctx, params, answers)
	for i, j := range sound {
		if errs != nil {
			j.err = errs[i]
		}
		if j.err == nil || errors.Is(j.err, eval.ErrZeroMass) {
			j.answer = &answers[i]
			e.nameQueries(j.answer)
		}
	}
}

// nameQueries restores the names that the theory's queries lost in being spelled out.
func (e *evaluator) nameQueries(a *eval.Answer) {
	queries := a.Queries[len(a.Queries)-len(e.labels):]
	for i, l := range e.labels {
		queries[i].Name = l.name
	}
}

func (e *evaluator) paramsOf(j *job) (*eval.Params, error) {
	if len(e.params)+len(j.params) == 0 {
		return nil, nil
	}
	params := e.model.Params()
	for _, entries := range [...][]entry{e.params, j.params} {
		for _, p := range entries {
			if err := params.SetText(p.name, p.text); err != nil {
				return nil, err
			}
		}
	}
	return params, nil
}

func (e *evaluator) prepare(ctx context.Context, j *job) (*eval.Prepared, error) {
	q := e.base
	q.Given = slices.Clip(q.Given)
	for _, entry := range j.question {
		f, err := e.formula(entry)
		switch {
		case err != nil && entry.role == observesReal:
			return nil, err // which names the variable
		case err != nil:
			return nil, fmt.Errorf("%s: %w", entry.name, err)
		case entry.role == holdsQuery:
			q.Queries = append([]*eval.Formula{f}, q.Queries...)
		default:
			q.Given = append(q.Given, f)
		}
	}
	return e.model.Prepare(ctx, q)
}

// formula builds observations from plain data, so that no cell's text is taken for syntax.
func (e *evaluator) formula(entry entry) (*eval.Formula, error) {
	switch entry.role {
	case observesReal:
		return e.model.Observe(entry.name, entry.text)
	case observesBoolean:
		return e.model.Is(entry.name, entry.text == "true")
	default:
		return question.Formula(e.model.Circuit(), entry.text)
	}
}
