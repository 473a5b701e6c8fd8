package suites

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"rankgrade/grader/result"
	"rankgrade/suites/internal/samples"
)

var (
	classSize  = flag.Int("class.size", 30, "submissions in BenchmarkClass")
	classSuite = flag.String("class.suite", "mtl106", "the suite of BenchmarkClass")
)

// sampleClass takes a suite's right samples in turn, and a wrong one for every fourth student.
func sampleClass(b *testing.B) (dir string) {
	all, err := samples.Walk("examples")
	if err != nil {
		b.Fatal(err)
	}
	var right, wrong []samples.Sample
	for _, sample := range all {
		switch {
		case sample.Suite != *classSuite:
		case sample.Kind == samples.Right, sample.Kind == samples.AlsoRight:
			right = append(right, sample)
		case sample.Kind == samples.Wrong:
			wrong = append(wrong, sample)
		}
	}
	dir = b.TempDir()
	for i := range *classSize {
		sample, folder := right[(i-i/4)%len(right)], filepath.Join(dir, fmt.Sprint("sample-", i))
		if i%4 == 3 {
			sample = wrong[i/4%len(wrong)]
		}
		if err := samples.Materialize(sample.Dir, folder); err != nil {
			b.Fatal(err)
		}
		// Identical submissions would be graded only once.
		if err := os.WriteFile(filepath.Join(folder, "README"), fmt.Append(nil, "sample ", i), 0o644); err != nil {
			b.Fatal(err)
		}
	}
	return dir
}

// programSeconds adds up the time of the compilers and programs behind a folder of grades.
func programSeconds(b *testing.B, graded string) (seconds float64) {
	paths, _ := filepath.Glob(filepath.Join(graded, "results", "*.json"))
	if len(paths) != *classSize {
		b.Fatalf("got %d results for %d submissions", len(paths), *classSize)
	}
	for _, path := range paths {
		var stored result.Result
		text, err := os.ReadFile(path)
		if err != nil || json.Unmarshal(text, &stored) != nil || stored.Score == nil {
			b.Fatalf("%s holds no score: %v", path, err)
		}
		seconds += stored.Usage.WallSeconds
	}
	return seconds
}

// BenchmarkClass grades a class with the real binary, one submission at a time.
// Whatever elapsed time the compilers and programs did not take is the grader's.
func BenchmarkClass(b *testing.B) {
	if out, err := exec.Command("make", "-C", "..", "build").CombinedOutput(); err != nil {
		b.Fatalf("%v:\n%s", err, out)
	}
	class := sampleClass(b)
	for b.Loop() {
		graded := filepath.Join(b.TempDir(), "graded")
		run := func() float64 {
			start := time.Now()
			if out, err := exec.Command("../bin/rankgrade", "grade", *classSuite, class, "--out", graded, "--jobs=1").CombinedOutput(); err != nil {
				b.Fatalf("%v:\n%s", err, out)
			}
			return time.Since(start).Seconds()
		}
		elapsed, programs := run(), programSeconds(b, graded)
		b.ReportMetric(100*(elapsed-programs)/programs, "own-%")
		b.ReportMetric(1000*(elapsed-programs)/float64(*classSize), "own-ms/submission")
		b.ReportMetric(1000*programs/float64(*classSize), "programs-ms/submission")
		b.ReportMetric(run(), "rerun-s")
	}
}
