package guard

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/smic/smic/internal/limit"
)

func TestTimeoutEndsWorkThatIgnoresIt(t *testing.T) {
	stuck := make(chan struct{})
	defer close(stuck)
	err := Limits{time.Millisecond, limit.MemoryBytes}.Run(func(context.Context) error {
		<-stuck
		return nil
	})
	if !Stopped(err) || !strings.Contains(err.Error(), "--timeout") {
		t.Errorf("got %v", err)
	}
}

func TestCancelledWorkKeepsItsExplanation(t *testing.T) {
	for want, fail := range map[string]func(context.Context) error{
		"too wide: stopped": func(ctx context.Context) error { return fmt.Errorf("too wide: %w", context.Cause(ctx)) },
		"stopped":           func(context.Context) error { return errors.New("signal: killed") },
	} {
		err := Limits{time.Millisecond, limit.MemoryBytes}.Run(func(ctx context.Context) error {
			<-ctx.Done()
			return fail(ctx)
		})
		if !Stopped(err) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s...", err, want)
		}
	}
}

func TestMemoryLimit(t *testing.T) {
	err := Limits{time.Minute, 8 << 20}.Run(func(ctx context.Context) error {
		held := make([]byte, 16<<20)
		runtime.GC()
		<-ctx.Done()
		runtime.KeepAlive(held)
		return ctx.Err()
	})
	if !errors.Is(err, limit.ErrReached) || !strings.Contains(err.Error(), "--max-memory") {
		t.Errorf("got %v", err)
	}
}
