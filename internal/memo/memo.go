// Package memo keeps the prepared questions that were asked most recently.
package memo

import lru "github.com/hashicorp/golang-lru/v2"

const (
	// A prepared question can be as large as its circuit, so a cache holds
	// about nodeBudget nodes' worth, in fewest to most entries.
	nodeBudget   = 1 << 20
	fewest, most = 4, 1024
	// longestKey keeps the keys from outweighing the values.
	longestKey = 8 << 10
)

// A Cache holds a bounded number of values. It is safe to share between goroutines.
type Cache[V any] struct{ recent *lru.Cache[string, V] }

// New returns a cache for questions about a circuit of the given size.
func New[V any](nodes int) Cache[V] {
	recent, _ := lru.New[string, V](min(max(nodeBudget/(nodes+1), fewest), most)) // the size is positive
	return Cache[V]{recent}
}

// Get returns the value of key, and builds it if the cache lacks it. Errors are not kept.
func (c Cache[V]) Get(key string, build func() (V, error)) (V, error) {
	if value, ok := c.recent.Get(key); ok {
		return value, nil
	}
	value, err := build()
	if err == nil && len(key) <= longestKey {
		c.recent.Add(key, value)
	}
	return value, err
}

// Clear empties the cache.
func (c Cache[V]) Clear() { c.recent.Purge() }
