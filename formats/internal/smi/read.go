// Package smi reads and writes the .smi language, which docs/language.md describes.
//
// Reading takes one pass and time in proportion to the text.
package smi

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/smic/smic/formats/internal/declare"
	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// mostErrors bounds the errors reported for one file.
const mostErrors = 10

// Parse adds the statements of the file called name to b.
func Parse(b *declare.Builder, name, src string) error {
	r := reader{parser: parser{lexer: newLexer(&name, src, b.Meter), terms: &b.Terms, scope: b.Find}, theory: b}
	var errs []error
	for len(errs) < mostErrors {
		err := r.statements()
		if err == nil || len(errs) > 0 && errors.Is(err, limit.ErrReached) {
			break
		}
		if errs = append(errs, err); !r.recovers || isFinal(err) {
			break
		}
		r.skipStatement(r.keyword)
	}
	if len(errs) == 0 && r.keyword.kind == tokEnd {
		return syntax.Pos{File: &name}.Errorf("the file is empty: it has no statement")
	}
	return errors.Join(errs...)
}

func isFinal(err error) bool {
	return errors.Is(err, limit.ErrReached) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// A reader reads statements.
type reader struct {
	parser
	theory   *declare.Builder
	keyword  token // of the latest statement
	recovers bool  // that statement declares no name, so an error in it causes no others
}

var statementWords = []string{"real", "bool", "param", "let", "assert", "weight", "query"}

func startsStatement(line string) bool {
	return slices.Contains(statementWords, line[:span(line, continuesName)])
}

// statements reads up to the end or the first error.
func (r *reader) statements() (err error) {
	defer limit.Catch(&err)
	r.pending, r.recovers = 0, false
	for r.next(); r.tok.kind != tokEnd; r.next() {
		r.statement()
		if r.tok.kind > tokNewline {
			r.expected("the end of the statement")
		}
		r.recovers = false
	}
	return nil
}

func (r *reader) statement() {
	if r.keyword = r.tok; !slices.Contains(statementWords, r.tok.text) {
		r.refuseStatement()
	}
	r.recovers = r.tok.text == "assert" || r.tok.text == "weight"
	switch r.next().text {
	case "real":
		r.reals()
	case "bool":
		for _, d := range r.names() {
			limit.Check(r.theory.Variable(d.Pos, d.Name, syntax.Bool))
		}
	case "param":
		pos, name := r.definedName()
		limit.Check(r.theory.Parameter(pos, name, r.constant("a parameter's default")))
	case "let":
		pos, name := r.definedName()
		limit.Check(r.theory.Define(pos, name, r.expression(levelIf)))
	case "assert":
		limit.Check(r.theory.Assert(r.keyword.pos, r.expression(levelIf)))
	case "weight":
		limit.Check(r.theory.Weight(r.keyword.pos, r.expression(levelIf)))
	default:
		r.query()
	}
}

func (r *reader) refuseStatement() {
	switch {
	case r.tok.kind == tokOver:
		abort(r.tok.pos, `a line cannot start with "/": a comment starts with # in .smi and ; in SMT-LIB, and JSON has none`)
	case strings.HasPrefix(r.tok.text, "```"):
		abort(r.tok.pos, "this is a Markdown code fence; remove it and the one that closes it")
	case levels[r.tok.kind] != levelNone:
		abort(r.tok.pos, "a statement cannot start with %s; to continue a line, end it with the operator", r.tok)
	case r.tok.isWord("int") || r.tok.isWord("integer"):
		abort(r.tok.pos, "integer variables are not supported, only real and Boolean ones")
	}
	r.expected("a statement (" + strings.Join(statementWords, ", ") + ")")
}

// names reads a list of names and their positions.
func (r *reader) names() (declared []syntax.Declaration) {
	for more := true; more; more = r.accept(tokComma) {
		pos := r.tok.pos
		limit.Check(r.terms.Charge(pos, 1))
		declared = append(declared, syntax.Declaration{Pos: pos, Name: r.name()})
	}
	return declared
}

// definedName reads `NAME =`.
func (r *reader) definedName() (syntax.Pos, string) {
	pos := r.tok.pos
	name := r.name()
	r.expect(tokEqual, `"="`)
	return pos, name
}

func (r *reader) constant(what string) rat.Rat {
	pos := r.tok.pos
	return limit.Must(r.theory.Constant(pos, what, r.expression(levelIf)))
}

func (r *reader) query() {
	pos, name := r.tok.pos, ""
	if ahead := r.lexer; r.tok.kind > tokNewline {
		if ahead.next(); ahead.tok.kind == tokColon {
			if name = r.name(); name == "" {
				abort(pos, "a name cannot be empty")
			}
			r.next()
		}
	}
	r.recovers = name == ""
	from := r.lexer
	formula := r.expression(levelIf)
	limit.Check(r.theory.Query(pos, name, oneLine(from, r.lastEnd), formula))
}

// oneLine returns the source from l's token up to the offset end, without
// comments, line ends, and the special spaces and dashes of pasted text.
func oneLine(l lexer, end int) string {
	var line strings.Builder
	for {
		switch tok := l.next(); tok.kind {
		case tokQuoted:
			line.WriteString(Quote(limit.Must(unquote(tok.text))))
		case tokNewline:
			line.WriteByte(' ')
			continue
		default:
			line.WriteString(text.PlainMinus(tok.text))
		}
		if l.lastEnd >= end {
			return line.String()
		}
		if l.tok.start > l.lastEnd && l.tok.kind != tokNewline {
			line.WriteByte(' ')
		}
	}
}
