package suites

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"rankgrade/grader/answer"
	"rankgrade/reference"
	"rankgrade/suites/internal/graphs"
	"rankgrade/suites/internal/inputs"
	"rankgrade/suites/internal/matchers"
	"rankgrade/suites/internal/rubric"
)

func eecs485PageRank() *rubric.Assignment {
	format := answer.Format{Line: "{id},{rank}", Order: answer.ByValue, NoFalseZeros: true}
	a := eecs485("pagerank", format, func(p *reference.Problem) (map[string][]byte, string) {
		return map[string][]byte{pajekFile(p): inputs.Pajek(p)}, pajekFile(p) + "\n"
	})
	usual := afterRounds(0.85, 15)
	a.Title = "Michigan EECS 485: PageRank"
	a.Rules = []string{
		"Only pagerank.cpp is taken. The course's Makefile builds it, and it runs as `./pagerank config.pagerank`.",
		"The config holds a Pajek file's name, a count, and that many lines of `d k|c number outfile`.",
		"`k` runs that many rounds. `c` runs until every |new - old| / old is below the number.",
		"Ids are sparse and unordered, pages without links count, weights are ignored, and self-links are removed first.",
		"No rank may be printed as 0.",
	}
	a.Interface.Job, a.Interface.Parameters = usual, []string{"damping", "iterations", "relative"}
	a.Choices = []reference.Choice{reference.Choose("sinks", "spread", "others"), reference.Choose("duplicates"), reference.Choose("self_links", "drop")}
	a.Mistakes = reference.Mistakes(slices.Concat(layoutMistakes, graphMistakes, roundMistakes,
		[]string{"n-from-max-id", "threshold-as-percent", "state-kept-between-configs"}), 362)
	slow := graphs.Shape{Core: 6, Extra: 7, Orphans: 2, Trap: true}
	// There is no case of one page: it has no "other pages" for a sink's rank to go to.
	a.Checks = []rubric.Check{
		rubric.Builds("pagerank.cpp builds with the course's Makefile"),
		{ID: "example", Name: "the handout's graph and config", Points: 10, Fixed: true,
			Draw: then(given("1 2, 2 3, 3 1, 1 4, 4 5, 5 6, 6 4, 4 1", usual, untilRelative(0.75, 0.01)), withHandoutWeights)},
		{ID: "rounds", Name: "exactly k rounds", Points: 10, Draw: on(slow, afterRounds(0.85, 2)),
			Catches: []string{"rounds-off-by-one", "updated-in-place", "wrong-start", "stopped-early", "links-reversed", "links-undirected"}},
		{ID: "threshold", Name: "stopping at a threshold", Points: 10,
			Draw:    then(on(slow, untilRelative(0.95, 0.2), untilRelative(0.95, 0.5), untilRelative(0.7, 0.75)), addChain),
			Catches: []string{"stopped-early: rise", "stopped-early: fall", "threshold-as-percent"}},
		{ID: "configs", Name: "several lines in one config", Points: 10,
			Draw:    on(slow, afterRounds(0.9, 30), afterRounds(0.5, 1), untilRelative(0.6, 0.001)),
			Catches: []string{"state-kept-between-configs", "wrong-damping"}},
		{ID: "sinks", Name: "pages without links out", Points: 10, Draw: on(graphs.Shape{Core: 4, Extra: 2, Sinks: 1}, usual),
			Catches: []string{"sinks", "sinks-dropped", "sinks-keep-rank", "last-link-twice"}},
		{ID: "no-in-links", Name: "pages without links in, or without any", Points: 10,
			Draw: on(graphs.Shape{Core: 5, Extra: 3, Orphans: 2, Lone: 2}, usual), Catches: []string{"pages-lost", "pages-lost: without any link"}},
		{ID: "disconnected", Name: "disconnected parts and cycles", Points: 4, Draw: on(graphs.Shape{Core: 4, Extra: 2, Parts: 3}, usual)},
		{ID: "self-links", Name: "self-links are removed", Points: 6,
			Draw: on(graphs.Shape{Core: 5, Extra: 3, SelfLinks: 2, OnlySelfLinked: 1}, usual), Catches: []string{"self-links-kept"}},
		{ID: "repeats", Name: "repeated links", Points: 4, Draw: on(graphs.Shape{Core: 5, Extra: 5, Repeats: 4}, usual),
			Catches: []string{"duplicates", "duplicates-one-sided"}},
		{ID: "sparse-ids", Name: "sparse, unordered ids", Points: 6,
			Draw: on(graphs.Shape{Core: 9, Extra: 8, Names: graphs.Below(1_000_000)}, usual), Catches: []string{"n-from-max-id"}},
		{ID: "two-pages", Name: "two pages", Points: 2, Fixed: true, Draw: given("2 1", usual)},
		{ID: "large", Name: "5,000 pages", Points: 8,
			Draw: on(graphs.Web{Pages: 5000, Skew: 4, Names: graphs.Below(1_000_000)}, usual, untilRelative(0.85, 0.001))},
		{ID: "format", Name: "lines are `id,rank`, and no rank is 0", Points: 5, Assert: matchers.BeLaidOutRightly()},
		{ID: "order", Name: "pages come by decreasing rank", Points: 5, Assert: matchers.BeInOrder()},
	}
	return a
}

// addChain adds pages that drain one after another into all the rest, so that
// for some rounds a rank falls steeply while none rises by much.
func addChain(_ *rand.Rand, p *reference.Problem) {
	const length, firstID = 6, 101
	ids := slices.Clone(p.Pages.IDs)
	rest := int32(len(ids))
	for i := range int32(length) {
		if ids = append(ids, strconv.Itoa(firstID+int(i))); i > 0 {
			p.Links = append(p.Links, reference.Link{From: rest + i - 1, To: rest + i, Weight: 1})
		}
	}
	for page := range rest {
		p.Links = append(p.Links, reference.Link{From: rest + length - 1, To: page, Weight: 1})
	}
	p.Pages = answer.NewPages(ids)
}

func withHandoutWeights(_ *rand.Rand, p *reference.Problem) {
	p.Plain = false
	for i, weight := range []float64{2, 2, 2, 1, 2, 2, 2, 1} {
		p.Links[i].Weight = weight
	}
}
