package memo

import (
	"errors"
	"strings"
	"testing"
)

func TestKeepsOnlyRecentSuccesses(t *testing.T) {
	cache := New[string](nodeBudget)
	long := strings.Repeat("k", longestKey+1)
	var built []string
	for _, key := range []string{"a", "a", "!", "!", long, long, "b", "c", "d", "a", "e", "a", "b"} {
		_, _ = cache.Get(key, func() (string, error) {
			built = append(built, key[:1])
			if key == "!" {
				return "", errors.New("failed")
			}
			return key, nil
		})
	}
	if got, want := strings.Join(built, ""), "a!!kkbcdeb"; got != want {
		t.Errorf("built %q, want %q", got, want)
	}
}
