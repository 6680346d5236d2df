package mission

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/read/document"
)

// Load reads a mission in YAML or JSON, with the files that it names. Bad input gives an [*Error].
func Load(path string) (*Mission, error) { return load(path, true) }

// LoadField is [Load] for predicting the field: the mission needs no sites or robots.
func LoadField(path string) (*Mission, error) { return load(path, false) }

// Parse is [Load] for a mission in memory. The paths in it are relative to dir.
func Parse(data []byte, dir string) (*Mission, error) {
	return parse(data, "mission", &reader{m: &Mission{}, dir: cmp.Or(dir, ".")}, true)
}

// ParseField is [LoadField] for a mission in memory.
func ParseField(data []byte, dir string) (*Mission, error) {
	return parse(data, "mission", &reader{m: &Mission{}, dir: cmp.Or(dir, ".")}, false)
}

func load(path string, planning bool) (*Mission, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return parse(data, path, &reader{m: &Mission{Files: []string{path}}, dir: filepath.Dir(path)}, planning)
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, unreadable(path, err)
	case info.IsDir():
		return nil, fault.New(path, "is a folder").WithHint("give the mission's YAML or JSON file")
	case info.Size() > document.MaxJSONBytes:
		return nil, document.TooLarge(path)
	}
	// A pipe has no size, so the limit also holds while reading.
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(file, document.MaxJSONBytes+1)); err != nil {
		return nil, unreadable(path, err)
	}
	return data.Bytes(), nil
}

func unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fault.New(path, "no such file").WithHint("check the path; lipp init writes a new mission")
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fault.New(path, "cannot be read: %v", err)
}

var (
	missionShape = shape{keys: []string{
		"field", "fields", "version", "rules", "crs", "plane", "area", "keep_out", "roads", "flow", "sites", "edges", "terrain", "gravity",
		"targets", "observations", "unload", "hand_overs", "taken", "robots", "max_samples", "min_spacing", "must_sample", "$schema",
	}, example: "field: " + fieldExample}
)

func parse(data []byte, file string, r *reader, planning bool) (*Mission, error) {
	r.m.origin = origin{data, file, r.dir, planning, r.m.origin.former}
	root, err := document.Parse(file, data)
	if err != nil {
		return nil, err
	}
	if root.Kind() != document.Object {
		return nil, root.Fault("this is not a mission: it holds %s", root.Describe()).
			WithHint("a mission has the keys sites, field and robots; lipp init writes one from data files")
	}
	// The version comes first, since a newer format explains any unknown key.
	if version := r.whole(root.Get("version"), Version); version > Version {
		r.fail(root.Get("version"), "format version %d is newer than this lipp, which reads version %d", version, Version).hint("upgrade lipp")
	} else if version < 1 {
		r.fail(root.Get("version"), "there is no format version %d", version).hint("write version: %d", Version)
	}
	if r.object(root, &missionShape) {
		r.mission(root, planning)
	}
	if r.err != nil {
		return nil, r.err
	}
	return r.m, nil
}

// mission reads everything as it is written, brings it onto one plane, and then builds what depends on the plane.
func (r *reader) mission(root document.Value, planning bool) {
	m := r.m
	r.warnOfBlanks(root)
	m.Rules = cmp.Or(Rules(r.text(root.Get("rules"))), Free)
	m.HandOvers = r.flag(root.Get("hand_overs"), false)
	r.readFields(root)
	r.stated, r.fixedPlane = r.system(root.Get("crs")), root.Get("plane").Given()

	// This order says which of them the plane is centred on.
	defer r.closeRasters()
	area := r.zones(root.Get("area"))
	sites := r.readSites(root.Get("sites"))
	targets := r.readTargets(root.Get("targets"))
	r.readTerrain(root.Get("terrain"))
	r.readFieldFiles()
	keepOut := r.zones(root.Get("keep_out"))
	r.readWeightMaps(targets)
	r.readCovariateMaps()
	r.readStops(root)
	ground := r.readGround(root, area, keepOut)
	if r.project(root.Get("plane")); r.err != nil {
		return
	}

	r.buildOutlines(area, keepOut, ground)
	r.buildElevation(sites.batches, targets.batches)
	r.buildSites(sites)
	r.checkSitesOnGround(root.Get("sites"))
	r.checkStretch()
	r.buildTargets(root.Get("targets"), targets)
	r.robots(root)
	r.markSites(root.Get("unload"), root.Get("taken"))
	r.surveyLimits(root)
	r.buildFields(root.Get("fields").Given(), r.wantedPlaces(root, sites.batches, targets.batches))
	m.noteHeightless()
	r.fillHeights(sites.batches)
	r.buildGround(ground)
	r.edges(root.Get("edges"))
	if r.err != nil {
		return
	}
	if invalid := m.validate(planning); invalid != nil {
		r.err = locate(invalid, root, map[string][]*batch{"sites": sites.batches, "targets": targets.batches})
	}
}

// locate adds the file and line to an error whose place is one in the Mission.
func locate(invalid *Error, root document.Value, lists map[string][]*batch) *Error {
	place := invalid.Place
	list, rest, _ := strings.Cut(place, "[")
	number, key, _ := strings.Cut(rest, "]")
	index, _ := strconv.Atoi(number)
	for _, b := range lists[list] {
		switch row := index - b.first; {
		case number == "" || row < 0 || row >= len(b.points):
		case b.file != nil:
			return b.file.Attributes.Fault(row, -1, "%s: %s", strings.TrimPrefix(key, "."), invalid.Message).WithHint("%s", invalid.Hint)
		case b.grid:
			place = b.at.Path()
		default:
			place = fmt.Sprintf("%s[%d]%s", list, b.item+row, key)
		}
	}
	return root.Find(place).Fault("%s", invalid.Message).At("%s", place).WithHint("%s", invalid.Hint)
}
