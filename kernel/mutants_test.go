//go:build !prolaag

package kernel_test

var mutants = []mutant{
	// The lecture's semaphores.
	{"binary-no-second-look", "sync/wakeallbinary.go P: s.open.Load() == 0", "true", "sema/binary"},
	{"binary-woken-goes-in", "sync/wakeallbinary.go P: w.Clean()", "w.Clean(); s.open.Store(0); return", "binary-barged"},
	{"binary-catches-once", "sync/wakeallbinary.go P: w.Clean()", "for !s.TryP() { w.Coast() }; w.Clean(); return", "binary-barged"},
	{"binary-timeout-no-second-look", "sync/wakeallbinary.go PTimeout: s.open.Load() == 0", "true", "timeout-never"},
	{"general-no-second-look", "sync/wakeall.go await: s.tokens.Load() == 0", "true", "sema/general"},
	{"general-catches-once", "sync/wakeall.go await: w.Clean()", "for !takeOne(&s.tokens) { w.Coast() }; w.Clean(); return", "sema/crowd"},
	{"general-woken-goes-in", "sync/wakeall.go await: takeOne(&s.tokens)", "takeOne(&s.tokens) || true", "sema/crowd"},
	{"general-token-after-cause", "sync/wakeall.go V: if gate := ...",
		"if s.gate.FetchAdd(1) < 0 { s.wait.Cause(); s.tokens.FetchAdd(1) }", "sema/general"},
	{"timeout-no-second-look", "sync/wakeall.go PTimeout: s.tokens.LoadAcquire() == 0", "true", "timeout-never"},
	{"timeout-keeps-its-claim", "sync/wakeall.go PTimeout: withdraw(&s.gate)", "true", "sema/timeout"},
	{"timeout-withdraws-an-answered-claim", "sync/gate.go withdraw: n >= 0", "false", "sema/timeout-overtaken"},
	{"timeout-waits-for-the-token", "sync/wakeall.go PTimeout: w.Coast()", "w.Clean(); s.await(); return true", "sema/timeout-overtaken"},

	// Queues, and what is built on them.
	{"two-sequencers", "kernel/sequencer.go sequence: state&occupied != 0", "false", "wakes-are-kept"},
	{"sequencer-leaves-requests", "kernel/sequencer.go sequence: again = state&newestRequest...", "again = waiting && state >= oneWake", "sema/queue"},
	{"sequencer-leaves-wakes", "kernel/sequencer.go sequence: waiting && state >= oneWake", "false", "wakes-are-kept"},
	{"sequencer-forgets-the-line", "kernel/sequencer.go sequence: waiting || !q.state.CAS(...", "!q.state.CAS(guarded+done, 0)", "sema/fifo"},
	{"requests-newest-first", "kernel/sequencer.go carryOutAll: newest != lockfree.None",
		"func() bool { oldest = newest; return false }()", "posted-in-order"},
	{"line-is-a-stack", "kernel/sequencer.go enqueue: s.connect(n.number, first)", "s.connect(n.number, first); q.first.Set(n.number)", "no-barging"},
	{"leaver-is-taken-for-the-head", "kernel/sequencer.go unlink: q.first.Get() == n.number", "true", "leave-from-anywhere"},
	{"lone-waiter-without-cas", "kernel/queue.go Wake: !q.state.CAS(lone, 0)", "q.state.Swap(0) < 0", "wakes-are-kept"},
	{"leave-does-not-await-its-reply", "kernel/queue.go Leave: n.reply.LoadAcquire() == unanswered", "false", "leave-and-join-again"},
	{"leave-ignores-a-wake-in-flight", "kernel/queue.go Leave: p.Wait()", "n.awaited.Store(0)", "leave-and-join-again"},
	{"leaver-keeps-a-wake", "sync/semaphore.go PTimeout: s.queue.Wake()", "", "sema/queue-timeout"},
	{"leaver-keeps-its-claim", "sync/semaphore.go PTimeout: !withdraw(&s.gate)", "false", "sema/timeout"},
	{"mutex-does-not-hesitate", "sync/mutex.go giveWay: kernel.Yield()", "", "no-convoy"},

	// The latch.
	{"latch-sleeps-in-two-steps", "kernel/latch.go sleep: self.latch.FetchAdd(-1) == latchClear",
		"func() bool { was := self.latch.Load(); self.latch.Store(was - 1); return was == latchClear }()", "sched/latch"},
	{"latch-wakes-in-two-steps", "kernel/latch.go wake: p.latch.Swap(latchSet) == latchAsleep",
		"func() bool { was := p.latch.Load(); p.latch.Store(latchSet); return was == latchAsleep }()", "sched/latch"},
	{"latch-has-two-states", "kernel/latch.go wake: p.latch.Swap(latchSet) == latchAsleep", "p.latch.Swap(latchSet) != latchSet", "join"},
	{"latch-does-not-stick", "kernel/latch.go wake: p.latch.Swap(latchSet) == latchAsleep", "p.latch.CAS(latchAsleep, latchSet)", "sched/latch"},

	// Events.
	{"coast-trusts-the-latch", "kernel/event.go Coast: machine.Block(...", "machine.Block(&w.node.owner.Context, w.node.coast); return", "poke"},
	{"clean-leaves-a-buried-node", "kernel/event.go leave: w.event.Cause()", "w.node.awaited.Store(0); return", "buried-under-two"},
	{"clean-ignores-a-signal-in-flight", "kernel/event.go leave: w.Coast()", "w.node.awaited.Store(0)", "signal-in-flight"},
	{"cause-reads-the-link-last", "kernel/event.go CauseCount: c.wake(node.owner)",
		"c.wake(node.owner); n = c.sys.waitLinks[node.number].Load()", "signal-in-flight"},
	{"cause-wakes-before-it-releases", "kernel/event.go CauseCount: e.release(node, by)",
		"c.wake(node.owner); e.release(node, by); continue", "sema/general"},
	{"table-cause-without-cas", "kernel/table.go causeTable: n.awaited.CAS(...", "n.awaited.Swap(listed) != 0", "two-causes-table"},
	{"one-node-for-each-process", "kernel/event.go freeNode: p.InKernel", "false", "nested-wait"},
	{"coast-without-a-masked-look", "kernel/event.go coast: n.awaited.Load() != 0", "true", "futex-inside-coast"},

	// The scheduler.
	{"place-ignores-pending", "kernel/balance.go place: p.pending.LoadAcquire() == 0", "true", "sched/dualism"},
	{"pending-is-never-set", "kernel/sched.go schedule: next.pending.Store(1)", "", "woken-twice"},
	{"pending-ends-before-the-switch", "kernel/sched.go schedule: c.previous.Set(self)", "c.previous.Set(self); c.finishSwitch()", "woken-twice"},
	{"no-second-look-after-resting", "kernel/sched.go elect: c.rest()", "c.rest(); return c.idler", "sched/latch"},
	{"post-looks-first", "kernel/sched.go post: c.sys.cpus[to].readyList.Post(...",
		"idle := c.sys.idle.Load(); c.sys.cpus[to].readyList.Post(c.sys.readyLinks, p.ID); if idle&(1<<to) == 0 { return }", "sched/kick"},
	{"post-does-not-kick", "kernel/sched.go post: machine.Raise(...", "", "sched/kick"},
	{"pin-sends-the-running-process", "kernel/sched.go elect: p == self || c.strays%batch == 0", "false", "sched/pinning"},
	{"pin-does-not-come-back", "kernel/sched.go elect: machine.Raise(...", "", "pin-there-and-back"},
	{"yield-overtakes-posts", "kernel/sched.go yield: c.readyList.Len(...", "", "yield-order"},
	{"heirs-keep-the-cpu", "kernel/clock.go tick: c.sliceOver, c.reschedule, ...", "", "heirs"},
	{"slot-is-freed-before-the-switch", "kernel/system.go Exit: self.alarm = exited", "self.used.StoreRelease(0)", "slot-reuse"},

	// Alarms.
	{"an-alarm-does-not-tie", "kernel/sched.go finishSwitch: p.alarm == 0", "p.alarm != exited", "alarm-and-busy-cpu"},
	{"balance-leaves-the-alarm", "kernel/balance.go balance: p.alarm != 0", "false", "alarm-and-busy-cpu"},
	{"a-farther-alarm-keeps-the-timer", "kernel/clock.go setAlarm: deadline < min(...", "c.alarms.size == 0 && deadline < c.sliceEnd", "sleepers-in-every-order"},
	{"a-farther-alarm-takes-the-timer", "kernel/clock.go setAlarm: deadline < min(...", "deadline < c.sliceEnd", "sleepers-in-every-order"},
	{"an-alarm-never-rises", "kernel/alarms.go settle: i > 1", "false", "sleepers-in-every-order"},
	{"an-alarm-never-sinks", "kernel/alarms.go settle: child <= a.size", "false", "sleepers-in-every-order"},
	{"one-sleeper-a-tick", "kernel/clock.go Postlude: more = owner(ctx).here.Get().tick()", "owner(ctx).here.Get().tick(); more = false", "sleepers-in-every-order"},
	{"a-set-latch-leaves-the-alarm", "kernel/clock.go sleepUntil: self.alarm != 0", "false", "alarm-or-remote-cause"},

	// The guardian.
	{"own-postlude-is-dropped", "kernel/guardian.go edge: first++", "", "guardian/edge"},
	{"own-postlude-jumps-the-queue", "kernel/guardian.go edge: c.postludes.Len(c.links[:]) == 0", "true", "postlude-order"},
	{"nested-edge-runs-its-postlude", "kernel/guardian.go edge: c.depth == 1", "true", "guardian/edge"},
	{"last-look-is-not-masked", "kernel/guardian.go interrupt: c.postludes.Len(c.links[:]) > 0",
		"func() bool { machine.Unmask(); defer machine.Mask(); return c.postludes.Len(c.links[:]) > 0 }()", "guardian/level"},
	{"nested-interrupts-run-postludes", "kernel/guardian.go interrupt: c.depth--",
		"for c.postludes.Len(c.links[:]) > 0 { n := c.postludes.Take(c.links[:]) - 1; c.postlude(n, c.lines[n].owed.Swap(0)) }; c.depth--", "guardian/edge"},
	{"nested-level-runs-its-postlude", "kernel/guardian.go level: c.depth == 1", "true", "guardian/level"},
	{"a-line-is-queued-twice", "kernel/guardian.go queue: c.lines[n].owed.FetchAdd(1) == 0", "c.lines[n].owed.FetchAdd(1) >= 0", "guardian/edge"},
	{"a-prelude-nests-on-itself", "kernel/guardian.go edge: l.arrived > 1", "false", "guardian/edge"},
	{"level-unmasks-first", "kernel/guardian.go level: l.begin(c.depth)", "machine.Unmask(); defer machine.Mask()", "guardian/level"},
	{"nested-interrupts-reschedule", "kernel/guardian.go interrupt: c.depth--", "c.depth--; c.ast(self, c.heir != heir)", "sema/postlude"},
	{"a-woken-process-waits-for-the-timer", "kernel/guardian.go interrupt: c.heir != heir", "false", "guardian/ast"},
	{"detach-does-not-close-first", "kernel/source.go Detach: l.open.CAS(src.serial, 0)", "true", "detach-edge"},
	{"detach-does-not-visit", "kernel/source.go Detach: Pin(cpu)", "", "detach-edge"},
}
