// Package adjust reads the sheet in which a TA has the last word: manual
// points, overrides, extensions and late days.
package adjust

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"rankgrade/grader/class/internal/roster"
	"rankgrade/grader/plaintext"
	"rankgrade/solver/textio"
)

const (
	day = 24 * time.Hour
	// A larger number is more likely a date that a spreadsheet turned into one.
	mostDays   = 366
	mostErrors = 10
)

var fixedColumns = []string{"override", "reason", "extension", "late_days"}

// Adjustment is one student's row.
type Adjustment struct {
	// Manual holds points by check id.
	Manual   map[string]float64
	Override *float64
	Reason   string
	// Due is the student's own deadline, and Extended says that one was asked for.
	Due      time.Time
	Extended bool
	LateDays *int
}

// Course is what the sheet is checked against.
type Course struct {
	People []roster.Person
	// Manual holds each manual check's points. It is nil while they are unknown.
	Manual   map[string]float64
	MaxScore float64
	// Due is zero without a late policy. Its zone is that of dates without one.
	Due time.Time
	// Notify, if set, is told what had to be assumed of the sheet.
	Notify func(message string)
}

// Blank returns a sheet with an empty row for each student.
func Blank(course Course) []byte {
	var sheet bytes.Buffer
	w := csv.NewWriter(&sheet)
	header := slices.Concat([]string{"id", "name"}, slices.Sorted(maps.Keys(course.Manual)), fixedColumns, []string{"notes"})
	_ = w.Write(header) // a buffer takes all
	for _, person := range course.People {
		row := make([]string, len(header))
		row[0], row[1] = plaintext.Cell(person.ID), plaintext.Cell(person.Name)
		_ = w.Write(row)
	}
	w.Flush()
	return sheet.Bytes()
}

// Read returns the adjustments by index in course.People. An absent sheet has none.
func Read(path string, course Course) (map[int]Adjustment, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	table, err := textio.ReadTable(path)
	if err != nil {
		return nil, err
	}
	if !table.SeekHeader("id", "student id") {
		return nil, fmt.Errorf("%s:%d: no column is headed id: restore the header id,name,override,reason,extension", path, table.Header.Line)
	}
	if assumed := table.Assumption(); assumed != "" && course.Notify != nil {
		course.Notify(assumed)
	}
	s := newSheet(path, table, course)
	adjustments, lines := map[int]Adjustment{}, map[int]int{}
	var problems []error
	for _, row := range table.Rows {
		if !s.filled(row) {
			continue
		}
		student, adjustment, err := s.read(row)
		if first, repeated := lines[student]; err == nil && repeated {
			err = s.errorf(row, "%q also has line %d: put all of a student's entries in one row", row.Cell(s.id), first)
		}
		if err == nil {
			adjustments[student], lines[student] = adjustment, row.Line
		} else if problems = append(problems, err); len(problems) == mostErrors {
			break
		}
	}
	return adjustments, errors.Join(problems...)
}

type sheet struct {
	Course
	path  string
	table *textio.Table
	index roster.Index
	// The columns, -1 where absent.
	id, override, reason, extension, lateDays int
	checks                                    map[int]string
	free                                      map[int]bool // the TA's own
}

func newSheet(path string, table *textio.Table, course Course) *sheet {
	people := slices.Clone(course.People)
	for i, person := range people {
		people[i].Aliases = append(slices.Clip(person.Aliases), plaintext.Cell(person.ID))
	}
	s := &sheet{
		Course: course, path: path, table: table, index: roster.NewIndex(people),
		id: table.Column("id", "student id"), override: table.Column("override"), reason: table.Column("reason"),
		extension: table.Column("extension"), lateDays: table.Column("late_days"), checks: map[int]string{},
	}
	s.free = map[int]bool{s.id: true, s.reason: true}
	for _, heading := range []string{"name", "first name", "last name", "email", "group", "section"} {
		s.free[table.Column(heading)] = true
	}
	for column, heading := range table.Header.Cells() {
		heading = strings.ToLower(heading)
		if slices.ContainsFunc([]string{"note", "comment", "remark", "#"}, func(start string) bool { return strings.HasPrefix(heading, start) }) {
			s.free[column] = true
		}
	}
	for check := range course.Manual {
		s.checks[table.Column(check)] = check
		delete(s.free, table.Column(check))
	}
	return s
}

func (s *sheet) errorf(row *textio.Row, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", s.path, row.Line, fmt.Sprintf(format, args...))
}

func (s *sheet) filled(row *textio.Row) bool {
	for column, value := range row.Cells() {
		if value != "" && !s.free[column] {
			return true
		}
	}
	return false
}

func (s *sheet) read(row *textio.Row) (student int, a Adjustment, err error) {
	student, ok := s.index.Find(row.Cell(s.id))
	if row.Cell(s.id) == "" {
		return 0, a, s.errorf(row, "the row has no id: copy the student's from grades.csv, or delete the row")
	} else if !ok {
		return 0, a, s.errorf(row, "no one student has the id %q: copy the id from grades.csv, add the student with --roster, or delete the row", row.Cell(s.id))
	}
	a.Reason = row.Cell(s.reason)
	for column, value := range row.Cells() {
		if value != "" && !s.free[column] {
			if err := s.readCell(row, column, &a); err != nil {
				return 0, a, err
			}
		}
	}
	return student, a, nil
}

func (s *sheet) readCell(row *textio.Row, column int, a *Adjustment) error {
	check, isCheck := s.checks[column]
	switch {
	case isCheck:
		points, err := s.number(row, column, s.Manual[check])
		if a.Manual == nil {
			a.Manual = map[string]float64{}
		}
		a.Manual[check] = points
		return err
	case column == s.override:
		// Extra credit is the TA's to give; more than twice the maximum is a slip.
		score, err := s.number(row, column, 2*s.MaxScore)
		if a.Override = &score; err == nil && a.Reason == "" {
			err = s.errorf(row, "an override needs a reason: write one in the column headed reason")
		}
		return err
	case column == s.lateDays:
		days, err := s.number(row, column, mostDays)
		if a.LateDays = new(int(days)); err == nil && days != float64(int(days)) {
			err = s.errorf(row, "late_days is %g: write a whole number of started days", days)
		}
		return err
	case column == s.extension:
		a.Extended = true
		return s.readExtension(row, a)
	case s.Manual == nil:
		return nil
	}
	heading := s.table.Header.Cell(column)
	if heading == "" {
		return s.errorf(row, "%q is in a column without a heading: put quotes around text that holds a comma", row.Cell(column))
	}
	known := slices.Concat(slices.Sorted(maps.Keys(s.Manual)), fixedColumns)
	return s.errorf(row, "the column %q would have no effect: head it one of %s, or notes", heading, strings.Join(known, ", "))
}

func (s *sheet) number(row *textio.Row, column int, most float64) (float64, error) {
	value, err := s.table.Number(row, column)
	if err != nil && errors.Is(err, textio.ErrAmbiguous) {
		return 0, err
	}
	if err != nil || value < 0 || value > most {
		return 0, s.errorf(row, "%s is %q: write a number from 0 to %g, or leave the cell empty", s.table.Header.Cell(column), row.Cell(column), most)
	}
	return value, nil
}

// readExtension takes a length of time or a new deadline. A date alone means the end of that day.
func (s *sheet) readExtension(row *textio.Row, a *Adjustment) error {
	text := row.Cell(s.extension)
	if length, ok := parseLength(text); ok {
		if !s.Due.IsZero() {
			a.Due = postponed(s.Due, length)
		}
		return nil
	}
	date, err := s.table.Date(row, s.extension, s.Due.Location())
	if errors.Is(err, textio.ErrAmbiguous) {
		return fmt.Errorf("%w, or as a length such as 2 days, which a spreadsheet does not respell", err)
	} else if err != nil {
		return s.errorf(row, "the extension %q is neither a length (2 days, 36 hours) nor a date (2026-03-05 23:59): write one of those", text)
	}
	if a.Due = date.Time; !date.HasClock {
		a.Due = a.Due.AddDate(0, 0, 1).Add(-time.Second)
	}
	if a.Due.Before(s.Due) {
		return s.errorf(row, "the extension %q, read as %s, is before the deadline, %s: correct it", text, a.Due.Format("2006-01-02 15:04"), s.Due.Format("2006-01-02 15:04"))
	}
	return nil
}

// postponed keeps the deadline's time of day over a change of the clocks, if
// the zone is the course's own and not just the grading machine's.
func postponed(due time.Time, length time.Duration) time.Time {
	if length%day == 0 && due.Location() != time.Local {
		return due.AddDate(0, 0, int(length/day))
	}
	return due.Add(length)
}

// parseLength reads "2", "2 days", "+36h" and the like. A bare number is days.
func parseLength(text string) (time.Duration, bool) {
	text = strings.ToLower(text)
	number := strings.TrimRight(text, "abcdefghijklmnopqrstuvwxyz")
	unit, ok := map[string]time.Duration{
		"": day, "d": day, "day": day, "days": day, "w": 7 * day, "week": 7 * day, "weeks": 7 * day,
		"h": time.Hour, "hr": time.Hour, "hrs": time.Hour, "hour": time.Hour, "hours": time.Hour,
	}[text[len(number):]]
	count, err := textio.ParseNumber(strings.TrimSpace(number))
	if !ok || err != nil || count < 0 || count*float64(unit) > float64(mostDays*day) {
		return 0, false
	}
	return time.Duration(count * float64(unit)), true
}
