// Package density reads and writes the density JSON of pywmi and wmpy.
package density

import (
	"maps"
	"slices"
	"strings"

	"github.com/smic/smic/formats/internal/declare"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/suggest"
	"github.com/smic/smic/internal/syntax"
)

// Parse adds the density, or the domain alone, in the file called name to b.
func Parse(b *declare.Builder, name, src string) (err error) {
	defer limit.Catch(&err)
	s := scanner{cursor{src, syntax.Pos{File: &name, Line: 1, Column: 1}}, &b.Terms}
	r, document := reader{b}, s.document()
	switch {
	case len(document.items) == 0:
		return document.pos.Errorf("the file is empty: it has no domain and no formula")
	case document.shape == array || isDomain(document):
		r.domain(document)
	default:
		r.density(document)
	}
	return nil
}

// A reader reads the meaning of JSON values, and calls limit.Abort on an error.
type reader struct{ *declare.Builder }

func (r reader) density(v *value) {
	fields := r.fields(v, densityKeys)
	if domain := fields["domain"]; present(domain) {
		r.domain(domain)
	}
	if formula := fields["formula"]; present(formula) {
		limit.Check(r.Assert(formula.pos, r.expression(formula.as(quoted, `"formula"`))))
	}
	if weights := fields["weights"]; present(weights) {
		limit.Check(r.Weight(weights.pos, r.expression(weights.as(quoted, `"weights"`))))
	}
	r.warnIfAlone(v, fields, "formula", "weights")
	r.warnIfAlone(v, fields, "weights", "formula")
	if queries := fields["queries"]; present(queries) {
		for _, q := range queries.as(array, `"queries"`).items {
			limit.Check(r.Query(q.pos, "", "", r.expression(q.as(quoted, "a query"))))
		}
	}
}

// warnIfAlone warns of a key that is missing, since the peers write both.
func (r reader) warnIfAlone(v *value, fields map[string]*value, key, partner string) {
	if present(fields[key]) && !present(fields[partner]) {
		r.Warn(v.pos, "this density has %q but no %q", key, partner)
	}
}

func present(v *value) bool { return v != nil && v.shape != null }

// members returns the items of the object v by their keys.
func members(v *value) map[string]*value {
	byKey := make(map[string]*value, len(v.items))
	for _, item := range v.items {
		key := item.key.name()
		if first := byKey[key]; first != nil {
			abort(item.key.pos, "the key %.80q is given twice, first at %s", key, first.key.pos)
		}
		byKey[key] = item
	}
	return byKey
}

// fields is members for an object with known keys. Another key may be a
// misspelling while one of those is missing, and is then an error.
func (r reader) fields(v *value, known []string) map[string]*value {
	byKey := members(v)
	missing := slices.DeleteFunc(slices.Clone(known), func(key string) bool { return byKey[key] != nil })
	for _, item := range v.items {
		switch key := item.key.name(); {
		case slices.Contains(known, key):
		case len(missing) > 0:
			abort(item.key.pos, "%w (the keys here are %s)", suggest.Unknown("key", key, missing), strings.Join(known, ", "))
		default:
			r.Warn(item.key.pos, "the unknown key %.80q is ignored", key)
		}
	}
	return byKey
}

func keys(byKey map[string]*value) []string { return slices.Collect(maps.Keys(byKey)) }
