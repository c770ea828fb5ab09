package smtlib

import (
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// A local is what a let or a function's argument makes a name stand for.
type local struct {
	term     *syntax.Term
	shadowed *local
	group    int // tells the names that are bound together
}

type binding struct {
	name token
	term *syntax.Term
}

// let reads the rest of a let. One whose body is another is read by the same
// loop, since pySMT nests a let for every subterm.
func (p *parser) let() *syntax.Term {
	var names []string
	inner := 0
	for names = p.bindAll(names, p.letBindings()); p.acceptCall("let"); inner++ {
		names = p.bindAll(names, p.letBindings())
	}
	body := p.term()
	for range inner {
		p.close()
	}
	p.unbind(names)
	return body
}

func (p *parser) letBindings() (bindings []binding) {
	for p.open(); !p.accept(closing); p.close() {
		p.open()
		bindings = append(bindings, binding{p.localName(), p.term()})
	}
	return bindings
}

func (p *parser) localName() token {
	if !p.token.isSymbol() || isNumber(p.token) {
		p.unexpected("a name")
	}
	return p.next()
}

// bindAll binds names in parallel, and appends them to bound.
func (p *parser) bindAll(bound []string, bindings []binding) []string {
	p.groups++
	for _, b := range bindings {
		if l := p.locals[b.name.text]; l != nil && l.group == p.groups {
			fail(b.name.pos, "%s is bound twice", b.name)
		}
		p.bind(b.name, b.term)
		bound = append(bound, b.name.text)
	}
	return bound
}

func (p *parser) bind(name token, term *syntax.Term) {
	limit.Check(p.builder.Charge(name.pos, 1))
	p.locals[name.text] = &local{term: term, shadowed: p.locals[name.text], group: p.groups}
}

func (p *parser) unbind(names []string) {
	for _, name := range names {
		if outer := p.locals[name].shadowed; outer != nil {
			p.locals[name] = outer
		} else {
			delete(p.locals, name)
		}
	}
}
