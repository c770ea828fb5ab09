//go:build !amd64 || purego

package kernel

const accelerated = false

// The compiler drops every call of these, as accelerated is constant.
var (
	extremesAVX                                         func(v []float64) (lo, hi float64)
	scaleAVX                                            func(dst, v []float64, k float64)
	combineAVX                                          func(dst, a, b []float64, j, k float64)
	widenAVX                                            func(dst, e, v []float64, j, k, floor float64)
	weighAVX, weighLanesAVX                             func(dst, v, w []float64, k float64)
	spreadAVX                                           func(dst, v []float64)
	accumulateLanesAVX                                  func(dst, v *float64, n, step int, k float64)
	convolveAVX, convolveLanesAVX, convolveLongLanesAVX func(dst, x, y *float64, n, nx, ny, first int)
)
