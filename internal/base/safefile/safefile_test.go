package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestOldContentSurvivesRefusalAndFailure(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a")
	if err := Write(path, []byte("old"), nil); err != nil {
		t.Fatal(err)
	}
	if err := Write(path, []byte("new"), []string{folder + "/./a"}); err == nil {
		t.Error("an input was overwritten")
	}
	broken := errors.New("broken")
	if err := Stream(path, nil, func(io.Writer) error { return broken }); !errors.Is(err, broken) {
		t.Errorf("got %v, want the writer's error", err)
	}
	if got, _ := os.ReadFile(path); string(got) != "old" {
		t.Errorf("the file holds %q", got)
	}
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("a draft was left behind: %v", entries)
	}
}
