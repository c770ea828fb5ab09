package plan

import (
	"slices"
	"sync/atomic"

	"github.com/smic/smic/eval/internal/bernstein"
	"github.com/smic/smic/internal/dag"
)

const (
	// cacheBytes is the memory that a cache may fill.
	cacheBytes = 192 << 20
	// entryBytes is what an entry takes beside its coefficients.
	entryBytes = 96
)

// A Cache keeps the folded values of a graph's first nodes between plans, so
// that a question costs only the nodes that it adds. It is safe for concurrent
// use. All plans that share it and fix their parameters must fix them alike.
type Cache struct {
	values []atomic.Pointer[bernstein.Poly]
	used   atomic.Int64
}

// NewCache returns a cache for the nodes with IDs below the given number.
func NewCache(nodes int) *Cache {
	return &Cache{values: make([]atomic.Pointer[bernstein.Poly], nodes)}
}

func entrySize(coefficients int) int64 { return int64(entryBytes + 8*coefficients) }

func (p *planner) mayCache(id dag.ID) bool {
	return p.Cache != nil && int(id) < len(p.Cache.values) && p.folds(id)
}

// cached returns the value of an anchor, or nil.
func (p *planner) cached(id dag.ID) *bernstein.Poly {
	if !p.mayCache(id) {
		return nil
	}
	return p.Cache.values[id].Load()
}

// chooseCached picks the anchors to store, the highest first since each spares all the work below it.
func (p *planner) chooseCached() []dag.ID {
	if p.Cache == nil {
		return nil
	}
	kept, room := p.stack[:0], cacheBytes-p.Cache.used.Load()
	for _, id := range slices.Backward(p.anchors) {
		r := p.note(id).own
		if size := entrySize(p.Len(r)); size <= room && p.mayCache(id) && p.Computes(r) {
			p.Keep(r)
			kept, room = append(kept, id), room-size
		}
	}
	p.stack = kept
	return kept
}

func (p *planner) fillCache(kept []dag.ID) {
	for _, id := range kept {
		r := p.note(id).own
		if p.Cache.used.Load() < cacheBytes && p.Cache.values[id].CompareAndSwap(nil, p.Value(r)) {
			p.Cache.used.Add(entrySize(p.Len(r)))
		}
	}
}
