package mission

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lipp-planner/lipp/internal/document"
	"github.com/lipp-planner/lipp/internal/fault"
	"github.com/lipp-planner/lipp/internal/units"
)

// Load reads a mission in YAML or JSON, with the files that it names. Bad input gives an [*Error].
func Load(path string) (*Mission, error) { return load(path, true) }

// LoadField is [Load] for predicting the field: the mission needs no sites or robots.
func LoadField(path string) (*Mission, error) { return load(path, false) }

// Parse is [Load] for a mission in memory. The paths in it are relative to dir.
func Parse(data []byte, dir string) (*Mission, error) {
	return parse(data, "mission", &reader{m: &Mission{}, dir: dir}, true)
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
		"field", "version", "rules", "crs", "plane", "area", "keep_out", "sites", "edges", "terrain", "gravity",
		"targets", "observations", "unload", "hand_overs", "taken", "robots", "$schema",
	}, required: 1, example: "field: " + fieldExample}
	fieldShape   = shape{[]string{"kernel", "variance", "length_scale", "noise_variance", "mean"}, 4, fieldExample}
	edgeShape    = shape{[]string{"from", "to", "cost"}, 2, "{from: base, to: a, cost: 0.5}"}
	terrainShape = shape{[]string{"alpha", "elevation"}, 0, "{elevation: dem.tif}"}
)

const fieldExample = "{kernel: matern32, variance: 1, length_scale: 50, noise_variance: 0.05}"

func parse(data []byte, file string, r *reader, planning bool) (*Mission, error) {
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
		r.fail(root.Get("version"), "format version %d is newer than this lipp, which reads version %d", version, Version).WithHint("upgrade lipp")
	} else if version < 1 {
		r.fail(root.Get("version"), "there is no format version %d", version).WithHint("write version: %d", Version)
	}
	if r.object(root, &missionShape) {
		r.mission(root)
	}
	if r.err != nil {
		return nil, r.err
	}
	if invalid := r.m.validate(planning); invalid != nil {
		located := root.Find(invalid.Place).Fault("%s", invalid.Message)
		located.Place, located.Hint = invalid.Place, invalid.Hint
		return nil, located
	}
	return r.m, nil
}

func (r *reader) mission(root document.Value) {
	m := r.m
	if m.Rules = Free; root.Get("rules").Given() {
		m.Rules = Rules(r.text(root.Get("rules")))
	}
	m.HandOvers = r.flag(root.Get("hand_overs"), false)
	r.field(root.Get("field"))
	if terrain := root.Get("terrain"); terrain.Given() && r.object(terrain, &terrainShape) {
		m.Terrain.Alpha = r.number(terrain.Get("alpha"), 0)
	}
	r.places(root)
	r.edges(root.Get("edges"))
	r.robots(root)
}

func (r *reader) field(v document.Value) {
	if r.object(v, &fieldShape) {
		r.m.Field = Field{
			Kernel:        r.text(v.Get("kernel")),
			Variance:      r.number(v.Get("variance"), 0),
			LengthScale:   r.quantity(v.Get("length_scale"), units.Length),
			NoiseVariance: r.number(v.Get("noise_variance"), 0),
			Mean:          r.optionalNumber(v.Get("mean")),
		}
	}
}

func (r *reader) edges(list document.Value) {
	if !list.Given() || r.err != nil {
		return
	}
	count := r.list(list, "edges", maxEdges)
	// Edges share the sites' strings and one block of costs: a million of them then take three allocations.
	ids := make(map[string]string, len(r.m.Sites))
	for _, site := range r.m.Sites {
		ids[site.ID] = site.ID
	}
	id := func(v document.Value) string {
		if shared, known := ids[string(v.Bytes())]; known {
			return shared
		}
		return r.text(v)
	}
	costs := make([]float64, count)
	r.m.Edges = make([]Edge, count)
	for i, v := range list.Items() {
		if !r.object(v, &edgeShape) {
			return
		}
		r.m.Edges[i] = Edge{From: id(v.Get("from")), To: id(v.Get("to"))}
		if cost := v.Get("cost"); cost.Given() {
			costs[i] = r.quantity(cost, units.Length)
			r.m.Edges[i].Cost = &costs[i]
		}
	}
}
