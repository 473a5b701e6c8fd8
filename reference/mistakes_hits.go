package reference

func hitsMistakes() []Mistake {
	return []Mistake{
		{ID: "hits-query-or", Explanation: "takes pages that hold any of the query's words",
			Hint:  "A seed has to hold every word of the query.",
			Forms: only(func(v *Variant) { v.hits.anyWord = true })},
		{ID: "hits-case-sensitive", Explanation: "tells capital letters from small ones",
			Hint: "Words come in mixed case both in the index and in the query.",
			Forms: []Form{
				form("", func(v *Variant) { v.hits.keepIndexCase, v.hits.keepQueryCase = true, true }),
				form("in the index", func(v *Variant) { v.hits.keepIndexCase = true }),
				form("in the query", func(v *Variant) { v.hits.keepQueryCase = true }),
			}},
		{ID: "hits-unknown-word-ignored", Explanation: "skips a query word that the index lacks",
			Hint:  "If no page holds one of the words, how many pages hold all of them?",
			Forms: only(func(v *Variant) { v.hits.ignoreUnknown = true })},
		{ID: "hits-no-cap", Explanation: "adds all of a seed's neighbours to the base set",
			Hint:  "Reread how many pages one seed may bring in.",
			Forms: only(func(v *Variant) { v.hits.noCap = true })},
		{ID: "hits-seeds-count-in-cap", Explanation: "counts other seeds among a seed's 50 neighbours",
			Hint:  "Check whether seeds are set aside before or after you take the first 50.",
			Forms: only(func(v *Variant) { v.hits.seedsCountInCap = true })},
		{ID: "hits-repeats-not-counted", Explanation: "does not count a neighbour against the 50 when it is already in the base set",
			Hint:  "Check when your counter goes up: such a page is skipped, but it still uses a place.",
			Forms: only(func(v *Variant) { v.hits.repeatsNotCounted = true })},
		{ID: "hits-out-links-only", Explanation: "grows the base set along out-links only",
			Hint:  "Pages that link to a seed are its neighbours too.",
			Forms: only(func(v *Variant) { v.hits.outLinksOnly = true })},
		{ID: "hits-sequential-update", Explanation: "computes one score from the other's new values",
			Hint: "In this assignment hubs and authorities both come from the previous round.",
			Forms: []Form{
				form("hubs from the new authorities", func(v *Variant) { v.hits.authoritiesFirst = true }),
				form("authorities from the new hubs", func(v *Variant) { v.hits.hubsFirst = true }),
			}},
		{ID: "hits-one-score-tested", Explanation: "stops when only one of the two scores has settled",
			Hint: "The threshold applies to every hub and to every authority.",
			Forms: []Form{
				form("the hubs", func(v *Variant) { v.hits.authoritiesUntested = true }),
				form("the authorities", func(v *Variant) { v.hits.hubsUntested = true }),
			}},
		{ID: "hits-sum-normalised", Explanation: "scales the scores so that they add up to 1",
			Hint:  "It is their squares that have to add up to 1.",
			Forms: only(func(v *Variant) { v.hits.sumNormalised = true })},
		{ID: "hits-columns-swapped", Explanation: "has hubs and authorities the wrong way round", Entails: []string{"wrong-order"},
			Hint:  "A hub links to good pages, and an authority is linked to. Check the links' direction and the columns' order.",
			Forms: only(func(v *Variant) { v.hits.swapped = true })},
	}
}
