package smtlib

import (
	"encoding/binary"
	"slices"

	"github.com/smic/smic/formats/internal/declare"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// A macro is a function that define-fun gives arguments.
type macro struct {
	name    token
	source  lexer          // at the first argument
	formals []*syntax.Term // placeholders
	body    *syntax.Term
	results map[string]*syntax.Term // by the shapes of the arguments
}

func (m *macro) signature() signature {
	last := func(args []*syntax.Term) syntax.Sort { return m.formals[len(args)-1].Sort }
	return signature{len(m.formals), len(m.formals), last}
}

// redefinable are the functions that SMT-LIB's reals lack, and scripts often define.
var redefinable = setOf("abs min max pow ^ iff implies if to_real")

// defineMacro reads the rest of a define-fun, from its first argument on.
func (p *parser) defineMacro(name token) {
	if _, builtIn := functions[name.text]; builtIn && !redefinable[name.text] || reservedWords[name.text] {
		fail(name.pos, "%s is built in, and cannot be given another meaning", name)
	}
	if p.builder.Has(name.text) {
		earlier := limit.Must(p.builder.Lookup(name.pos, name.text))
		fail(name.pos, "%s is defined as a function here, but as something else at %s", name, earlier.Pos)
	}
	m := &macro{name: name, source: p.lexer, results: map[string]*syntax.Term{}}
	var formals []binding
	for ; !p.accept(closing); p.close() {
		p.open()
		formal := p.localName()
		m.formals = append(m.formals, p.placeholder(formal.pos, p.sort()))
		formals = append(formals, binding{formal, m.formals[len(formals)]})
	}
	bound := p.bindAll(nil, formals)
	m.body = p.sortedTerm(name)
	p.unbind(bound)
	p.addMacro(m)
}

func (p *parser) addMacro(m *macro) {
	switch old := p.macros[m.name.text]; {
	case old == nil:
		p.macros[m.name.text] = m
	case old.name.pos.File == m.name.pos.File:
		fail(m.name.pos, "%s is already defined at %s", m.name, old.name.pos)
	case !sameDefinition(old.source, m.source):
		fail(m.name.pos, "%s is defined as one function here, but as another at %s", m.name, old.name.pos)
	}
}

// sameDefinition compares the tokens from a first argument to the end of its command.
func sameDefinition(a, b lexer) bool {
	for depth := 2; depth > 0; {
		s, t := a.next(), b.next()
		switch {
		case s.kind != t.kind || s.text != t.text || s.kind == endOfFile:
			return false
		case s.kind == opening:
			depth++
		case s.kind == closing:
			depth--
		}
	}
	return true
}

// An expander makes terms, and expands the calls of macros in them. A call
// that depends on a formal argument waits until that has a value, and equal
// calls are expanded once, so that macros built on macros stay small.
type expander struct {
	terms     *declare.Terms
	depth     int
	templates map[*syntax.Term]bool // the terms that hold a placeholder
	waiting   map[*syntax.Term]call // by the placeholders that stand for them
	shapes
}

type call struct {
	macro *macro
	args  []*syntax.Term
}

func newExpander(terms *declare.Terms) expander {
	return expander{
		terms:     terms,
		templates: map[*syntax.Term]bool{},
		waiting:   map[*syntax.Term]call{},
		shapes:    shapes{ofTerm: map[*syntax.Term]uint32{}, ofKey: map[shape]uint32{}},
	}
}

func (e *expander) descend(pos syntax.Pos) {
	if e.depth++; e.depth > limit.Nesting {
		limit.Check(pos.Wrap(limit.Exceeded("levels of nesting", limit.Nesting)))
	}
}

func (e *expander) ascend() { e.depth-- }

func (e *expander) isTemplate(t *syntax.Term) bool { return e.templates[t] }

func (e *expander) apply(pos syntax.Pos, op syntax.Op, args ...*syntax.Term) *syntax.Term {
	t := limit.Must(e.terms.Apply(pos, op, args...))
	if slices.ContainsFunc(args, e.isTemplate) {
		e.templates[t] = true
	}
	return t
}

func (e *expander) placeholder(pos syntax.Pos, sort syntax.Sort) *syntax.Term {
	limit.Check(e.terms.Charge(pos, 2))
	t := syntax.NewVariable(pos, -1, sort)
	e.templates[t] = true
	return t
}

// expansionCost is the memory that remembering a call takes, in terms.
const expansionCost = 8

func (e *expander) call(pos syntax.Pos, m *macro, args []*syntax.Term) *syntax.Term {
	if slices.ContainsFunc(args, e.isTemplate) {
		t := e.placeholder(pos, m.body.Sort)
		e.waiting[t] = call{m, args}
		return t
	}
	key := e.key(args)
	if m.results[key] == nil {
		limit.Check(e.terms.Charge(pos, expansionCost*len(args)))
		values := map[*syntax.Term]*syntax.Term{}
		for i, formal := range m.formals {
			values[formal] = args[i]
		}
		m.results[key] = e.fill(m.body, values)
	}
	return m.results[key]
}

// fill returns t with values in place of its placeholders, and adds it to them.
func (e *expander) fill(t *syntax.Term, values map[*syntax.Term]*syntax.Term) *syntax.Term {
	if !e.templates[t] {
		return t
	}
	if values[t] == nil {
		e.descend(t.Pos)
		if c, ok := e.waiting[t]; ok {
			values[t] = e.call(t.Pos, c.macro, e.fillAll(t.Pos, c.args, values))
		} else {
			values[t] = e.apply(t.Pos, t.Op, e.fillAll(t.Pos, t.Args, values)...)
		}
		e.ascend()
	}
	return values[t]
}

func (e *expander) fillAll(pos syntax.Pos, terms []*syntax.Term, values map[*syntax.Term]*syntax.Term) []*syntax.Term {
	limit.Check(e.terms.Charge(pos, len(terms)))
	filled := make([]*syntax.Term, len(terms))
	for i, t := range terms {
		filled[i] = e.fill(t, values)
	}
	return filled
}

// shapes numbers terms, equally if they are written the same.
type shapes struct {
	ofTerm map[*syntax.Term]uint32
	ofKey  map[shape]uint32
}

type shape struct {
	op       syntax.Op
	index    int32
	contents string // the number, or the key of the arguments
}

func (s shapes) key(terms []*syntax.Term) string {
	var key []byte
	for _, t := range terms {
		key = binary.LittleEndian.AppendUint32(key, s.number(t))
	}
	return string(key)
}

func (s shapes) number(t *syntax.Term) uint32 {
	if s.ofTerm[t] == 0 {
		k := shape{t.Op, t.Index, s.key(t.Args)}
		if t.Op == syntax.Number {
			num, den := t.Value.Ints()
			k.contents = num.Text(16) + "/" + den.Text(16)
		}
		if s.ofKey[k] == 0 {
			s.ofKey[k] = uint32(len(s.ofKey) + 1)
		}
		s.ofTerm[t] = s.ofKey[k]
	}
	return s.ofTerm[t]
}
