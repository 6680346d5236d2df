package userfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Extension returns a path's extension in lower case, with its dot.
func Extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Stem returns a path without its extension.
func Stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// Beside returns the path with another extension, in capitals if only that file exists, and whether either does.
func Beside(path, extension string) (other string, exists bool) {
	for _, spelling := range []string{extension, strings.ToUpper(extension)} {
		if _, err := os.Stat(Stem(path) + spelling); !errors.Is(err, fs.ErrNotExist) {
			return Stem(path) + spelling, true
		}
	}
	return Stem(path) + extension, false
}
