package theory

import (
	"context"
	"errors"

	"github.com/smic/smic/compile/internal/reduce"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
)

// Unweighted returns a theory of reals and assertions alone, whose volume is
// exactly t's integral at the defaults of its parameters, and whose queries
// have the same probabilities. These are the paper's reductions: a Boolean
// becomes the sign of a real in [-1, 1], and a weight becomes the volume of
// new variables z1, z2, ...
//
// No volume is negative, so it is an error if a weight cannot be shown to be
// non-negative wherever the assertions hold.
func (t *Theory) Unweighted(ctx context.Context) (*Theory, error) {
	weighted := opaque.Open(t)
	if weighted == nil {
		return nil, errors.New("there is no theory to reduce")
	}
	meter := limit.NewMeter(ctx)
	source, err := reduce.Unweighted(weighted.Source, meter)
	if err != nil {
		return nil, err
	}
	unweighted, err := logic.Lower(source, meter)
	if err != nil {
		return nil, err
	}
	return opaque.Seal[Theory](unweighted), nil
}
