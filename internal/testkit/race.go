package testkit

import (
	"runtime/debug"
	"slices"
	"testing"
)

// SkipUnderRace skips a test that counts allocations: the race detector empties pools at random.
func SkipUnderRace(t testing.TB) {
	t.Helper()
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector allocates")
	}
}
