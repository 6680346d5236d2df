package userfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// Archive is a zip file in memory: a workbook, a KMZ or a zipped shapefile.
type Archive struct {
	file    string
	members []*zip.File
}

// IsArchive reports whether data starts as a zip file does.
func IsArchive(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04"))
}

// OpenArchive lists the members of data, less the clutter that macOS adds.
func OpenArchive(file string, data []byte) (*Archive, error) {
	return readArchive(file, bytes.NewReader(data), int64(len(data)))
}

func readArchive(file string, content io.ReaderAt, size int64) (*Archive, error) {
	reader, err := zip.NewReader(content, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // Unpack makes the names safe
		return nil, damagedArchive(file)
	}
	archive := &Archive{file: file}
	for _, member := range reader.File {
		member.Name = strings.ReplaceAll(member.Name, `\`, "/")
		if !strings.HasPrefix(member.Name, "__MACOSX/") && !strings.HasPrefix(path.Base(member.Name), "._") {
			archive.members = append(archive.members, member)
		}
	}
	return archive, nil
}

func damagedArchive(file string) *fault.Error {
	return fault.New(file, "the archive is damaged or cut short").WithHint("save or download it again")
}

// Names returns the members whose names end in suffix, in any letter case.
func (a *Archive) Names(suffix string) []string {
	var names []string
	for _, member := range a.members {
		if strings.HasSuffix(strings.ToLower(member.Name), strings.ToLower(suffix)) {
			names = append(names, member.Name)
		}
	}
	return names
}

// Read unpacks a member, named in any letter case. It returns nil when there is none.
func (a *Archive) Read(name string) ([]byte, error) {
	for _, member := range a.members {
		if !strings.EqualFold(member.Name, name) {
			continue
		}
		content, err := member.Open()
		if err != nil {
			return nil, fault.New(a.file, "cannot unpack %s: %v", name, err)
		}
		data, err := readLimited(a.file, content, int64(min(member.UncompressedSize64, MaxBytes+1)))
		_ = content.Close()
		return data, err
	}
	return nil, nil
}
