package links

import (
	"math"

	"rankgrade/solver/internal/memory"
	"rankgrade/solver/internal/pageid"
)

// near is a distance between places at which two pages mostly share a cache block.
const near = 1 << 13

// closerPlaces returns the pages' places in the order in which they first appear
// as sources, if that keeps linked pages closer than the order of their ids does.
// Hashes and names scatter neighbours that a crawl wrote side by side, and a
// scattered graph needs three times the sweeps, each of them slower.
//
// The batches' sources are page numbers, and their targets still tokens.
func closerPlaces(batches []Batch, numbering *pageid.Numbering) []uint32 {
	pages, linkCount := numbering.Names.Len(), 0
	for _, b := range batches {
		linkCount += len(b.Targets)
	}
	if pages <= 4*near {
		return nil
	}
	ascents, descents := countSteps(batches)
	if descents == 0 || ascents+descents > max(2*pages, linkCount/2) {
		return nil // the file is in the order of its ids, or in none
	}
	places := firstAppearances(batches, pages)
	isNear := func(a, b uint32) int {
		if a-b+near < 2*near {
			return 1
		}
		return 0
	}
	// Links are sampled by their position in the file, not in their batch, so that
	// the choice is the same however the file arrived.
	const stride = 251
	gain, sampled, next := 0, 0, 0
	for _, b := range batches {
		run, counted := -1, 0
		for ; next < len(b.Targets); next += stride {
			for _, target := range b.Targets[counted : next+1] {
				run += int(target >> 31)
			}
			target := []uint32{b.Targets[next] &^ NewRun}
			numbering.Apply(target)
			from, to := b.Sources[run], target[0]
			gain, sampled, counted = gain+isNear(places[from], places[to])-isNear(from, to), sampled+1, next+1
		}
		next -= len(b.Targets)
	}
	needed := sampled / 20
	// Ids that bear no relation to the file's order have to earn their keep instead.
	if 4*descents > ascents {
		needed = -needed
	}
	if gain <= needed {
		return nil
	}
	return places
}

// countSteps counts how often the source goes up and down from link to link.
func countSteps(batches []Batch) (ascents, descents int) {
	var last uint32
	for _, b := range batches {
		for _, source := range b.Sources {
			ascents, descents, last = ascents+int((last-source)>>31), descents+int((source-last)>>31), source
		}
	}
	return ascents, descents
}

// firstAppearances puts the pages that are never sources last.
func firstAppearances(batches []Batch, pages int) []uint32 {
	const unplaced = math.MaxUint32
	places := memory.Make[uint32](pages)
	for page := range places {
		places[page] = unplaced
	}
	var next uint32
	place := func(page uint32) {
		if places[page] == unplaced {
			places[page] = next
			next++
		}
	}
	for _, b := range batches {
		for _, source := range b.Sources {
			place(source)
		}
	}
	for page := range places {
		place(uint32(page))
	}
	return places
}
