package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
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

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

func TestSeveralFilesChangeTogetherOrNotAtAll(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := Write("a", []byte("old"), nil); err != nil {
		t.Fatal(err)
	}
	for why, last := range map[string]File{
		"a writer fails": {"c", func(io.Writer) error { return errors.New("broken") }},
		"a name repeats": {"./b", text("again")},
		"a rename fails": {"d", func(io.Writer) error { return os.MkdirAll("d/in the way", 0o700) }},
	} {
		err := WriteAll(nil, File{"a", text("new")}, File{"b", text("new")}, last)
		_ = os.RemoveAll("d")
		got, _ := os.ReadFile("a")
		if entries, _ := os.ReadDir("."); err == nil || string(got) != "old" || len(entries) != 1 {
			t.Errorf("where %s: got %v, a holds %q, and the folder %v", why, err, got, entries)
		}
	}
	err := WriteAll(nil, File{"a", text("new")}, File{"b", text("new")})
	got, _ := os.ReadFile("a")
	if entries, _ := os.ReadDir("."); err != nil || string(got) != "new" || len(entries) != 2 {
		t.Errorf("got %v, a holds %q, and the folder %v", err, got, entries)
	}
}

func TestWriteProtectionHolds(t *testing.T) {
	path := filepath.Join(t.TempDir(), "approved")
	if err := os.WriteFile(path, []byte("old"), 0o400); err != nil {
		t.Fatal(err)
	}
	if err := Write(path, []byte("new"), nil); err == nil || !strings.Contains(err.Error(), "write-protected") {
		t.Errorf("got %v", err)
	}
}
