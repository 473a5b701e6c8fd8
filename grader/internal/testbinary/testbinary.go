// Package testbinary builds rankgrade for tests that run it as a user would.
package testbinary

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Build returns the path of a static binary that lasts as long as the test.
func Build(t testing.TB) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "rankgrade")
	build := exec.Command("go", "build", "-o", binary, "rankgrade/cmd/rankgrade")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v:\n%s", err, out)
	}
	return binary
}
