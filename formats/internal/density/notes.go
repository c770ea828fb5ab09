package density

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/syntax"
)

// writableNames returns the variables' names, changed where the format cannot hold them.
func writableNames(variables []syntax.Declaration) []string {
	taken := map[string]int{} // with the suffixes tried so far
	for _, v := range variables {
		taken[v.Name] = 1
	}
	names := make([]string, len(variables))
	for i, v := range variables {
		base := strings.Map(writableRune, v.Name)
		if names[i] = base; base == v.Name {
			continue
		}
		for taken[names[i]] > 0 {
			taken[base]++
			names[i] = base + "_" + strconv.Itoa(taken[base])
		}
		taken[names[i]] = 1
	}
	return names
}

func writableRune(r rune) rune {
	if !inWord(r) || unicode.IsControl(r) {
		return '_'
	}
	return r
}

// notes says what was done about each thing that the format cannot hold.
func (s *speller) notes() (notes []string) {
	var params, renamed, queries, definitions []string
	for _, p := range s.source.Parameters {
		params = append(params, fmt.Sprintf("%.80q = %.40s", p.Name, text.Number(p.Default)))
	}
	for i, v := range s.source.Variables {
		if s.names[i] != v.Name {
			renamed = append(renamed, fmt.Sprintf("%.80q is now %.80q", v.Name, s.names[i]))
		}
	}
	for _, q := range s.source.Queries {
		if q.Name != "" {
			queries = append(queries, fmt.Sprintf("%.80q", q.Name))
		}
	}
	for _, d := range s.source.Definitions {
		definitions = append(definitions, fmt.Sprintf("%.80q", d.Name))
	}
	notes = note(notes, "JSON has no parameters, so each is replaced by its default value", params)
	notes = note(notes, "a name in JSON cannot hold a space or a parenthesis", renamed)
	notes = note(notes, "JSON has no query names, so the queries keep only their order", queries)
	notes = note(notes, "JSON has no definitions, so each is written out where it is used", definitions)
	if s.fractions {
		notes = append(notes, "numbers with no exact decimal are written as fractions, such as 1/3")
	}
	return notes
}

// mostListed bounds the examples in one note.
const mostListed = 20

func note(notes []string, what string, items []string) []string {
	switch n := len(items); {
	case n == 0:
		return notes
	case n > mostListed:
		items = append(items[:mostListed], fmt.Sprintf("and %d more", n-mostListed))
	}
	return append(notes, what+": "+strings.Join(items, ", "))
}
