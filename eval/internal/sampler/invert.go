package sampler

import "math"

// maxIterations is ample for bisection alone to exhaust a float64.
const maxIterations = 200

// invert returns the point that has the fraction u of a density's mass between
// lo and hi below it. The density is in Bernstein form on [0, 1], and may be
// negative throughout, since another factor can be too.
func (s *scratch) invert(density []ball, lo, hi, u float64) (float64, error) {
	if len(density) == 1 && density[0].rad < tolerance*math.Abs(density[0].mid) {
		return lo + u*(hi-lo), nil
	}
	// A far tail is accurate only when it is integrated from its own end.
	s.accumulate(density)
	t, ok, err := s.solve(density, lo, hi, u)
	if !ok {
		s.accumulateBackwards(density)
		if t, ok, err = s.solve(density, lo, hi, u); !ok {
			return 0, errUnsure
		}
	}
	return t, err
}

// accumulate sets the offsets to those of the antiderivative that is zero at 0.
func (s *scratch) accumulate(density []ball) {
	s.offsets = sized(s.offsets, len(density))
	var sum ball
	for k, c := range density {
		s.offsets[k], sum = sum, ball{sum.mid + c.mid, sum.rad + c.rad}
	}
}

// accumulateBackwards sets the offsets to those of the antiderivative that is zero at 1.
func (s *scratch) accumulateBackwards(density []ball) {
	var sum ball
	for k := len(density) - 1; k >= 0; k-- {
		sum = ball{sum.mid - density[k].mid, sum.rad + density[k].rad}
		s.offsets[k] = sum
	}
}

// integralAt returns a density at t, and the antiderivative times len(density).
func (s *scratch) integralAt(density []ball, t float64) (value, integral ball) {
	value = s.at(density, t)
	offset := s.again(s.offsets)
	return value, ball{offset.mid + t*value.mid, offset.rad + t*value.rad + underflow}
}

// solve is invert with the offsets at hand, by Newton's method within a
// bracket. It is not ok if the mass is lost in rounding.
func (s *scratch) solve(density []ball, lo, hi, u float64) (t float64, ok bool, err error) {
	atLo, start := s.integralAt(density, lo)
	atHi, end := s.integralAt(density, hi)
	mass, n := end.mid-start.mid, float64(len(density))
	if !(start.rad+end.rad < tolerance*math.Abs(mass)) {
		return 0, false, nil
	}
	slack := tolerance * math.Abs(mass) / (n * (hi - lo)) // for a zero at a rounded bound
	wrongSign := func(b ball) bool { return math.Copysign(1, mass)*b.mid < -b.rad-slack }
	if wrongSign(atLo) || wrongSign(atHi) {
		return 0, true, ErrNegative
	}
	t = lo + u*(hi-lo) // being uniform, this finds any negative stretch sooner or later
	for range maxIterations {
		value, integral := s.integralAt(density, t)
		if wrongSign(value) {
			return 0, true, ErrNegative
		}
		excess := (integral.mid-start.mid)/mass - u
		if excess > 0 {
			hi = t
		} else {
			lo = t
		}
		next, near := t-excess*mass/(n*value.mid), math.Abs(excess) < 0x1p-26
		switch inside := lo < next && next < hi; {
		case near && inside:
			return next, true, nil
		case near || math.Nextafter(lo, hi) == hi:
			return t, true, nil
		case inside:
			t = next
		default:
			t = (lo + hi) / 2
		}
	}
	return t, true, nil
}
