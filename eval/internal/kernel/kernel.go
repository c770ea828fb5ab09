// Package kernel holds the inner loops of the fast evaluator: AVX2 and FMA
// where the processor has them, and portable Go elsewhere and under the
// purego build tag. The two may round differently, within the same bounds.
//
// A vector is a sequence of elements, each of either one float64 or [Lanes] of
// them. Unless it says otherwise, a kernel may write over an operand that
// starts where its result does.
package kernel

// Lanes is the number of independent problems that a batch holds side by side.
const Lanes = 16

// short is the length below which entering a vector loop costs more than it saves.
const short = 8

// Extremes returns the least and the greatest value of a non-empty v.
func Extremes(v []float64) (lo, hi float64) {
	if len(v) >= short && accelerated {
		return extremesAVX(v)
	}
	return extremes(v)
}

// Scale sets dst to k·v.
func Scale(dst, v []float64, k float64) {
	if len(dst) >= short && accelerated {
		scaleAVX(dst, v[:len(dst)], k)
		return
	}
	scale(dst, v, k)
}

// Combine sets dst to j·a + k·b. b may also start further along dst.
func Combine(dst, a, b []float64, j, k float64) {
	if len(dst) >= short && accelerated {
		combineAVX(dst, a[:len(dst)], b[:len(dst)], j, k)
		return
	}
	combine(dst, a, b, j, k)
}

// Widen sets dst to j·e + k·|v| + floor.
func Widen(dst, e, v []float64, j, k, floor float64) {
	if len(dst) >= short && accelerated {
		widenAVX(dst, e[:len(dst)], v[:len(dst)], j, k, floor)
		return
	}
	widen(dst, e, v, j, k, floor)
}

// Weigh multiplies element i of v by k·w[i] into dst.
func Weigh(dst, v, w []float64, k float64) {
	switch {
	case len(dst) < short || !accelerated:
		weigh(dst, v, w, k)
	case len(dst) == len(w):
		weighAVX(dst, v[:len(w)], w, k)
	default:
		weighLanesAVX(dst[:len(w)*Lanes], v[:len(w)*Lanes], w, k)
	}
}

// Spread copies each value of v into every lane of an element of dst.
func Spread(dst, v []float64) {
	if accelerated {
		spreadAVX(dst[:len(v)*Lanes], v)
		return
	}
	spread(dst, v)
}

// Repeat fills dst with copies of element.
func Repeat(dst, element []float64) {
	for done := copy(dst, element); done < len(dst); {
		done += copy(dst[done:], dst[:done])
	}
}

// Reverse sets dst to the elements of v in the opposite order. They must not overlap.
func Reverse(dst, v []float64, lanes int) {
	dst = dst[:len(v)]
	if lanes == 1 {
		for i, x := range v {
			dst[len(dst)-1-i] = x
		}
		return
	}
	for i := 0; i < len(v); i += Lanes {
		*(*[Lanes]float64)(dst[len(dst)-Lanes-i:]) = [Lanes]float64(v[i:])
	}
}

// Accumulate sets dst to k times the running sums of v, taken from the end if
// backward. It returns how many roundings a term can pass through, which grows
// far more slowly than the length.
func Accumulate(dst, v []float64, k float64, backward bool, lanes int) (roundings int) {
	n := len(v)
	first, step := 0, lanes
	if backward {
		first, step = n-lanes, -lanes
	}
	if lanes == 1 {
		accumulate(dst, v, k, first, step)
		return min(n, run+4)
	}
	if n /= Lanes; accelerated {
		accumulateLanesAVX(&dst[:len(v)][first], &v[first], n, step, k)
	} else {
		accumulateLanes(dst, v, k, first, step)
	}
	return min(n, run+n/run+2)
}

// Sized returns a slice of length n, in buffer's memory if that is large enough and zeroed otherwise.
func Sized[T any](buffer []T, n int) []T {
	if n <= cap(buffer) {
		return buffer[:n]
	}
	return make([]T, n, n+n/4)
}
