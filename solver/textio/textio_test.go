package textio

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"
)

func saved(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sample.txt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func utf16Bytes(text string, big bool) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if big {
			unit = unit<<8 | unit>>8
		}
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func TestEveryFormGivesTheCleanText(t *testing.T) {
	const clean = "café naïve\nMüller 2\n"
	long := strings.Repeat("1 2\r\n", 40_000)
	// The legacy bytes are what Python's codecs give.
	for name, c := range map[string]struct{ raw, want string }{
		"clean":              {clean, clean},
		"empty":              {"", ""},
		"BOM":                {"\ufeff" + clean, clean},
		"CRLF":               {"café naïve\r\nMüller 2\r\n", clean},
		"CR":                 {"café naïve\rMüller 2\r", clean},
		"blank CR lines":     {"a\r\r\nb\n\r", "a\n\nb\n\n"},
		"UTF-16 LE":          {utf16Bytes("\ufeffcafé naïve\r\nMüller 2\r\n", false), clean},
		"UTF-16 BE":          {utf16Bytes("\ufeff"+clean, true), clean},
		"UTF-16 without BOM": {utf16Bytes(clean, false), clean},
		"UTF-32":             {"\xff\xfe\x00\x001\x00\x00\x00", "1"},
		"Windows-1252":       {"caf\xe9 na\xefve\nM\xfcller 2\n", clean},
		"Windows-1252 quote": {"O\x92Brien", "O’Brien"},
		"accents in pairs":   {"a\xe7\xe3o na\xe7\xf5es \xc9mile", "ação nações Émile"},
		"Mac Roman":          {"caf\x8e na\x95ve\rM\x9fller 2\r", clean},
		"DOS":                {"caf\x82 na\x8bve\nM\x81ller 2\n", clean},
		"Windows-1251":       {"\xc8\xec\xff,\xce\xf6\xe5\xed\xea\xe0\n", "Имя,Оценка\n"},
		"Big5":               {"\xbe\xc7\xb8\xb9,\xa9\x6d\xa6\x57\n", "學號,姓名\n"},
		"GBK":                {"\xd1\xa7\xba\xc5,\xd0\xd5\xc3\xfb\n", "学号,姓名\n"},
		"one name in GBK":    {"7,\xd1\xa7\xc9\xfa\xd2\xbb", "7,学生一"},
		"Shift-JIS":          {"\x8e\x81\x96\xbc,\x94\xd4\x8d\x86\n", "氏名,番号\n"},
		"EUC-KR":             {"\xc0\xcc\xb8\xa7,\xc7\xd0\xb9\xf8\n", "이름,학번\n"},
		"mixed encodings":    {"café na\xefve\nMüller 2\n", clean},
		"late legacy byte":   {long + "caf\xe9", strings.ReplaceAll(long, "\r", "") + "café"},
		"gzip":               {gzipped(clean), clean},
		"gzip of UTF-16":     {gzipped(utf16Bytes("\ufeff"+clean, false)), clean},
		"joined gzips":       {gzipped("a\n") + gzipped("b\n"), "a\nb\n"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := ReadFile(saved(t, c.raw), 1<<20)
			if err != nil || string(got) != c.want {
				t.Errorf("got %.60q, %v; want %.60q", got, err, c.want)
			}
			stream, err := NewReader(iotest.HalfReader(strings.NewReader(c.raw)), name)
			if err != nil {
				t.Fatal(err)
			}
			if got, err := io.ReadAll(iotest.OneByteReader(stream)); err != nil || string(got) != c.want {
				t.Errorf("a byte at a time: got %.60q, %v", got, err)
			}
			if got := Decode([]byte(c.raw)); !strings.Contains(name, "gzip") && string(got) != c.want {
				t.Errorf("Decode: got %.60q", got)
			}
		})
	}
}

func TestStandardInput(t *testing.T) {
	file, err := os.Open(saved(t, gzipped("1 2\r\n")))
	if err != nil {
		t.Fatal(err)
	}
	original := os.Stdin
	os.Stdin = file
	t.Cleanup(func() { os.Stdin = original; _ = file.Close() })
	if got, err := ReadFile("-", 100); err != nil || string(got) != "1 2\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRefusalsNameTheFileAndTheCause(t *testing.T) {
	long := gzipped(strings.Repeat("1 2\n", 100_000))
	for raw, cause := range map[string]string{
		long[:len(long)-20]:                   "truncated",
		long[:5]:                              "truncated",
		"id,name\n1,Sample\x00One\n":          "line 2",
		"PK\x03\x04rest":                      "save it as CSV",
		"\x7fELF\x02\x01\x01\x00\x00a":        "binary",
		gzipped(strings.Repeat("1", 600_000)): "limit",
	} {
		_, err := ReadFile(saved(t, raw), 500_000)
		if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), "sample.txt") {
			t.Errorf("%.12q: got %v, want %q", raw, err, cause)
		}
		if errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("%v could be taken for the end of the text", err)
		}
	}
	if _, err := Open(t.TempDir()); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("a folder: got %v", err)
	}
}

func TestPlain(t *testing.T) {
	const no = -1
	for raw, want := range map[string]int64{
		"1 2\n": 0, "1 2\r\n": 0, "é 2\n": 0, "\ufeff1 2\n": 3,
		"1 2\r3 4\r": no, "\xe9 2\n": no, gzipped("1 2\n"): no, utf16Bytes("1 2\n", false): no,
	} {
		if offset, ok := Plain(saved(t, raw)); ok != (want != no) || ok && offset != want {
			t.Errorf("%q: got %d, %v", raw, offset, ok)
		}
	}
	if _, ok := Plain("-"); ok {
		t.Error("standard input cannot be read directly")
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00", "caf\xe9", "\xbe\xc7\xb8\xb9", gzipped("a")} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		if text := Decode(raw); !utf8.Valid(text) || bytes.ContainsRune(text, '\r') {
			t.Errorf("got %q", text)
		}
		if stream, err := NewReader(bytes.NewReader(raw), "sample"); err == nil {
			if text, err := readLimited(stream, "sample", 1<<20); err == nil && !utf8.Valid(text) {
				t.Errorf("streamed %q", text)
			}
		}
	})
}
