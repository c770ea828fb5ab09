package smi

import (
	"strings"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// longestText bounds, in bytes, a text for display. Shared terms can make the whole exponential.
const longestText = 2000

// Describer returns a function that spells a term of theory for display, with
// the names of the theory's definitions. A long text is cut short with "…".
func Describer(theory *syntax.Theory) func(*syntax.Term) string {
	var spelled strings.Builder
	p := &printer{theory: theory, names: map[*syntax.Term]string{}, number: shownNumber}
	for _, d := range theory.Definitions {
		p.adopt(d.Name, d.Term)
	}
	p.put = func(s string) {
		if room := longestText - spelled.Len(); !p.full && len(s) > room {
			spelled.WriteString(strings.ToValidUTF8(s[:room], "") + "…")
			p.full = true
		} else if !p.full {
			spelled.WriteString(s)
		}
	}
	return func(t *syntax.Term) string {
		spelled.Reset()
		p.full = false
		p.term(t, levelIf)
		return spelled.String()
	}
}

// shownNumber rounds a number whose digits would be slow to find and too many to show.
func shownNumber(x rat.Rat) string {
	if x.BitLen() > 4*longestText {
		return "≈" + x.Wide().Text(10)
	}
	return text.Number(x)
}

// adopt spells t as name from now on, unless it has a name already.
func (p *printer) adopt(name string, t *syntax.Term) {
	if p.names[t] == "" && t.Op != syntax.Variable && t.Op != syntax.Parameter {
		p.names[t] = name
	}
}
