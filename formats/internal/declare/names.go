package declare

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/suggest"
	"github.com/smic/smic/internal/syntax"
)

// A role is what a name was declared as.
type role string

const (
	realVariable role = "a real variable"
	boolVariable role = "a Boolean variable"
	parameter    role = "a parameter"
	definition   role = "a definition"
	query        role = "a query"
)

type binding struct {
	role role
	term *syntax.Term // shared by every use of the name
	pos  syntax.Pos   // of the declaration that said most
	last syntax.Pos   // of the latest one
}

// Key returns the same string for names that look alike: an accent may be typed in two ways.
func Key(name string) string { return norm.NFC.String(name) }

// bindingCost is the memory of a declaration, in terms.
const bindingCost = 4

// bind gives name to term, or returns the binding in the same role that another file gave it.
func (b *Builder) bind(pos syntax.Pos, name string, r role, term *syntax.Term) (earlier *binding, err error) {
	earlier = b.names[Key(name)]
	switch {
	case name == "":
		return nil, pos.Errorf("a name cannot be empty")
	case earlier == nil:
		b.names[Key(name)] = &binding{role: r, term: term, pos: pos, last: pos}
		return nil, b.Charge(pos, bindingCost)
	case earlier.role != r:
		return nil, earlier.conflict(pos, name, "as "+string(r), "as "+string(earlier.role))
	case earlier.last.File == pos.File:
		return nil, pos.Errorf("%.80q is already declared at %s", name, earlier.last)
	}
	earlier.last = pos
	return earlier, nil
}

func (earlier *binding) conflict(pos syntax.Pos, name, here, there string) error {
	return pos.Errorf("%.80q is declared %s here, but %s at %s", name, here, there, earlier.pos)
}

// Variable declares a variable without bounds.
func (b *Builder) Variable(pos syntax.Pos, name string, sort syntax.Sort) error {
	return b.variable(syntax.Declaration{Name: name, Sort: sort, Lo: rat.NegInf, Hi: rat.Inf, Pos: pos})
}

// Real declares a real variable. An infinite bound leaves that end to other files.
func (b *Builder) Real(pos syntax.Pos, name string, lo, hi rat.Rat) error {
	if lo.Equal(rat.Inf) || hi.Equal(rat.NegInf) {
		return pos.Errorf("%.80q cannot be in [%.40s, %.40s]", name, lo, hi)
	}
	if err := b.Charge(pos, lengthCost(lo)+lengthCost(hi)); err != nil {
		return err
	}
	return b.variable(syntax.Declaration{Name: name, Sort: syntax.Real, Lo: lo, Hi: hi, Pos: pos})
}

func (b *Builder) variable(d syntax.Declaration) error {
	r := realVariable
	if d.Sort == syntax.Bool {
		r = boolVariable
	}
	earlier, err := b.bind(d.Pos, d.Name, r, syntax.NewVariable(d.Pos, len(b.theory.Variables), d.Sort))
	switch {
	case err != nil:
		return err
	case d.Hi.Less(d.Lo):
		b.Warn(d.Pos, "the lower bound of %.80q is above its upper bound, so the integral is 0", d.Name)
	}
	if earlier != nil {
		return earlier.mergeBounds(&b.theory.Variables[earlier.term.Index], d)
	}
	b.theory.Variables = append(b.theory.Variables, d)
	return nil
}

func (earlier *binding) mergeBounds(old *syntax.Declaration, d syntax.Declaration) error {
	differ := func(a, b rat.Rat) bool { return !a.IsInf() && !b.IsInf() && !a.Equal(b) }
	if differ(old.Lo, d.Lo) || differ(old.Hi, d.Hi) {
		const interval = "in [%.40s, %.40s]"
		return earlier.conflict(d.Pos, d.Name, fmt.Sprintf(interval, d.Lo, d.Hi), fmt.Sprintf(interval, old.Lo, old.Hi))
	}
	if old.Lo.Less(d.Lo) || d.Hi.Less(old.Hi) {
		old.Lo, old.Hi, earlier.pos = rat.Max(old.Lo, d.Lo), rat.Min(old.Hi, d.Hi), d.Pos
	}
	return nil
}

// Parameter declares a parameter with its default value.
func (b *Builder) Parameter(pos syntax.Pos, name string, value rat.Rat) error {
	earlier, err := b.bind(pos, name, parameter, syntax.NewParameter(pos, len(b.theory.Parameters)))
	if err := cmp.Or(err, b.Charge(pos, lengthCost(value))); err != nil {
		return err
	}
	if earlier == nil {
		b.theory.Parameters = append(b.theory.Parameters, syntax.Param{Name: name, Default: value})
	} else if old := b.theory.Parameters[earlier.term.Index].Default; !old.Equal(value) {
		return earlier.conflict(pos, name, fmt.Sprintf("with the default %.40s", value), fmt.Sprintf("with %.40s", old))
	}
	return nil
}

// Define gives term a name, which later statements and questions may use.
func (b *Builder) Define(pos syntax.Pos, name string, term *syntax.Term) error {
	repeated, err := b.bindTerm(pos, name, definition, term)
	if !repeated && err == nil {
		b.theory.Definitions = append(b.theory.Definitions, syntax.Definition{Name: name, Term: term})
	}
	return err
}

func (b *Builder) bindTerm(pos syntax.Pos, name string, r role, term *syntax.Term) (repeated bool, err error) {
	earlier, err := b.bind(pos, name, r, term)
	if earlier == nil {
		return false, err
	}
	here, errHere := b.folder.Lower(term)
	there, errThere := b.folder.Lower(earlier.term)
	if err := cmp.Or(errThere, errHere); err != nil || here == there {
		return true, err
	}
	return true, earlier.conflict(pos, name, "as one expression", "as another")
}

// Has reports whether name is declared.
func (b *Builder) Has(name string) bool { return b.names[Key(name)] != nil }

// Find returns the term that name stands for. Every use of a name gets the
// same term, whose own Pos is that of the declaration.
func (b *Builder) Find(name string) (*syntax.Term, error) {
	if found := b.names[Key(name)]; found != nil {
		return found.term, nil
	}
	return nil, suggest.Unknown("name", name, b.Names())
}

// Lookup is Find for a use at pos, which counts as a term.
func (b *Builder) Lookup(pos syntax.Pos, name string) (*syntax.Term, error) {
	term, err := b.Find(name)
	if err != nil {
		return nil, pos.Wrap(err)
	}
	return term, b.Charge(pos, 1)
}

// Names returns the declared names, in no particular order.
func (b *Builder) Names() []string { return slices.Collect(maps.Keys(b.names)) }
