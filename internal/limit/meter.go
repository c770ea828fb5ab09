package limit

import "context"

// pollEvery is the work between two looks at the context: about 100 µs.
const pollEvery = 100_000

// A Meter aborts one goroutine's work soon after a context is cancelled.
// A nil Meter never does.
type Meter struct {
	cause func() error
	work  int
}

// NewMeter returns a meter that watches ctx.
func NewMeter(ctx context.Context) *Meter {
	return &Meter{cause: func() error { return context.Cause(ctx) }, work: pollEvery}
}

// Spend records work, in rough nanoseconds, and aborts if the context has ended.
func (m *Meter) Spend(work int) {
	if m == nil {
		return
	}
	if m.work += work; m.work >= pollEvery {
		m.poll()
	}
}

func (m *Meter) poll() {
	m.work = 0
	Check(m.cause())
}
