package smi

import (
	"fmt"

	"github.com/smic/smic/internal/syntax"
)

type kind uint8

// The kinds of token. A line continues after any from firstOperator on.
const (
	tokEnd kind = iota
	tokNewline
	tokWord   // a plain name, or a keyword that is one only in its place
	tokQuoted // a name in backquotes
	tokNumber
	tokTrue
	tokFalse
	tokCloseParen
	tokCloseSquare

	tokOpenParen
	tokOpenSquare
	tokComma
	tokColon
	tokIf
	tokThen
	tokElse
	tokIff
	tokImplies
	tokOr
	tokXor
	tokAnd
	tokNot
	tokLess
	tokLessEq
	tokGreater
	tokGreaterEq
	tokEqual
	tokUnequal
	tokPlus
	tokMinus
	tokTimes
	tokOver
	tokPower

	kinds
	firstOperator = tokOpenParen
)

// keyword returns the kind of a word, which is tokWord unless it is reserved.
func keyword(word string) kind {
	switch word {
	case "true":
		return tokTrue
	case "false":
		return tokFalse
	case "if":
		return tokIf
	case "then":
		return tokThen
	case "else":
		return tokElse
	case "or":
		return tokOr
	case "xor":
		return tokXor
	case "and":
		return tokAnd
	case "not":
		return tokNot
	}
	return tokWord
}

type symbol struct {
	text string
	kind kind
}

// symbols lists the symbols by their first byte, each before its prefixes.
var symbols = byFirstByte([]symbol{
	{"(", tokOpenParen}, {")", tokCloseParen}, {"[", tokOpenSquare}, {"]", tokCloseSquare},
	{",", tokComma}, {":", tokColon},
	{"<->", tokIff}, {"<=>", tokIff}, {"↔", tokIff}, {"⇔", tokIff},
	{"->", tokImplies}, {"=>", tokImplies}, {"→", tokImplies}, {"⇒", tokImplies},
	{"||", tokOr}, {"|", tokOr}, {"∨", tokOr}, {"⊕", tokXor},
	{"&&", tokAnd}, {"&", tokAnd}, {"∧", tokAnd},
	{"!=", tokUnequal}, {"≠", tokUnequal}, {"!", tokNot}, {"~", tokNot}, {"¬", tokNot},
	{"<=", tokLessEq}, {"≤", tokLessEq}, {"⩽", tokLessEq}, {"<", tokLess},
	{">=", tokGreaterEq}, {"≥", tokGreaterEq}, {"⩾", tokGreaterEq}, {">", tokGreater},
	{"==", tokEqual}, {"=", tokEqual},
	{"**", tokPower}, {"^", tokPower},
	{"+", tokPlus}, {"-", tokMinus},
	{"*", tokTimes}, {"×", tokTimes}, {"·", tokTimes}, {"⋅", tokTimes}, {"/", tokOver}, {"÷", tokOver},
	{"∞", tokWord},
})

func byFirstByte(all []symbol) (table [256][]symbol) {
	for _, s := range all {
		table[s.text[0]] = append(table[s.text[0]], s)
	}
	return table
}

// A level is how tightly an operator binds.
type level uint8

const (
	levelNone level = iota // of a token that is no binary operator
	levelIf
	levelIff
	levelImplies
	levelOr
	levelXor
	levelAnd
	levelNot
	levelCompare
	levelSum
	levelProduct
	levelSign
	levelPower
	levelAtom
)

var levels = [kinds]level{
	tokIff: levelIff, tokImplies: levelImplies, tokOr: levelOr, tokXor: levelXor, tokAnd: levelAnd,
	tokLess: levelCompare, tokLessEq: levelCompare, tokGreater: levelCompare, tokGreaterEq: levelCompare,
	tokEqual: levelCompare, tokUnequal: levelCompare,
	tokPlus: levelSum, tokMinus: levelSum, tokTimes: levelProduct, tokOver: levelProduct, tokPower: levelPower,
}

type token struct {
	kind  kind
	text  string // as written
	start int    // offset in the source
	pos   syntax.Pos
}

func (t token) end() int { return t.start + len(t.text) }

func (t token) isWord(word string) bool { return t.kind == tokWord && t.text == word }

func (t token) String() string {
	switch t.kind {
	case tokEnd:
		return "the end of the text"
	case tokNewline:
		return "the end of the line"
	default:
		return fmt.Sprintf("%.40q", t.text)
	}
}
