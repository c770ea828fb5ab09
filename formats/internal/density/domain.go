package density

import (
	"slices"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/suggest"
	"github.com/smic/smic/internal/syntax"
)

var (
	densityKeys = []string{"domain", "formula", "weights", "queries"}
	domainKeys  = []string{"variables", "var_types", "var_domains"}
)

func isDomain(document *value) bool {
	hasAny := func(keys []string) bool {
		return slices.ContainsFunc(document.items, func(v *value) bool { return slices.Contains(keys, v.key.text()) })
	}
	return hasAny(domainKeys) && !hasAny(densityKeys)
}

func (r reader) domain(v *value) {
	if v.shape == object {
		r.pywmiDomain(v)
		return
	}
	for _, entry := range v.as(array, "a domain that is not an object").items {
		if entry.shape != array || len(entry.items) < 2 || len(entry.items) > 3 {
			abort(entry.pos, `a variable of the domain must look like ["x", "real", [0, 1]] or ["a", "bool", null]`)
		}
		var parts [3]*value // the bounds may be left out
		copy(parts[:], entry.items)
		r.variable(parts[0].as(quoted, "a variable's name"), parts[1], parts[2])
	}
}

func (r reader) pywmiDomain(v *value) {
	fields := r.fields(v, domainKeys)
	variables, types, bounds := fields["variables"], fields["var_types"], fields["var_domains"]
	if variables == nil || types == nil {
		abort(v.pos, `a domain needs the keys "variables" and "var_types"`)
	}
	listed := map[string]*value{}
	for _, name := range variables.as(array, `"variables"`).items {
		listed[name.as(quoted, "a variable's name").name()] = name
	}
	typeOf, boundsOf := byVariable(types, listed), byVariable(bounds, listed)
	for _, name := range variables.items {
		if typeOf[name.name()] == nil {
			abort(name.pos, `%.80q has no type in "var_types"`, name.text())
		}
		r.variable(name, typeOf[name.name()], boundsOf[name.name()])
	}
}

// byVariable returns the members of table, whose keys must be listed variables.
func byVariable(table *value, listed map[string]*value) map[string]*value {
	if !present(table) {
		return nil
	}
	for _, item := range table.as(object, `"`+table.key.text()+`"`).items {
		if name := item.key.name(); listed[name] == nil {
			abort(item.key.pos, `not in "variables": %w`, suggest.Unknown("variable", name, keys(listed)))
		}
	}
	return members(table)
}

func (r reader) variable(name, kind, bounds *value) {
	sort := sortNamed(kind.pos, kind.as(quoted, "a variable's type").text())
	lo, hi := rat.NegInf, rat.Inf
	if present(bounds) {
		if bounds.shape != array || len(bounds.items) != 2 {
			abort(bounds.pos, "the bounds of %.80q must be a list of two, such as [0, 1]", name.text())
		}
		lo, hi = r.bound(bounds.items[0], lo), r.bound(bounds.items[1], hi)
	}
	switch {
	case sort == syntax.Real:
		limit.Check(r.Real(name.pos, name.text(), lo, hi))
	case lo.IsInf() && hi.IsInf():
		limit.Check(r.Variable(name.pos, name.text(), sort))
	default:
		abort(bounds.pos, "the Boolean %.80q cannot have bounds", name.text())
	}
}

func sortNamed(pos syntax.Pos, name string) syntax.Sort {
	switch name {
	case "bool":
		return syntax.Bool
	case "real":
	case "int", "integer":
		abort(pos, "integer variables are not supported, only real and Boolean ones")
	default:
		abort(pos, `unknown type %.40q: a variable is "real" or "bool"`, name)
	}
	return syntax.Real
}

func (r reader) bound(v *value, missing rat.Rat) rat.Rat {
	switch v.shape {
	case null:
		return missing
	case object, array:
		abort(v.pos, "a bound must be a number or null, not %s", v.shape)
	default:
	}
	switch text.PlainMinus(v.text()) {
	case "Infinity", "inf":
		return rat.Inf
	case "-Infinity", "-inf":
		return rat.NegInf
	}
	return limit.Must(r.Number(v.pos, v.text())).Value
}
