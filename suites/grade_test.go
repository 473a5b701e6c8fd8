package suites

import (
	"archive/zip"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rankgrade/grader/result"
	"rankgrade/suites/internal/samples"
)

var (
	suiteFlag      = flag.String("suite", "", "the suite or course file to run with Ginkgo's own console")
	submissionFlag = flag.String("submission", "", "what to run it on")
)

// TestSuite lets an author run a suite under the ginkgo command:
//
//	ginkgo -v ./suites -- -test.run '^TestSuite$' -suite cpe466 -submission ~/lab3
//
// Without -suite it tries that in a process of its own, since Ginkgo refuses go test's -count and -parallel.
func TestSuite(t *testing.T) {
	if *suiteFlag == "" {
		need(t, "python3")
		output, err := exec.Command(os.Args[0], "-test.run=^TestSuite$", "-ginkgo.no-color", "-suite=mtl106", "-submission="+pythonSample).CombinedOutput()
		if err != nil || !strings.Contains(string(output), "16 Passed | 0 Failed") {
			t.Errorf("%v\n%s", err, output)
		}
		return
	}
	exam := examOf(t, *suiteFlag)
	graded, err := exam.suite.grade(t.Context(), request{Options: exam.options, Dir: exam.dir, Entry: Entry{Path: *submissionFlag}}, t)
	if err != nil {
		t.Fatal(err)
	}
	expectFullMarks(t, graded)
}

func sample(t testing.TB, name string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "submission")
	if err := samples.Materialize(filepath.Join("examples", name), dir); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestNTHUDeductsEachFaultOnce(t *testing.T) {
	for name, want := range map[string]float64{"wrong-separator": 75, "extra-output": 75, "ids-sorted-as-text": 75, "not-rounded": 75, "fixed-decimals": 75} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if graded := grade(t, "nthu-mda", Entry{Path: sample(t, "nthu-mda/wrong/"+name)}); *graded.Score != want || len(failed(graded)) != 1 {
				t.Errorf("got %g, failing %v", *graded.Score, failed(graded))
			}
		})
	}
	t.Run("both", func(t *testing.T) {
		t.Parallel()
		command := modelCommand(t, "nthu-mda") + ` | awk '{ print $1 ", " $2 "001" }'; rm Outputfile.txt; true`
		if graded := grade(t, "nthu-mda", Entry{Command: command}); *graded.Score != 70 || !slices.Equal(failed(graded), []string{"format", "rounding"}) {
			t.Errorf("got %g, failing %v", *graded.Score, failed(graded))
		}
	})
}

func zipped(t *testing.T, name, dir string, leftOut string) string {
	t.Helper()
	if leftOut != "" {
		if err := os.Remove(filepath.Join(dir, leftOut)); err != nil {
			t.Fatal(err)
		}
	}
	file, err := os.Create(filepath.Join(t.TempDir(), name))
	if err != nil {
		t.Fatal(err)
	}
	archive := zip.NewWriter(file)
	for _, err := range []error{archive.AddFS(os.DirFS(dir)), archive.Close(), file.Close()} {
		if err != nil {
			t.Fatal(err)
		}
	}
	return file.Name()
}

func TestNTHUHandInRules(t *testing.T) {
	for _, c := range [][3]string{
		{"MDA_HW2_107000001.zip", "", "no failure"},
		{"homework.zip", "", "its name must be MDA_HW2_<studentID>.zip"},
		{"MDA_HW2_107000001-1.zip", "Report.pdf", "hand-in: Report.pdf"},
	} {
		t.Run(c[0], func(t *testing.T) {
			t.Parallel()
			graded := grade(t, "nthu-mda", Entry{Path: zipped(t, c[0], sample(t, "nthu-mda/also-right/plain-python"), c[1])})
			if *graded.Score != 80 || !strings.Contains(firstFailure(graded), c[2]) {
				t.Errorf("got %g; %s", *graded.Score, firstFailure(graded))
			}
		})
	}
}

func TestTheHandedInOutputfile(t *testing.T) {
	t.Parallel()
	suite := courseFile(t, fmt.Sprintf("extends = 'nthu-mda'\n[hand_in]\ngraph = %q", sharedData(t, "nthu/input.txt")))
	const published = "4240\t0.000632\n10861\t0.000629\n6899\t0.000524\n9526\t0.000512\n2118\t0.000496\n" +
		"3419\t0.000485\n1311\t0.000480\n3186\t0.000470\n3541\t0.000463\n367\t0.000462\n"
	for text, want := range map[string]float64{published: 80, strings.Replace(published, "462", "461", 1): 70} {
		if graded := grade(t, suite, Entry{Path: folder(t, "Outputfile.txt", text), Command: modelCommand(t, "nthu-mda")}); *graded.Score != want {
			t.Errorf("got %g, want %g; %s", *graded.Score, want, firstFailure(graded))
		}
	}
}

func TestNeuTablesWithoutAProgram(t *testing.T) {
	t.Parallel()
	for _, reading := range []string{"counted", "merged"} {
		list := read(t, sharedData(t, "neu/wt2g-perplexity-duplicates-"+reading+".txt"))
		got := statuses(grade(t, "neu-ir", Entry{Path: folder(t, "perplexity.txt", list)}))
		if got["perplexity"] != result.Passed || got["top-pagerank"] != result.Failed || got["round-1"] != result.Manual {
			t.Errorf("%s: got %v", reading, got)
		}
		if got := statuses(grade(t, "neu-ir", Entry{Path: folder(t, "perplexity.txt", list[:len(list)/2])})); got["perplexity"] != result.Failed {
			t.Errorf("half of %s: got %v", reading, got)
		}
	}
}

func TestNeuTablesAgainstTheCoursesGraph(t *testing.T) {
	t.Parallel()
	need(t, "python3")
	graph, six := sharedData(t, "neu/wikipedia-crawl.txt"), sharedData(t, "neu/six-node.txt")
	program, err := filepath.Abs("examples/neu-ir/right/pagerank.py")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	shell(t, dir, fmt.Sprintf("python3 %[1]s %[2]s; for k in 1 10 100; do python3 %[1]s %[3]s $k > six-$k.txt; done", program, graph, six))
	suite := courseFile(t, fmt.Sprintf("extends = 'neu-ir'\n[hand_in]\ngraph = %q", graph))
	if graded := grade(t, suite, Entry{Path: dir}); *graded.Score != 100 {
		t.Errorf("got %g; %s", *graded.Score, firstFailure(graded))
	}
	shell(t, dir, "tail -n +2 top-inlinks.txt > rest && mv rest top-inlinks.txt")
	if graded := grade(t, suite, Entry{Path: dir}); !slices.Equal(failed(graded), []string{"top-inlinks"}) {
		t.Errorf("failed %v", failed(graded))
	}
}

func TestSwitchingReadingsGainsNothing(t *testing.T) {
	t.Parallel()
	dir := folder(t, "spread.toml", "extends = 'cpe466'\n[reading]\nsinks = 'spread'")
	command := fmt.Sprintf(`f() { case "$*" in *snap*) %s "$@";; *) %s "$@";; esac; }; f`, modelCommand(t, "spread.toml"), modelCommand(t, "cpe466"))
	if graded := grade(t, "cpe466", Entry{Path: dir, Command: command}); *graded.Score == 100 || !strings.Contains(firstFailure(graded), "One reading has to explain them all") {
		t.Errorf("got %g; %s", *graded.Score, firstFailure(graded))
	}
}

func TestAFailedBuildGivesOneFailureAndSkips(t *testing.T) {
	t.Parallel()
	graded := grade(t, "mtl106", Entry{Path: folder(t, "main.cpp", "int main() { return missing; }")})
	if *graded.Score != 0 || graded.MaxScore != 100 || len(failed(graded)) != 1 || !strings.Contains(firstFailure(graded), "main.cpp:1") {
		t.Errorf("got %g of %g, failing %v; %s", *graded.Score, graded.MaxScore, failed(graded), firstFailure(graded))
	}
}

func TestDoingNothingEarnsNothing(t *testing.T) {
	for _, suite := range Names() {
		t.Run(suite, func(t *testing.T) {
			t.Parallel()
			if graded := grade(t, suite, Entry{Command: "true"}); *graded.Score != 0 {
				t.Errorf("got %g: %v", *graded.Score, statuses(graded))
			}
		})
	}
}

func TestOnlyAFormatCheckStillFailsACrash(t *testing.T) {
	t.Parallel()
	if graded := grade(t, "mtl106", Entry{Command: "false"}, "format"); graded.Verdict != result.Crash || graded.MaxScore != 5 {
		t.Errorf("got %s of %g", graded.Verdict, graded.MaxScore)
	}
}

func TestALinkOrFIFOIsNoOutput(t *testing.T) {
	for _, command := range []string{"mkfifo out1.txt", modelCommand(t, "eecs485-pagerank") + " config.pagerank; mv out1.txt real; ln -s real out1.txt"} {
		if graded := grade(t, "eecs485-pagerank", Entry{Command: command + "; true"}); statuses(graded)["rounds"] != result.Failed {
			t.Errorf("%s: %v", command, statuses(graded))
		}
	}
}

func TestACommandThatDoesNotExistIsTheUsersSlip(t *testing.T) {
	t.Parallel()
	dir := folder(t, "main.py", "print(1)", "run.sh", "./nosuch", "perplexity.txt", "1")
	exam := examOf(t, "neu-ir", "one-page")
	for command, named := range map[string]string{"./nosuch": "./nosuch", "sh nosuch.py": "nosuch.py", "cd . && ./nosuch": "./nosuch"} {
		if graded, err := exam.Check(t.Context(), Entry{Path: dir, Command: command}); err == nil || !strings.Contains(err.Error(), named) || graded.Score != nil {
			t.Errorf("%s: got %s and the error %v", command, graded.Verdict, err)
		}
	}
	for _, command := range []string{"/no/such", "no-such-program"} {
		if graded, err := exam.Check(t.Context(), Entry{Path: dir, Command: command}); err != nil || graded.Verdict != result.GraderFault {
			t.Errorf("%s, which the machine lacks: got %s and the error %v", command, graded.Verdict, err)
		}
	}
	if graded, err := exam.Check(t.Context(), Entry{Path: dir, Command: "sh run.sh"}); err != nil || graded.Verdict != result.Crash {
		t.Errorf("a script that fails: got %s and the error %v", graded.Verdict, err)
	}
}

func TestWhatACoursesCommandLacksIsTheStudentsFailure(t *testing.T) {
	t.Parallel()
	exam := examOf(t, courseFile(t, "extends = 'mtl106'\n[program]\nrun = './nosuch'"), "one-page")
	if graded, err := exam.Check(t.Context(), Entry{Path: folder(t, "notes.txt", "")}); err != nil || graded.Score == nil || *graded.Score != 0 {
		t.Errorf("got %s and the error %v", graded.Verdict, err)
	}
}

func TestAMissingCompilerIsNoScore(t *testing.T) {
	exam := examOf(t, "mtl106")
	t.Setenv("PATH", t.TempDir())
	graded := exam.Grade(t.Context(), Entry{Path: "examples/mtl106/right/main.cpp"})
	if graded.Score != nil || graded.Verdict != result.GraderFault || !strings.Contains(graded.Fault, "C++") {
		t.Errorf("got %+v", graded)
	}
}
