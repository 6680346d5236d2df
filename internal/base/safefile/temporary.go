package safefile

import (
	"crypto/rand"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// temporary holds the drafts and scratch folders that exist now. Its lock also covers the renames
// of a set of files, so that a signal cannot part them.
var temporary = struct {
	sync.Mutex
	paths map[string]bool
}{paths: map[string]bool{}}

// Abandon removes every draft and scratch folder, for a process that a signal is about to end.
// Any write that goes on afterwards waits for that end.
func Abandon() {
	temporary.Lock()
	for path := range temporary.paths {
		_ = os.RemoveAll(path)
	}
}

// Scratch makes a temporary folder, which remove or [Abandon] deletes.
func Scratch() (folder string, remove func(), err error) {
	temporary.Lock()
	defer temporary.Unlock()
	if folder, err = os.MkdirTemp("", "lipp-"); err != nil {
		return "", nil, err
	}
	temporary.paths[folder] = true
	return folder, func() { discard(folder) }, nil
}

// newDraft makes a hidden file beside path. The umask applies to mode.
func newDraft(path string, mode fs.FileMode) (*os.File, error) {
	temporary.Lock()
	defer temporary.Unlock()
	draft, err := os.OpenFile(hiddenBeside(path), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		temporary.paths[draft.Name()] = true
	}
	return draft, err
}

func hiddenBeside(path string) string {
	return filepath.Join(filepath.Dir(path), ".lipp-"+rand.Text())
}

func discard(path string) {
	temporary.Lock()
	defer temporary.Unlock()
	if temporary.paths[path] {
		_ = os.RemoveAll(path)
		delete(temporary.paths, path)
	}
}
