package eval

import (
	"slices"

	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

func requestsOn(pieces []dag.Piece) []plan.Request {
	requests := make([]plan.Request, len(pieces))
	for i, p := range pieces {
		requests[i] = plan.Request{Node: p.Node, On: p.Interval}
	}
	return requests
}

// estimatePieces returns the Bernstein coefficients of pieces in float64, or nil.
func (g *gauge) estimatePieces(pieces []dag.Piece) [][]wide.Ball {
	p := g.plan(requestsOn(pieces), false)
	if p == nil {
		return nil
	}
	coefs := make([][]wide.Ball, len(pieces))
	for i := range coefs {
		coefs[i] = p.Coefficients(i)
	}
	return coefs
}

// measurePieces returns the Bernstein coefficients of pieces, each accurate relative to the largest of its piece.
func (g *gauge) measurePieces(pieces []dag.Piece) [][]wide.Ball {
	coefs := g.estimatePieces(pieces)
	switch {
	case coefs == nil:
		coefs = slices.Repeat([][]wide.Ball{{unknown}}, len(pieces))
	case !slices.ContainsFunc(coefs, isVague):
		return coefs
	default:
		copy(coefs, g.withoutUnderflow(requestsOn(pieces))) // with a loop below, the estimates stay
	}
	roots := make([]dag.ID, len(pieces))
	for i, p := range pieces {
		roots[i] = p.Node
	}
	for _, precision := range g.precisions(roots) {
		var open []int
		var requests []algebra.Request
		for i, p := range pieces {
			if isVague(coefs[i]) {
				open, requests = append(open, i), append(requests, algebra.Request{Node: p.Node, On: p.Interval})
			}
		}
		if len(open) == 0 {
			break
		}
		for k, numbers := range limit.Must(algebra.Bernstein(g.graph, requests, g.setup(precision))) {
			coefs[open[k]] = make([]wide.Ball, len(numbers))
			for j, number := range numbers {
				coefs[open[k]][j] = number.Ball()
			}
		}
	}
	return coefs
}

func isVague(coefs []wide.Ball) bool {
	var largest wide.Ball
	for _, c := range coefs {
		if c.Mid.Exceeds(largest.Mid) {
			largest.Mid = c.Mid
		}
		if c.Rad.Exceeds(largest.Rad) {
			largest.Rad = c.Rad
		}
	}
	return largest.RelativeError() > operandTolerance
}
