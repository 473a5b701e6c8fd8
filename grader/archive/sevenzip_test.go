package archive

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestA7zThatClaimsMillionsOfFilesIsRefused(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux limits the decoder's memory")
	}
	const start = "7z\xbc\xaf'\x1c\x00\x04\xe9\xb5p\xb6\b\x00\x00\x00\x00\x00\x00\x00>\x00\x00\x00\x00\x00\x00\x00\xfe\x10-\x17"
	const header, files, sixteenMillion = "\x01", "\x05", "\xe1\x00\x00\x00"
	wantRefusal(t, saved(t, "hw.7z", start+"\x00\x00\x00\x00\x00\x00\x00\x00"+header+files+sixteenMillion), Limits{}, "1 GB of memory")
}

func TestEveryMemberOfA7zArrives(t *testing.T) {
	if _, err := exec.LookPath("7z"); err != nil && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	long := strings.Repeat("1 2\n30 4\n", 20_000)
	dir, want := t.TempDir(), tree{"a.c": "first", "empty.h": "", "links.txt": long, "z.c": "last"}
	for name, content := range want {
		check(os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644))
	}
	check(os.WriteFile(filepath.Join(dir, "Thumbs.db"), []byte(long), 0o644))
	for _, method := range []string{"-mx9", "-ms=off", "-m0=PPMd"} {
		upload := filepath.Join(t.TempDir(), "hw.7z")
		if out, err := exec.Command("7z", "a", method, upload, filepath.Join(dir, "*")).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		wantFiles(t, upload, Limits{}, want)
		wantRefusal(t, upload, Limits{Bytes: 1000}, "more than")
	}
}
