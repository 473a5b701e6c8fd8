package suites

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"rankgrade/grader/sandbox"
	"rankgrade/reference"
	"rankgrade/suites/internal/graphs"
	"rankgrade/suites/internal/rubric"
)

// builtIn lists the suites in the order in which they are shown.
var builtIn = []struct {
	name   string
	define func() *rubric.Assignment
}{
	{"mtl106", mtl106},
	{"eecs485-pagerank", eecs485PageRank},
	{"eecs485-hits", eecs485HITS},
	{"nthu-mda", nthuMDA},
	{"neu-ir", neuIR},
	{"cpe466", cpe466},
}

// Names lists the built-in suites.
func Names() []string {
	names := make([]string, len(builtIn))
	for i, suite := range builtIn {
		names[i] = suite.name
	}
	return names
}

// define returns a fresh copy of a built-in assignment, or nil if there is none of that name.
func define(name string) *rubric.Assignment {
	at := slices.Index(Names(), name)
	if at < 0 {
		return nil
	}
	a := builtIn[at].define()
	a.Name = name
	return settle(a)
}

// settle fixes how cases are drawn, so that later changes to the assignment leave them alone.
func settle(a *rubric.Assignment) *rubric.Assignment {
	standard := *a
	standard.Mistakes = a.ApplicableMistakes()
	for i, check := range a.Checks {
		a.Checks[i] = standard.Settle(check)
	}
	return a
}

const mebibyte = 1 << 20

// limits leaves room for the grader inside a hosted autograder's 768 MB.
func limits(wall time.Duration) sandbox.Limits {
	return sandbox.Limits{Wall: wall, Memory: 600 * mebibyte, Output: 32 * mebibyte, Disk: 256 * mebibyte}
}

// The mistakes that apply to more than one assignment.
var (
	layoutMistakes = []string{"wrong-separator", "names-quoted", "extra-output", "wrong-order", "too-few-digits", "answer-hard-coded"}
	graphMistakes  = []string{
		"sinks-dropped", "sinks-keep-rank", "pages-lost", "stopped-early", "duplicates-one-sided", "self-links-kept", "self-links-removed",
		"links-reversed", "links-undirected", "last-link-twice", "wrong-damping", "not-normalised", "n-hard-coded",
	}
	// roundMistakes leave no trace in a converged answer.
	roundMistakes = []string{"rounds-off-by-one", "updated-in-place", "wrong-start"}
)

// drawer is a family of graphs.
type drawer interface {
	Draw(*rand.Rand, ...reference.Job) *reference.Problem
}

// on asks the jobs about a graph of the family, in the input's plainest form.
func on(family drawer, jobs ...reference.Job) rubric.Draw {
	return func(random *rand.Rand) *reference.Problem {
		p := family.Draw(random, jobs...)
		p.Plain = true
		return p
	}
}

// given asks the jobs about a fixed graph, written as "1 2, 2 3".
func given(links string, jobs ...reference.Job) rubric.Draw {
	return func(*rand.Rand) *reference.Problem {
		p := graphs.Of(strings.Fields(strings.ReplaceAll(links, ",", " ")), jobs...)
		p.Plain = true
		return p
	}
}

// then changes a problem after it is drawn.
func then(draw rubric.Draw, change func(*rand.Rand, *reference.Problem)) rubric.Draw {
	return func(random *rand.Rand) *reference.Problem {
		p := draw(random)
		change(random, p)
		return p
	}
}

func inFullDress(_ *rand.Rand, p *reference.Problem) { p.Plain = false }

func afterRounds(damping float64, rounds int) reference.Job {
	return reference.Job{Damping: damping, Stop: reference.AfterRounds, Rounds: rounds}
}

// stretchIDs makes ids run from 0 to above any count of pages, yet not so far
// that a program which indexes an array by id runs out of memory.
func stretchIDs(random *rand.Rand, p *reference.Problem) {
	includePageZero(random, p)
	p.Pages.IDs[1] = strconv.Itoa(500_000 + random.IntN(499_000))
}

func includePageZero(_ *rand.Rand, p *reference.Problem) { p.Pages.IDs[0] = "0" }

// withCase adds a check after the last one that has a case.
func withCase(checks []rubric.Check, added rubric.Check) []rubric.Check {
	at := len(checks)
	for at > 1 && checks[at-1].Draw == nil {
		at--
	}
	return slices.Insert(checks, at, added)
}
