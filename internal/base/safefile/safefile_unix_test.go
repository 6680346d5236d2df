//go:build unix

package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestPermissionsAndLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o027))
	err := errors.Join(os.WriteFile("shared", nil, 0o600), os.Chmod("shared", 0o666), os.Symlink("new", "link"),
		Write("shared", nil, nil), Write("link", nil, nil))
	if err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]fs.FileMode{"shared": 0o666, "new": 0o640} {
		if info, err := os.Lstat(path); err != nil || info.Mode() != want {
			t.Errorf("%s: got %v, %v, want the mode %v", path, info, err, want)
		}
	}
}

func TestLockedFolderIsRefusedAtOnce(t *testing.T) {
	if os.Getuid() == 0 {
		t.Skip("no folder is locked to root")
	}
	locked := filepath.Join(t.TempDir(), "locked")
	if err := os.Mkdir(locked, 0o500); err != nil {
		t.Fatal(err)
	}
	if err := Check(filepath.Join(locked, "plan.json"), nil); err == nil {
		t.Error("the folder passed")
	}
}
