package smtlib

import (
	"fmt"
	"math"
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A signature says what arguments a function takes.
type signature struct {
	fewest, most int
	last         func(args []*syntax.Term) syntax.Sort // the sort that the last of args must have
}

const many = math.MaxInt

func (s signature) arity() string {
	count := fmt.Sprintf("%d arguments", s.fewest)
	if s.fewest == 1 {
		count = "1 argument"
	}
	if s.most == many {
		return "at least " + count
	}
	return count
}

func reals([]*syntax.Term) syntax.Sort      { return syntax.Real }
func bools([]*syntax.Term) syntax.Sort      { return syntax.Bool }
func alike(args []*syntax.Term) syntax.Sort { return args[0].Sort }

func choice(args []*syntax.Term) syntax.Sort {
	if len(args) == 1 {
		return syntax.Bool
	}
	return args[1].Sort
}

// A site makes the terms for one application of a function.
type site struct {
	expander *expander
	pos      syntax.Pos
}

func (s site) apply(op syntax.Op, args ...*syntax.Term) *syntax.Term {
	return s.expander.apply(s.pos, op, args...)
}

type construction func(s site, args []*syntax.Term) *syntax.Term

var functions = map[string]struct {
	signature
	build construction
}{
	"not":      {signature{1, 1, bools}, plain(syntax.Not)},
	"and":      {signature{0, many, bools}, plain(syntax.And)},
	"or":       {signature{0, many, bools}, plain(syntax.Or)},
	"xor":      {signature{1, many, bools}, plain(syntax.Xor)},
	"=>":       {signature{2, many, bools}, implication},
	"implies":  {signature{2, many, bools}, implication},
	"iff":      {signature{2, many, bools}, chain(equality)},
	"=":        {signature{2, many, alike}, chain(equality)},
	"distinct": {signature{1, many, alike}, distinct},
	"ite":      {signature{3, 3, choice}, plain(syntax.If)},
	"if":       {signature{3, 3, choice}, plain(syntax.If)},
	"<":        {signature{2, many, reals}, chain(plain(syntax.Less))},
	"<=":       {signature{2, many, reals}, chain(plain(syntax.LessEq))},
	">":        {signature{2, many, reals}, chain(mirrored(syntax.Less))},
	">=":       {signature{2, many, reals}, chain(mirrored(syntax.LessEq))},
	"+":        {signature{1, many, reals}, plain(syntax.Add)},
	"-":        {signature{1, many, reals}, difference},
	"*":        {signature{1, many, reals}, plain(syntax.Mul)},
	"/":        {signature{2, many, reals}, quotient},
	"^":        {signature{2, 2, reals}, plain(syntax.Pow)},
	"pow":      {signature{2, 2, reals}, plain(syntax.Pow)},
	"abs":      {signature{1, 1, reals}, plain(syntax.Abs)},
	"min":      {signature{1, many, reals}, plain(syntax.Min)},
	"max":      {signature{1, many, reals}, plain(syntax.Max)},
	"to_real":  {signature{1, 1, reals}, func(_ site, args []*syntax.Term) *syntax.Term { return args[0] }},
}

func plain(op syntax.Op) construction {
	return func(s site, args []*syntax.Term) *syntax.Term { return s.apply(op, args...) }
}

func mirrored(op syntax.Op) construction {
	return func(s site, args []*syntax.Term) *syntax.Term { return s.apply(op, args[1], args[0]) }
}

// chain relates each argument to the next.
func chain(relate construction) construction {
	return func(s site, args []*syntax.Term) *syntax.Term {
		links := make([]*syntax.Term, len(args)-1)
		for i := range links {
			links[i] = relate(s, args[i:i+2:i+2])
		}
		return s.gather(syntax.And, links)
	}
}

func (s site) gather(op syntax.Op, args []*syntax.Term) *syntax.Term {
	if len(args) == 1 {
		return args[0]
	}
	return s.apply(op, args...)
}

func equality(s site, args []*syntax.Term) *syntax.Term {
	if args[0].Sort == syntax.Bool {
		return s.apply(syntax.Iff, args...)
	}
	return s.apply(syntax.Equal, args...)
}

func distinct(s site, args []*syntax.Term) *syntax.Term {
	if int64(len(args))*int64(len(args)) > limit.Terms {
		limit.Check(s.pos.Wrap(limit.Exceeded("terms", limit.Terms)))
	}
	var pairs []*syntax.Term
	for i, a := range args {
		for _, b := range args[i+1:] {
			pairs = append(pairs, s.apply(syntax.Not, equality(s, []*syntax.Term{a, b})))
		}
	}
	return s.gather(syntax.And, pairs)
}

func implication(s site, args []*syntax.Term) *syntax.Term {
	last := len(args) - 1
	return s.apply(syntax.Implies, s.gather(syntax.And, slices.Clip(args[:last])), args[last])
}

func difference(s site, args []*syntax.Term) *syntax.Term {
	for i := min(1, len(args)-1); i < len(args); i++ {
		if isLiteral(args[i]) {
			args[i] = s.number(args[i].Value.Neg())
		} else {
			args[i] = s.apply(syntax.Neg, args[i])
		}
	}
	return s.gather(syntax.Add, args)
}

func quotient(s site, args []*syntax.Term) *syntax.Term {
	num, den := args[0], s.gather(syntax.Mul, args[1:])
	if isLiteral(num) && isLiteral(den) && !den.Value.IsZero() {
		return s.number(num.Value.Div(den.Value))
	}
	return s.apply(syntax.Div, num, den)
}

// literalBits covers the numerator and the denominator of any float64.
const literalBits = 2048

// isLiteral reports whether t may be folded into (- t) or (/ t u), which are
// how SMT-LIB spells single numbers.
func isLiteral(t *syntax.Term) bool { return t.Op == syntax.Number && t.Value.BitLen() <= literalBits }

func (s site) number(value rat.Rat) *syntax.Term {
	limit.Check(s.expander.terms.Charge(s.pos, 1+value.BitLen()/32))
	return syntax.NewNumber(s.pos, value)
}

// cardinalities are Z3's constraints on how many formulas hold. The weighted
// ones have a coefficient for each formula after the bound.
var cardinalities = map[string]struct {
	relation string
	weighted bool
}{
	"at-most": {"<=", false}, "at-least": {">=", false},
	"pble": {"<=", true}, "pbge": {">=", true}, "pbeq": {"=", true},
}

// cardinality reads the rest of a term that starts with "((_".
func (p *parser) cardinality() *syntax.Term {
	head := p.symbol()
	kind, ok := cardinalities[head.text]
	if !ok {
		refuseIfUnsupported(head)
		fail(head.pos, "the indexed function %s is not supported", head)
	}
	indices, formulas := signature{1, 1, reals}, signature{0, many, bools}
	if kind.weighted {
		indices.most = many
	}
	numbers := p.arguments(head, indices)
	p.close()
	if kind.weighted {
		formulas.fewest, formulas.most = len(numbers)-1, len(numbers)-1
	}
	s, counts := site{&p.expander, head.pos}, p.arguments(head, formulas)
	for i, formula := range counts {
		worth := s.number(rat.One)
		if kind.weighted {
			worth = numbers[i+1]
		}
		counts[i] = s.apply(syntax.If, formula, worth, s.number(rat.Rat{}))
	}
	return functions[kind.relation].build(s, []*syntax.Term{s.apply(syntax.Add, counts...), numbers[0]})
}
