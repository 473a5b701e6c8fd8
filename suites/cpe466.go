package suites

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"rankgrade/grader/answer"
	"rankgrade/reference"
	"rankgrade/suites/internal/graphs"
	"rankgrade/suites/internal/inputs"
	"rankgrade/suites/internal/marking"
	"rankgrade/suites/internal/matchers"
	"rankgrade/suites/internal/rubric"
)

func cpe466() *rubric.Assignment {
	tight := reference.Job{Damping: 0.85, Stop: reference.LargestChange, Threshold: 1e-10, Rounds: 1000}
	with := func(change func(*reference.Job)) reference.Job {
		job := tight
		change(&job)
		return job
	}
	weighted := with(func(j *reference.Job) { j.Weighted = true })
	scaled := with(func(j *reference.Job) { j.Scale, j.Threshold = true, 1e-8 })
	csv := func(shape graphs.Shape, job reference.Job) rubric.Draw { return then(on(shape, job), inFullDress) }
	slow := graphs.Shape{Core: 7, Extra: 8, Orphans: 2, Trap: true}
	return &rubric.Assignment{
		Title: "Cal Poly CPE 466: weighted, multithreaded PageRank",
		Rules: []string{
			"`PROGRAM FILE --dval D --epsilon E --maxiterations K --threads T --batchsize B --fmt csv|snap [--scale] [--weighted]`.",
			"CSV rows are `a,wa,b,wb`, with optional quotes, spaces after commas and a fifth field. Unweighted, the link is from a to b.",
			"Weighted, w = wa - wb links b to a if positive, a to b with weight -w if negative, and is no link if 0.",
			"SNAP rows are `a b [w]`; weighted, a negative w reverses the link. Repeats and self-links count.",
			"Stop when no rank changed by epsilon or more, or after maxiterations. --scale multiplies ranks by N, and epsilon applies to those.",
			"Header lines may precede the table, and the last round's change may be a third column.",
		},
		Limits: limits(5 * time.Second),
		Interface: rubric.Interface{
			Job: scaled, Parameters: []string{"damping", "epsilon", "iterations", "weighted", "scale"}, TextIDs: true, NotInIDs: ",\"\t",
			Files: cpe466Files, Call: cpe466Call,
		},
		Tolerance: answer.Tolerance{Measure: answer.Relative, Bound: 1e-4},
		Choices:   []reference.Choice{reference.Choose("sinks", "drop", "spread")},
		Mistakes: reference.Mistakes(slices.Concat(layoutMistakes, graphMistakes, roundMistakes,
			[]string{"n-from-max-id", "weights-ignored", "names-not-trimmed"}), 34, 50),
		Checks: []rubric.Check{
			rubric.Builds("it builds"),
			{ID: "csv", Name: "an unweighted CSV file", Points: 10, Draw: then(csv(graphs.Shape{Core: 8, Extra: 8}, tight), weigh),
				Catches: []string{"links-reversed", "links-undirected", "last-link-twice"}},
			{ID: "names", Name: "quoted names, spaces after commas and a fifth field", Points: 10,
				Draw: then(csv(graphs.Shape{Core: 8, Extra: 8, Names: graphs.Teams}, tight), pad), Catches: []string{"names-not-trimmed"}},
			{ID: "snap", Name: "a SNAP file with sparse ids", Points: 8,
				Draw: then(on(graphs.Shape{Core: 9, Extra: 8, Names: graphs.Below(100_000)}, tight), stretchIDs), Catches: []string{"n-from-max-id"}},
			{ID: "sinks", Name: "pages without links out, or without links in", Points: 8, Draw: csv(graphs.Shape{Core: 5, Extra: 3, Sinks: 2, Orphans: 2}, tight),
				Catches: []string{"sinks", "sinks-keep-rank", "pages-lost"}},
			{ID: "repeats", Name: "repeats, self-links and disconnected parts", Points: 6,
				Draw:    csv(graphs.Shape{Core: 4, Extra: 4, Parts: 2, SelfLinks: 2, Repeats: 3, Names: graphs.Below(40)}, tight),
				Catches: []string{"self-links-removed", "duplicates-one-sided"}},
			{ID: "weighted-csv", Name: "scores as weights, and a team that only draws", Points: 10,
				Draw:    then(csv(graphs.Shape{Core: 7, Extra: 12, Sinks: 1, Repeats: 2, Names: graphs.Teams}, weighted), weighWithADraw),
				Catches: []string{"weights-ignored", "pages-lost: give no link"}},
			{ID: "weighted-snap", Name: "signed weights in a SNAP file", Points: 6,
				Draw: then(on(graphs.Shape{Core: 7, Extra: 10}, weighted), weighWithoutDraws), Catches: []string{"weights-ignored"}},
			{ID: "maxiterations", Name: "--maxiterations and --dval", Points: 8,
				Draw:    csv(slow, with(func(j *reference.Job) { j.Damping, j.Rounds = 0.7, 3 })),
				Catches: []string{"rounds-off-by-one", "updated-in-place", "wrong-start", "wrong-damping", "stopped-early"}},
			{ID: "scale", Name: "--scale, with epsilon on the scaled ranks", Points: 8,
				Draw: csv(slow, with(func(j *reference.Job) { j.Scale, j.Threshold = true, 0.01 })), Catches: []string{"stopped-early: fall"}},
			{ID: "two-pages", Name: "two pages", Points: 2, Fixed: true, Draw: given("2 1", tight)},
			{ID: "one-page", Name: "a single page", Points: 2, Fixed: true, Draw: given("1 1", tight)},
			{ID: "threads", Name: "the same ranks for any --threads and --batchsize", Points: 7, Draw: on(graphs.Web{Pages: 500, Skew: 3}, scaled),
				Variations: []func(*reference.Job){func(j *reference.Job) { j.Threads, j.BatchSize = 4, 7 }}},
			{ID: "large", Name: "10,000 pages", Points: 5,
				Draw: on(graphs.Web{Pages: 10_000, Skew: 4}, with(func(j *reference.Job) { j.Scale, j.Threshold, j.Threads, j.BatchSize = true, 1e-6, 2, 5000 }))},
			{ID: "format", Name: "lines are `name<TAB>rank`", Points: 5, Assert: matchers.BeLaidOutRightly()},
			{ID: "order", Name: "pages come by decreasing rank", Points: 5, Assert: matchers.BeInOrder()},
		},
	}
}

func isSNAP(p *reference.Problem) bool { return p.Plain && p.Pages.Numeric() }

func cpe466Files(p *reference.Problem) map[string][]byte {
	if isSNAP(p) {
		return map[string][]byte{"graph.txt": inputs.Edges(p, "\t", p.Jobs[0].Weighted)}
	}
	return map[string][]byte{"graph.csv": inputs.Scores(p)}
}

// cpe466Call passes every flag, because the assignment fixes no defaults.
func cpe466Call(p *reference.Problem) marking.Call {
	job, file, format := p.Jobs[0], "graph.csv", "csv"
	if isSNAP(p) {
		file, format = "graph.txt", "snap"
	}
	args := []string{
		file, "--dval", inputs.Number(job.Damping), "--epsilon", inputs.Number(job.Threshold), "--maxiterations", strconv.Itoa(job.Rounds),
		"--threads", strconv.Itoa(cmp.Or(job.Threads, 1)), "--batchsize", strconv.Itoa(cmp.Or(job.BatchSize, 100)), "--fmt", format,
	}
	if job.Scale {
		args = append(args, "--scale")
	}
	if job.Weighted {
		args = append(args, "--weighted")
	}
	table := answer.Format{Line: "{id}\t{rank}", SpareColumn: true, Header: true, Order: answer.ByValue}
	return marking.Call{Args: args, Outputs: []marking.Output{marking.To(table, marking.Stdout)}}
}

func weigh(random *rand.Rand, p *reference.Problem) { graphs.Weigh(random, p) }

// weighWithADraw makes every row that names a page without links out a draw,
// which leaves that page with no link at all.
func weighWithADraw(random *rand.Rand, p *reference.Problem) {
	for i, link := range graphs.Weigh(random, p).Links {
		if !slices.ContainsFunc(p.Links, func(other reference.Link) bool { return other.From == link.To }) {
			p.Links[i].Weight = 0
		}
	}
}

// weighWithoutDraws avoids a weight of 0, whose meaning in a SNAP row the assignment leaves open.
func weighWithoutDraws(random *rand.Rand, p *reference.Problem) {
	for i, link := range graphs.Weigh(random, p).Links {
		p.Links[i].Weight = cmp.Or(link.Weight, -1)
	}
}

func pad(_ *rand.Rand, p *reference.Problem) { p.Padded = true }
