// Package testkit serves the tests of other packages: seeded random problems, exhaustive search, and outside material.
package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

// Shared returns the path of reference material in the folder "shared" beside the checkout, or skips the test.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	_, source, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(source), "..", "..", "..", "shared", filepath.FromSlash(name))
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
