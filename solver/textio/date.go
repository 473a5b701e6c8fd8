package textio

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Date is a moment as a person wrote it.
type Date struct {
	// Time is the start of the day when no time of day was given.
	Time time.Time
	// HasClock tells whether a time of day was given.
	HasClock bool
}

// dayOrder is how to read 03/04/2026.
type dayOrder int

const (
	unknownOrder dayOrder = iota
	dayFirst
	monthFirst
)

var errNotDate = errors.New("not a date")

// ParseDate reads a date, with or without a time of day and a zone, in the
// spellings of ISO 8601, mail, spreadsheets and course platforms. Without a
// zone it is in local. It refuses 03/04/2026, which has two readings.
func ParseDate(text string, local *time.Location) (Date, error) {
	return parseDate(text, local, unknownOrder)
}

// Date reads a cell as ParseDate does, but lets the column's other dates
// settle whether the day or the month comes first. It also reads a
// spreadsheet's serial number, such as 46012.75. An error names the file and line.
func (t *Table) Date(row *Row, column int, local *time.Location) (Date, error) {
	if date, ok := serialDate(row.Cell(column), local); ok {
		return date, nil
	}
	date, err := ParseDate(row.Cell(column), local)
	if errors.Is(err, ErrAmbiguous) {
		date, err = parseDate(row.Cell(column), local, t.dayOrder(column, local))
	}
	if err != nil {
		return Date{}, fmt.Errorf("%s:%d: %w", t.name, row.Line, err)
	}
	return date, nil
}

// serialDate reads a count of days from 30 December 1899, which is what a date
// becomes in a cell formatted as a number. Only this century's counts are taken.
func serialDate(text string, local *time.Location) (Date, bool) {
	const year2000, year2100, secondsPerDay = 36526, 73051, 86400
	serial, err := ParseNumber(text)
	if err != nil || serial < year2000 || serial >= year2100 {
		return Date{}, false
	}
	days, fraction := math.Modf(serial)
	seconds := int(math.Round(fraction * secondsPerDay))
	return Date{Time: time.Date(1899, time.December, 30+int(days), 0, 0, seconds, 0, local), HasClock: fraction > 0}, true
}

func (t *Table) dayOrder(column int, local *time.Location) dayOrder {
	if order, known := t.dayOrders[column]; known {
		return order
	}
	var onlyDayFirst, onlyMonthFirst bool
	for _, row := range t.Rows {
		_, dayErr := parseDate(row.Cell(column), local, dayFirst)
		_, monthErr := parseDate(row.Cell(column), local, monthFirst)
		onlyDayFirst = onlyDayFirst || dayErr == nil && monthErr != nil
		onlyMonthFirst = onlyMonthFirst || monthErr == nil && dayErr != nil
	}
	order := unknownOrder
	switch {
	case onlyDayFirst && !onlyMonthFirst:
		order = dayFirst
	case onlyMonthFirst && !onlyDayFirst:
		order = monthFirst
	}
	t.dayOrders[column] = order
	return order
}

func parseDate(text string, local *time.Location, order dayOrder) (Date, error) {
	date, err := readDate(strings.ToLower(strings.Join(strings.Fields(text), " ")), local, order)
	if err != nil {
		return Date{}, fmt.Errorf("%.60q is %w: write it like 2026-03-31 23:59 -05:00", text, err)
	}
	return date, nil
}

func readDate(text string, local *time.Location, order dayOrder) (Date, error) {
	if len(text) > 100 {
		return Date{}, errNotDate
	}
	rest, c, err := cutClock(text)
	if err != nil {
		return Date{}, err
	}
	year, month, day, err := readDay(rest, order)
	if err != nil {
		return Date{}, err
	}
	in := func(zone *time.Location) time.Time {
		return time.Date(year, time.Month(month), day, c.hour, c.minute, c.second, c.nanosecond, zone)
	}
	zone, err := readZone(c.zone, in(local))
	if err != nil {
		return Date{}, err
	}
	return Date{Time: in(zone), HasClock: c.given}, nil
}

var dayToken = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d+|[a-z]+|[^ ,./年月日-]`) })

func readDay(text string, order dayOrder) (year, month, day int, err error) {
	var numbers []string
	for _, token := range dayToken().FindAllString(text, -1) {
		named := nameIndex(token, "january february march april may june july august september october november december")
		switch {
		case allDigits(token):
			numbers = append(numbers, token)
		case named > 0 && month == 0:
			month = named
		case nameIndex(token, "monday tuesday wednesday thursday friday saturday sunday") > 0:
		case !slices.Contains([]string{"st", "nd", "rd", "th", "of", "at", "t"}, token):
			return 0, 0, 0, errNotDate
		}
	}
	if len(numbers) == 1 && len(numbers[0]) == 8 && month == 0 {
		numbers = []string{numbers[0][:4], numbers[0][4:6], numbers[0][6:]}
	}
	switch {
	case month > 0 && len(numbers) == 2 && len(numbers[0]) == 4:
		year, day = fullYear(numbers[0]), integer(numbers[1])
	case month > 0 && len(numbers) == 2:
		year, day = fullYear(numbers[1]), integer(numbers[0])
	case month > 0 || len(numbers) != 3:
		return 0, 0, 0, errNotDate
	case len(numbers[0]) == 4:
		year, month, day = fullYear(numbers[0]), integer(numbers[1]), integer(numbers[2])
	default:
		year = fullYear(numbers[2])
		// Only day-first locales write dates with dots.
		if strings.Contains(text, numbers[0]+".") {
			order = dayFirst
		} else if len(numbers[2]) == 2 && len(numbers[0]) == 2 && integer(numbers[0]) > 19 && strings.Contains(text, numbers[0]+"-") {
			return 0, 0, 0, fmt.Errorf("%w (is the year first or last?)", ErrAmbiguous)
		}
		if month, day, err = monthAndDay(integer(numbers[0]), integer(numbers[1]), order); err != nil {
			return 0, 0, 0, err
		}
	}
	if year < 1900 || month < 1 || month > 12 || day > 31 || time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Day() != day {
		return 0, 0, 0, errNotDate
	}
	return year, month, day, nil
}

func monthAndDay(first, second int, order dayOrder) (month, day int, err error) {
	switch {
	case order == dayFirst, order == unknownOrder && first > 12:
		return second, first, nil
	case order == monthFirst, second > 12, first == second:
		return first, second, nil
	}
	return 0, 0, fmt.Errorf("%w (is the day or the month first?)", ErrAmbiguous)
}

// nameIndex returns the place, from 1, of the name that token abbreviates.
func nameIndex(token, names string) int {
	return 1 + slices.IndexFunc(strings.Fields(names), func(name string) bool {
		return len(token) >= 3 && strings.HasPrefix(name, token)
	})
}

func fullYear(digits string) int {
	switch len(digits) {
	case 2:
		return 2000 + integer(digits)
	case 4:
		return integer(digits)
	}
	return 0
}

// integer gives 0 for no digits, and a value beyond any date's for too many.
func integer(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
