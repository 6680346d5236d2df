// Package userfile opens a user's files for every reader: within a limit on size, in any text encoding, or zipped.
package userfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// MaxBytes limits a file that is read whole, and each member of an archive once unpacked.
const MaxBytes = 256 << 20

// Open opens a file of the user's, and says in plain words why it cannot.
func Open(path string) (*os.File, fs.FileInfo, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, unreadable(path, err)
	}
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = errors.New("it is a folder")
	}
	if err != nil {
		_ = file.Close()
		return nil, nil, unreadable(path, err)
	}
	return file, info, nil
}

func unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fault.New(path, "no such file")
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fault.New(path, "cannot read the file: %v", err)
}

// ReadFile returns a file's bytes, and refuses one over MaxBytes.
func ReadFile(path string) ([]byte, error) {
	file, info, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return readLimited(path, file, info.Size())
}

// Head returns the first bytes of a file, which tell its format. It is nil for a pipe, which can be read only once.
func Head(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 256))
	return head
}

// readLimited trusts size only as a first guess, since pipes and archives can misstate it.
func readLimited(name string, source io.Reader, size int64) ([]byte, error) {
	var data bytes.Buffer
	if size <= MaxBytes {
		data.Grow(int(max(size, 0)) + bytes.MinRead)
		if _, err := data.ReadFrom(io.LimitReader(source, MaxBytes+1)); err != nil {
			return nil, unreadable(name, err)
		}
	}
	if size > MaxBytes || data.Len() > MaxBytes {
		return nil, TooLarge(name)
	}
	return data.Bytes(), nil
}

// TooLarge is the error for content over MaxBytes.
func TooLarge(file string) error {
	return fault.New(file, "the file is larger than the limit of %d MB", MaxBytes>>20).
		WithHint("keep only the part that the mission needs")
}
