// Package limit names every bound on what smic accepts, and stops work that
// passes one or whose context is cancelled.
package limit

import (
	"errors"
	"fmt"
)

const (
	// InputBytes bounds one file. Parsed terms take several times its size.
	InputBytes = 512 << 20
	// Nesting bounds the depth of an expression, which recursive passes pay for in stack.
	Nesting = 100_000
	// Terms bounds the subexpressions of a theory, at about 100 bytes each.
	Terms = 20_000_000
	// WeightFactors bounds the factors of a weight, of which shared products can make exponentially many.
	WeightFactors = 4_000_000
	// Digits bounds a written number. Reading one is quadratic in its length.
	Digits = 100_000
	// Exponent bounds the power of ten in a written number, which is held in full.
	Exponent = 100_000
	// NumberBits bounds a constant that arithmetic in a theory produces.
	NumberBits = 1 << 20
	// StoredNumberBits bounds a number in an artifact. Reducing a fraction is quadratic in it.
	StoredNumberBits = 2 * NumberBits
	// Degree bounds a polynomial. Multiplying two is quadratic in it.
	Degree = 100_000
	// Factors bounds the leaves multiplied in one term of a circuit, so that no binary exponent overflows.
	Factors = 1 << 28
	// PolynomialTerms bounds a polynomial that has to be multiplied out.
	PolynomialTerms = 4_000_000
	// ContextWidth bounds the variables that one node depends on.
	ContextWidth = 1024
	// Nodes is the default bound on a circuit, at about 300 bytes a node during the search.
	Nodes = 8_000_000
	// Coefficients bounds the float64 values that one evaluation holds at once.
	Coefficients = 256 << 20
	// ResultBits bounds one number in an exact or multiprecision evaluation: about five million
	// digits. One multiplication of that size, which cannot be cancelled, takes under a second.
	ResultBits = 1 << 24
	// NumberBytes bounds the numbers that such an evaluation holds at once.
	NumberBytes = 1 << 30
	// JSONBytes bounds the expressions of a theory written as JSON, which cannot
	// share terms and so can be exponentially larger than the theory.
	JSONBytes = 128 << 20
	// Operations bounds the steps of a float64 evaluation, at 80 bytes each.
	Operations = 24_000_000
	// BinaryExponent bounds the power of two in a computed value, so that a sum of a few fits 32 bits.
	BinaryExponent = 1 << 29
	// PrimalEdges bounds a picture of the primal graph, to which one wide factor gives quadratically many.
	PrimalEdges = 1_000_000
	// MemoryBytes is the command's default bound on its live heap.
	MemoryBytes = 3 << 30
	// RowBytes bounds one row of a batch, so that an unclosed quote cannot swallow a whole stream.
	RowBytes = 16 << 20
)

// ErrReached matches every [Error].
var ErrReached = errors.New("a limit was reached")

// An Error reports that work passed a limit.
type Error struct {
	What string // what was counted, in the plural: "circuit nodes"
	Max  int64
	Flag string // the flag that raises the limit, if there is one
}

func (e *Error) Error() string {
	msg := fmt.Sprintf("more than the limit of %d %s", e.Max, e.What)
	if e.Flag != "" {
		msg += " (" + e.Flag + " raises it)"
	}
	return msg
}

// Is makes every Error match ErrReached.
func (e *Error) Is(target error) bool { return target == ErrReached }

// Exceeded returns the error for a limit that no flag raises.
func Exceeded(what string, most int64) error { return &Error{What: what, Max: most} }
