// Package hashset finds items again by their content, for hash-consing. Unlike
// a map it needs no comparable key, and it grows without hashing anything again.
package hashset

import (
	"math/bits"
	"math/rand/v2"
)

// A Set holds items under hashes that its caller computes. The zero value is empty.
type Set[T any] struct {
	slots []slot[T] // a power of two, at most half of them taken
	len   int
}

type slot[T any] struct {
	tag  uint32 // 0 if the slot is free
	item T
}

// scatter differs from run to run, so that no input can be made to crowd the slots.
var scatter = rand.Uint64() | 1

func tagOf(hash uint64) uint32 { return uint32(hash*scatter>>32) | 1 }

// home returns the first slot to try. It ascends with the tag, so growing copies in order.
func (s *Set[T]) home(tag uint32) int {
	place, _ := bits.Mul32(tag, uint32(len(s.slots)))
	return int(place)
}

func (s *Set[T]) next(i int) int { return (i + 1) & (len(s.slots) - 1) }

// Len returns the number of items.
func (s *Set[T]) Len() int { return s.len }

// Find returns the item under hash that matches.
func (s *Set[T]) Find(hash uint64, matches func(T) bool) (item T, found bool) {
	if s.len == 0 {
		return item, false
	}
	tag := tagOf(hash)
	for i := s.home(tag); s.slots[i].tag != 0; i = s.next(i) {
		if s.slots[i].tag == tag && matches(s.slots[i].item) {
			return s.slots[i].item, true
		}
	}
	return item, false
}

// Add puts an item that Find did not find under hash.
func (s *Set[T]) Add(hash uint64, item T) {
	if s.len++; 2*s.len > len(s.slots) {
		s.grow()
	}
	s.put(slot[T]{tagOf(hash), item})
}

func (s *Set[T]) put(taken slot[T]) {
	i := s.home(taken.tag)
	for s.slots[i].tag != 0 {
		i = s.next(i)
	}
	s.slots[i] = taken
}

func (s *Set[T]) grow() {
	old := s.slots
	s.slots = make([]slot[T], max(2*len(old), 16))
	for _, taken := range old {
		if taken.tag != 0 {
			s.put(taken)
		}
	}
}
