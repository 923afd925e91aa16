package tests

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/labs"
	"github.com/prolaag/prolaag/tests/internal/harness"
)

// TestReplayBrokenLabs explores every lab that fails under sc, and has one boot
// of each architecture show each failure again.
func TestReplayBrokenLabs(t *testing.T) {
	var schedules, failures []string
	cpus := 2
	for _, l := range labs.All() {
		if l.Expect(explore.SC) != explore.Fails {
			continue
		}
		r, err := l.Explore(t.Context())
		if err != nil {
			t.Fatalf("%s: %v", l.Name, err)
		}
		cpus = max(cpus, r.CPUs)
		schedules = append(schedules, l.Name+"="+r.Schedule)
		failures = append(failures, fmt.Sprintf("%s replay %s: %s\n", l.Name, r.Failure, r.Message))
	}
	harness.EachArch(t, func(t *testing.T, arch string) {
		args := []string{"test", "-arch", arch, "-cpus", strconv.Itoa(cpus), "-tags", "replay", "./testdata/replayed", "-v", "-args"}
		harness.Run(t, append(args, schedules...)...).Exits(0).Prints(failures...).Prints("PASS: TestCPUsAndInterruptsAreReal")
	})
}

func TestReplayAUsersTest(t *testing.T) {
	if !harness.Long() {
		t.Skip("for make test-long: TestExploreAndReplayAPackage replays one too")
	}
	t.Parallel()
	harness.Run(t, "replay", "./testdata/mycounter").Exits(1).Prints("TestWrong: fails (assertion) in replay on the kernel", "an update was lost")
}

func TestScenariosAtScale(t *testing.T) {
	harness.EachArch(t, func(t *testing.T, arch string) {
		counts := map[string][]string{"amd64": {"1"}, "arm64": {"2"}}[arch]
		if harness.Long() {
			counts = []string{"1", "2", "4"}
		}
		for _, cpus := range counts {
			harness.Run(t, "test", "-arch", arch, "-cpus", cpus, "./testdata/live", "-v").Exits(0).Prints("holds at scale")
		}
	})
}
