package smtlib

import (
	"strings"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// newName reads the name that a command declares or defines.
func (p *parser) newName() token {
	name := p.symbol()
	if name.text == "true" || name.text == "false" || isNumber(name) {
		fail(name.pos, "%s is a constant, and cannot be given another meaning", name)
	}
	if p.locals[name.text] != nil {
		fail(name.pos, "%s is already defined", name)
	}
	return name
}

// newConstant is newName for something that takes no arguments.
func (p *parser) newConstant() token { return p.notMacro(p.newName()) }

func (p *parser) notMacro(name token) token {
	if m := p.macros[name.text]; m != nil {
		fail(name.pos, "%s is already defined as a function at %s", name, m.name.pos)
	}
	return name
}

func (p *parser) declareVariable(hasSignature bool) {
	name := p.newConstant()
	if hasSignature {
		if p.open(); p.token.kind == word || p.token.kind == quoted || p.token.kind == opening {
			fail(name.pos, "%s takes arguments: uninterpreted functions are not supported", name)
		}
		p.close()
	}
	sort := p.sort()
	p.close()
	if bounds, ok := p.bounds(name.text, sort); ok {
		limit.Check(p.builder.Real(name.pos, name.text, bounds.Lo, bounds.Hi))
	} else {
		limit.Check(p.builder.Variable(name.pos, name.text, sort))
	}
}

func (p *parser) declareParameter() {
	name, pos := p.newConstant(), p.token.pos
	value := p.term()
	if value.Sort != syntax.Real {
		fail(pos, "the default of a parameter must be a number, not a formula")
	}
	limit.Check(p.builder.Parameter(name.pos, name.text, limit.Must(p.builder.Constant(pos, "the default of a parameter", value))))
}

func (p *parser) define(hasSignature bool) {
	name := p.newName()
	if hasSignature {
		if p.open(); !p.accept(closing) {
			p.defineMacro(name)
			return
		}
	}
	p.name(p.notMacro(name), p.sortedTerm(name))
}

// sortedTerm reads a sort, and a term that must have it.
func (p *parser) sortedTerm(name token) *syntax.Term {
	sort, pos := p.sort(), p.token.pos
	term := p.term()
	if term.Sort != sort {
		fail(pos, "%s has the sort %s, but this term has the sort %s", name, sortName(sort), sortName(term.Sort))
	}
	return term
}

// name makes a definition. SMT-LIB leaves names that start with a dot to
// programs, so those stay within the file.
func (p *parser) name(name token, term *syntax.Term) {
	if strings.HasPrefix(name.text, ".") && !p.builder.Has(name.text) {
		p.bind(name, term)
		return
	}
	limit.Check(p.builder.Define(name.pos, name.text, term))
}

func (p *parser) defineSort() {
	name := p.symbol()
	if p.open(); !p.accept(closing) {
		fail(name.pos, "%s has parameters: such sorts are not supported", name)
	}
	sort := p.sort()
	if old, ok := p.sorts[name.text]; ok && old != sort {
		fail(name.pos, "the sort %s is already %s", name, sortName(old))
	}
	p.sorts[name.text] = sort
}
