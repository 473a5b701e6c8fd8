package reference

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"rankgrade/grader/answer"
)

func numbered(pages int, job Job, ends ...int32) *Problem {
	ids := make([]string, pages)
	for i := range ids {
		ids[i] = strconv.Itoa(i + 1)
	}
	p := &Problem{Pages: answer.NewPages(ids), Jobs: []Job{job}}
	for link := range slices.Chunk(ends, 2) {
		p.Links = append(p.Links, Link{link[0] - 1, link[1] - 1, 1})
	}
	return p
}

func near(a, b []float64, within float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= within })
}

func TestTheNTHUHandoutsExampleInEveryIdiom(t *testing.T) {
	for rounds, want := range map[int][]float64{1: {0.205, 0.152, 0.152, 0.365, 0.125}, 10: {0.193, 0.170, 0.170, 0.329, 0.138}} {
		p := numbered(5, Job{Damping: 0.8, Stop: AfterRounds, Rounds: rounds}, 1, 2, 1, 3, 2, 4, 3, 1, 3, 4, 3, 5, 5, 1, 5, 4)
		for _, variant := range (Variant{}).Idioms() {
			got := variant.Answer(p)[0]
			if !near(got.Columns[0], want, 5e-4) || got.Ties[1] == 0 || got.Ties[1] != got.Ties[2] || got.Ties[0] != 0 {
				t.Errorf("idiom %d, %d rounds: got %v with ties %v", variant.idiom, rounds, got.Columns[0], got.Ties)
			}
		}
	}
}

func TestTheMTL106HandoutsWebWithoutDamping(t *testing.T) {
	p := numbered(8, Job{Damping: 1}, 1, 2, 1, 3, 2, 4, 3, 2, 3, 5, 4, 2, 4, 5, 4, 6, 5, 6, 5, 7, 5, 8, 6, 8, 7, 5, 7, 8, 8, 6, 8, 7)
	if got := (Variant{}).Answer(p)[0].Columns[0]; !near(got, []float64{0, 0, 0, 0, 0.12, 0.24, 0.24, 0.4}, 1e-9) {
		t.Errorf("got %v", got)
	}
}

// Worked by hand: page 1 links to 2 twice and to 3 once, at d = 0.5 from 1/3 each.
func TestReadingsOfOneRound(t *testing.T) {
	p := numbered(3, Job{Damping: 0.5, Stop: AfterRounds, Rounds: 1}, 1, 2, 1, 2, 1, 3, 2, 1)
	want := map[string][]float64{ // in 36ths
		"sinks=spread, duplicates=count": {14, 12, 10}, "sinks=spread, duplicates=merge": {14, 11, 11},
		"sinks=others, duplicates=count": {15, 13, 8}, "sinks=others, duplicates=merge": {15, 12, 9},
		"sinks=drop, duplicates=count": {12, 10, 8}, "sinks=drop, duplicates=merge": {12, 9, 9},
	}
	for _, reading := range Readings([]Choice{Choose("sinks"), Choose("duplicates")}) {
		got := reading.Variant.Answer(p)[0].Columns[0]
		if !near([]float64{36 * got[0], 36 * got[1], 36 * got[2]}, want[reading.Name], 1e-12) {
			t.Errorf("%s: got %v", reading.Name, got)
		}
	}
}

func TestPublishedPerplexitiesStopByAnAcceptedRule(t *testing.T) {
	for file, rule := range map[string]string{"counted": "four-values", "merged": "below-one"} {
		text, err := os.ReadFile("../../shared/data/neu/wt2g-perplexity-duplicates-" + file + ".txt")
		if err != nil {
			t.Skip("../shared/data/neu is not there")
		}
		table, err := answer.Read(strings.NewReader(string(text)), answer.Format{Series: true}, nil)
		if err != nil {
			t.Fatal(err)
		}
		var values []float64
		for _, row := range table.Rows {
			values = append(values, row.Cells[0].Value)
		}
		stops := func(rule string) bool {
			return Readings([]Choice{Choose("perplexity", rule)})[0].Variant.PerplexityStops(values)
		}
		if !stops(rule) || stops("four-changes") {
			t.Errorf("%s: the %d values do not stop by %s alone", file, len(values), rule)
		}
	}
}

func TestHITSThatOscillatesIsUnsettled(t *testing.T) {
	// A page with two links out beside one with two links in: the two parts take turns to lead.
	p := numbered(6, Job{Stop: RelativeChange, Threshold: 0.01, Query: []string{"w"}, Seeds: 2}, 1, 2, 1, 3, 5, 4, 6, 4)
	p.Index = []Posting{{"W", 0}, {"w", 3}}
	if got := (Variant{}).Answer(p)[0]; !got.Unsettled || got.Len() != 6 {
		t.Errorf("got %+v", got)
	}
}

// The link from 5 to 6 stands apart, so its scores shrink by the same factor for ever.
func TestHITSThatStopsOnlyByUnderflowIsUnsettled(t *testing.T) {
	p := numbered(6, Job{Stop: RelativeChange, Threshold: 0.01, Query: []string{"w"}, Seeds: 6}, 1, 3, 1, 4, 2, 3, 2, 4, 5, 6)
	for page := range int32(6) {
		p.Index = append(p.Index, Posting{"w", page})
	}
	if table := (Variant{}).Answer(p)[0]; !table.Unsettled {
		t.Errorf("settled at %v", table.Columns)
	}
}
