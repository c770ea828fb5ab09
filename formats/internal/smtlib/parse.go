// Package smtlib reads and writes SMT-LIB 2.6 over reals and Booleans, with the
// commands weight, query and declare-param, and as pySMT and Z3 print it.
// Both take time in proportion to the text, apart from expanding functions.
package smtlib

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/smic/smic/formats/internal/declare"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// A Reader reads the scripts of one theory. Each may use the functions and
// sorts that earlier ones define.
type Reader struct {
	builder *declare.Builder
	sorts   map[string]syntax.Sort
	macros  map[string]*macro
	expander
}

// NewReader returns a reader that adds to b.
func NewReader(b *declare.Builder) *Reader {
	return &Reader{
		builder:  b,
		sorts:    map[string]syntax.Sort{"Real": syntax.Real, "Bool": syntax.Bool},
		macros:   map[string]*macro{},
		expander: newExpander(&b.Terms),
	}
}

// Parse reads the decoded text of the file called name. If that is *.query or
// query_N.smt2, what the script asserts is a query.
func (r *Reader) Parse(name, text string) (err error) {
	defer limit.Catch(&err)
	p := &parser{
		Reader:    r,
		lexer:     lexer{rest: text, pos: syntax.Pos{File: &name, Line: 1, Column: 1}, meter: r.builder.Meter},
		locals:    map[string]*local{},
		queryFile: queryFileName.MatchString(filepath.Base(name)),
	}
	p.next()
	for p.token.kind != endOfFile {
		p.command()
	}
	p.finishQueryFile()
	return nil
}

var queryFileName = regexp.MustCompile(`(?i)\.query$|^query_\d+\.smt2$`)

type parser struct {
	*Reader
	lexer
	start  syntax.Pos // of the current command
	locals map[string]*local
	groups int // how many lists of bindings have been read

	queryFile bool
	asked     []syntax.Query // the assertions of a query file
	queryName *string        // where the name of the query being read goes

	checked     bool // check-sat has been seen since the last warning about it
	asserted    bool
	boundsFirst bool // the script has boundsFlag
}

func (p *parser) unexpected(want string) {
	if p.token.kind == endOfFile {
		fail(p.start, "this command is never closed: expected %s, not %s", want, p.token)
	}
	fail(p.token.pos, "expected %s, not %s", want, p.token)
}

func (p *parser) open() {
	if !p.accept(opening) {
		p.unexpected(`"("`)
	}
}

func (p *parser) close() {
	if !p.accept(closing) {
		p.unexpected(`")"`)
	}
}

// symbol reads a name. Its text does not keep the file's alive.
func (p *parser) symbol() token {
	if !p.token.isSymbol() {
		p.unexpected("a name")
	}
	name := p.next()
	name.text = strings.Clone(name.text)
	return name
}

// skip moves past one token or parenthesised list.
func (p *parser) skip() {
	for depth := 0; ; {
		switch p.token.kind {
		case endOfFile:
			p.unexpected(`")"`)
		case opening:
			depth++
		case closing:
			depth--
		default:
		}
		if p.next(); depth == 0 {
			return
		}
	}
}

func (p *parser) sort() syntax.Sort {
	indexed := p.accept(opening)
	if indexed {
		p.acceptWord("_")
	}
	if !p.token.isSymbol() {
		p.unexpected("a sort")
	}
	name := p.next()
	sort, ok := p.sorts[name.text]
	switch {
	case name.text == "Int":
		fail(name.pos, "the sort Int is not supported: %s", noIntegers)
	case !ok || indexed:
		fail(name.pos, "the sort %s is not supported: only Real and Bool are", name)
	}
	return sort
}

func sortName(s syntax.Sort) string {
	if s == syntax.Bool {
		return "Bool"
	}
	return "Real"
}
