package main

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestManualListsEachCommandAndEachFlagOfPlan(t *testing.T) {
	manual, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	want := func(text string) {
		if !strings.Contains(string(manual), text) {
			t.Errorf("docs/commands.md lacks %s", text)
		}
	}
	c := &console{stdout: io.Discard, stderr: io.Discard}
	for _, command := range rootCommand(c).Commands() {
		want("| `lipp " + command.Name())
	}
	planCommand(c).Flags().VisitAll(func(flag *pflag.Flag) { want("`--" + flag.Name + "`") })
}
