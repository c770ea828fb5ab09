// Package suggest words the error for a name that does not exist.
package suggest

import (
	"fmt"
	"strings"
)

// Unknown returns the error for an unknown name of the given kind, such as
// "variable", with the nearest known name if one is close.
func Unknown(kind, name string, known []string) error {
	if near := Nearest(name, known); near != "" {
		return fmt.Errorf("unknown %s %.80q; did you mean %q?", kind, name, near)
	}
	return fmt.Errorf("unknown %s %.80q", kind, name)
}

// longest bounds the names compared, since comparing is quadratic.
const longest = 64

// Nearest returns the known name that is closest to name, or "" if none is close.
func Nearest(name string, known []string) string {
	typed := []rune(strings.ToLower(name))
	best, bestDistance := "", len(typed)/2+1
	for _, candidate := range known {
		if len(typed) > longest || len(candidate) > 4*longest {
			continue
		}
		d := distance(typed, []rune(strings.ToLower(candidate)))
		if d < bestDistance || d == bestDistance && candidate < best {
			best, bestDistance = candidate, d
		}
	}
	return best
}

// distance is the fewest insertions, deletions and replacements that turn a into b.
func distance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i, x := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j, y := range b {
			if x != y {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
