package dag

import (
	"context"

	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
)

// A Tracer searches a circuit's theory together with a goal. It adds the trace
// to a builder, and is safe to call from several goroutines.
type Tracer struct {
	Theory *logic.Theory
	Trace  func(ctx context.Context, goal Goal, into *Builder) ([]Piece, error)
}

// A Goal is what a search adds to a theory. Its expressions are of any
// extension of the theory's table.
type Goal struct {
	Observed map[linear.Var]rat.Rat
	Formula  *logic.Expr
	Weight   *logic.Expr
	// Keep is the variable whose marginal is wanted. With linear.NoVar the
	// trace is one piece, whose node is the integral.
	Keep linear.Var
	// WholeSums forbids integrating the summands of a weight one by one, so that
	// no part of the trace is negative unless a factor of the weight is.
	WholeSums bool
}
