package draft

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
)

// yamlWriter gathers the lines of a mission, with their comments in one column.
type yamlWriter struct{ bytes.Buffer }

func (p *yamlWriter) line(text, comment string) {
	if comment != "" {
		text = fmt.Sprintf("%-34s # %s", text, comment)
	}
	p.WriteString(text + "\n")
}

func (p *yamlWriter) comment(indent, text string) {
	p.line(indent+"# "+strings.ReplaceAll(text, "\n", "\n"+indent+"# "), "")
}

// list writes a key with an item on each line.
func (p *yamlWriter) list(key, comment string, items []string) {
	p.line(key+":", comment)
	for _, item := range items {
		p.line("  - "+item, "")
	}
}

// heading begins a section with a comment.
func (p *yamlWriter) heading(text string) {
	p.line("", "")
	p.comment("", text)
}

// quote returns text as a YAML scalar that reads back the same.
func quote(text string) string {
	plain := func(c rune) bool {
		return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || strings.ContainsRune("._/", c)
	}
	inner := func(c rune) bool { return plain(c) || strings.ContainsRune(" -%", c) }
	if text != "" && plain(rune(text[0])) && !strings.HasSuffix(text, " ") && !strings.EqualFold(text, "null") &&
		!strings.ContainsFunc(text, func(c rune) bool { return !inner(c) }) {
		return text
	}
	return strconv.Quote(text)
}

// relative returns a file's name as seen from the mission's folder.
func (d *draft) relative(file string) string {
	absolute, err := filepath.Abs(file)
	folder, folderErr := filepath.Abs(d.Folder)
	if err != nil || folderErr != nil {
		return filepath.ToSlash(file)
	}
	relative, err := filepath.Rel(folder, absolute)
	if err != nil || filepath.IsAbs(file) && !filepath.IsLocal(relative) {
		return filepath.ToSlash(absolute)
	}
	return filepath.ToSlash(relative)
}

func (d *draft) path(file string) string { return quote(d.relative(file)) }

func (d *draft) paths(files []string) string {
	var all []string
	for _, file := range files {
		all = append(all, d.path(file))
	}
	return "[" + strings.Join(all, ", ") + "]"
}

// fileWith names a file together with keys for reading it.
func (d *draft) fileWith(file string, keys ...string) string {
	return "{" + strings.Join(slices.Insert(keys, 0, "file: "+d.path(file)), ", ") + "}"
}

// layerOf names a file, or one of its layers.
func (d *draft) layerOf(file, layer string) string {
	if layer == "" {
		return d.path(file)
	}
	return d.fileWith(file, "layer: "+quote(layer))
}

// givenKeys takes keys and values in turn, and returns "key: value" for each value that is not empty.
func givenKeys(pairs ...string) (keys []string) {
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			keys = append(keys, pair[0]+": "+quote(pair[1]))
		}
	}
	return keys
}

// placeKeys returns a place from a command line as YAML. It is not ok for other text, such as a site's id.
func placeKeys(text string) (yaml string, ok bool) {
	place, ok := units.ParsePlace(text)
	if place.Degrees {
		return fmt.Sprintf("{lon: %s, lat: %s}", digits(place.X), digits(place.Y)), ok
	}
	return fmt.Sprintf("{x: %s, y: %s}", digits(place.X), digits(place.Y)), ok
}
