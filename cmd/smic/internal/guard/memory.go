package guard

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/smic/smic/internal/limit"
)

const (
	watchEvery = 10 * time.Millisecond
	// headroom is the garbage that a small heap may gather between collections.
	headroom = 64 << 20
	// runtimeBytes allows for what the runtime holds beside the heap.
	runtimeBytes = 32 << 20
)

// WatchMemory calls exceeded whenever the live heap is past most bytes, or the
// whole process a sixth past it, and tunes the collector, until ctx ends.
func WatchMemory(ctx context.Context, most int64, exceeded func(error)) {
	debug.SetMemoryLimit(most + most/12 + runtimeBytes)
	tuned, percent := os.Getenv("GOGC") == "", 0
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	for ctx.Err() == nil {
		live, total := memoryInUse()
		if want := collectorPercent(live); tuned && want != percent {
			percent = want
			debug.SetGCPercent(percent)
		}
		if live > most || total > most+most/6+2*runtimeBytes {
			exceeded(&limit.Error{What: "bytes of memory", Max: most, Flag: "--max-memory"})
			collect(ctx)
		}
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}

// collect brings the figures up to date for a process that goes on running.
func collect(ctx context.Context) {
	select {
	case <-time.After(grace):
		debug.FreeOSMemory()
	case <-ctx.Done():
	}
}

func memoryInUse() (live, total int64) {
	samples := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"},
		{Name: "/memory/classes/heap/stacks:bytes"},
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	read := func(i int) int64 { return int64(samples[i].Value.Uint64()) }
	return read(0) + read(1), read(2) - read(3)
}

// collectorPercent falls to Go's default as the heap grows, in few steps,
// because each change stops the world.
func collectorPercent(live int64) int {
	percent := 100
	for percent < 800 && live*int64(2*percent) <= 100*headroom {
		percent *= 2
	}
	return percent
}
