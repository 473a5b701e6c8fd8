package answer

import (
	"io"
	"slices"
	"strings"
)

// Table is what could be read of a program's output.
type Table struct {
	Rows []Row
	// Total is the printed sum, if the format has one and it was there.
	Total *Cell
	// Overflow says that there were far more rows than pages, and the rest were dropped.
	Overflow bool
	// Absent says that the file to read was not there.
	Absent bool

	faults []Fault
}

// Row is one page's line.
type Row struct {
	ID    string
	Line  int
	Cells []Cell
}

// spareRows is how many rows beyond the number of pages are kept of each form.
const spareRows = 5000

// maxForms bounds the wrong forms of line that are collected side by side.
const maxForms = 16

// sourceLine is a line kept for a message.
type sourceLine struct {
	number int
	text   string
}

// group collects the lines of one form. Debugging output differs in form from
// the table, so the table is the group that names the most pages.
type group struct {
	rows        []Row
	first, last sourceLine
	lines       int
	overflow    bool
}

func (g *group) note(line sourceLine) {
	if g.lines == 0 {
		g.first = line
	}
	g.last = line
	g.lines++
}

type reader struct {
	format Format
	shape  template
	pages  *Pages
	// exact holds the lines in the right form, and stray those without a row.
	exact, stray group
	loose        map[string]*group
	looseOrder   []*group
	total        *Cell
	totalLine    sourceLine
	totalExact   bool
	fields       []string
	// cells is the unused end of the array that rows keep their cells in.
	cells []Cell
}

// Read takes a table from r as a stream, in memory proportional to the pages.
// Its only errors are those of r.
func Read(r io.Reader, f Format, pages *Pages) (*Table, error) {
	if f.Series {
		return readSeries(r)
	}
	reading := &reader{format: f, shape: parseTemplate(f.Line), pages: pages, loose: map[string]*group{}}
	reading.exact.rows = make([]Row, 0, len(pages.IDs))
	if err := eachLine(r, reading.take); err != nil {
		return nil, err
	}
	return reading.table(), nil
}

// Missing returns the table of a file that the program did not write.
func Missing(name string) *Table {
	return &Table{Absent: true, faults: []Fault{{FileMissing, name + " was not written"}}}
}

func (r *reader) take(number int, text string) {
	line := sourceLine{number, text}
	row, exact := r.parseExact(text)
	if exact && r.format.Total != "" && row.ID == r.format.Total {
		r.setTotal(line, row.Cells[0], true)
		return
	}
	if exact && r.plausibleID(row.ID) {
		if r.add(&r.exact, line, row); !r.exact.overflow {
			r.cells = r.cells[len(row.Cells):]
		}
		return
	}
	if cell, ok := r.parseLooseTotal(text); ok && !r.totalExact {
		r.setTotal(line, cell, false)
		return
	}
	if form, rows := r.parseLoose(text); len(rows) > 0 {
		if r.loose[form] == nil && len(r.loose) < maxForms {
			r.loose[form] = &group{}
			r.looseOrder = append(r.looseOrder, r.loose[form])
		}
		if g := r.loose[form]; g != nil {
			r.add(g, line, rows...)
			return
		}
	}
	r.stray.note(line)
}

func (r *reader) setTotal(line sourceLine, cell Cell, exact bool) {
	if r.total != nil {
		r.stray.note(r.totalLine)
	}
	r.total, r.totalLine, r.totalExact = &cell, line, exact
}

func (r *reader) add(g *group, line sourceLine, rows ...Row) {
	g.note(line)
	for _, row := range rows {
		if len(g.rows) >= len(r.pages.IDs)+spareRows {
			g.overflow = true
			return
		}
		row.Line = line.number
		// A row must not keep a long line alive.
		if len(line.text) > maxNumberLength {
			row.ID = strings.Clone(row.ID[:min(len(row.ID), maxNumberLength)])
			for i := range row.Cells {
				row.Cells[i].Text = strings.Clone(row.Cells[i].Text)
			}
		}
		g.rows = append(g.rows, row)
	}
}

func (r *reader) parseExact(text string) (Row, bool) {
	if r.format.AnySpace {
		text = strings.Join(strings.Fields(text), " ")
	}
	fields, ok := r.shape.split(text, r.fields[:0])
	if !ok {
		return Row{}, false
	}
	r.fields = fields
	if r.format.SpareColumn {
		last := len(fields) - 1
		value, spare, found := strings.Cut(fields[last], r.shape.literals[last])
		if _, isNumber := parseCell(spare); found && isNumber {
			fields[last] = value
		}
	}
	if len(r.cells) < len(fields) {
		r.cells = make([]Cell, len(fields)*min(len(r.pages.IDs)+1, 1024))
	}
	row, ok := r.shape.row(fields, r.cells[:0])
	row.Cells = slices.Clip(row.Cells)
	return row, ok
}

// row appends the row's values to cells.
func (t template) row(fields []string, cells []Cell) (row Row, ok bool) {
	row.Cells = cells
	for i, name := range t.fields {
		switch name {
		case idField:
			row.ID = fields[i]
		case positionField:
			if !isInteger(strings.TrimSuffix(fields[i], ".")) {
				return Row{}, false
			}
		default:
			cell, isNumber := parseCell(fields[i])
			if !isNumber {
				return Row{}, false
			}
			row.Cells = append(row.Cells, cell)
		}
	}
	return row, true
}

// plausibleID tells a page that the graph lacks, which is a wrong answer, from
// a remark such as "iterations 57", which is only a wrong format.
func (r *reader) plausibleID(id string) bool {
	if r.pages.Numeric() {
		return isInteger(id)
	}
	if r.pages.has(id) {
		return true
	}
	if _, dressed := r.undress(id); dressed || r.format.Header && r.exact.lines == 0 {
		return false
	}
	remarks := []string{"sum", "total", "time", "iteration", "iterations", "round", "rounds", "pages", "nodes", "links", "edges", "perplexity"}
	return id != "" && !strings.ContainsAny(id[len(id)-1:], ":=") && !slices.Contains(remarks, strings.ToLower(id))
}
