package eval

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/eval/internal/rewrite"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/opaque"
)

// A Prepared is a question whose search and rewriting are done, so that only
// arithmetic is left for each set of parameters. It is safe to share between goroutines.
type Prepared struct {
	model *Model
	graph *dag.Graph
	// roots are the mass of the evidence, of each query, and the moment of each expectation.
	roots        []dag.ID
	method       Method
	queries      []QueryAnswer // without their values
	expectations []Expectation // likewise
	hasEvidence  bool
	gradient     bool
	exact        bool

	atDefaults atomic.Pointer[sheet]
	evaluated  atomic.Bool
	free       atomic.Pointer[freePlan]
	planning   chan struct{} // full while free is being made
	sheets     sync.Pool
}

// Ask prepares a question and evaluates it once. With [ErrZeroMass] it returns the answer too.
func (m *Model) Ask(ctx context.Context, q Question, params *Params) (*Answer, error) {
	if answer := m.askTables(ctx, q, params); answer != nil {
		return answer, nil
	}
	p, err := m.Prepare(ctx, q)
	if err != nil {
		return nil, err
	}
	answer := new(Answer)
	if err = p.Eval(ctx, params, answer); err != nil && !errors.Is(err, ErrZeroMass) {
		return nil, err
	}
	return answer, err
}

// Prepare finds the cheapest method for each part of a question, and runs any search that it needs.
func (m *Model) Prepare(ctx context.Context, question Question) (_ *Prepared, err error) {
	defer limit.Catch(&err)
	q := m.inquire(ctx, question.Given)
	total := q.total()
	p := &Prepared{
		model: m, graph: &q.builder.Graph, roots: []dag.ID{total.node}, method: total.method,
		hasEvidence: len(question.Given) > 0, gradient: question.Gradient, exact: question.Exact,
		planning: make(chan struct{}, 1),
	}
	if question.Queries == nil {
		for i, query := range m.theory.Source.Queries {
			p.addQuery(query.Name, query.Text, q.joint(m.theory.Queries[i], total))
		}
	}
	for _, f := range question.Queries {
		phrase := q.own(opaque.Open(f))
		p.addQuery(phrase.QueryName(), phrase.Text, q.joint(q.table.Import(phrase.Expr), total))
	}
	for _, polynomial := range question.Expect {
		phrase := q.own(opaque.Open(polynomial))
		p.expectations = append(p.expectations, Expectation{Of: phrase.Text})
		p.roots = append(p.roots, q.moment(q.table.Import(phrase.Expr), total))
	}
	p.graph = q.builder.Finish()
	return p, nil
}

func (p *Prepared) addQuery(name, text string, m mass) {
	p.roots = append(p.roots, m.node)
	p.queries = append(p.queries, QueryAnswer{Name: name, Text: text, Method: m.method})
}

// Eval answers the question at the given parameters. It reuses the slices of
// into, so that a repeated call in float64 allocates nothing. With
// [ErrZeroMass] into is filled in, and undefined where it would divide by zero.
func (p *Prepared) Eval(ctx context.Context, params *Params, into *Answer) (err error) {
	defer limit.Catch(&err)
	params = limit.Must(p.model.own(params))
	if params == p.model.defaults {
		if p.atDefaults.Load() == nil {
			s := p.newSheet()
			p.fill(ctx, params, s)
			p.atDefaults.Store(s)
		}
		return p.report(p.atDefaults.Load(), into)
	}
	s := p.takeSheet()
	defer p.sheets.Put(s)
	p.fill(ctx, params, s)
	return p.report(s, into)
}

// fill computes every value of the question.
func (p *Prepared) fill(ctx context.Context, params *Params, s *sheet) {
	if p.exact {
		p.fillExactly(ctx, params, s)
		return
	}
	// A plan with free parameters pays off from the second evaluation.
	var free *freePlan
	if again := params.changed && (p.evaluated.Load() || p.evaluated.Swap(true)); again || p.hasSlopes() {
		free = p.freePlan(ctx)
	}
	switch {
	case free == nil || free.Plan == nil:
		p.estimateAfresh(ctx, params, s)
	case p.hasSlopes():
		s.used = free.used
		limit.Check(free.Gradient(ctx, params.rounded, s.roots, s.slopes))
	default:
		s.used = free.used
		limit.Check(free.Run(ctx, params.rounded, s.roots))
	}
	p.finish(ctx, params, s)
}

func (p *Prepared) hasSlopes() bool { return p.gradient && len(p.model.defaults.rounded) > 0 }

// estimateAfresh plans the roots, and their derivatives one by one, for these parameters alone.
func (p *Prepared) estimateAfresh(ctx context.Context, params *Params, s *sheet) {
	g, nodes := p.model.gauge(ctx, p.graph, params), p.roots
	if p.hasSlopes() {
		b := extend(g)
		nodes = slices.Clone(nodes)
		for _, root := range p.roots[:1+len(p.queries)] {
			for param := range params.rounded {
				nodes = append(nodes, rewrite.Derivative(b, root, param))
			}
		}
	}
	values := g.estimate(nodes)
	values = values[copy(s.roots, values):]
	for _, slopes := range s.slopes {
		values = values[copy(slopes, values):]
	}
	s.used = g.used
}

// extend lets g measure the nodes of the returned builder too.
func extend(g *gauge) *dag.Builder {
	b := dag.Extend(g.graph)
	b.Meter, g.graph = g.meter, &b.Graph
	return b
}

// A freePlan takes the parameters as inputs. Plan is nil if the circuit has none.
type freePlan struct {
	*plan.Plan
	used Arithmetic // for the constants in it
}

func (p *Prepared) freePlan(ctx context.Context) *freePlan {
	if free := p.free.Load(); free != nil {
		return free
	}
	select {
	case p.planning <- struct{}{}:
		defer func() { <-p.planning }()
	case <-ctx.Done():
		limit.Abort(context.Cause(ctx))
	}
	if p.free.Load() == nil {
		g := p.model.gauge(ctx, p.graph, p.model.defaults)
		free := g.plan(requestsFor(p.roots), true)
		if free == nil {
			if roots, err := hoist(extend(g), p.roots); err == nil {
				free = g.plan(requestsFor(roots), true)
			}
		}
		limit.Check(context.Cause(ctx))
		p.free.Store(&freePlan{free, g.used})
	}
	return p.free.Load()
}

// hoist gives up where moving the parameters out of loops makes too many nodes.
func hoist(b *dag.Builder, roots []dag.ID) (_ []dag.ID, err error) {
	defer limit.Catch(&err)
	b.MaxNodes = min(b.MaxNodes, 20_000+16*b.Len())
	return rewrite.Hoist(b, roots), nil
}
