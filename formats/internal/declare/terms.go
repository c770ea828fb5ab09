package declare

import (
	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// Terms makes terms and counts them against limit.Terms. The zero value is ready to use.
type Terms struct {
	Meter *limit.Meter
	count int
}

// Charge counts n terms, or as much memory in another shape.
func (t *Terms) Charge(pos syntax.Pos, n int) error {
	t.Meter.Spend(100 * n)
	if t.count += n; t.count > limit.Terms {
		return pos.Wrap(limit.Exceeded("terms", limit.Terms))
	}
	return nil
}

// Apply is [syntax.Apply], counted.
func (t *Terms) Apply(pos syntax.Pos, op syntax.Op, args ...*syntax.Term) (*syntax.Term, error) {
	if err := t.Charge(pos, 1); err != nil {
		return nil, err
	}
	return syntax.Apply(pos, op, args...)
}

// Number returns the decimal or fraction that literal spells, exactly.
func (t *Terms) Number(pos syntax.Pos, literal string) (*syntax.Term, error) {
	value, err := rat.Parse(text.PlainMinus(literal))
	if err != nil {
		return nil, pos.Wrap(err)
	}
	return syntax.NewNumber(pos, value), t.Charge(pos, 1+lengthCost(value))
}

// lengthCost counts a number by its length, since seven characters can spell 40 kB.
func lengthCost(x rat.Rat) int { return x.BitLen() / 64 * 2 }
