package density

import (
	"fmt"
	"strings"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A sexp is an expression of the format. It may be shared, and is measured as if it were not.
type sexp struct {
	head         string // escaped for a JSON string
	args         []*sexp
	bytes, depth int
}

var errTooLarge = fmt.Errorf("JSON cannot share terms, and written out they take %w; convert to smi or smt2 instead",
	limit.Exceeded("bytes", limit.JSONBytes))

func newSexp(head string, args ...*sexp) *sexp {
	e := &sexp{head: head, args: args, bytes: len("()") + len(head)}
	for _, arg := range args {
		e.bytes, e.depth = min(e.bytes+len(" ")+arg.bytes, limit.JSONBytes+1), max(e.depth, arg.depth+1)
	}
	checkDepth(syntax.Pos{}, e.depth)
	return e
}

// A speller rewrites terms with only the operators that pywmi and wmpy both read.
type speller struct {
	source    *syntax.Theory
	folder    *logic.Lowerer // works out divisors and exponents
	meter     *limit.Meter
	names     []string // of the variables
	done      map[*syntax.Term]*sexp
	fractions bool // some number is no decimal
}

func newSpeller(theory *logic.Theory, meter *limit.Meter) *speller {
	table := theory.Table.Extend()
	table.Meter = meter
	return &speller{
		source: theory.Source, folder: theory.Lowerer(table), meter: meter,
		names: writableNames(theory.Source.Variables), done: map[*syntax.Term]*sexp{},
	}
}

// bounds returns the declared bounds as atoms, since wmpy's command line ignores the domain's.
func (s *speller) bounds() (atoms []*sexp) {
	for i, v := range s.source.Variables {
		if v.Sort == syntax.Real && !v.Lo.IsInf() {
			atoms = append(atoms, newSexp("<=", s.number(v.Lo), s.variable(i)))
		}
		if v.Sort == syntax.Real && !v.Hi.IsInf() {
			atoms = append(atoms, newSexp("<=", s.variable(i), s.number(v.Hi)))
		}
	}
	return atoms
}

func (s *speller) variable(i int) *sexp {
	name := quote(s.names[i])
	return newSexp("var " + sortNames[s.source.Variables[i].Sort] + " " + name[1:len(name)-1])
}

func (s *speller) number(x rat.Rat) *sexp {
	s.meter.Spend(100 * x.BitLen())
	spelled := limit.Must(text.ReadableNumber(x))
	s.fractions = s.fractions || strings.Contains(spelled, "/")
	return newSexp("const real " + spelled)
}

func (s *speller) all(terms []*syntax.Term) []*sexp {
	spelled := make([]*sexp, len(terms))
	for i, t := range terms {
		spelled[i] = s.spell(t)
	}
	return spelled
}

func (s *speller) spell(t *syntax.Term) *sexp {
	s.meter.Spend(100)
	if s.done[t] == nil {
		s.done[t] = s.rewrite(t)
	}
	return s.done[t]
}

func (s *speller) rewrite(t *syntax.Term) *sexp {
	switch t.Op {
	case syntax.Number:
		return s.number(t.Value)
	case syntax.Variable:
		return s.variable(int(t.Index))
	case syntax.Parameter:
		return s.number(s.source.Parameters[t.Index].Default)
	case syntax.Div:
		return s.quotient(t)
	case syntax.Pow:
		return newSexp("^", s.spell(t.Args[0]), s.number(s.constant(t.Args[1])))
	default:
		return operation(t.Op, s.all(t.Args), t.Sort)
	}
}

func (s *speller) quotient(t *syntax.Term) *sexp {
	factor := s.constant(t.Args[1]).Inv()
	if t.Args[0].Op == syntax.Number {
		return s.number(t.Args[0].Value.Mul(factor))
	}
	return newSexp("*", s.number(factor), s.spell(t.Args[0]))
}

func (s *speller) constant(t *syntax.Term) rat.Rat { return limit.Must(s.folder.Lower(t)).Form.Const }

// heads spells the operations that the format has as they are.
var heads = map[syntax.Op]string{
	syntax.True: "&", syntax.False: "|", syntax.And: "&", syntax.Or: "|", syntax.Add: "+", syntax.Mul: "*",
	syntax.Less: "<", syntax.LessEq: "<=", syntax.Equal: "=",
}

func operation(op syntax.Op, args []*sexp, sort syntax.Sort) *sexp {
	switch op {
	case syntax.Not:
		return not(args[0])
	case syntax.Implies:
		return newSexp("|", not(args[0]), args[1])
	case syntax.Iff:
		return choose(args[0], args[1], not(args[1]))
	case syntax.Xor:
		return fold(args, func(a, b *sexp) *sexp { return choose(a, not(b), b) })
	case syntax.Neg:
		return negate(args[0])
	case syntax.Abs:
		return newSexp("ite", newSexp("<", args[0], apply("+")), negate(args[0]), args[0])
	case syntax.Min:
		return fold(args, func(a, b *sexp) *sexp { return newSexp("ite", newSexp("<", a, b), a, b) })
	case syntax.Max:
		return fold(args, func(a, b *sexp) *sexp { return newSexp("ite", newSexp("<", a, b), b, a) })
	case syntax.If:
		if sort == syntax.Bool {
			return choose(args[0], args[1], args[2])
		}
		return newSexp("ite", args...)
	default:
		return apply(heads[op], args...)
	}
}

// apply is newSexp, but gives an associative operator at least two operands.
func apply(head string, args ...*sexp) *sexp {
	switch {
	case len(args) > 1:
		return newSexp(head, args...)
	case len(args) == 1:
		return args[0]
	case head == "+":
		return newSexp("const real 0")
	case head == "*":
		return newSexp("const real 1")
	case head == "&":
		return newSexp("const bool True")
	}
	return not(newSexp("const bool True")) // both peers misread False
}

func not(e *sexp) *sexp { return newSexp("~", e) }

func negate(e *sexp) *sexp { return newSexp("*", newSexp("const real -1"), e) }

// choose is "ite" on formulas.
func choose(condition, a, b *sexp) *sexp {
	return newSexp("|", newSexp("&", condition, a), newSexp("&", not(condition), b))
}

// fold joins args in a balanced tree. Each join repeats its operands, so a chain would be exponential.
func fold(args []*sexp, join func(a, b *sexp) *sexp) *sexp {
	if len(args) == 1 {
		return args[0]
	}
	return join(fold(args[:len(args)/2], join), fold(args[len(args)/2:], join))
}
