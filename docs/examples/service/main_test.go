package main

import (
	"regexp"
	"strings"
	"testing"
)

func TestAnswersFromTheEmbeddedArtifact(t *testing.T) {
	var out strings.Builder
	err := run(t.Context(), &out, strings.NewReader("cheap\nsqft > 100\nprise < 1\nprice < 7*sqft\n"))
	want := regexp.MustCompile(`^0.8140615921\n0.6502033701\nerror: .*did you mean "price".*\nerror: .*search.*\n$`)
	if err != nil || !want.MatchString(out.String()) {
		t.Errorf("got %q, %v; want %s", out.String(), err, want)
	}
}
