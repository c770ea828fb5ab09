package logic

import (
	"errors"
	"math"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A Theory is a checked theory in normal form, beside its source. It is immutable.
type Theory struct {
	Source      *syntax.Theory
	Table       *Table  // extend it to make more expressions
	Constraints []*Expr // the top-level conjuncts of the assertions
	Weights     []*Expr // the factors of the weight
	Queries     []*Expr // one for each of the source's

	named map[*syntax.Term]*Expr // the definitions and queries, for questions to use
	index nameIndex
}

// Lower checks that source is linear in its atoms and polynomial in its
// weights, and brings it to normal form. The meter may be nil.
func Lower(source *syntax.Theory, meter *limit.Meter) (_ *Theory, err error) {
	t := &Theory{Source: source, Table: NewTable(), named: map[*syntax.Term]*Expr{}}
	t.Table.Meter = meter
	l := t.Lowerer(t.Table)
	defer l.locate(&err)
	defer limit.Catch(&err)
	t.Constraints = t.Table.Conjuncts(l.lowerAll(source.Assertions)...)
	t.Weights = Factors(l.lowerAll(source.Weights)...)
	for _, q := range source.Queries {
		t.Queries = append(t.Queries, l.lower(q.Formula))
		t.named[q.Formula] = l.lower(q.Formula)
	}
	for _, d := range source.Definitions {
		t.named[d.Term] = l.lower(d.Term)
	}
	t.Table.Meter = nil
	return t, nil
}

// IsBool reports whether v is a Boolean.
func (t *Theory) IsBool(v linear.Var) bool { return t.Source.Variables[v].Sort == syntax.Bool }

// Name returns the name of v.
func (t *Theory) Name(v linear.Var) string { return t.Source.Variables[v].Name }

// A Lowerer brings terms over a theory's names to normal form.
type Lowerer struct {
	theory *Theory
	table  *Table
	done   map[*syntax.Term]*Expr
	stack  []*Expr    // the operands of the terms under way
	at     syntax.Pos // where an abort happened
	work   int
}

// Lowerer returns a lowerer into table, which extends the theory's.
func (t *Theory) Lowerer(table *Table) *Lowerer {
	return &Lowerer{theory: t, table: table, done: map[*syntax.Term]*Expr{}}
}

// Lower checks term as [Lower] checks a theory, and returns its normal form.
func (l *Lowerer) Lower(term *syntax.Term) (_ *Expr, err error) {
	defer l.locate(&err)
	defer limit.Catch(&err)
	return l.lower(term), nil
}

func (l *Lowerer) locate(err *error) {
	if *err != nil {
		*err = l.at.Wrap(*err)
	}
}

func (l *Lowerer) lowerAll(terms []*syntax.Term) []*Expr {
	exprs := make([]*Expr, len(terms))
	for i, term := range terms {
		exprs[i] = l.lower(term)
		l.spend(exprs[i])
	}
	return exprs
}

func (l *Lowerer) lower(term *syntax.Term) *Expr {
	if len(term.Args) == 0 {
		l.at = term.Pos
		return l.apply(term, nil)
	}
	if e := l.theory.named[term]; e != nil {
		return e
	}
	e := l.done[term]
	if e == nil {
		base := len(l.stack)
		for _, arg := range term.Args {
			lowered := l.lower(arg)
			l.spend(lowered)
			l.stack = append(l.stack, lowered)
		}
		l.at = term.Pos
		e, l.stack = l.apply(term, l.stack[base:]), l.stack[:base]
		l.done[term] = e
	}
	return e
}

func (l *Lowerer) apply(term *syntax.Term, args []*Expr) *Expr {
	if term.Sort == syntax.Bool {
		return l.formula(term, args)
	}
	t := l.table
	switch term.Op {
	case syntax.Number:
		return t.Number(term.Value)
	case syntax.Variable:
		return t.Affine(linear.Variable(linear.Var(term.Index)))
	case syntax.Parameter:
		return t.Param(term.Index)
	case syntax.Add:
		return t.Add(args...)
	case syntax.Neg:
		return t.Sub(Zero, args[0])
	case syntax.Mul:
		return t.Mul(args...)
	case syntax.Div:
		return t.Mul(args[0], t.Number(divisor(args[1]).Inv()))
	case syntax.Pow:
		return t.Pow(args[0], exponent(args[1]))
	case syntax.Abs:
		return l.extreme(term.Op, []*Expr{args[0], t.Sub(Zero, args[0])})
	case syntax.Min, syntax.Max:
		return l.extreme(term.Op, args)
	default:
		return t.If(args[0], args[1], args[2], false)
	}
}

func (l *Lowerer) formula(term *syntax.Term, args []*Expr) *Expr {
	t := l.table
	switch term.Op {
	case syntax.Variable:
		return t.Bool(linear.Var(term.Index))
	case syntax.True, syntax.False:
		return Truth(term.Op == syntax.True)
	case syntax.Not:
		return t.Not(args[0])
	case syntax.And:
		return t.And(args...)
	case syntax.Or:
		return t.Or(args...)
	case syntax.Xor:
		return l.parity(args)
	case syntax.Implies:
		return t.Or(t.Not(args[0]), args[1])
	case syntax.Iff:
		return t.Not(t.Xor(args[0], args[1]))
	case syntax.Less:
		return l.inequality(term, args[0], args[1], Below)
	case syntax.LessEq:
		return l.inequality(term, args[0], args[1], AtMost)
	case syntax.Equal:
		return l.compare("a comparison", args[0], args[1], Equals)
	default:
		return t.Or(t.And(args[0], args[1]), t.And(t.Not(args[0]), args[2]))
	}
}

func (l *Lowerer) parity(args []*Expr) *Expr {
	if len(args) == 1 {
		return args[0]
	}
	return l.table.Xor(l.parity(args[:len(args)/2]), l.parity(args[len(args)/2:]))
}

func divisor(e *Expr) rat.Rat {
	switch {
	case e == Zero:
		limit.Abort(errors.New("division by zero"))
	case e.ParamDegree > 0:
		limit.Abort(errors.New("division by a parameter: a divisor must be a constant"))
	case !e.IsConstant():
		limit.Abort(errors.New("division by a variable: a divisor must be a constant"))
	}
	return e.Form.Const
}

func exponent(e *Expr) int {
	num, den := e.Form.Const.Ints()
	switch {
	case !e.IsConstant() || num.Sign() < 0 || den.BitLen() != 1:
		limit.Abort(errors.New("an exponent must be a constant natural number"))
	case !num.IsInt64() || num.Int64() > math.MaxInt32:
		limit.Abort(errDegree)
	}
	return int(num.Int64())
}
