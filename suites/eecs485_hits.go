package suites

import (
	"math/rand/v2"
	"slices"
	"strings"

	"rankgrade/grader/answer"
	"rankgrade/reference"
	"rankgrade/suites/internal/graphs"
	"rankgrade/suites/internal/inputs"
	"rankgrade/suites/internal/matchers"
	"rankgrade/suites/internal/rubric"
)

func eecs485HITS() *rubric.Assignment {
	const indexFile = "inverted_index.txt"
	format := answer.Format{Line: "{id},{hub},{authority}", Order: answer.ByValue, NoFalseZeros: true}
	a := eecs485("hits", format, func(p *reference.Problem) (map[string][]byte, string) {
		return map[string][]byte{pajekFile(p): inputs.Pajek(p), indexFile: inputs.Index(p)}, pajekFile(p) + "\n" + indexFile + "\n"
	})
	a.Title = "Michigan EECS 485: HITS"
	a.Rules = []string{
		"Only hits.cpp is taken. The course's Makefile builds it, and it runs as `./hits config.hits`.",
		"The config holds a Pajek file's name, an inverted index's name, a count, and that many lines of `h k|c number outfile words...`.",
		"Self-links are removed. Index and query are lower-cased, and the seeds are the h lowest ids that hold every word.",
		"Each seed adds its first 50 neighbours, in or out, that are not seeds, by increasing id. One already added still counts.",
		"Scores start at 1. Both come from the previous round, over links inside the base set, and are scaled to unit length.",
		"`k` runs that many rounds. `c` runs until every |new - old| / old is below the number; 0 to 0 is no change.",
		"A score may be 0, but a tiny score may not be printed as 0. An unknown word gives an empty file.",
	}
	a.Interface.Job, a.Interface.Parameters = query(100, 15, ""), []string{"iterations", "relative", "index", "query", "seeds"}
	a.Choices = []reference.Choice{reference.Choose("duplicates"), reference.Choose("self_links", "drop")}
	a.Mistakes = reference.Mistakes(slices.Concat(layoutMistakes, []string{
		"ids-sorted-as-text", "rounds-off-by-one", "stopped-early", "threshold-as-percent", "self-links-kept", "links-undirected",
		"last-link-twice", "state-kept-between-configs", "hits-query-or", "hits-case-sensitive", "hits-unknown-word-ignored", "hits-no-cap",
		"hits-seeds-count-in-cap", "hits-repeats-not-counted", "hits-out-links-only", "hits-sequential-update", "hits-sum-normalised",
		"hits-columns-swapped", "hits-one-score-tested",
	}))
	small, loose := graphs.Shape{Core: 7, Extra: 9}, graphs.Shape{Core: 16, Extra: 10, Names: graphs.Below(1000)}
	until := func(threshold float64) reference.Job { return settled(query(100, 0, "pizza"), threshold) }
	a.Checks = []rubric.Check{
		rubric.Builds("hits.cpp builds with the course's Makefile"),
		{ID: "scores", Name: "hubs and authorities of a small web", Points: 10, Draw: indexed(on(small, query(100, 4, "pizza")), 7, "pizza"),
			Catches: []string{"hits-sum-normalised", "hits-columns-swapped", "links-undirected", "last-link-twice"}},
		{ID: "rounds", Name: "exactly k rounds, afresh for each config line", Points: 10,
			Draw:    indexed(on(small, query(100, 3, "pizza"), query(100, 1, "pizza"), query(100, 2, "pizza")), 7, "pizza"),
			Catches: []string{"rounds-off-by-one", "hits-sequential-update", "stopped-early", "state-kept-between-configs"}},
		{ID: "threshold", Name: "stopping at a threshold", Points: 10,
			Draw:    indexed(on(graphs.Shape{Core: 7, Extra: 16}, until(0.3), until(0.2), until(0.1), until(0.01)), 7, "pizza"),
			Catches: []string{"hits-one-score-tested", "stopped-early: rise", "stopped-early: fall", "threshold-as-percent"}},
		{ID: "query", Name: "several words, in any letter case", Points: 10,
			Draw:    indexed(on(loose, query(100, 3, "apple ORANGE")), 4, "Apple", "apple", "orange", "Orange", "pineapple"),
			Catches: []string{"hits-query-or", "hits-case-sensitive", "hits-out-links-only"}},
		{ID: "unknown-word", Name: "a word that no page holds", Points: 5,
			Draw: indexed(on(loose, query(100, 3, "apple quince"), query(100, 3, "apple")), 2, "apple"), Catches: []string{"hits-unknown-word-ignored"}},
		{ID: "seeds", Name: "the h lowest ids are the seeds", Points: 5,
			Draw: indexed(on(loose, query(2, 3, "pizza")), 9, "pizza"), Catches: []string{"ids-sorted-as-text"}},
		{ID: "cap", Name: "at most 50 neighbours for each seed", Points: 15,
			Draw: func(random *rand.Rand) *reference.Problem {
				p := graphs.Popular(random, "portal", query(100, 4, "portal"))
				p.Plain = true
				return p
			},
			Catches: []string{"hits-no-cap", "hits-seeds-count-in-cap", "hits-repeats-not-counted"}},
		{ID: "no-links", Name: "seeds without links", Points: 5,
			Draw: then(indexed(on(graphs.Shape{Core: 6, Extra: 4, Sinks: 1, Orphans: 1, Lone: 2},
				query(100, 3, "island"), settled(query(100, 0, "hermit"), 0.01)), 3, "island"), markUnlinked)},
		{ID: "self-links", Name: "self-links are removed", Points: 5,
			Draw: indexed(on(graphs.Shape{Core: 6, Extra: 6, SelfLinks: 3}, query(100, 3, "pizza")), 4, "pizza"), Catches: []string{"self-links-kept"}},
		{ID: "repeats", Name: "repeated links", Points: 5,
			Draw: indexed(on(graphs.Shape{Core: 6, Extra: 6, Repeats: 3}, query(100, 3, "pizza")), 4, "pizza"), Catches: []string{"duplicates"}},
		{ID: "tiny-scores", Name: "scores near 0", Points: 5, Fixed: true,
			// The link from 7 to 8 stands apart, so its scores fall to about 1e-7 in 19 rounds.
			Draw: indexed(given("1 2, 1 3, 1 4, 5 2, 5 3, 6 2, 7 8", query(100, 19, "pizza")), 8, "pizza")},
		{ID: "large", Name: "5,000 pages", Points: 5,
			Draw: indexed(on(graphs.Web{Pages: 5000, Skew: 3, Names: graphs.Below(1_000_000)}, query(100, 4, "river"), query(15, 3, "lake river")),
				900, "lake", "river", "sea")},
		{ID: "format", Name: "lines are `id,hub,authority`, and no tiny score is 0", Points: 5, Assert: matchers.BeLaidOutRightly()},
		{ID: "order", Name: "pages come by decreasing hub score", Points: 5, Assert: matchers.BeInOrder()},
	}
	return a
}

func query(seeds, rounds int, words string) reference.Job {
	return reference.Job{Stop: reference.AfterRounds, Rounds: rounds, Seeds: seeds, Query: append([]string{}, strings.Fields(words)...)}
}

func settled(job reference.Job, threshold float64) reference.Job {
	job.Stop, job.Threshold = reference.RelativeChange, threshold
	return job
}

// indexed puts each word on that many pages.
func indexed(draw rubric.Draw, pages int, words ...string) rubric.Draw {
	return then(draw, func(random *rand.Rand, p *reference.Problem) { graphs.Scatter(random, p, pages, words...) })
}

func markUnlinked(_ *rand.Rand, p *reference.Problem) {
	graphs.MarkUnlinked(graphs.MarkUnlinked(p, "hermit"), "island")
}
