package roster

import (
	"slices"
	"strings"

	"rankgrade/solver/textio"
)

var translatedGroups = []string{"gruppe", "groupe", "grupo", "gruppo", "groep", "grupa"}

// Participants returns the column of a Moodle worksheet that reads "Participant
// 12" in any language, and the word before the number. For any other table they
// are -1 and nothing.
func Participants(table *textio.Table) (column int, word string) {
	const fewestColumns = 6
	if table.Header == nil {
		return -1, ""
	}
	headings := table.Header.Cells()
	column, best := -1, 0
	for at, heading := range headings {
		prefix := numberedWord(table.Rows, at)
		if prefix == "" {
			continue
		}
		headed := func(names []string) bool {
			return slices.ContainsFunc(names, func(name string) bool { return table.Column(name) == at })
		}
		// Ids such as student12 under a known heading hold no translated word.
		// The German for Identifier is ID, and its word is Teilnehmer/in.
		translated := len(headings) >= fewestColumns && (!headed(idHeadings) || strings.ContainsAny(prefix, " /*:")) &&
			!headed(slices.Concat(nameHeadings, firstHeadings, lastHeadings, groupHeadings, translatedGroups))
		english := strings.EqualFold(strings.TrimSpace(prefix), "participant")
		identifier := strings.EqualFold(heading, "id") || strings.HasPrefix(strings.ToLower(heading), "identif")
		evidence := 0
		switch {
		case identifier && (english || translated):
			evidence = 3
		case english:
			evidence = 2
		case translated && at == 0 && table.Column("id", "identifier") < 0:
			evidence = 1
		}
		if evidence > best {
			column, word, best = at, prefix, evidence
		}
	}
	return column, word
}

// numberedWord returns what precedes the number in every cell of a column.
func numberedWord(rows []*textio.Row, column int) string {
	const shortestWord = 6
	if len(rows) == 0 {
		return ""
	}
	word := strings.TrimRight(rows[0].Cell(column), "0123456789")
	if len(word) < shortestWord {
		return ""
	}
	numbered := 0
	for _, row := range rows {
		if !hasDigit(row.Cell(column)) && row != rows[0] {
			continue // a row of the TA's own, such as a total
		}
		if number, ok := strings.CutPrefix(row.Cell(column), word); !ok || number == "" || strings.Trim(number, "0123456789") != "" {
			return ""
		}
		numbered++
	}
	if 2*numbered < len(rows) {
		return ""
	}
	return word
}

// seekParticipants gets past titles above a worksheet none of whose headings is known.
func seekParticipants(table *textio.Table) {
	const mostTitles = 10
	trial := *table
	for range mostTitles {
		if column, _ := Participants(&trial); column >= 0 {
			table.Header, table.Rows = trial.Header, trial.Rows
			return
		}
		// A header is wider than the titles above it, which a first student's row is not.
		if len(trial.Rows) == 0 || !slices.Contains(trial.Header.Cells(), "") && len(trial.Header.Cells()) >= len(table.Rows[len(table.Rows)-1].Cells()) {
			return
		}
		trial.Header, trial.Rows = trial.Rows[0], trial.Rows[1:]
	}
}

// translatedNames finds the names under an unknown heading, or returns -1.
// Moodle puts them after the identifier, so the search starts there.
func translatedNames(table *textio.Table, identifier, group int) int {
	width := len(table.Header.Cells())
	for step := 1; step < width; step++ {
		column, names := (identifier+step)%width, map[string]bool{}
		for _, row := range table.Rows {
			if name := row.Cell(column); len(Words(name)) > 0 && !hasDigit(name) && !strings.Contains(name, "@") {
				names[name] = true
			}
		}
		// Two students may share a name, but most share a status.
		if column != group && (4*len(names) > 3*len(table.Rows) || column == 1 && identifier == 0 && varies(table, column)) {
			return column
		}
	}
	return -1
}
