package smi

import (
	"strings"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A printer spells terms with the fewest brackets.
type printer struct {
	theory *syntax.Theory
	names  map[*syntax.Term]string // the terms that are spelled as a name
	put    func(string)
	number func(rat.Rat) string
	full   bool // put takes no more, so printing may stop
}

type notation struct {
	level level
	text  string
}

var notations = [...]notation{
	syntax.Number: {levelAtom, ""}, syntax.Variable: {levelAtom, ""}, syntax.Parameter: {levelAtom, ""},
	syntax.True: {levelAtom, "true"}, syntax.False: {levelAtom, "false"},
	syntax.Not: {levelNot, "not "}, syntax.And: {levelAnd, " and "}, syntax.Or: {levelOr, " or "},
	syntax.Xor: {levelXor, " xor "}, syntax.Implies: {levelImplies, " -> "}, syntax.Iff: {levelIff, " <-> "},
	syntax.Less: {levelCompare, " < "}, syntax.LessEq: {levelCompare, " <= "}, syntax.Equal: {levelCompare, " = "},
	syntax.Add: {levelSum, " + "}, syntax.Neg: {levelSign, "-"},
	syntax.Mul: {levelProduct, "*"}, syntax.Div: {levelProduct, "/"}, syntax.Pow: {levelPower, "^"},
	syntax.Abs: {levelAtom, "abs("}, syntax.Min: {levelAtom, "min("}, syntax.Max: {levelAtom, "max("},
	syntax.If: {levelIf, "if "},
}

// neutral spells the operations that may have no operand.
var neutral = map[syntax.Op]string{syntax.And: "true", syntax.Or: "false", syntax.Add: "0", syntax.Mul: "1"}

// term prints t where no operator looser than loosest may show.
func (p *printer) term(t *syntax.Term, loosest level) {
	switch name := p.names[t]; {
	case p.full:
	case name != "":
		p.put(Quote(name))
	case t.Op == syntax.Number:
		p.literal(t.Value, loosest)
	case len(t.Args) == 0:
		p.put(p.leaf(t))
	case len(t.Args) == 1 && isAssociative(t.Op):
		p.term(t.Args[0], loosest)
	case notations[t.Op].level < loosest:
		p.put("(")
		p.operation(t)
		p.put(")")
	default:
		p.operation(t)
	}
}

func isAssociative(op syntax.Op) bool {
	return op == syntax.And || op == syntax.Or || op == syntax.Xor || op == syntax.Add || op == syntax.Mul
}

func (p *printer) leaf(t *syntax.Term) string {
	switch t.Op {
	case syntax.Variable:
		return Quote(p.theory.Variables[t.Index].Name)
	case syntax.Parameter:
		return Quote(p.theory.Parameters[t.Index].Name)
	case syntax.True, syntax.False:
		return notations[t.Op].text
	default:
		return neutral[t.Op]
	}
}

func (p *printer) literal(x rat.Rat, loosest level) {
	spelled := p.number(x)
	if loosest > levelSign && x.Sign() < 0 || loosest > levelProduct && strings.Contains(spelled, "/") {
		spelled = "(" + spelled + ")"
	}
	p.put(spelled)
}

func (p *printer) operation(t *syntax.Term) {
	switch n := notations[t.Op]; t.Op {
	case syntax.Not, syntax.Neg:
		if arg := t.Args[0]; arg.Op == syntax.Equal && p.names[arg] == "" {
			p.comparison(arg.Args[0], " != ", arg.Args[1])
			return
		}
		p.put(n.text)
		p.term(t.Args[0], n.level)
	case syntax.Less, syntax.LessEq, syntax.Equal:
		p.comparison(t.Args[0], n.text, t.Args[1])
	case syntax.Implies, syntax.Pow:
		p.binary(t.Args[0], n.level+1, n.text, t.Args[1], n.level)
	case syntax.Iff, syntax.Div:
		p.binary(t.Args[0], n.level, n.text, t.Args[1], n.level+1)
	case syntax.Add:
		p.sum(t.Args)
	case syntax.Abs, syntax.Min, syntax.Max:
		p.put(n.text)
		p.list(t.Args, ", ", levelIf)
		p.put(")")
	case syntax.If:
		p.put(n.text)
		p.binary(t.Args[0], levelIff, " then ", t.Args[1], levelIff)
		p.put(" else ")
		p.term(t.Args[2], levelIf)
	default:
		p.list(t.Args, n.text, n.level)
	}
}

func (p *printer) binary(a *syntax.Term, left level, operator string, b *syntax.Term, right level) {
	p.term(a, left)
	p.put(operator)
	p.term(b, right)
}

func (p *printer) list(args []*syntax.Term, separator string, loosest level) {
	for i := 0; i < len(args) && !p.full; i++ {
		if i > 0 {
			p.put(separator)
		}
		p.term(args[i], loosest)
	}
}

// comparison puts a number on the right, as in x > 1.
func (p *printer) comparison(a *syntax.Term, operator string, b *syntax.Term) {
	if a.Op == syntax.Number && b.Op != syntax.Number {
		a, operator, b = b, strings.Replace(operator, "<", ">", 1), a
	}
	p.binary(a, levelSum, operator, b, levelSum)
}

func (p *printer) sum(args []*syntax.Term) {
	p.term(args[0], levelSum)
	for _, arg := range args[1:] {
		switch spelledOut := p.names[arg] == ""; {
		case p.full:
			return
		case spelledOut && arg.Op == syntax.Neg:
			p.put(" - ")
			p.term(arg.Args[0], levelProduct)
		case spelledOut && arg.Op == syntax.Number && arg.Value.Sign() < 0:
			p.put(" - ")
			p.literal(arg.Value.Neg(), levelProduct)
		default:
			p.put(" + ")
			p.term(arg, levelSum)
		}
	}
}
