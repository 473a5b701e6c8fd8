package parallel

import (
	"sync/atomic"
	"time"
)

// linger is how long a thread stays awake for more work. Waking one can take
// longer than its share of a round on a small graph.
const linger = 300 * time.Microsecond

var (
	// idle counts the helpers that linger and that no errand is meant for yet.
	idle    atomic.Int32
	errands = make(chan func(), 64)
)

// delegate runs an errand on another goroutine: one that is awake, if there is one.
func delegate(errand func()) {
	if claimIdle() {
		errands <- errand
		return
	}
	go help(errand)
}

// help is no closure, which would keep a finished errand's arrays from being freed.
func help(errand func()) {
	for ; errand != nil; errand = nextErrand() {
		errand()
	}
}

func claimIdle() bool {
	for count := idle.Load(); count > 0; count = idle.Load() {
		if idle.CompareAndSwap(count, count-1) {
			return true
		}
	}
	return false
}

// nextErrand returns nil if none comes soon.
func nextErrand() (errand func()) {
	idle.Add(1)
	spinUntil(func() bool {
		select {
		case errand = <-errands:
		default:
		}
		return errand != nil
	})
	if errand == nil && !claimIdle() {
		return <-errands // it is on its way
	}
	return errand
}

// spinUntil returns when done does, or after lingering.
func spinUntil(done func() bool) {
	for start := time.Now(); time.Since(start) < linger; {
		if done() {
			return
		}
	}
}
