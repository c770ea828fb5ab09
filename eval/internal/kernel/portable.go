package kernel

import "math"

func extremes(v []float64) (lo, hi float64) {
	lo, hi = v[0], v[0]
	for _, x := range v[1:] {
		if x < lo {
			lo = x
		}
		if x > hi {
			hi = x
		}
	}
	return lo, hi
}

func scale(dst, v []float64, k float64) {
	for i, x := range v[:len(dst)] {
		dst[i] = k * x
	}
}

func combine(dst, a, b []float64, j, k float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = j*a[i] + k*b[i]
	}
}

func widen(dst, e, v []float64, j, k, floor float64) {
	e, v = e[:len(dst)], v[:len(dst)]
	for i := range dst {
		dst[i] = j*e[i] + k*math.Abs(v[i]) + floor
	}
}

func weigh(dst, v, w []float64, k float64) {
	if len(dst) == len(w) {
		for i, x := range v[:len(w)] {
			dst[i] = x * (k * w[i])
		}
		return
	}
	for i, weight := range w {
		scale(dst[i*Lanes:][:Lanes], v[i*Lanes:], k*weight)
	}
}

func spread(dst, v []float64) {
	for i, x := range v {
		element := dst[i*Lanes:][:Lanes]
		for lane := range element {
			element[lane] = x
		}
	}
}

// run is the number of terms that a running sum adds up before it carries them over.
const run = 16

// accumulate keeps what each carry rounds away (Knuth's two-sum), so that the
// error does not depend on the length.
func accumulate(dst, v []float64, k float64, at, step int) {
	dst = dst[:len(v)]
	var carry, lost float64
	for left := len(v); left > 0; left -= run {
		base, sum := carry+lost, 0.0
		for range min(left, run) {
			sum += v[at]
			dst[at] = (base + sum) * k
			at += step
		}
		total := carry + sum
		part := total - carry
		carry, lost = total, lost+((carry-(total-part))+(sum-part))
	}
}

func accumulateLanes(dst, v []float64, k float64, at, step int) {
	var carry [Lanes]float64
	for left := len(v) / Lanes; left > 0; left -= run {
		var sum [Lanes]float64
		for range min(left, run) {
			out := dst[at:][:Lanes]
			for lane, x := range v[at:][:Lanes] {
				sum[lane] += x
				out[lane] = (carry[lane] + sum[lane]) * k
			}
			at += step
		}
		for lane := range carry {
			carry[lane] += sum[lane]
		}
	}
}

func convolve(dst, x, y []float64, first int) {
	for k := range dst {
		at, sum := first+k, 0.0
		for j := max(0, at-len(x)+1); j < min(len(y), at+1); j++ {
			sum += x[at-j] * y[j]
		}
		dst[k] = sum
	}
}

func convolveLanes(dst, x, y []float64, first int) {
	clear(dst)
	for k := 0; k < len(dst); k += Lanes {
		at, sum := first*Lanes+k, dst[k:][:Lanes]
		for j := max(0, at-len(x)+Lanes); j < min(len(y), at+Lanes); j += Lanes {
			a, b := x[at-j:][:Lanes], y[j:][:Lanes]
			for lane := range sum {
				sum[lane] += a[lane] * b[lane]
			}
		}
	}
}
