package mission

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// reader turns a document into a Mission. Its read methods take each part as it is written, project brings
// them all onto one plane, and its build methods then fill in what depends on that plane.
type reader struct {
	m   *Mission
	dir string

	// stated is the system that the key crs names, and fixedPlane says that the key plane is given.
	stated     *crs.System
	fixedPlane bool
	// zUnit is the metres in a site's z that is written without a unit.
	zUnit  float64
	layers []*layer
	// opened holds the rasters to close at the end.
	opened []*raster.File

	sites, targets []*places
	stops          stops
	fields         []*draftField
	elevation      *draftElevation
	resistance     *draftResistance
	// flow holds the eastward and the northward band of a raster, if there is one.
	flow []*rasterMap
	// columns names the covariates that places carry themselves.
	columns []string
	// onGround says that some robot is neither a boat nor a copter.
	onGround bool
	// area and keepOut are set once their polygons are on the plane.
	area, keepOut *geo.Region
}

var missionShape = shape{keys: []string{
	"field", "fields", "version", "rules", "crs", "plane", "area", "keep_out", "roads", "flow", "sites", "edges", "terrain", "gravity",
	"targets", "observations", "unload", "hand_overs", "taken", "robots", "max_samples", "min_spacing", "must_sample", "$schema",
}, example: "field: " + fieldExample}

func (r *reader) mission(root node, planning bool) {
	m := r.m
	checkFormat(root)
	r.warnOfBlanks(root)
	m.Rules = cmp.Or(Rules(root.Get("rules").text()), Free)
	m.HandOvers = root.Get("hand_overs").flag()
	r.readFields(root)
	r.stated, r.fixedPlane, r.zUnit = root.Get("crs").system(), root.has("plane"), 1
	if !r.fixedPlane {
		r.zUnit = cmp.Or(r.stated.HeightUnit(), r.stated.Unit())
	}

	// This order says which of them the plane is centred on.
	defer r.closeRasters()
	area := r.readZones(root.Get("area"))
	r.sites = r.readPlaces(root.Get("sites"), siteListing)
	r.targets = r.readPlaces(root.Get("targets"), targetListing)
	r.readTerrain(root.Get("terrain"))
	for _, f := range r.fields {
		r.readObservations(f)
	}
	keepOut := r.readZones(root.Get("keep_out"))
	r.readWeightMaps()
	r.readCovariateMaps()
	r.readStops(root)
	r.weld(slices.Concat(area, keepOut))
	roads := r.readRoads(root.Get("roads"))
	r.readResistance(root.Get("terrain").Get("resistance"))
	r.readFlow(root.Get("flow"))
	r.project(root.Get("plane"))

	m.Area, m.KeepOut = polygons(area...), polygons(keepOut...)
	r.area, r.keepOut = geo.NewRegion(m.Area), geo.NewRegion(m.KeepOut)
	r.buildRoads(roads)
	r.buildElevation()
	r.buildSites()
	r.checkSitesOnGround(root.Get("sites"))
	r.checkStretch()
	r.buildTargets(root.Get("targets"))
	r.buildRobots(root)
	r.markSites(root)
	r.buildFields(root.has("fields"))
	r.buildHeights()
	r.buildResistance()
	r.buildFlow()
	r.buildEdges(root.Get("edges"))
	if invalid, found := errors.AsType[*Error](m.validate(planning)); found {
		refuse(r.locate(invalid, root))
	}
}

// checkFormat refuses a document that is no mission of a known format.
func checkFormat(root node) {
	if !root.isObject() {
		refuse(root.Fault("this is not a mission: it holds %s", root.Describe()).
			WithHint("a mission has the keys sites, field and robots; lipp init writes one from data files"))
	}
	// The version comes first, since a newer format explains any unknown key.
	v := root.Get("version")
	if version := v.wholeOr(Version); version > Version {
		refuse(v.Fault("format version %d is newer than this lipp, which reads version %d", version, Version).WithHint("upgrade lipp"))
	} else if version < 1 {
		refuse(v.Fault("there is no format version %d", version).WithHint("write version: %d", Version))
	}
	root.expect(&missionShape)
}

// locate adds the file and line to an error whose place is one in the Mission.
func (r *reader) locate(invalid *Error, root node) *Error {
	place := invalid.Place
	list, rest, _ := strings.Cut(place, "[")
	number, key, _ := strings.Cut(rest, "]")
	index, _ := strconv.Atoi(number)
	for _, run := range slices.Concat(r.sites, r.targets) {
		switch row := index - run.first; {
		case run.what != list || number == "" || row < 0 || row >= len(run.points):
		case run.table != nil:
			return run.table.Fault(row, -1, "%s: %s", strings.TrimPrefix(key, "."), invalid.Message).WithHint("%s", invalid.Hint)
		case run.grid:
			place = run.at.Path()
		default:
			place = run.entries[row].Path() + key
		}
	}
	return root.Find(place).Fault("%s", invalid.Message).At("%s", place).WithHint("%s", invalid.Hint)
}

func (r *reader) warn(format string, args ...any) { r.warnAll(fmt.Sprintf(format, args...)) }

func (r *reader) warnAll(warnings ...string) { r.m.Warnings = appendNew(r.m.Warnings, warnings...) }

// warnOfBlanks names the keys of an object that have no value, since a limit may thus have been lost.
func (r *reader) warnOfBlanks(v node) {
	for _, value := range v.Members() {
		if !value.Given() {
			r.warn("%s on line %d has no value, and counts as left out", value.Path(), value.Line())
		}
	}
}

// appendNew appends those entries that the list does not hold yet.
func appendNew(list []string, entries ...string) []string {
	for _, entry := range entries {
		if !slices.Contains(list, entry) {
			list = append(list, entry)
		}
	}
	return list
}

// mapSlice returns the result of f for each entry of a list, in order.
func mapSlice[T, U any](list []T, f func(T) U) []U {
	results := make([]U, len(list))
	for i, entry := range list {
		results[i] = f(entry)
	}
	return results
}
