// Package guard stops a command at its time limit, at its memory limit and on
// a signal, whatever the command is doing.
package guard

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/smic/smic/internal/limit"
)

// grace is how long cancelled work gets to say what made it hard.
const grace = 500 * time.Millisecond

// Limits bound a command.
type Limits struct {
	Timeout time.Duration // 0 for none
	Memory  int64         // bytes of live heap
}

// Run calls work with a context that ends at a limit or a signal. It then
// returns within a second even if work does not, so the process should exit.
func (l Limits) Run(work func(context.Context) error) error {
	ctx, stop := UntilSignal()
	defer stop()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if l.Timeout > 0 {
		defer time.AfterFunc(l.Timeout, func() { cancel(Timeout(l.Timeout)) }).Stop()
	}
	go WatchMemory(ctx, l.Memory, cancel)
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	return await(ctx, done)
}

func await(ctx context.Context, done <-chan error) error {
	select {
	case err := <-done:
		return explain(ctx, err)
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return explain(ctx, err)
	case <-time.After(grace):
		return context.Cause(ctx)
	}
}

// explain returns why ctx ended, if err is only a consequence of that.
func explain(ctx context.Context, err error) error {
	if cause := context.Cause(ctx); err != nil && cause != nil && !errors.Is(err, cause) {
		return cause
	}
	return err
}

// UntilSignal returns a context that ends on Ctrl-C or SIGTERM.
// Another one, a second later, ends the process.
func UntilSignal() (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer signal.Stop(signals)
		select {
		case s := <-signals:
			cancel(stopError{fmt.Sprintf("stopped by a signal (%v)", s), context.Canceled})
			time.Sleep(2 * grace) // timeout(1) signals twice: the process, then its group
		case <-ctx.Done():
		}
	}()
	return ctx, func() { cancel(nil) }
}

// Timeout returns the error for work that took longer than --timeout allows.
func Timeout(d time.Duration) error {
	return stopError{fmt.Sprintf("stopped at the time limit of %v (--timeout raises it)", d), context.DeadlineExceeded}
}

// A stopError is a context's error in other words.
type stopError struct {
	message string
	kind    error
}

func (e stopError) Error() string { return e.message }
func (e stopError) Unwrap() error { return e.kind }

// Stopped reports whether err comes from a limit or a signal, and not from bad input.
func Stopped(err error) bool {
	return errors.Is(err, limit.ErrReached) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}
