// Package safefile writes files so that nothing is lost: whole or not at all, and never over an
// input or a write-protected file.
package safefile

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// File is a path and what to write there.
type File struct {
	Path string
	Fill func(io.Writer) error
}

// Check reports why path cannot be written, so that a long job can fail before it starts.
func Check(path string, inputs []string) error {
	if folder, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) || err == nil && !folder.IsDir() {
		return fault.New(path, "its folder does not exist").WithHint("create the folder, or choose another path")
	}
	existing, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return unwritable(path, err)
	case existing.IsDir():
		return fault.New(path, "is a folder").WithHint("give the name of a file")
	case slices.ContainsFunc(inputs, func(input string) bool { return sameFile(existing, input) }):
		return fault.New(path, "is an input, and would be overwritten").WithHint("choose another name for the output")
	case !existing.Mode().IsRegular():
		return nil
	case isProtected(path, existing):
		return fault.New(path, "is write-protected").WithHint("choose another name for the output, or make the file writable")
	}
	draft, err := newDraft(behindLinks(path), 0o600)
	if err != nil {
		return unwritable(path, err)
	}
	defer discard(draft.Name())
	return draft.Close()
}

// CheckAll is Check for the files of one job, which must also differ from each other.
func CheckAll(paths, inputs []string) error {
	for i, path := range paths {
		if err := Check(path, inputs); err != nil {
			return err
		}
		if !isDevice(path) && slices.ContainsFunc(paths[:i], func(other string) bool { return samePlace(path, other) }) {
			return fault.New(path, "is named for two outputs").WithHint("give each a name of its own")
		}
	}
	return nil
}

func sameFile(info fs.FileInfo, path string) bool {
	other, err := os.Stat(path)
	return err == nil && os.SameFile(info, other)
}

func samePlace(a, b string) bool {
	a, b = behindLinks(a), behindLinks(b)
	folder, err := os.Stat(filepath.Dir(a))
	return err == nil && filepath.Base(a) == filepath.Base(b) && sameFile(folder, filepath.Dir(b))
}

// isDevice reports paths such as /dev/null and pipes, which a rename would destroy.
func isDevice(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

// isProtected asks for itself, since a rename needs no right to the file that it replaces.
func isProtected(path string, info fs.FileInfo) bool {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close()
	}
	return errors.Is(err, fs.ErrPermission) || info.Mode().Perm()&0o222 == 0
}

// behindLinks returns the file that path leads to, which need not exist yet, so that a link stays a link.
func behindLinks(path string) string {
	const mostLinks = 40
	for range mostLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(target) {
			target = filepath.Join(folder, target)
		}
		path = target
	}
	return path
}

func unwritable(path string, err error) error {
	return fault.New(path, "cannot be written: %v", cmp.Or(errors.Unwrap(err), err)).WithHint("choose a folder that you may write to")
}

// Bytes returns a File's Fill for content that is already in memory.
func Bytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// Write replaces path with data, unless path is one of inputs.
func Write(path string, data []byte, inputs []string) error { return Stream(path, inputs, Bytes(data)) }

// Stream replaces path with what fill writes, unless path is one of inputs or fill fails.
func Stream(path string, inputs []string, fill func(io.Writer) error) error {
	return WriteAll(inputs, File{path, fill})
}

// WriteAll replaces all the files, or none of them if one cannot be written. It fills them in order.
func WriteAll(inputs []string, files ...File) error {
	var paths []string
	for _, file := range files {
		paths = append(paths, file.Path)
	}
	if err := CheckAll(paths, inputs); err != nil {
		return err
	}
	var moves []move
	defer func() {
		for _, m := range moves {
			discard(m.draft)
		}
	}()
	for _, file := range files {
		out, err := open(file.Path)
		if err != nil {
			return unwritable(file.Path, err)
		}
		buffered := bufio.NewWriter(out)
		if err = file.Fill(buffered); err == nil {
			err = buffered.Flush()
		}
		if out.Name() != file.Path {
			moves, err = append(moves, move{draft: out.Name(), path: behindLinks(file.Path)}), cmp.Or(err, out.Sync())
		}
		err = cmp.Or(err, out.Close())
		if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == out.Name() {
			failed.Path = file.Path // the draft's name means nothing to the user
		}
		if err != nil {
			return err
		}
	}
	return commit(moves)
}

// open returns a device itself, or else a draft with the permissions that the file is to have.
func open(path string) (*os.File, error) {
	existing, err := os.Stat(path)
	if err != nil {
		return newDraft(behindLinks(path), 0o666)
	} else if !existing.Mode().IsRegular() {
		return os.OpenFile(path, os.O_WRONLY, 0)
	}
	draft, err := newDraft(behindLinks(path), 0o600)
	if err == nil {
		_ = draft.Chmod(existing.Mode().Perm()) // some file systems have no permissions
	}
	return draft, err
}

// move is a finished draft and the path that it is to replace.
type move struct{ draft, path string }

// commit renames the drafts. Should one rename fail, links to the old files undo those before it.
func commit(moves []move) error {
	temporary.Lock()
	defer temporary.Unlock()
	var undo []func()
	for i, m := range moves {
		if i < len(moves)-1 {
			old := hiddenBeside(m.path)
			if err := os.Link(m.path, old); err == nil {
				defer func() { _ = os.Remove(old) }()
				undo = append(undo, func() { _ = os.Rename(old, m.path) })
			} else if errors.Is(err, fs.ErrNotExist) {
				undo = append(undo, func() { _ = os.Remove(m.path) })
			}
		}
		if err := os.Rename(m.draft, m.path); err != nil {
			for _, step := range undo {
				step()
			}
			return unwritable(m.path, err)
		}
		delete(temporary.paths, m.draft)
	}
	return nil
}
