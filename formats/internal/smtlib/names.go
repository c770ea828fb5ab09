package smtlib

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/smic/smic/internal/syntax"
)

var reservedWords = setOf("_ ! as let forall exists match par lambda true false NUMERAL DECIMAL STRING BINARY HEXADECIMAL")

var simpleSymbol = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_.!?$@]*$`)

// mostNotes keeps a generated theory from burying the terminal.
const mostNotes = 20

// symbols returns the SMT-LIB spelling of each of t's names, and a note on
// each that had to change.
func symbols(t *syntax.Theory) (spelling map[string]string, notes []string) {
	names := namesOf(t)
	taken, renamed := map[string]bool{}, 0
	for _, name := range names {
		taken[name] = true
	}
	spelling = map[string]string{}
	for _, name := range names {
		symbol := legal(name)
		if symbol != name {
			renamed++
			for stem, n := symbol, renamed; taken[symbol]; n += len(names) {
				symbol = fmt.Sprint(stem, "_", n)
			}
			taken[symbol] = true
			if renamed <= mostNotes {
				notes = append(notes, fmt.Sprintf("SMT-LIB cannot have the name %.80q, so it is now %.80q", name, symbol))
			}
		}
		spelling[name] = quote(symbol)
	}
	if renamed > mostNotes {
		notes = append(notes, fmt.Sprintf("%d more names were changed likewise", renamed-mostNotes))
	}
	return spelling, notes
}

func namesOf(t *syntax.Theory) (names []string) {
	for _, v := range t.Variables {
		names = append(names, v.Name)
	}
	for _, p := range t.Parameters {
		names = append(names, p.Name)
	}
	for _, d := range t.Definitions {
		names = append(names, d.Name)
	}
	for _, q := range t.Queries {
		if q.Name != "" {
			names = append(names, q.Name)
		}
	}
	return names
}

// legal returns name, or the nearest thing that a script may declare. Bars
// have no escapes, and do not set a name apart from a built-in one.
func legal(name string) string {
	name = strings.Map(func(r rune) rune {
		if r == '|' || r == '\\' || r == unicode.ReplacementChar || !unicode.IsGraphic(r) {
			return '_'
		}
		return r
	}, name)
	_, builtIn := functions[name]
	switch {
	case builtIn || reservedWords[name]:
		return name + "_"
	case name == "" || name[0] == '.' || name[0] == '@':
		return "v" + name
	}
	return name
}

func quote(symbol string) string {
	if simpleSymbol.MatchString(symbol) && !commandWords[symbol] {
		return symbol
	}
	return "|" + symbol + "|"
}

// commandWords are reserved too, but bars make names of them.
var commandWords = setOf("assert echo exit pop push reset weight query")
