package textio

import (
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

func mustTable(t *testing.T, raw string) *Table {
	t.Helper()
	table, err := ReadTable(saved(t, raw))
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func written(t *testing.T, table *Table) string {
	t.Helper()
	var out strings.Builder
	if err := table.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTablesReadAlikeAndWriteBackUnchanged(t *testing.T) {
	want := [][]any{{"007", "Sample, Zoë", 12.5}, {"8", "Sample 2", 3.0}}
	for name, raw := range map[string]string{
		"clean":                        "id,name,score\n007,\"Sample, Zoë\",12.5\n8,Sample 2,3\n",
		"BOM and CRLF":                 "\ufeffid,name,score\r\n007,\"Sample, Zoë\",12.5\r\n8,Sample 2,3",
		"CR":                           "id,name,score\r007,\"Sample, Zoë\",12.5\r8,Sample 2,3\r",
		"semicolons":                   "ID;Name;Score\n007;Sample, Zo\xeb;12,5\n8;Sample 2;3\n",
		"UTF-16 tabs":                  utf16Bytes("\ufeffid\tname\tscore\r\n007\tSample, Zoë\t12.5\r\n8\tSample 2\t3\r\n", false),
		"bars":                         "id|name|score\n007|Sample, Zoë|12.5\n8|Sample 2|3\n",
		"sep line":                     "sep=;\r\nid;name;score\r\n007;Sample, Zoë;12,5\r\n8;Sample 2;3\r\n",
		"title":                        "Grades\n\nid,name,score\n007,\"Sample, Zoë\",12.5\n8,Sample 2,3\n",
		"padded title":                 "Grades, spring;;\n;;\nid;name;score\n007;Sample, Zoë;12,5\n8;Sample 2;3\n;;\n",
		"comma title":                  "Grades, spring\nid,name,score\n007,\"Sample, Zoë\",12.5\n8,Sample 2,3\n",
		"comma title above semicolons": "Grades, spring\nid;name;score\n007;Sample, Zoë;12,5\n8;Sample 2;3\n",
		"commas in every row":          "id;name;score\n007;Sample, Zoë;12,5\n8;Sample 2;3,0\n",
		"spaces":                       " id , name , score \n 007 , \"Sample, Zoë\" , 12.5\n\n8\u00a0, Sample 2,3\n",
		"all quoted":                   "\"id\",\"name\",\"score\"\n\"007\",\"Sample, Zoë\",\"12,5\"\n\"8\",\"Sample 2\",\"3\"\n",
		"formula ids":                  "id,name,score\n=\"007\",\"Sample, Zoë\",12.5\n\"=\"\"8\"\"\",Sample 2,3\n",
	} {
		t.Run(name, func(t *testing.T) {
			table := mustTable(t, raw)
			var got [][]any
			for _, row := range table.Rows {
				score, err := table.Number(row, table.Column("points", "SCORE"))
				if err != nil {
					t.Fatal(err)
				}
				got = append(got, []any{row.Cell(table.Column("id")), row.Cell(table.Column("name")), score})
			}
			if !reflect.DeepEqual(got, want) {
				t.Errorf("got %v", got)
			}
			if back := written(t, table); back != raw {
				t.Errorf("wrote %q", back)
			}
		})
	}
}

func TestEditsKeepTheDialect(t *testing.T) {
	table := mustTable(t, "Title\r\nname;score\r\n Zo\xeb ;\"1,0\"\r\n")
	table.Rows[0].Set(1, table.FormatNumber(7.25))
	table.Rows[0].Set(table.AddColumn("note"), `é; "late"`)
	if got, want := written(t, table), "Title\r\nname;score;note\r\n Zo\xeb ;\"7,25\";\"\xe9; \"\"late\"\"\"\r\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	table.Rows[0].Set(2, "學")
	var out bytes.Buffer
	if err := table.Write(&out); err == nil || out.Len() > 0 {
		t.Errorf("text outside the code page: wrote %q, %v", out.String(), err)
	}
}

func TestHeaders(t *testing.T) {
	table := mustTable(t, "Course,Sample 101\nStudent ID,\"two\nlines\"\n1,a\n")
	if !table.SeekHeader("student_id") || table.Column("Student-ID") != 0 || len(table.Rows) != 1 || table.Rows[0].Line != 4 {
		t.Errorf("got header %q, rows %v", table.Header.Cells(), table.Rows)
	}
	table = mustTable(t, "Title\n1,\n2,b\n")
	if table.SeekHeader("id") {
		t.Error("found a header that is not there")
	}
	if table.NoHeader(); len(table.Rows) != 2 || table.Column("1") != -1 {
		t.Errorf("got rows %v", table.Rows)
	}
	if table = mustTable(t, "name\nSample 1\nSample, 2\nSample 3\n"); len(table.Rows) != 3 {
		t.Errorf("one column: got header %q", table.Header.Cells())
	}
}

func TestBrokenTables(t *testing.T) {
	for raw, want := range map[string]string{
		"\n,,\n":                       "is empty",
		"id,name\n1,\"open\n2,b\n":     "sample.txt:2: a quote",
		"id,name\n1,\"open\n2,\"b\"\n": "sample.txt:2: a quote",
		"id;name\n1;\"open\n2;b\n":     "sample.txt:2: a quote",
	} {
		if _, err := ReadTable(saved(t, raw)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", raw, err)
		}
	}
}

func TestOtherCellsSettleAmbiguousOnes(t *testing.T) {
	for other, want := range map[string]float64{"2,5": 1.234, "2.5": 1234} {
		table := mustTable(t, "a;b\n1,234;x\n"+other+";y\n")
		if got, err := table.Number(table.Rows[0], 0); err != nil || got != want {
			t.Errorf("beside %s: got %v, %v", other, got, err)
		}
	}
	for other, want := range map[string]time.Month{"25/04/2026": time.April, "04/25/2026": time.March} {
		table := mustTable(t, "id,due\na,03/04/2026\nb,"+other+"\n")
		if got, err := table.Date(table.Rows[0], 1, time.UTC); err != nil || got.Time.Month() != want {
			t.Errorf("beside %s: got %v, %v", other, got, err)
		}
	}
	table := mustTable(t, "a;b;sections\n1,234;03/04/2026;1,2\n")
	_, numberErr := table.Number(table.Rows[0], 0)
	_, dateErr := table.Date(table.Rows[0], 1, time.UTC)
	for _, err := range []error{numberErr, dateErr} {
		if !errors.Is(err, ErrAmbiguous) || !strings.Contains(err.Error(), "sample.txt:2") {
			t.Errorf("got %v", err)
		}
	}
}

// Excel's documentation gives 39448 for 1 January 2008; the others are counted from it.
func TestSerialDates(t *testing.T) {
	for cell, want := range map[string]string{
		"39448": "2008-01-01", "39448.00": "2008-01-01", "46012.75": "2025-12-21 18:00:00", "46012,75": "2025-12-21 18:00:00",
		"46,012.75": "2025-12-21 18:00:00", "46012.99931": "2025-12-21 23:59:00", "20251221": "2025-12-21",
		"2026": "", "0.75": "", "-46012": "", "1766340000": "",
	} {
		table := mustTable(t, "id;due\n1;"+cell+"\n")
		date, err := table.Date(table.Rows[0], 1, time.FixedZone("", -5*3600))
		got := date.Time.Format(time.DateTime)
		if err != nil {
			got = ""
		} else if !date.HasClock {
			got = date.Time.Format(time.DateOnly)
		}
		if got != want {
			t.Errorf("%s: got %q, %v", cell, got, err)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{"a,b\n1,\"x\"\"y\"\n", "sep=;\r\nT\r\na;b\r\n1,5;2\r\n", "a\tb\r=\"1\"\t2"} {
		f.Add([]byte(seed), "new; \"cell\"")
	}
	f.Fuzz(func(t *testing.T, raw []byte, value string) {
		table, err := parseTable(raw, "sample")
		if err != nil || !utf8.Valid(raw) || table.encoding != nil {
			return
		}
		if back := written(t, table); back != string(raw) {
			t.Errorf("wrote %q", back)
		}
		table.Header.Set(table.AddColumn("extra"), value)
		rows, err := splitRows(written(t, table)[len(table.bom)+len(table.preamble):], table.delimiter, 1, len(raw)+1)
		if err != nil || len(rows) != len(table.all) {
			t.Errorf("after an edit: %d rows became %d, %v", len(table.all), len(rows), err)
		}
	})
}
