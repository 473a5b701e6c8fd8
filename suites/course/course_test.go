package course

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

func mustRead(t *testing.T, path string) *File {
	t.Helper()
	f, err := Read(path)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestVersion1Opens(t *testing.T) {
	f := mustRead(t, "testdata/version-1.toml")
	due, _ := f.Late.Deadline()
	if f.SecretSeed() != "20270301" || f.Points["large"] != 7 || *f.Limits.Seconds != 2.5 || len(f.Cases) != 2 || *f.Cases[0].Damping != 0.9 ||
		!due.Equal(time.Date(2027, 3, 2, 4, 59, 0, 0, time.UTC)) || f.Speed.ZeroRatio != 50 {
		t.Errorf("got %+v", f)
	}
	if a := mustRead(t, "testdata/version-1-assignment.toml").Assignment; a.Top != 5 || *a.Decimals != 4 || a.Sinks[0] != "others" {
		t.Errorf("got %+v", a)
	}
}

func TestAsPeopleSaveIt(t *testing.T) {
	const clean = "extends = \"mtl106\"\nname = \"café\"\n[limits]\nseconds = 2\n[late]\ndue = 2027-03-01T23:59:00Z\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"BOM": "\ufeff" + clean, "UTF-16": utf16, "CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
		"Windows-1252": strings.ReplaceAll(clean, "é", "\xe9"), "capitals": strings.NewReplacer("limits", "Limits", "seconds", "SECONDS").Replace(clean),
		"stray spaces": strings.ReplaceAll(clean, "\n", "  \n\n "), "a quoted date": strings.Replace(clean, "2027-03-01T23:59:00Z", `"2027-03-01 23:59:00Z"`, 1),
	} {
		path := filepath.Join(t.TempDir(), "course.toml")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		f := mustRead(t, path)
		due, _ := f.Late.Deadline()
		if got := []any{f.Name, *f.Limits.Seconds, due.Unix()}; !reflect.DeepEqual(got, []any{"café", 2.0, int64(1803945540)}) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

// New York's summer time starts on 14 March 2027.
func TestTimeZone(t *testing.T) {
	for late, want := range map[string]string{
		"time_zone = 'America/New_York'\ndue = 2027-03-01T23:59:00":   "2027-03-01T23:59:00-05:00",
		"time_zone = 'America/New_York'\ndue = '2027-07-01 23:59:00'": "2027-07-01T23:59:00-04:00",
		"time_zone = 'America/New_York'\ndue = 2027-03-14":            "2027-03-14T23:59:59-04:00",
		"time_zone = 'Asia/Kolkata'\ndue = 2027-03-01T18:29:00Z":      "2027-03-01T23:59:00+05:30",
		"time_zone = 'Asia/Kolkata'":                                  "0001-01-01T00:00:00Z",
		"due = 2027-07-01T23:59:00-05:00":                             "2027-07-01T23:59:00-05:00",
	} {
		f, err := Parse("c.toml", []byte("extends = 'mtl106'\n[late]\n"+late))
		if err != nil {
			t.Fatal(err)
		}
		if due, _ := f.Late.Deadline(); due.Format(time.RFC3339) != want {
			t.Errorf("%q: got %v", late, due)
		}
	}
}

func TestErrorsNameTheLineAndTheCure(t *testing.T) {
	const head = "extends = \"mtl106\"\n"
	for text, want := range map[string]string{
		head + "[limits]\nsecnds = 2":                         `c.toml:3: limits.secnds: unknown key; did you mean "seconds"?`,
		head + "[limits]\nmemory = 2":                         `c.toml:3: limits.memory: unknown key; did you mean "memory_mb"?`,
		head + "[tolerances]\nabsolute = 1":                   `c.toml:2: tolerances: unknown key; did you mean "tolerance"?`,
		head + "[limits]\nseed = 2":                           "c.toml:3: limits.seed: unknown key; seed belongs at the top",
		head + "memory_mb = 200":                              "c.toml:2: memory_mb: unknown key; it belongs under [limits]",
		head + "[limits]\nseconds = \"two\"":                  "c.toml:3: limits.seconds: expected a number",
		head + "[limits]\nseconds = -1":                       "c.toml:3: limits.seconds: -1 is out of range; the nearest valid value is 0.01",
		head + "[points]\nlarge = nan":                        "c.toml:3: points.large: NaN is out of range",
		head + "[program]\nlanguages = [\"pyton\"]":           `c.toml:3: program.languages: unknown value "pyton"; did you mean "python"?`,
		head + "[[case]]\nid='a'\npages=9\n[[case]]\npages=9": "c.toml:5: case.id: expected",
		head + "name = “x”":                                   "c.toml:2: ",
		head + "[late]\ndue = \"soon\"":                       "c.toml:3: late.due: expected a date",
		head + "[late]\ntime_zone = 'EST'":                    `c.toml:3: late.time_zone: unknown zone "EST"; write its IANA name`,
		head + "[late]\ntime_zone = 'Asia/Delhi'":             "c.toml:3: late.time_zone: unknown zone",
		"version = 2\nnew_key = 1":                            "c.toml:1: version: this rankgrade reads course files up to version 1",
		"":                                                    "c.toml: extends: missing",
		"[assignment]\ndamping = 85":                          "c.toml:2: assignment.damping: 85 is out of range",
		"[assignment]\nline = '{id} {score}'":                 `c.toml:2: assignment.line: unknown value "{score}"`,
		"[assignment]\noutput = '../x'":                       "c.toml:2: assignment.output: expected a plain file name",
	} {
		if _, err := Parse("c.toml", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestNoBreakSpace(t *testing.T) {
	_, err := Parse("c.toml", []byte("extends = 'mtl106'\nname\u00a0= 'x'"))
	if err == nil || !strings.HasPrefix(err.Error(), "c.toml:2:") || !strings.Contains(err.Error(), "no-break space") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range []string{"version-1.toml", "version-1-assignment.toml"} {
		text, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Add([]byte("limits = {seconds = 1, a.b = 2}\ncase = [{id = 'a'}]"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if _, err := Parse("c.toml", text); err != nil && !strings.HasPrefix(err.Error(), "c.toml") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
