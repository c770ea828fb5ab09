// Package artifact stores a circuit as one msgpack value, and loads it again.
//
// The value is a map with these keys, in this order. docs/artifact.md specifies it.
//
//	format       "smic"
//	version      1
//	theory       variables, parameters, terms, definitions, assertions, weights, queries
//	pseudo_tree  each variable's parent
//	forest       whether the search followed a forest
//	nodes        children before parents
//	total        a node
//	queries      a node for each of the theory's
//	marginals    pieces of densities
//	warnings     texts
//	sha256       the digest of every byte before it
//
// The first two keys and the last are the same in every version.
package artifact

import (
	"bytes"
	"context"
	"io"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/internal/atomicfile"
)

// Version is the format version that this package writes, and the newest that it reads.
const Version = 1

const (
	// header is the bytes before the version. The first starts a map of
	// keyCount keys, and is the only one that may differ in another version.
	header = "\x8b\xa6format\xa4smic\xa7version"
	// trailer is the bytes just before the digest.
	trailer    = "\xa6sha256\xc4\x20"
	digestSize = 32
	keyCount   = 11
)

// Is reports whether data is meant as an artifact, even a damaged one, and not as a text.
func Is(data []byte) bool {
	if len(data) < len(header) {
		return len(data) > 0 && string(data) == header[:len(data)]
	}
	intact := 0
	for i := range len(header) {
		if data[i] == header[i] {
			intact++
		}
	}
	return intact >= len(header)-3 || hasTrailer(data)
}

func hasTrailer(data []byte) bool {
	return len(data) > digestSize && bytes.HasSuffix(data[:len(data)-digestSize], []byte(trailer))
}

// WriteFile stores c at path. If that fails or ctx ends, an older file stays whole.
func WriteFile(ctx context.Context, path string, c *circuit.Circuit) error {
	return atomicfile.Write(ctx, path, func(w io.Writer) error { return Encode(w, c) })
}
