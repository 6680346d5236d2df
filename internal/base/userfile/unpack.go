package userfile

import (
	"cmp"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// MaxUnpacked limits what one archive may unpack to the disk.
const MaxUnpacked = 4 << 30

// Unpack writes the members of a zip file, or the content of a .gz file, into folder. It returns their
// paths within it. This serves formats that are too large for memory, or that other programs must read.
func Unpack(path, folder string) (names []string, err error) {
	file, info, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	damaged := damagedArchive(path)
	tooLarge := fault.New(path, "the archive unpacks to more than the limit of %d GB", MaxUnpacked>>30).WithHint("unpack it, and name the files that the mission needs")
	left := int64(MaxUnpacked)
	save := func(name string, content io.Reader) error {
		target := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(target), 0o700); err != nil {
			return fault.New(path, "cannot unpack %s: %v", name, err)
		}
		out, err := os.Create(target)
		if err != nil {
			return fault.New(path, "cannot unpack %s: %v", name, err)
		}
		size, err := io.Copy(out, io.LimitReader(content, left+1))
		if err = cmp.Or(err, out.Close()); err != nil {
			return fault.New(path, "cannot unpack %s: %v", name, err).WithHint("%s", damaged.Hint)
		} else if left -= size; left < 0 {
			return tooLarge
		}
		names = append(names, name)
		return nil
	}
	if stream, err := gzip.NewReader(io.NewSectionReader(file, 0, info.Size())); err == nil {
		err := save(Stem(filepath.Base(path)), stream)
		return names, err
	}
	archive, err := readArchive(path, file, info.Size())
	if err != nil {
		return nil, err
	}
	var promised uint64
	for _, member := range archive.members {
		if promised += min(member.UncompressedSize64, MaxUnpacked+1); promised > MaxUnpacked {
			return nil, tooLarge
		}
	}
	for _, member := range archive.members {
		if member.FileInfo().IsDir() {
			continue
		}
		content, err := member.Open()
		if err != nil {
			return nil, damaged
		}
		// From a root, ".." leads nowhere, so no member lands outside the folder.
		name := filepath.Clean(string(filepath.Separator) + filepath.FromSlash(member.Name))[1:]
		if err := cmp.Or(save(name, content), content.Close()); err != nil {
			return nil, err
		}
	}
	return names, nil
}

// ListArchive returns the names of a zip file's members without reading them, or nil for any other file.
func ListArchive(path string) []string {
	file, info, err := Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	archive, err := readArchive(path, file, info.Size())
	if err != nil {
		return nil
	}
	return archive.Names("")
}
