// Package parallel spreads numbered jobs over threads. Callers keep one result
// per job and combine them in order, so that no answer depends on who ran what.
package parallel

import (
	"runtime"
	"sync/atomic"
)

// Threads returns how many workers to use when asked for so many; 0 asks for
// one per processor. More workers than processors would only cost memory.
func Threads(asked int) int {
	processors := runtime.GOMAXPROCS(0)
	if asked <= 0 {
		return processors
	}
	return min(asked, processors)
}

// For calls do for every job below jobs, handing them out in increasing order
// to workers numbered below threads.
func For(threads, jobs int, do func(worker, job int)) {
	var next atomic.Int64
	work := func(worker int) {
		for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
			do(worker, job)
		}
	}
	helpers := min(threads, jobs) - 1
	if helpers <= 0 {
		work(0)
		return
	}
	finished := make(chan struct{}, helpers)
	for helper := range helpers {
		delegate(func() {
			work(1 + helper)
			finished <- struct{}{}
		})
	}
	work(0)
	spinUntil(func() bool { return len(finished) == helpers })
	for range helpers {
		<-finished
	}
}
