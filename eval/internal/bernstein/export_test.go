package bernstein

import (
	"testing"
	"time"

	"github.com/smic/smic/eval/internal/kernel"
	"github.com/smic/smic/internal/wide"
)

// Chain returns a program in which every operation has mixed signs at a parameter below -1.
func Chain(length int) *Program {
	var b Builder
	b.Finish([]Reg{chain(&b, length)})
	return b.Build(nil)
}

// ReportCostOfBound compares the best time of p with its error bound and without.
func ReportCostOfBound(b *testing.B, p *Program, parameter float64) {
	m := acquire(p.layout, 1)
	defer m.release()
	m.rows[0] = []wide.Float{wide.Of(parameter)}
	bounded, plain := time.Hour, time.Hour
	for b.Loop() {
		start := time.Now()
		m.run(b.Context(), p)
		middle := time.Now()
		runPlain(m, p)
		bounded, plain = min(bounded, middle.Sub(start)), min(plain, time.Since(middle))
	}
	b.ReportMetric(float64(bounded)/float64(plain), "x-plain")
}

// runPlain is a run without error bounds. It still has to keep its values within float64's range.
func runPlain(m *machine, p *Program) {
	m.ops, m.known = p.ops, p.known
	for i := range p.ops {
		o := &p.ops[i]
		dst := m.destination(o)
		if o.code.isLeaf() {
			m.load(o, dst)
			continue
		}
		m.apply(o, &dst.vector, &m.operand(o.a, 0).vector, &m.operand(o.b, 1).vector)
		if i%16 == 0 {
			lo, hi := kernel.Extremes(dst.v)
			dst.state = positive
			dst.normalize(max(hi, -lo))
		}
	}
}
