// Package testkit serves the tests of other packages: seeded random problems, exhaustive search, and outside material.
package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
)

// packageFolder is where go test starts a test binary. A test may leave it later.
var packageFolder, _ = os.Getwd()

// checkout finds the module's root from the working folder, since -trimpath hides the sources' paths.
func checkout() string {
	folder := packageFolder
	for folder != filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			break
		}
		folder = filepath.Dir(folder)
	}
	return folder
}

// Shared returns the path of reference material in the folder "shared" beside the checkout, or skips the test.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(checkout(), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("skipped: ../shared/%s is absent", name)
	}
	return path
}

// Tool returns the path of a program on the PATH, or skips the test.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		tb.Skipf("skipped: %s is not on the PATH", name)
	}
	return path
}

// Seeds returns how many seeds a property test tries: the usual number, times LIPP_TEST_SCALE if that is set.
func Seeds(usual int) int {
	scale, _ := strconv.Atoi(os.Getenv("LIPP_TEST_SCALE"))
	return usual * max(1, scale)
}
