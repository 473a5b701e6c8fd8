package parallel

import (
	"sync"
	"testing"
	"time"
)

// The pauses straddle the moment at which a lingering helper gives up.
func TestEveryJobRunsOnceAndNoWorkerIsShared(t *testing.T) {
	const threads, jobs = 3, 7
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for round := range 100 {
				var runs [jobs][2]int
				var busy [threads]sync.Mutex
				For(threads, jobs, func(worker, job int) {
					if !busy[worker].TryLock() {
						t.Errorf("worker %d has two jobs at once", worker)
						return
					}
					defer busy[worker].Unlock()
					For(2, 2, func(_, half int) { runs[job][half]++ })
				})
				for job, counts := range runs {
					if counts != [2]int{1, 1} {
						t.Errorf("job %d ran %v times", job, counts)
					}
				}
				time.Sleep(linger * time.Duration(round) / 50)
			}
		})
	}
	callers.Wait()
}
