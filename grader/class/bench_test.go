package class_test

import (
	"flag"
	"fmt"
	"testing"
	"time"
)

var classSize = flag.Int("class.size", 300, "submissions in the smaller class")

// BenchmarkBookkeeping leaves out the programs, to show how the rest grows with the class.
func BenchmarkBookkeeping(b *testing.B) {
	for _, size := range []int{*classSize, 10 * *classSize} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			submissions, _ := numbered(size)
			download := submissions.download(b)
			for b.Loop() {
				config, _ := newConfig(b, download)
				start := time.Now()
				grade(b, config)
				b.ReportMetric(time.Since(start).Seconds()*1000/float64(size), "ms/submission")
				start = time.Now()
				grade(b, config)
				b.ReportMetric(time.Since(start).Seconds(), "rerun-s")
			}
		})
	}
}
