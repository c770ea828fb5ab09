package load

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/smic/smic"
	"github.com/smic/smic/circuit"
	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A Need is what a command is going to ask.
type Need struct {
	Question smic.Question
	Params   map[string]string
	Marginal string // a variable, if any
	NoTrace  bool
}

// Ready is a need, parsed for a model that can meet it.
type Ready struct {
	Model    *eval.Model
	Question eval.Question
	Params   *eval.Params
}

// For loads a model for need. Of a theory it compiles no marginal and no query
// that is not asked for, unless it must answer without tracing all that an
// artifact could.
func (l Loader) For(ctx context.Context, paths []string, need Need) (r Ready, err error) {
	t, c, err := l.read(ctx, paths)
	if err == nil && c == nil {
		c, err = l.compileFor(ctx, t, need)
	}
	if err != nil {
		return r, err
	}
	r.Model = l.Evaluator(c, !need.NoTrace)
	if r.Question, err = need.Question.Parse(c); err == nil {
		r.Params, err = Params(r.Model, need.Params)
	}
	return r, err
}

// Evaluator returns a model of c, which may search again if trace is set.
func (l Loader) Evaluator(c *circuit.Circuit, trace bool) *eval.Model {
	if !trace {
		return eval.New(c, nil)
	}
	return eval.New(c, compile.NewTracer(c, l.Options.MaxNodes))
}

func (l Loader) compileFor(ctx context.Context, t *theory.Theory, need Need) (*circuit.Circuit, error) {
	q, err := need.check(t)
	if err != nil {
		return nil, err
	}
	if need.Marginal != "" && (len(q.Given) == 0 || need.NoTrace) {
		l.Options.Marginals = []string{need.Marginal}
	}
	if need.NoTrace {
		return l.Compile(ctx, t)
	}
	l.Options.MarginalPolicy = compile.NoMarginals
	if t, err = keepQueries(ctx, t, q.Queries); err != nil {
		return nil, err
	}
	return l.Compile(ctx, t)
}

// check parses need for t, so that a slip is reported before the search and not after it.
func (need Need) check(t *theory.Theory) (eval.Question, error) {
	if need.Marginal != "" {
		if _, err := opaque.Open(t).Variable(need.Marginal); err != nil {
			return eval.Question{}, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(need.Params)) {
		if _, err := opaque.Open(t).Parameter(name); err != nil {
			return eval.Question{}, err
		}
		if _, err := rat.Parse(need.Params[name]); err != nil {
			return eval.Question{}, fmt.Errorf("parameter %q: %w", name, err)
		}
	}
	return need.Question.Parse(Uncompiled(t))
}

// keepQueries returns t with only those of its queries that are asked, or all
// for nil. The names of the others stay, as definitions.
func keepQueries(ctx context.Context, t *theory.Theory, asked []*eval.Formula) (*theory.Theory, error) {
	whole := opaque.Open(t)
	source := *whole.Source
	source.Queries, source.Definitions = nil, slices.Clip(source.Definitions)
	for i, q := range whole.Source.Queries {
		if asked == nil || slices.ContainsFunc(asked, func(f *eval.Formula) bool { return opaque.Open(f).Expr == whole.Queries[i] }) {
			source.Queries = append(source.Queries, q)
		} else if q.Name != "" {
			source.Definitions = append(source.Definitions, syntax.Definition{Name: q.Name, Term: q.Formula})
		}
	}
	if len(source.Queries) == len(whole.Queries) {
		return t, nil
	}
	kept, err := logic.Lower(&source, limit.NewMeter(ctx))
	return opaque.Seal[theory.Theory](kept), err
}

// Params returns m's parameters with the given values, or nil if there are none.
func Params(m *eval.Model, values map[string]string) (*eval.Params, error) {
	if len(values) == 0 {
		return nil, nil
	}
	p := m.Params()
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if err := p.SetText(name, values[name]); err != nil {
			return nil, err
		}
	}
	return p, nil
}
