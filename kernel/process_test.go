//go:build !prolaag

package kernel_test

import (
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
)

var processCorners = []corner{
	{name: "join", scenario: join, bounds: bounds{3, 0}},
	{name: "two-joiners", scenario: twoJoiners, bounds: bounds{1, 0}},
	{name: "slot-reuse", scenario: slotReuse, bounds: bounds{1, 0}, reaches: []string{"reused", "not yet free"}},
	{name: "two-spawners", scenario: twoSpawners, bounds: bounds{1, 0}},
}

// join checks that a process sees what its parent wrote, and the parent what it wrote.
func join(t *explore.T) {
	var data elop.Plain
	t.CPUs(2)
	t.Go("A", func() {
		data.Set(1)
		kernel.Spawn("B", func() { data.Set(data.Get() + 1) }).Join()
		t.Assert(data.Get() == 2, "Join has returned before the process ended")
	})
}

func twoJoiners(t *explore.T) {
	t.CPUs(2)
	t.Go("A", func() {
		b := kernel.SpawnOn(1, "B", t.Step)
		c := kernel.SpawnOn(0, "C", b.Join)
		b.Join()
		c.Join()
	})
}

// slotReuse spawns a process while the last one may still be leaving its CPU. The
// first leaves its latch set.
func slotReuse(t *explore.T) {
	var first elop.Plain
	cpu := t.Choose(2)
	t.CPUs(2)
	t.Go("A", func() {
		kernel.SpawnOn(1, "B", func() {
			first.Set(int(kernel.Hold()))
			kernel.Poke(kernel.Hold())
		}).Join()
		kernel.SpawnOn(cpu, "C", func() {
			t.Assert(kernel.CPU() == cpu, "a process has inherited its slot's CPU")
			if first.Get() == int(kernel.Hold()) {
				t.Outcome("reused")
			} else {
				t.Outcome("not yet free")
			}
			kernel.SleepUntil(tick)
			t.Assert(kernel.Now() >= tick, "an inherited latch has cut a sleep short")
		}).Join()
	})
}

// twoSpawners race for a slot.
func twoSpawners(t *explore.T) {
	ran := t.Counter("ran")
	t.Each(2, func(cpu int) { kernel.SpawnOn(cpu, "child", func() { ran.Add(1) }) })
	t.Finally(func() { t.Assert(ran.Load() == 2, "a process was lost") })
}
