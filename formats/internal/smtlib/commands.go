package smtlib

import (
	"path/filepath"
	"strings"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/suggest"
	"github.com/smic/smic/internal/syntax"
)

// inertCommands cannot change the theory. A push cannot without a pop, which is refused.
var inertCommands = setOf(`set-logic set-option push echo help display eval simplify apply check-sat-using labels
	get-assertions get-assignment get-info get-model get-objectives get-option get-proof
	get-unsat-assumptions get-unsat-core get-value`)

var commandNames = strings.Fields(`assert weight query declare-const declare-fun declare-param
	define-const define-fun define-sort check-sat set-info set-logic set-option exit`)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for w := range strings.FieldsSeq(words) {
		set[w] = true
	}
	return set
}

func (p *parser) command() {
	p.start = p.token.pos
	if !p.accept(opening) || p.token.kind != word {
		p.unexpected("a command such as (assert ...)")
	}
	switch name := p.next(); name.text {
	case "declare-const", "declare-fun":
		p.declareVariable(name.text == "declare-fun")
		return
	case "exit":
		p.exit()
		return
	case "declare-param":
		p.declareParameter()
	case "define-const", "define-fun":
		p.define(name.text == "define-fun")
	case "define-sort":
		p.defineSort()
	case "assert":
		p.assert()
	case "weight":
		limit.Check(p.builder.Weight(p.start, p.term()))
	case "query":
		q := p.query()
		limit.Check(p.builder.Query(p.start, q.Name, "", q.Formula))
	case "goals":
		p.goals()
	case "goal":
		p.goal()
	case "check-sat", "check-sat-assuming":
		p.checkSat(name)
	case "set-info":
		p.boundsFirst = p.boundsFirst || p.token.text == boundsFlag
		p.skipArguments()
	default:
		p.otherCommand(name)
	}
	p.close()
}

func (p *parser) otherCommand(name token) {
	if !inertCommands[name.text] {
		refuseIfUnsupported(name)
		limit.Check(name.pos.Wrap(suggest.Unknown("command", name.text, commandNames)))
	}
	p.skipArguments()
}

// skipArguments moves to the end of an inert command. A misplaced parenthesis
// must not make it swallow one that matters.
func (p *parser) skipArguments() {
	for p.token.kind != closing {
		if ahead := p.lexer; ahead.accept(opening) && ahead.token.kind == word && statements[ahead.token.text] {
			fail(ahead.token.pos, `%s is inside the command at line %d: is a ")" missing?`, ahead.token, p.start.Line)
		}
		p.skip()
	}
}

var statements = setOf("assert weight query declare-const declare-fun declare-param")

func (p *parser) exit() {
	p.close()
	if p.token.kind != endOfFile {
		p.builder.Warn(p.token.pos, "everything after (exit) is ignored")
		p.token.kind = endOfFile
	}
}

func (p *parser) checkSat(name token) {
	listed := name.text == "check-sat-assuming" && p.accept(opening)
	if p.token.isSymbol() || p.token.kind == opening {
		fail(name.pos, "%s with assumptions is not supported: assert them, or make them a query", name.text)
	}
	if listed {
		p.close()
	}
	p.checked = true
}

func (p *parser) assert() {
	if p.queryFile {
		p.asked = append(p.asked, p.query())
		return
	}
	p.warnIfMisleading()
	if term := p.term(); term.Sort == syntax.Real {
		limit.Check(p.builder.Weight(p.start, term))
	} else {
		limit.Check(p.builder.Assert(p.start, term))
	}
}

func (p *parser) warnIfMisleading() {
	if p.checked {
		p.builder.Warn(p.start, "this assertion comes after check-sat, and counts like those before it")
	}
	if !p.asserted && strings.HasPrefix(strings.ToLower(filepath.Base(*p.start.File)), "query") {
		p.builder.Warn(p.start, "this is an assertion: only in a file named *.query or query_N.smt2 is it a query")
	}
	p.checked, p.asserted = false, true
}

func (p *parser) query() (q syntax.Query) {
	p.queryName = &q.Name
	q.Formula = p.term()
	p.queryName = nil
	if q.Formula.Sort != syntax.Bool {
		fail(p.start, "a query must be a formula, not a real term")
	}
	return q
}

// finishQueryFile makes one query of all that a query file asserts.
func (p *parser) finishQueryFile() {
	if len(p.asked) == 1 {
		limit.Check(p.builder.Query(p.start, p.asked[0].Name, "", p.asked[0].Formula))
	}
	if len(p.asked) <= 1 {
		return
	}
	var formulas []*syntax.Term
	for _, q := range p.asked {
		if formulas = append(formulas, q.Formula); q.Name != "" {
			limit.Check(p.builder.Define(p.start, q.Name, q.Formula))
		}
	}
	limit.Check(p.builder.Query(p.start, "", "", p.apply(p.start, syntax.And, formulas...)))
}

// goals reads what Z3 prints for (apply ...).
func (p *parser) goals() {
	if p.open(); !p.acceptWord("goal") {
		p.unexpected(`"goal"`)
	}
	p.goal()
	if p.close(); p.token.kind == opening {
		fail(p.token.pos, "a second goal is not supported: goals are alternatives, and a theory is one")
	}
}

func (p *parser) goal() {
	for p.token.kind != keyword && p.token.kind != closing {
		p.assert()
	}
	for p.token.kind == keyword {
		if key := p.next(); key.text == ":precision" && !p.token.isWord("precise") {
			fail(p.token.pos, "this goal is an approximation: its precision is %s", p.token)
		}
		p.skipValue()
	}
}

// skipValue moves past the value of an attribute, if it has one.
func (p *parser) skipValue() {
	for p.token.kind != keyword && p.token.kind != closing {
		isString := p.token.kind == stringLiteral
		if p.skip(); !isString || p.token.kind != stringLiteral {
			return
		}
	}
}
