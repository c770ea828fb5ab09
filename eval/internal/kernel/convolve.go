package kernel

// The vector convolutions work out a tile of elements at once, so that each
// value of y that they load serves several sums.
const (
	tile     = Lanes // of single values
	longTile = 6     // of lanes, when y is long
)

// A Convolver holds the scratch space of convolutions. The zero value is ready to use.
type Convolver struct{ padded, tiles []float64 }

// Convolve sets element k of dst to the sum over j of x[first+k-j]·y[j], which
// must have a term. dst must overlap neither x nor y.
func (c *Convolver) Convolve(dst, x, y []float64, first, lanes int) {
	if len(x) < len(y) {
		x, y = y, x
	}
	if lanes > 1 {
		c.inLanes(dst, x, y, first)
		return
	}
	if len(x)*len(y) <= 4*short || !accelerated {
		convolve(dst, x, y, first)
		return
	}
	c.pad(dst, x, tile)
	convolveAVX(&c.tiles[0], &c.padded[tile], &y[0], len(dst), len(x), len(y), first)
	copy(dst, c.tiles)
}

func (c *Convolver) inLanes(dst, x, y []float64, first int) {
	switch n, nx, ny := len(dst)/Lanes, len(x)/Lanes, len(y)/Lanes; {
	case !accelerated:
		convolveLanes(dst, x, y, first)
	case ny < 3*longTile || n < longTile:
		convolveLanesAVX(&dst[0], &x[0], &y[0], n, nx, ny, first)
	default:
		c.pad(dst, x, longTile*Lanes)
		convolveLongLanesAVX(&c.tiles[0], &c.padded[longTile*Lanes], &y[0], n, nx, ny, first)
		copy(dst, c.tiles)
	}
}

// pad copies x between margins of zeros, and makes room for dst and a margin, so that a tile meets no edge.
func (c *Convolver) pad(dst, x []float64, margin int) {
	c.padded, c.tiles = Sized(c.padded, len(x)+2*margin), Sized(c.tiles, len(dst)+margin)
	clear(c.padded[:margin])
	copy(c.padded[margin:], x)
	clear(c.padded[margin+len(x):])
}
