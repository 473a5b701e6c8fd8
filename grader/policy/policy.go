// Package policy holds the course-file rules that move a score after the checks
// have run: lateness and speed.
package policy

import "time"

// Late is the [late] table of a course file.
type Late struct {
	// Due is the deadline. A course file may leave it zero where the platform supplies one.
	// Its location is the course's time zone.
	Due time.Time
	// Grace is how long after Due a submission still counts as on time.
	Grace time.Duration
	// PercentPerDay of the earned score is taken for each started day.
	PercentPerDay float64
	// MaxDays is the last late day that earns anything; 0 sets no such day.
	MaxDays int
}

// Speed is the [speed] table of a course file. Ratios are the submission's time
// over the reference's, measured in the same run.
type Speed struct {
	Points float64
	// Graph is a benchmark graph's name or a file.
	Graph string
	// FullRatio or less earns all the points, ZeroRatio or more earns none.
	FullRatio, ZeroRatio float64
}
