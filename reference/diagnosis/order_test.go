package diagnosis

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"rankgrade/grader/answer"
	"rankgrade/reference"
)

// inPlaceRun is three in-place rounds in a random order on a random web without
// sinks. One page's rank is multiplied by skew before it is printed.
func inPlaceRun(t *testing.T, seed uint64, decimals int, skew float64) Evidence {
	t.Helper()
	const pages, rounds, d = 11, 3, 0.7
	random := rand.New(rand.NewPCG(seed, 0))
	p := &reference.Problem{Jobs: []reference.Job{{Damping: d, Stop: reference.AfterRounds, Rounds: rounds}}}
	ids, rank := make([]string, pages), make([]float64, pages)
	for page := range int32(pages) {
		ids[page], rank[page] = strconv.Itoa(int(page)), 1.0/pages
		p.Links = append(p.Links, reference.Link{From: page, To: (page + 1) % pages}, reference.Link{From: page, To: random.Int32N(pages)})
	}
	p.Pages = answer.NewPages(ids)
	order := random.Perm(pages)
	for range rounds {
		for _, page := range order {
			received := 0.0
			for _, link := range p.Links {
				if int(link.To) == page {
					received += rank[link.From] / 2
				}
			}
			rank[page] = (1-d)/pages + d*received
		}
	}
	rank[0] *= skew
	var text strings.Builder
	for page, value := range rank {
		fmt.Fprintf(&text, "%d %.*f\n", page, decimals, value)
	}
	rule := answer.Rule{Format: answer.Format{Line: "{id} {rank}"}, Tolerance: answer.Tolerance{Measure: answer.Relative, Bound: 1e-4}}
	table, err := answer.Read(strings.NewReader(text.String()), rule.Format, p.Pages)
	if err != nil {
		t.Fatal(err)
	}
	style, expected := answer.Style{Precision: answer.Precision{}.Widen(table)}, reference.Variant{}.Answer(p)[0].Expected
	return Evidence{Problem: p, Wrong: true, Outputs: []Output{{Rule: rule, Style: style, Table: table, Expected: expected}}}
}

func TestInPlaceInAnUnknownOrder(t *testing.T) {
	catalogue := Catalogue{Readings: []reference.Reading{{}}, Mistakes: reference.Mistakes([]string{"updated-in-place"})}
	for name, c := range map[string]struct {
		decimals int
		skew     float64
		seeds    uint64
		named    bool
	}{
		"exact": {8, 1, 10, true}, "one rank a thousandth off": {8, 1.001, 2, false}, "too few digits to tell": {3, 1, 2, false},
	} {
		for seed := range c.seeds {
			finding := Diagnose([]Evidence{inPlaceRun(t, seed, c.decimals, c.skew)}, catalogue)
			if finding.names("updated-in-place") != c.named {
				t.Errorf("%s, seed %d: got %+v", name, seed, finding)
			}
		}
	}
}
