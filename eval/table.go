package eval

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/smic/smic/eval/internal/rewrite"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// A table is a distribution function in plain float64: cumulative sums and one
// partial piece. Its error is absolute, so it has no answer for far tails.
type table struct {
	pieces []tablePiece
	slack  float64 // bounds the error of below; infinite if the table is of no use

	total wide.Ball // the mass that it is normalised by
	used  Arithmetic
}

type tablePiece struct {
	lo, hi        float64
	before, after float64   // the probability up to each end
	coefs         []float64 // of the probability from lo on: Bernstein coefficients times binomials
}

// tableDegree keeps the binomials within float64.
const tableDegree = 900

// newTable integrates pieces, given the Bernstein coefficients of a density on each, and its total.
func newTable(pieces []dag.Piece, densities [][]wide.Ball, total wide.Ball) *table {
	t := &table{pieces: make([]tablePiece, len(pieces))}
	var before wide.Ball
	for i, p := range pieces {
		degree := len(densities[i])
		if degree > tableDegree {
			return &table{slack: math.Inf(1)}
		}
		piece := tablePiece{lo: p.Lo.Float64(), hi: p.Hi.Float64(), before: before.Mid.Float64(), coefs: make([]float64, degree+1)}
		step := wide.Rounded(rat.Gap(p.Hi, p.Lo).Div(wide.Of(float64(degree))), rat.Roundings+1)
		var sum wide.Ball
		binomial, height := 1.0, 0.0
		for k, c := range densities[i] {
			c = c.Div(total)
			sum, binomial = sum.Add(c.Mul(step)), binomial*float64(degree-k)/float64(k+1)
			piece.coefs[k+1] = sum.Mid.Float64() * binomial
			height = max(height, c.Mid.Abs().Add(c.Rad).Float64())
		}
		before = before.Add(sum)
		piece.after = before.Mid.Float64()
		// The terms: the sums so far, evaluating the piece, and rounding its ends and the point.
		arithmetic := float64(8*degree+8) * (height*(piece.hi-piece.lo) + math.Abs(piece.before))
		placement := 32 * height * (math.Abs(piece.lo) + math.Abs(piece.hi))
		t.slack = max(t.slack, before.Rad.Float64()+wide.Unit*(arithmetic+placement))
		t.pieces[i] = piece
	}
	// Twice, since a point next to an end may be placed in the neighbouring piece.
	if t.slack *= 2; math.IsNaN(t.slack) {
		t.slack = math.Inf(1)
	}
	return t
}

// below returns the probability up to x, to within the slack.
func (t *table) below(x float64) float64 {
	i := sort.Search(len(t.pieces), func(i int) bool { return x <= t.pieces[i].lo }) - 1
	if i < 0 {
		return 0
	}
	p := &t.pieces[i]
	if x >= p.hi {
		return p.after
	}
	// Horner's rule in the smaller of s/r and r/s, which keeps every term in range.
	s, r, last := (x-p.lo)/(p.hi-p.lo), (p.hi-x)/(p.hi-p.lo), len(p.coefs)-1
	k, step := last, -1
	if s > r {
		s, r, k, step = r, s, 0, 1
	}
	sum, scale, q := p.coefs[k], 1.0, s/r
	for range last {
		k += step
		sum, scale = sum*q+p.coefs[k], scale*r
	}
	return p.before + sum*scale
}

// between returns the probability from lo to hi, and a bound on its absolute error.
func (t *table) between(lo, hi float64) (probability, err float64) {
	return t.below(hi) - t.below(lo), 2 * t.slack
}

// tableOf returns the table of a real's stored marginal at the default parameters, or nil.
func (m *Model) tableOf(ctx context.Context, v linear.Var) *table {
	i, ok := m.stored(v)
	if !ok || m.theory.IsBool(v) {
		return nil
	}
	if m.tables[i].Load() == nil {
		g := m.gauge(ctx, m.compiled.Graph, m.defaults)
		t, total := &table{slack: math.Inf(1)}, g.measure(m.compiled.Total)[0]
		if pieces := m.compiled.Marginals[i].Pieces; !total.IsZero() {
			if densities := g.estimatePieces(pieces); densities != nil {
				t = newTable(pieces, densities, total)
			}
		}
		t.total, t.used = total, g.used
		m.tables[i].Store(t)
	}
	return m.tables[i].Load()
}

// askTables answers a question that is only lookups at the default parameters
// without building a node. It returns nil if it cannot, for whatever reason.
func (m *Model) askTables(ctx context.Context, q Question, params *Params) *Answer {
	if params, _ = m.own(params); params != m.defaults || !m.compiled.Forest ||
		len(q.Queries) == 0 || len(q.Given)+len(q.Expect) > 0 || q.Gradient || q.Exact {
		return nil
	}
	var err error
	defer limit.Catch(&err)
	answer := &Answer{Method: Compiled, Arithmetic: Float64, Queries: make([]QueryAnswer, len(q.Queries))}
	for i, f := range q.Queries {
		t, probability := m.lookUpTable(ctx, f)
		if t == nil {
			return nil
		}
		mass := probability.Mul(t.total)
		if answer.RelativeError = max(answer.RelativeError, mass.RelativeError()+printError); answer.RelativeError > tolerance {
			return nil
		}
		answer.WMI, answer.Arithmetic = valueOf(t.total.Mid), answer.Arithmetic.atLeast(t.used)
		answer.Queries[i] = QueryAnswer{Text: opaque.Open(f).Text, Probability: valueOf(probability.Mid), Mass: valueOf(mass.Mid), Method: Lookup}
	}
	answer.LogWMI = logOf(answer.WMI)
	return answer
}

func (m *Model) lookUpTable(ctx context.Context, f *Formula) (_ *table, probability wide.Ball) {
	phrase := opaque.Open(f)
	if !m.owns(phrase) || len(phrase.Expr.Vars()) != 1 || slices.Contains(m.theory.Queries, phrase.Expr) {
		return nil, probability
	}
	t := m.tableOf(ctx, phrase.Expr.Vars()[0])
	if t == nil || math.IsInf(t.slack, 1) {
		return nil, probability
	}
	table, formula := m.theory.Table.Extend(), phrase.Expr
	if atom, _ := formula.Literal(); atom == nil || atom.Relation == logic.Equals {
		table.Meter = limit.NewMeter(ctx)
		formula = table.Import(formula)
	}
	var sum, err float64
	for _, allowed := range rewrite.Solutions(table, formula) {
		p, e := t.between(allowed.Lo.Float64(), allowed.Hi.Float64())
		sum, err = sum+p, err+e
	}
	return t, wide.Ball{Mid: wide.Of(sum), Rad: wide.Of(err)}
}
