package smtlib

import (
	"maps"
	"slices"
	"strings"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/suggest"
	"github.com/smic/smic/internal/syntax"
)

func (p *parser) term() *syntax.Term {
	if p.token.kind != opening {
		return p.atom()
	}
	p.descend(p.next().pos)
	term := p.compound()
	p.ascend()
	p.close()
	return term
}

func (p *parser) atom() *syntax.Term {
	if p.token.kind != word && p.token.kind != quoted {
		p.unexpected("a term")
	}
	t := p.next()
	if isNumber(t) {
		return limit.Must(p.builder.Number(t.pos, t.text))
	}
	limit.Check(p.builder.Charge(t.pos, 1))
	switch l := p.locals[t.text]; {
	case l != nil:
		return l.term
	case t.text == "true":
		return p.apply(t.pos, syntax.True)
	case t.text == "false":
		return p.apply(t.pos, syntax.False)
	case !p.builder.Has(t.text):
		p.unknownName(t)
	}
	return limit.Must(p.builder.Lookup(t.pos, t.text))
}

// isNumber also takes -1 and .5, which by the letter of the standard are names.
func isNumber(t token) bool {
	if t.kind != word {
		return false
	}
	digits := strings.TrimPrefix(strings.TrimPrefix(t.text, "-"), ".")
	return digits != "" && isDigit(digits[0])
}

func (p *parser) unknownName(t token) {
	switch {
	case p.macros[t.text] != nil:
		fail(t.pos, "the function %s needs arguments", t)
	case strings.HasPrefix(t.text, "#x"), strings.HasPrefix(t.text, "#b"):
		fail(t.pos, "%s is not supported: bit-vectors are neither reals nor Booleans", t)
	}
	limit.Check(t.pos.Wrap(suggest.Unknown("name", t.text, slices.AppendSeq(p.builder.Names(), maps.Keys(p.locals)))))
}

// compound reads what is between the parentheses of a term.
func (p *parser) compound() *syntax.Term {
	switch {
	case p.acceptWord("let"):
		return p.let()
	case p.acceptWord("!"):
		return p.annotated()
	case p.acceptWord("as"):
		return p.ascribed()
	case p.acceptCall("_"):
		return p.cardinality()
	case !p.token.isSymbol() || isNumber(p.token):
		p.unexpected("a function")
	}
	head := p.next()
	if m := p.macros[head.text]; m != nil {
		return p.call(head.pos, m, p.arguments(head, m.signature()))
	}
	f, ok := functions[head.text]
	if !ok {
		p.unknownFunction(head)
	}
	return f.build(site{&p.expander, head.pos}, p.arguments(head, f.signature))
}

func (p *parser) unknownFunction(head token) {
	if head.isWord("_") {
		head = p.token
		fail(head.pos, "the indexed constant %s is not supported", head)
	}
	refuseIfUnsupported(head)
	switch {
	case p.locals[head.text] != nil || p.builder.Has(head.text):
		fail(head.pos, "%s is not a function", head)
	case slices.Contains(commandNames, head.text):
		fail(head.pos, `%s is inside the command at line %d: is a ")" missing?`, head, p.start.Line)
	}
	known := slices.AppendSeq(slices.Collect(maps.Keys(functions)), maps.Keys(p.macros))
	limit.Check(head.pos.Wrap(suggest.Unknown("function", head.text, known)))
}

func (p *parser) arguments(head token, s signature) []*syntax.Term {
	var args []*syntax.Term
	for p.token.kind != closing {
		pos := p.token.pos
		args = append(args, p.term())
		if len(args) > s.most {
			fail(pos, "%s takes %s", head, s.arity())
		}
		if got, want := args[len(args)-1].Sort, s.last(args); got != want {
			fail(pos, "%s needs a %s here, not a %s", head, sortName(want), sortName(got))
		}
	}
	if len(args) < s.fewest {
		fail(head.pos, "%s takes %s, not %d", head, s.arity(), len(args))
	}
	return args
}

func (p *parser) ascribed() *syntax.Term {
	name := p.token
	term := p.atom()
	if sort := p.sort(); sort != term.Sort {
		fail(name.pos, "%s has the sort %s, not %s", name, sortName(term.Sort), sortName(sort))
	}
	return term
}

func (p *parser) annotated() *syntax.Term {
	term := p.term()
	for p.token.kind == keyword {
		switch key := p.next(); key.text {
		case ":named":
			p.named(p.newConstant(), term)
		case ":weight":
			fail(key.pos, ":weight is not supported: write (weight (ite FORMULA W 1))")
		default:
			p.skipValue()
		}
	}
	return term
}

func (p *parser) named(name token, term *syntax.Term) {
	switch {
	case p.templates[term]:
		fail(name.pos, "%s cannot name a term that depends on a function's arguments", name)
	case p.depth == 1 && p.queryName != nil && *p.queryName == "":
		*p.queryName = name.text
	default:
		p.name(name, term)
	}
}
