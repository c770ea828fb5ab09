package artifact

import (
	"bytes"
	"crypto/sha256"
	"maps"
	"slices"
	"testing"

	"github.com/vmihailenco/msgpack/v5"
)

type (
	list   = []any
	fields = map[string]any
	raw    = msgpack.RawMessage
)

// seal ends body, which stops before the key sha256, with a right checksum.
func seal(body []byte) []byte {
	data := slices.Concat(body, []byte(trailer))
	digest := sha256.Sum256(data)
	return append(data, digest[:]...)
}

func unseal(data []byte) []byte { return data[:len(data)-len(trailer)-digestSize] }

// forge writes a small valid artifact without the package's encoder, with some
// fields changed. It is the integral of p·x over [0, 1], summed over a.
func forge(t testing.TB, changes fields) []byte {
	f := fields{
		"format": "smic", "version": 1,
		"variables":   list{list{"x", "real", 0, 1}, list{"a", "bool", nil, nil}},
		"parameters":  list{list{"p", list{3, 2}, ""}},
		"terms":       list{list{"variable", 1}, list{"parameter", 0}, list{"variable", 0}, list{"*", 1, 2}},
		"definitions": list{list{"d", 0}}, "assertions": list{}, "weights": list{3}, "asked": list{},
		"pseudo_tree": list{nil, nil}, "forest": true, "nodes": nodesWith(),
		"total": 9, "queries": list{}, "marginals": list{}, "warnings": list{},
	}
	maps.Copy(f, changes)
	f["theory"] = raw(pack(t, 7, "variables", f["variables"], "parameters", f["parameters"], "terms", f["terms"],
		"definitions", f["definitions"], "assertions", f["assertions"], "weights", f["weights"], "queries", f["asked"]))
	var pairs list
	for _, key := range []string{"format", "version", "theory", "pseudo_tree", "forest", "nodes", "total", "queries", "marginals", "warnings"} {
		pairs = append(pairs, key, f[key])
	}
	return seal(pack(t, 11, pairs...))
}

func nodesWith(more ...any) list {
	return append(list{
		list{"constant", 0}, list{"constant", 1}, list{"parameter", 0}, list{"affine", list{0, list{0, 1}}},
		list{"product", 2, 3}, list{"integrate", 4, 0, list{0}, list{1}},
		list{"indicator", 1, false}, list{"indicator", 1, true}, list{"sum", 6, 7}, list{"product", 5, 8},
	}, more...)
}

func pack(t testing.TB, keys byte, values ...any) []byte {
	out := bytes.NewBuffer([]byte{0x80 | keys})
	for _, value := range values {
		if err := msgpack.NewEncoder(out).Encode(value); err != nil {
			t.Fatal(err)
		}
	}
	return out.Bytes()
}
