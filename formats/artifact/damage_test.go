package artifact

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/internal/limit"
)

func wantDamage(t *testing.T, data []byte, want string) {
	t.Helper()
	_, err := Decode(data)
	if !errors.Is(err, errDamaged) || errors.Is(err, limit.ErrReached) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want damage with %q", err, want)
	}
}

func TestForgedArtifactIsWhatEncodeWrites(t *testing.T) {
	data := forge(t, nil)
	if again := encode(t, decode(t, data)); !bytes.Equal(again, data) {
		t.Errorf("got %q, want %q", again, data)
	}
}

func TestRefusesAnyAccident(t *testing.T) {
	data := forge(t, nil)
	for i := range data {
		for bit := range 8 {
			flipped := slices.Clone(data)
			flipped[i] ^= 1 << bit
			wantDamage(t, flipped, "")
		}
		wantDamage(t, data[:max(i, 1)], "")
		wantDamage(t, slices.Concat(data[:i], data[i+1:]), "")
		wantDamage(t, slices.Concat(data[:i+1], []byte{'\n'}, data[i+1:]), "")
	}
	wantDamage(t, slices.Concat(data, data), "checksum")
	wantDamage(t, slices.Concat(make([]byte, 64), data[64:]), "first bytes")
	wantDamage(t, seal(append(slices.Clone(unseal(data)), 0)), "expected the checksum")
}

func TestTextIsNoArtifact(t *testing.T) {
	for _, text := range []string{"", "r", "real x in [0, 1]\n", "# format smic version 1\nreal x"} {
		if _, err := Decode([]byte(text)); Is([]byte(text)) || err == nil || errors.Is(err, errDamaged) {
			t.Errorf("%q passes for an artifact: %v", text, err)
		}
	}
}

func TestNamesNewerVersion(t *testing.T) {
	newer := seal([]byte("\x84" + header[1:] + "\x02\xa3new\xc0"))
	if _, err := Decode(newer); err == nil || errors.Is(err, errDamaged) || !strings.Contains(err.Error(), "version 2, newer") {
		t.Errorf("got %v, want the newer version named", err)
	}
	wantDamage(t, newer[:len(newer)-1], "version 2, newer")
}

func TestRefusesNonsenseBehindChecksum(t *testing.T) {
	node := func(values ...any) fields { return fields{"nodes": nodesWith(values)} }
	terms := func(values ...any) fields {
		return fields{"terms": values, "definitions": list{}, "weights": list{len(values) - 1}}
	}
	for _, test := range []struct {
		want    string
		changes fields
	}{
		{"header", fields{"version": 0}},
		{"passes the end", fields{"nodes": raw("\xdd\x7f\xff\xff\xff")}},
		{"passes the end", fields{"warnings": list{raw("\xdb\x7f\xff\xff\xff")}}},
		{"passes the end", node("constant", raw("\xc6\x7f\xff\xff\xff"))},
		{"expected an array", fields{"warnings": nil}},
		{"expected a string", fields{"nodes": raw(bytes.Repeat([]byte{0x91}, 1<<20))}},
		{"UTF-8", fields{"warnings": list{"\xff"}}},
		{"true or false", fields{"forest": 1}},
		{"integer", fields{"total": nil}},
		{"node 4294967305 is out of range", fields{"total": int64(1<<32 + 9)}},

		{"integer", node("constant", 0.5)},
		{"integer", node("constant", uint64(math.MaxUint64))},
		{"denominator", node("constant", list{1, 0})},
		{"sensible size", node("constant", []byte{})},
		{"sensible size", node("constant", bytes.Repeat([]byte{1}, limit.StoredNumberBits/8+1))},
		{"longer array", fields{"nodes": list{list{}}}},
		{`kind of node "observe"`, node("observe", 3, 0, 1)},
		{"expected 4 values", node("integrate")},
		{"cannot have 0 children", node("sum")},
		{"node 10 is out of range", node("sum", 1, 10)},
		{"parameter -1", node("parameter", -1)},
		{"a form", node("affine", list{})},
		{"do not ascend", node("affine", list{0, list{0, 1}, list{0, 1}})},
		{"degree of 0 is stored", node("interpolate", 4, 0, list{list{0, 0, 1}}, list{})},
		{"degree of a polynomial", fields{"nodes": nodesWith(append(list{"product"}, slices.Repeat(list{3}, limit.Degree+1)...))}},
		{"each variable once", fields{"total": 5}},
		{"cycle", fields{"pseudo_tree": list{1, 0}}},

		{`"p" is declared twice`, fields{"definitions": list{list{"p", 0}}}},
		{`"x" is declared twice`, fields{"asked": list{list{"x", "a", 0}}}},
		{`sort "int"`, fields{"variables": list{list{"x", "int", 0, 1}}}},
		{"Boolean without bounds", fields{"variables": list{list{"a", "bool", 0, 1}}}},
		{"expected a Boolean term", fields{"assertions": list{1}}},
		{"term 0 is out of range", terms(list{"neg", 0})},
		{"needs a real", terms(list{"true"}, list{"neg", 0})},
		{"division by zero", terms(list{"number", 0}, list{"/", 0, 0})},
		{"bits in a number", terms(list{"number", 999999999}, list{"^", 0, 0})},
	} {
		wantDamage(t, forge(t, test.changes), test.want)
	}
}

func TestRefusesContextsOutOfProportion(t *testing.T) {
	variables, wide := list{}, list{0}
	for v := range limit.ContextWidth {
		variables, wide = append(variables, list{fmt.Sprint(v), "real", 0, 1}), append(wide, list{v, 1})
	}
	nodes := list{list{"affine", wide}}
	for i := range 2 * freeAxes / limit.ContextWidth {
		nodes = append(nodes, list{"sum", 0, i})
	}
	parents := make(list, len(variables))
	wantDamage(t, forge(t, fields{"variables": variables, "pseudo_tree": parents, "nodes": nodes}), "far wider")
}

func TestRefusesExponentiallyManyFactors(t *testing.T) {
	terms, steps := list{list{"variable", 1}, list{"number", 1}}, list{}
	for i := range 300 { // too many for one product to take over from another
		terms = append(terms, list{"number", i + 2}, list{"if", 0, len(terms), 1})
		steps = append(steps, len(terms)-1)
	}
	for range 60 {
		product := slices.Concat(list{"*", len(terms) - 2, len(terms) - 1}, steps)
		terms = append(terms, product, product[:len(product)-1])
	}
	wantDamage(t, forge(t, fields{"terms": terms, "weights": list{len(terms) - 1}}), "factors")
}

func TestDecodeStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := DecodeContext(ctx, forge(t, nil)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want a cancellation", err)
	}
}
