//go:build !prolaag

package kernel_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
)

// alone runs a body as the only process of a machine with four CPUs.
func alone(body func(t *explore.T)) explore.Scenario {
	return func(t *explore.T) {
		t.CPUs(4)
		t.Go("A", func() { body(t) })
	}
}

func TestLayout(t *testing.T) {
	explore.Test(t, alone(func(t *explore.T) {
		p := kernel.NewPartition(5, 3, 1)
		check := func(generation int, cpus, loads []int) {
			l := p.Layout()
			var gotCPUs, gotLoads []int
			for slot := range l.Processes() {
				gotCPUs = append(gotCPUs, l.CPU(slot))
			}
			for rank := range l.CPUs() {
				gotLoads = append(gotLoads, l.ProcessesOn(rank))
			}
			if l.Generation() != generation || !slices.Equal(gotCPUs, cpus) || !slices.Equal(gotLoads, loads) {
				t.Failf("generation %d has its processes on %v, with loads %v", l.Generation(), gotCPUs, gotLoads)
			}
		}
		check(0, []int{1, 3, 1, 3, 1}, []int{3, 2})
		t.Assert(p.Give(0) && !p.Give(0) && !p.Take(2), "Give or Take has the wrong answer")
		check(1, []int{0, 1, 3, 0, 1}, []int{2, 2, 1})
		t.Assert(p.Take(0) && p.Take(1) && !p.Take(3), "the last CPU must stay, and only that")
		check(3, []int{3, 3, 3, 3, 3}, []int{5})
		p = kernel.NewPartition(2)
		check(0, []int{0, 1}, []int{1, 1, 0, 0})
	}), explore.Under(explore.SC), explore.MaxPreemptions(0))
}

// againstTake has B take CPU 0 from a partition while its one member does something.
func againstTake(member func(t *explore.T, p *kernel.Partition, taken *elop.Word)) explore.Scenario {
	return func(t *explore.T) {
		var taken elop.Word
		p := kernel.NewPartition(1)
		t.Name("partition", p)
		t.GoOn(kernel.AnyCPU, "A", func() { member(t, p, &taken) })
		t.Go("B", func() {
			p.Take(0)
			taken.StoreRelease(1)
		})
	}
}

func TestRacingChangesLeaveAMemberWhereItBelongs(t *testing.T) {
	explore.Test(t, againstTake(func(_ *explore.T, p *kernel.Partition, taken *elop.Word) {
		p.Join(0)
		p.Give(0)
		taken.Await(1)
		kernel.Yield() // which sends it wherever it is pinned
		elop.Await(func() bool { return kernel.CPU() == p.Layout().CPU(0) })
	}), bounds{1, 0}.options()...)
}

func TestNoChangePinsAProcessThatHasLeft(t *testing.T) {
	explore.Test(t, againstTake(func(t *explore.T, p *kernel.Partition, taken *elop.Word) {
		p.Join(0)
		p.Leave(0)
		taken.Await(1)
		status, _ := kernel.Hold().Status()
		t.Assert(!status.Pinned, "a process has left the partition, and is pinned")
	}), bounds{2, 0}.options()...)
}

func TestPartitionAndShieldReportMisuse(t *testing.T) {
	for want, misuse := range map[string]func(){
		"1 to 1000 processes, not 0": func() { kernel.NewPartition(0) },
		"there is no CPU 4":          func() { kernel.NewPartition(1).Give(4) },
		"not AnyCPU":                 func() { kernel.NewPartition(1, kernel.AnyCPU) },
		"there is no slot 1":         func() { kernel.NewPartition(1).Join(1) },
		"has not joined slot 0":      func() { kernel.NewPartition(1).Leave(0) },
		"Unshield without Shield":    kernel.Unshield,
		"slot 0 of the partition is taken": func() {
			p := kernel.NewPartition(1)
			p.Join(0)
			p.Join(0)
		},
	} {
		r, err := explore.Search(t.Context(), alone(func(*explore.T) { misuse() }))
		if err != nil || r.Failure != explore.Panic || !strings.Contains(r.Message, want) {
			t.Errorf("want a panic that says %q: %v, %v", want, r, err)
		}
	}
}

func TestRacingChangesBothCount(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		t.CPUs(3)
		p := kernel.NewPartition(1, 0)
		t.Each(2, func(i int) { p.Give(1 + i) })
		t.Finally(func() { t.Assert(p.Layout().CPUs() == 3 && p.Layout().Generation() == 2, "a change was lost") })
	})
}
