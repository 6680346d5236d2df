package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestTutorial runs the tutorial's commands in a copy of the examples. Its searches get a limit on work, to be quick and repeatable.
func TestTutorial(t *testing.T) {
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	script := []string{"cd farm"}
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)\n```").FindAllStringSubmatch(strings.ReplaceAll(string(page), "\r\n", "\n"), -1) {
		for command := range strings.SplitSeq(strings.ReplaceAll(block[1], "\\\n", ""), "\n") {
			if strings.HasPrefix(command, "lipp plan") || strings.HasPrefix(command, "lipp replan") {
				command += " --work 10\nstdout ' [1-9][0-9]* samples'"
			}
			if strings.HasPrefix(command, "lipp predict") {
				command += "\nstderr 'phosphorus_ppm_median.*phosphorus_ppm_probability.*ph_mean, .*ph_lower, ph_upper'"
			}
			if script = append(script, "exec "+command); !strings.Contains(command, "crater") {
				script = append(script, "! stderr warning")
			}
		}
	}
	script = append(script, "grep fileType rover.plan", "grep fileType rest.plan", "exec lipp check new.mission.json new.json",
		"grep -count=2 'Fitted to 65 observations' after.yaml", "grep -count=2 'file: conductivity.tif' after.yaml")
	path := filepath.Join(t.TempDir(), "tutorial.txtar")
	if err := os.WriteFile(path, []byte(strings.Join(script, "\n")+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Files: []string{path},
		Setup: func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS("../../examples")) },
	})
}
