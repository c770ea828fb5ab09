package hashset_test

import (
	"testing"

	"github.com/smic/smic/internal/hashset"
)

func TestFindsJustWhatWasAdded(t *testing.T) {
	const items = 2000
	for name, hash := range map[string]func(int) uint64{
		"distinct":  func(i int) uint64 { return uint64(i) },
		"colliding": func(i int) uint64 { return uint64(i % 3) },
	} {
		var s hashset.Set[int]
		has := func(i int) bool {
			got, found := s.Find(hash(i), func(item int) bool { return item == i })
			return found && got == i
		}
		for i := range items {
			if has(i) {
				t.Fatalf("%s: found %d before it was added", name, i)
			}
			if s.Add(hash(i), i); !has(i) || !has(i/2) || s.Len() != i+1 {
				t.Fatalf("%s: lost an item of %d", name, i+1)
			}
		}
	}
}
