// Package self finds this binary, for packages that start it again as a helper.
package self

import (
	"os"
	"runtime"
)

// Path is good for starting a child. On Linux it stays right after an upgrade
// has replaced the file.
func Path() (string, error) {
	if runtime.GOOS == "linux" {
		return "/proc/self/exe", nil
	}
	return os.Executable()
}
