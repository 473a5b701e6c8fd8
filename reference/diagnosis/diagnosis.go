// Package diagnosis finds the variant that explains a failing submission. A
// wrong diagnosis is worse than none, so a variant is named only if it
// reproduces every readable output, right or wrong, to the precision printed.
// Only an unknown order of updates is fitted on fewer runs.
package diagnosis

import (
	"math"
	"slices"

	"rankgrade/grader/answer"
	"rankgrade/grader/result"
	"rankgrade/reference"
)

// Evidence is one run that ended normally.
type Evidence struct {
	// Name is the case's, for messages.
	Name    string
	Problem *reference.Problem
	Outputs []Output
	// Wrong says that the values failed.
	Wrong  bool
	Faults []answer.Fault
	// Hidden evidence tests a diagnosis, but is never quoted.
	Hidden bool
}

// Output is one table of a run.
type Output struct {
	Rule     answer.Rule
	Style    answer.Style
	Table    *answer.Table
	Expected answer.Expected
}

// Catalogue is what a submission may be doing.
type Catalogue struct {
	Readings []reference.Reading
	// RuledOut are readings of the handout that the course does not accept.
	RuledOut []reference.Reading
	Mistakes []reference.Mistake
}

// Finding is what the evidence shows.
type Finding struct {
	Diagnoses    []result.Diagnosis
	Observations []string
	// Variant predicts the program's values on other inputs; it may be nil.
	Variant *reference.Variant
}

// Diagnose explains the evidence: mistakes in the values first, then those in their presentation.
func Diagnose(evidence []Evidence, catalogue Catalogue) Finding {
	var finding Finding
	if slices.ContainsFunc(evidence, func(e Evidence) bool { return e.Wrong }) {
		finding = explainValues(evidence, catalogue)
	}
	for _, mistake := range catalogue.Mistakes {
		shown := slices.ContainsFunc(evidence, func(e Evidence) bool {
			return slices.ContainsFunc(e.Faults, func(f answer.Fault) bool { return slices.Contains(mistake.Shows, f.Kind) })
		})
		entailed := slices.ContainsFunc(catalogue.Mistakes, func(m reference.Mistake) bool {
			return finding.names(m.ID) && slices.Contains(m.Entails, mistake.ID)
		})
		if shown && !entailed {
			finding.add(cause{mistake: mistake})
		}
	}
	return finding
}

func (f *Finding) names(id string) bool {
	return slices.ContainsFunc(f.Diagnoses, func(d result.Diagnosis) bool { return d.Mistake == id })
}

func (f *Finding) add(c cause) {
	if f.names(c.mistake.ID) {
		return
	}
	explanation := "Your output matches a program that " + c.mistake.Explanation
	if c.form.Name != "" {
		explanation += " (" + c.form.Name + ")"
	}
	f.Diagnoses = append(f.Diagnoses, result.Diagnosis{Mistake: c.mistake.ID, Explanation: explanation + ".", Hint: c.mistake.Hint})
}

func (c Catalogue) find(id string) (reference.Mistake, bool) {
	at := slices.IndexFunc(c.Mistakes, func(m reference.Mistake) bool { return m.ID == id })
	if at < 0 {
		return reference.Mistake{}, false
	}
	return c.Mistakes[at], true
}

func explainValues(evidence []Evidence, catalogue Catalogue) Finding {
	var finding Finding
	if mistake, listed := catalogue.find(reference.AnswerHardCoded); listed && sameEveryTime(evidence) {
		finding.add(cause{mistake: mistake})
		return finding
	}
	usable := slices.DeleteFunc(slices.Clone(evidence), brokeDown)
	s := newSearch(usable, catalogue)
	best, found := s.best()
	if !found {
		// The order is known only for the runs that were fitted, so no variant predicts others.
		if c, fits := s.inPlaceInSomeOrder(); fits {
			finding.add(c.causes[0])
			finding.Observations = []string{"This was worked out from the runs of a few rounds, so another mistake may show once it is mended."}
			return finding
		}
	}
	if !found || !slices.ContainsFunc(usable, func(e Evidence) bool { return e.Wrong }) {
		return Finding{Observations: describe(evidence)}
	}
	for _, c := range best.causes {
		// A program whose ranks grow without end has to stop somewhere.
		if c.mistake.ID != reference.StoppedEarly || !s.diverges(best.variant) {
			finding.add(c)
		}
	}
	if best.remark != "" {
		finding.Observations = []string{best.remark}
	}
	if best.anyRound {
		return finding
	}
	if mistake, listed := catalogue.find(reference.TooFewDigits); listed && s.digitsAloneFail(best.variant) {
		finding.add(cause{mistake: mistake})
	}
	if len(best.causes) > 0 || best.remark != "" {
		finding.Variant = &best.variant
	}
	return finding
}

// brokeDown reports a run on one or two pages that gave no number. Many
// mistakes divide by zero there, which says no more than a crash does.
func brokeDown(e Evidence) bool {
	return e.Wrong && len(e.Problem.Pages.IDs) <= 2 && !slices.ContainsFunc(e.Outputs[0].Table.Rows, func(row answer.Row) bool {
		return !math.IsNaN(row.Cells[0].Value) && !math.IsInf(row.Cells[0].Value, 0)
	})
}

// sameEveryTime reports whether several different problems all got one answer.
func sameEveryTime(evidence []Evidence) bool {
	var first []answer.Row
	var sizes []int
	for _, e := range evidence {
		output := e.Outputs[slices.IndexFunc(e.Outputs, func(o Output) bool { return !o.Rule.Format.Series })]
		if len(output.Table.Rows) == 0 {
			continue
		}
		if first == nil {
			first = output.Table.Rows
		}
		if !slices.EqualFunc(first, output.Table.Rows, func(a, b answer.Row) bool { return a.ID == b.ID && a.Cells[0].Value == b.Cells[0].Value }) {
			return false
		}
		if !slices.Contains(sizes, len(e.Problem.Pages.IDs)) {
			sizes = append(sizes, len(e.Problem.Pages.IDs))
		}
	}
	return len(sizes) >= 3 && len(first) > 1
}
