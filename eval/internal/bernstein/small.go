package bernstein

// Most polynomials are so small that setting up a convolution would cost more than doing it.

const (
	// lowDegree is the highest degree that this file handles. Its binomials are exact in float64.
	lowDegree = 32
	// fewTerms is the most pairs of coefficients that plain loops multiply faster than vector ones.
	fewTerms = 48
	// ordinaryShare is the least part of an interval whose powers up to lowDegree are far from underflow.
	ordinaryShare = 0x1p-10
)

var lowBinomials, lowReciprocals = func() (c, reciprocal [lowDegree + 1][lowDegree + 1]float64) {
	for n := range c {
		for k := range n + 1 {
			if c[n][k] = 1; 0 < k && k < n {
				c[n][k] = c[n-1][k-1] + c[n-1][k]
			}
			reciprocal[n][k] = 1 / c[n][k]
		}
	}
	return c, reciprocal
}()

// multiplyFew is multiply for one lane and few terms.
func multiplyFew(dst, a, b *vector, transposed bool) int {
	dst.exp += b.exp
	out, bWeights := dst.v, lowBinomials[b.degree][b.lo:b.hi]
	clear(out)
	if transposed {
		outWeights, aWeights := lowBinomials[dst.degree][dst.lo:dst.hi], lowReciprocals[a.degree][a.lo:a.hi]
		for j, y := range b.v {
			y *= bWeights[j]
			for i := range out {
				out[i] += a.v[i+j] * (aWeights[i+j] * outWeights[i] * y)
			}
		}
		return 5 + b.len()
	}
	outWeights, aWeights := lowReciprocals[dst.degree][dst.lo:dst.hi], lowBinomials[a.degree][a.lo:a.hi]
	for j, y := range b.v {
		y *= bWeights[j]
		for i, x := range a.v {
			out[i+j] += x * aWeights[i] * y
		}
	}
	for k := range out {
		out[k] *= outWeights[k]
	}
	return 4 + min(a.len(), b.len())
}
