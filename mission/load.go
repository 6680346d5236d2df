package mission

import (
	"cmp"
	_ "embed" // for the schema
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/read/document"
)

//go:embed schema.json
var schema string

// Schema returns the JSON Schema of mission files. [Load] checks more than a schema can, such as ids and units.
func Schema() string { return schema }

// Load reads a mission in YAML or JSON, with the files that it names. Bad input gives an [*Error].
func Load(path string) (*Mission, error) { return load(path, true) }

// LoadField is [Load] for predicting the field: the mission needs no sites or robots.
func LoadField(path string) (*Mission, error) { return load(path, false) }

// Parse is [Load] for a mission in memory. The paths in it are relative to dir.
func Parse(data []byte, dir string) (*Mission, error) {
	return parse(origin{data: data, file: "mission", dir: cmp.Or(dir, "."), planning: true})
}

// ParseField is [LoadField] for a mission in memory.
func ParseField(data []byte, dir string) (*Mission, error) {
	return parse(origin{data: data, file: "mission", dir: cmp.Or(dir, ".")})
}

func load(path string, planning bool) (*Mission, error) {
	data, err := userfile.ReadFile(path)
	if err == nil {
		return parse(origin{data: data, file: path, dir: filepath.Dir(path), planning: planning}, path)
	}
	// The usual mistakes get hints that fit a mission.
	switch info, statErr := os.Stat(path); {
	case errors.Is(statErr, fs.ErrNotExist):
		return nil, fault.New(path, "no such file").WithHint("check the path; lipp init writes a new mission")
	case statErr == nil && info.IsDir():
		return nil, fault.New(path, "is a folder").WithHint("give the mission's YAML or JSON file")
	case statErr == nil && info.Size() > document.MaxJSONBytes:
		return nil, document.TooLarge(path)
	}
	return nil, err
}

// parse reads a mission, whose Files begin with files.
func parse(from origin, files ...string) (*Mission, error) {
	r := &reader{m: &Mission{Files: files, origin: from}, dir: from.dir}
	if err := catch(func() { r.mission(node{must(document.Parse(from.file, from.data))}, from.planning) }); err != nil {
		return nil, err
	}
	return r.m, nil
}
