package serve

import (
	"context"
	"fmt"
	"net/http"
	"sync"
)

// flight is the evaluations under way.
type flight struct {
	mu      sync.Mutex
	most    int
	cancels map[context.Context]context.CancelCauseFunc
}

func newFlight(most int) *flight {
	return &flight{most: most, cancels: map[context.Context]context.CancelCauseFunc{}}
}

// enter admits an evaluation if there is room. The caller must leave with the context that it gets.
func (f *flight) enter(parent context.Context) (context.Context, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.cancels) >= f.most {
		return nil, refusal{http.StatusTooManyRequests, fmt.Errorf("more than the limit of %d requests in flight (--max-requests raises it)", f.most)}
	}
	ctx, cancel := context.WithCancelCause(parent)
	f.cancels[ctx] = cancel
	return ctx, nil
}

func (f *flight) leave(ctx context.Context) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.cancels[ctx](nil)
	delete(f.cancels, ctx)
}

func (f *flight) cancel(cause error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, cancel := range f.cancels {
		cancel(cause)
	}
}
