package eval_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

// A trial is a seeded random theory.
type trial struct {
	subject
	source *syntax.Theory
	random *rand.Rand
}

func eachTrial(t *testing.T, count uint64, shapes []testkit.Shape, check func(trial)) {
	t.Helper()
	for _, shape := range shapes {
		for seed := range count {
			t.Run(fmt.Sprint(shape, seed), func(t *testing.T) {
				source := testkit.Random(seed, shape)
				opts := compile.Options{MarginalPolicy: compile.MarginalPolicy(seed % 3)}
				check(trial{subjectOf(t, lowered(t, source), opts), source, rand.New(rand.NewPCG(seed, 7))})
			})
		}
	}
}

var ordinary = []testkit.Shape{
	{Reals: 3, Bools: 1, Params: 2, Forest: true},
	{Reals: 2, Bools: 2, Params: 1, Forest: true},
	{Reals: 3, Bools: 1, Params: 2},
}

// answer accepts zero mass, which random evidence often has.
func (tr trial) answer(q eval.Question, params *eval.Params) *eval.Answer {
	tr.Helper()
	a, err := tr.Ask(tr.Context(), q, params)
	if err != nil && !errors.Is(err, eval.ErrZeroMass) {
		tr.Fatal(err)
	}
	return a
}

// half returns a multiple of one half, which is often a threshold of the theory.
func (tr trial) half(d syntax.Declaration) rat.Rat {
	x := rat.Frac(tr.random.Int64N(9)-4, 2)
	return rat.Min(rat.Max(x, d.Lo), d.Hi)
}

// conditions returns conditions on some single variables, and the values among them that are observed.
func (tr trial) conditions(observe bool) (text string, observed map[int]rat.Rat) {
	conjuncts, observed := []string{"true"}, map[int]rat.Rat{}
	for v, d := range tr.source.Variables {
		switch kind := tr.random.IntN(6); {
		case kind > 2:
		case d.Sort == syntax.Bool:
			conjuncts = append(conjuncts, strings.Repeat("not ", kind)+d.Name)
		case kind == 0 && observe:
			observed[v] = tr.half(d)
			conjuncts = append(conjuncts, fmt.Sprintf("%s = %s", d.Name, observed[v]))
		case kind == 1:
			conjuncts = append(conjuncts, fmt.Sprintf("%s <= %s", d.Name, tr.half(d)))
		default:
			conjuncts = append(conjuncts, fmt.Sprintf("(%s < %s - 1/3 or %[1]s > %[3]s)", d.Name, tr.half(d), tr.half(d)))
		}
	}
	return strings.Join(conjuncts, " and "), observed
}

// bruteForce integrates the theory and formulas with numbers written in place of the observed variables.
func (tr trial) bruteForce(observed map[int]rat.Rat, formulas ...*eval.Formula) *big.Rat {
	copies := map[*syntax.Term]*syntax.Term{}
	var fix func(terms []*syntax.Term) []*syntax.Term
	fix = func(terms []*syntax.Term) (fixed []*syntax.Term) {
		for _, term := range terms {
			if value, ok := observed[int(term.Index)]; ok && term.Op == syntax.Variable {
				copies[term] = syntax.NewNumber(term.Pos, value)
			} else if copies[term] == nil {
				clone := *term
				clone.Args, copies[term] = fix(term.Args), &clone
			}
			fixed = append(fixed, copies[term])
		}
		return fixed
	}
	both := *tr.source
	both.Variables, both.Assertions, both.Weights = slices.Clone(both.Variables), fix(both.Assertions), fix(both.Weights)
	for _, f := range formulas {
		both.Assertions = append(both.Assertions, fix([]*syntax.Term{opaque.Open(f).Term})...)
	}
	for v := range observed {
		both.Variables[v].Lo, both.Variables[v].Hi = rat.Rat{}, rat.One
	}
	return testkit.Integral(&both, nil)
}

func TestEveryMethodAgreesWithBruteForce(t *testing.T) {
	seen := map[eval.Method]int{}
	eachTrial(t, 45, ordinary, func(tr trial) {
		for range 3 {
			evidence, observed := tr.conditions(true)
			query, _ := tr.conditions(false)
			q := eval.Question{Given: tr.formulas(evidence), Queries: tr.formulas(query), Exact: true}
			exact := tr.answer(q, nil)
			q.Exact = false
			fast := tr.answer(q, nil)
			seen[exact.Queries[0].Method]++
			for i, want := range []*big.Rat{tr.bruteForce(observed, q.Given...), tr.bruteForce(observed, q.Given[0], q.Queries[0])} {
				what := fmt.Sprintf("mass %d of %q given %q by %s", i, query, evidence, exact.Queries[0].Method)
				if got := values(exact)[i].Exact(); got.Cmp(want) != 0 {
					tr.Errorf("%s = %v, want %v", what, got, want)
				}
				within(tr, what, values(fast)[i], want, 1e-9)
			}
		}
	})
	for _, method := range []eval.Method{eval.Lookup, eval.Pass, eval.Trace} {
		if seen[method] < 10 {
			t.Errorf("only %d questions were answered by %s", seen[method], method)
		}
	}
}

func (tr trial) randomParams() *eval.Params {
	params := tr.Params()
	for _, name := range tr.Parameters() {
		if err := params.Set(name, float64(tr.random.IntN(40)-10)/10); err != nil {
			tr.Fatal(err)
		}
	}
	return params
}

func TestTrueErrorIsWithinTheEstimate(t *testing.T) {
	shapes := append([]testkit.Shape{
		{Reals: 3, Params: 1, Forest: true, IllConditioned: true},
		{Reals: 3, Bools: 1, Params: 1, IllConditioned: true},
	}, ordinary...)
	eachTrial(t, 20, shapes, func(tr trial) {
		evidence, _ := tr.conditions(false)
		x, y := tr.realName(0), tr.realName(1)
		q := eval.Question{Given: tr.formulas(evidence), Expect: tr.polynomial(fmt.Sprintf("(%s - 2*%s)^2 + %[1]s", x, y))}
		q.Gradient = tr.random.IntN(2) == 0
		rows := []*eval.Params{nil, tr.randomParams(), tr.randomParams()}
		prepared, answers := ok(tr.Prepare(tr.Context(), q))(tr), make([]eval.Answer, len(rows))
		if err := errors.Join(prepared.EvalBatch(tr.Context(), rows, answers)...); err != nil && !errors.Is(err, eval.ErrZeroMass) {
			tr.Fatal(err)
		}
		for i, params := range rows {
			q.Exact = true
			exact := values(tr.answer(q, params))
			q.Exact = false
			for _, fast := range []*eval.Answer{&answers[i], tr.answer(q, params)} {
				if fast.RelativeError > 1e-9 {
					tr.Errorf("the estimate is %g", fast.RelativeError)
				}
				for k, got := range values(fast) {
					if got.Defined() != exact[k].Defined() {
						tr.Errorf("value %d = %v, want %v", k, got, exact[k])
					} else if got.Defined() {
						within(tr, fmt.Sprint("value ", k), got, exact[k].Exact(), fast.RelativeError)
					}
				}
			}
		}
	})
}

func (tr trial) realName(i int) string {
	return slices.DeleteFunc(slices.Clone(tr.source.Variables), func(d syntax.Declaration) bool { return d.Sort == syntax.Bool })[i].Name
}

// A mass is a polynomial in a parameter, so a difference over a tiny exact step is its derivative to many digits.
func TestGradientsAgreeWithExactDifferences(t *testing.T) {
	step := fraction(t, "1e-40")
	eachTrial(t, 15, ordinary, func(tr trial) {
		fast, here := tr.answer(eval.Question{Gradient: true}, nil), tr.answer(eval.Question{Exact: true}, nil)
		for i, p := range tr.source.Parameters {
			if !here.LogWMI.Defined() {
				break
			}
			params := tr.Params()
			if err := params.SetText(p.Name, new(big.Rat).Add(p.Default.Big(), step).String()); err != nil {
				tr.Fatal(err)
			}
			there := tr.answer(eval.Question{Exact: true}, params)
			check := func(got, from, to eval.Value, scale *big.Rat) {
				slope := new(big.Rat).Sub(to.Exact(), from.Exact())
				want := slope.Quo(slope.Quo(slope, step), scale).FloatString(30)
				near(tr, "derivative by "+p.Name, got, want)
			}
			check(fast.Gradient[i], here.WMI, there.WMI, here.WMI.Exact())
			for k, q := range fast.Queries {
				check(q.Gradient[i], here.Queries[k].Probability, there.Queries[k].Probability, big.NewRat(1, 1))
			}
		}
	})
}

func TestExpectationsAgreeWithAnExtraWeight(t *testing.T) {
	eachTrial(t, 10, ordinary, func(tr trial) {
		x, y := tr.realName(0), tr.realName(1)
		for _, text := range []string{fmt.Sprintf("(%s + %s + 1)^2 * %[1]s", x, y), fmt.Sprintf("abs(%s - %s)", x, y)} {
			a := tr.answer(eval.Question{Expect: tr.polynomial(text), Exact: true}, nil)
			if !a.Expectations[0].Value.Defined() {
				return
			}
			weighted := *tr.source
			weighted.Weights = append(slices.Clip(weighted.Weights), opaque.Open(tr.polynomial(text)[0]).Term)
			want := testkit.Integral(&weighted, nil)
			if got := a.Expectations[0].Value.Exact(); got.Cmp(want.Quo(want, a.WMI.Exact())) != 0 {
				tr.Errorf("E(%s) = %v, want %v", text, got, want)
			}
		}
	})
}

func TestMarginalsAgreeWithQueries(t *testing.T) {
	eachTrial(t, 20, ordinary, func(tr trial) {
		evidence, _ := tr.conditions(false)
		given, x := tr.formulas(evidence), tr.realName(tr.random.IntN(2))
		d, err := tr.Marginal(tr.Context(), x, given, nil)
		if errors.Is(err, eval.ErrZeroMass) {
			return
		}
		d = ok(d, err)(tr)
		exact := tr.ask(eval.Question{Given: given, Queries: tr.formulas("0.3 < " + x + " < 1.2"), Expect: tr.polynomial(x), Exact: true})
		within(tr, "P", ok(d.Between(tr.Context(), 0.3, 1.2))(tr), exact.Queries[0].Probability.Exact(), 1e-9)
		mean, _, err := d.Moments(tr.Context())
		within(tr, "mean", ok(mean, err)(tr), exact.Expectations[0].Value.Exact(), 1e-9)
		var area, size float64
		for _, p := range d.Pieces {
			for _, c := range p.Bernstein() {
				part := c.Float64() * (p.Hi.Float64() - p.Lo.Float64()) / float64(len(p.Bernstein()))
				area, size = area+part, size+max(part, -part)
			}
		}
		if max(area-1, 1-area) > 1e-9*size {
			tr.Errorf("the density of %s integrates to %v", x, area)
		}
	})
}
