// Package theory holds weighted model integration problems, and rewrites them.
package theory

import (
	"github.com/smic/smic/circuit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
)

// A Theory is real and Boolean variables, parameters, assertions in linear
// arithmetic, piecewise polynomial weights and queries. It is checked and
// immutable. Package source reads and writes one.
type Theory opaque.Box[logic.Theory]

// Of returns the theory that c was compiled from.
func Of(c *circuit.Circuit) *Theory { return opaque.Seal[Theory](opaque.Open(c).Theory) }
