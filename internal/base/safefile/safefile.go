// Package safefile writes files so that nothing is lost: whole or not at all, and never over an input.
package safefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// Check reports why path cannot be written, so that a long job can fail before it starts.
func Check(path string, inputs []string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fault.New(path, "its folder does not exist").WithHint("create the folder, or choose another path")
	}
	existing, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if existing.IsDir() {
		return fault.New(path, "is a folder").WithHint("give the name of a file")
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(existing, info) {
			return fault.New(path, "is an input, and would be overwritten").WithHint("choose another name for the output")
		}
	}
	return nil
}

// Write replaces path with data, unless path is one of inputs.
func Write(path string, data []byte, inputs []string) error {
	return Stream(path, inputs, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Stream replaces path with what fill writes, unless path is one of inputs or fill fails.
func Stream(path string, inputs []string, fill func(io.Writer) error) error {
	if err := Check(path, inputs); err != nil {
		return err
	}
	mode := fs.FileMode(0o644)
	if existing, err := os.Stat(path); err == nil {
		if !existing.Mode().IsRegular() {
			return writeDevice(path, fill)
		}
		mode = existing.Mode().Perm()
		// A link stays a link: the file behind it is replaced.
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".lipp-*")
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	if err = errors.Join(fillBuffered(draft, fill), draft.Sync(), draft.Close(), os.Chmod(draft.Name(), mode)); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft.Name()))
	}
	return nil
}

// writeDevice serves paths such as /dev/null and pipes, which a rename would destroy.
func writeDevice(path string, fill func(io.Writer) error) error {
	device, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(fillBuffered(device, fill), device.Close())
}

func fillBuffered(file *os.File, fill func(io.Writer) error) error {
	buffered := bufio.NewWriter(file)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
