package mission

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/read/feature"
)

// places is a run of sites, targets or observations from one source: written out, in a file, or on a grid.
type places struct {
	// layer has no points for a grid until the area is on the plane.
	*layer
	// what names them in messages, such as "sites".
	what string
	// Each written place has an entry. A file has features instead, and a grid has neither.
	entries  []node
	features *feature.Points
	grid     bool

	// first is where a run of sites or targets begins in the Mission's list.
	first int
	// weights is the map that targets take their weights from, if any.
	weights *weightMap
	// values holds those of observations, and valueColumn is the file's column that they came from.
	values      []float64
	valueColumn int
}

// listing says how to read the entries of sites or of targets.
type listing struct {
	what                string
	limit               int
	written, file, grid *shape
}

// readPlaces reads a file, a grid, or a list of files, grids and written places.
func (r *reader) readPlaces(v node, of listing) (runs []*places) {
	written, count := r.withColumns(of.written), 0
	for _, entry := range v.oneOrList(of.what, of.limit) {
		switch {
		case entry.namesFile():
			run := r.pointFile(entry, of.file, of.what)
			runs, count = append(runs, run), count+len(run.points)
		case entry.has("spacing", "count"):
			entry.expect(of.grid)
			runs = append(runs, &places{layer: &layer{at: entry}, what: of.what, grid: true})
		case v.isList():
			runs, count = r.appendWritten(runs, entry, written, of.what), count+1
		default:
			entry.expect(&shape{keys: slices.Concat(of.grid.keys, of.file.keys)})
			refuse(entry.Fault("expected a list of %s, a file or a grid", of.what).
				WithHint("write [%s], %s or %s", written.example, of.file.example, of.grid.example))
		}
		v.check(atMost(of.what, count, of.limit))
	}
	return runs
}

// pointFile reads the file of points that v names.
func (r *reader) pointFile(v node, s *shape, what string) *places {
	file := readFeatures(r, v, s, feature.ReadPoints)
	return &places{layer: r.fileLayer(v, file.Source, file.XY), what: what, features: file}
}

// appendWritten reads a written place into the last run, or into a new one if that is not written or in other coordinates.
func (r *reader) appendWritten(runs []*places, v node, s *shape, what string) []*places {
	v.expect(s)
	point, degrees := v.place()
	if last := len(runs) - 1; last < 0 || runs[last].entries == nil || runs[last].degrees != degrees {
		runs = append(runs, &places{layer: r.newLayer(layer{at: v, degrees: degrees}), what: what})
	}
	run := runs[len(runs)-1]
	run.points, run.entries = append(run.points, point), append(run.entries, v)
	return runs
}

// withColumns returns the shape of a written place, which may also give the trends' columns.
func (r *reader) withColumns(s *shape) *shape {
	return &shape{appendNew(slices.Clip(s.keys), r.columns...), s.required, s.example}
}

// pointsOf returns the points of all the runs.
func pointsOf(runs []*places) (points []Point) {
	for _, run := range runs {
		points = append(points, run.points...)
	}
	return points
}

func (s Site) place() Point        { return Point{X: s.X, Y: s.Y} }
func (t Target) place() Point      { return Point{X: t.X, Y: t.Y} }
func (o Observation) place() Point { return Point{X: o.X, Y: o.Y} }
