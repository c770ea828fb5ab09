// Package circuit holds a compiled theory: an arithmetic circuit of
// interpolation, integration, product and sum nodes.
package circuit

import (
	"slices"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/opaque"
)

// A Circuit is the trace of a search, with the theory and the pseudo tree that
// it came from. It is immutable, and safe to share between goroutines.
// Package compile makes one, and package artifact reads and writes one.
type Circuit opaque.Box[dag.Circuit]

// Warnings returns what the search found that is legal but probably a mistake.
func (c *Circuit) Warnings() []string { return slices.Clone(opaque.Open(c).Warnings) }

// A Tracer runs the search again, for questions that a circuit cannot answer
// as it stands. Package compile makes one and package eval uses it, so that a
// program without one links no search.
type Tracer opaque.Box[dag.Tracer]
