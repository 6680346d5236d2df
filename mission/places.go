package mission

import (
	"cmp"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var (
	siteShape     = shape{[]string{"id", "x", "y", "z", "lon", "lat", "sample", "unload", "taken", "measured", "must_sample"}, 0, "{id: a, x: 0.4, y: 0.3}"}
	siteFileShape = fileShape("{file: sites.csv, id: name}", "z", "height_unit", "id")
	siteGridShape = shape{[]string{"spacing", "count", "margin", "every_parcel"}, 0, "{spacing: 25}"}
)

// batch is a run of sites or targets from one source: written out, in a file, or on a grid.
type batch struct {
	// layer has no points for a grid until the area is on the plane.
	*layer
	// item is where a written run begins in the mission's list, and first where the batch begins in the Mission's.
	item, first int
	file        *feature.Points
	grid        bool
}

// listing says how to read the entries of sites or of targets.
type listing struct {
	what                string
	limit               int
	written, file, grid *shape
}

// batches reads a file, a grid, or a list of files, grids and places. It calls each for every written place.
func (r *reader) batches(v document.Value, of listing, each func(document.Value)) []*batch {
	var all []*batch
	var run *batch
	count := 0
	of.written = r.withColumns(of.written)
	add := func(item int, entry document.Value) {
		switch {
		case namesFile(entry):
			file, l := r.pointFile(entry, of.file)
			if run = nil; file != nil {
				all, count = append(all, &batch{layer: l, file: file}), count+len(file.XY)
			}
		case isGrid(entry):
			r.object(entry, of.grid)
			all, run = append(all, &batch{layer: &layer{at: entry}, grid: true}), nil
		case v.Kind() != document.List:
			r.object(entry, &shape{keys: append(append([]string{}, of.grid.keys...), of.file.keys...)})
			r.fail(entry, "expected a list of %s, a file or a grid", of.what).
				hint("write [%s], %s or %s", of.written.example, of.file.example, of.grid.example)
		case r.object(entry, of.written):
			point, degrees := r.place(entry)
			if run == nil || run.degrees != degrees {
				run = &batch{layer: r.newLayer(layer{at: entry, degrees: degrees}), item: item}
				all = append(all, run)
			}
			run.points, count = append(run.points, point), count+1
			each(entry)
		}
		if count > of.limit {
			r.failWith(v, tooMany(of.what, count, of.limit))
		}
	}
	if v.Kind() == document.List {
		r.list(v, of.what, of.limit)
	} else if v.Given() {
		add(0, v)
	}
	for item, entry := range v.Items() {
		if r.err != nil {
			break
		}
		add(item, entry)
	}
	return all
}

// draftSites is the sites as read, before they are on the plane.
type draftSites struct {
	batches []*batch
	// written holds the sites that the mission spells out, in order. Z is NaN where none is given.
	written []Site
}

func (r *reader) readSites(v document.Value) *draftSites {
	draft := &draftSites{written: make([]Site, 0, min(v.Len(), maxSites))}
	draft.batches = r.batches(v, listing{"sites", maxSites, &siteShape, &siteFileShape, &siteGridShape}, func(v document.Value) {
		site := Site{
			ID: r.text(v.Get("id")), Z: math.NaN(), Taken: r.whole(v.Get("taken"), 0), Measured: r.whole(v.Get("measured"), 0),
			NoSampling: !r.flag(v.Get("sample"), true), Unload: r.flag(v.Get("unload"), false), MustSample: r.flag(v.Get("must_sample"), false),
		}
		if !v.Get("id").Given() {
			site.ID = strconv.Itoa(len(draft.written) + 1)
		}
		if z := v.Get("z"); z.Given() {
			if site.Z = r.quantity(z, units.Length); !hasUnit(z) && !r.fixedPlane {
				site.Z *= cmp.Or(r.stated.HeightUnit(), r.stated.Unit())
			}
		}
		draft.written = append(draft.written, site)
	})
	return draft
}

func (r *reader) buildSites(draft *draftSites) {
	m, written := r.m, draft.written
	if len(written) > 0 {
		m.Sites = make([]Site, 0, len(written))
	}
	onGrids, files := 0, 0
	for _, b := range draft.batches {
		b.first = len(m.Sites)
		switch {
		case b.grid:
			b.points = r.grid(b.at, "sites", maxSites-len(m.Sites))
			for range b.points {
				onGrids++
				m.Sites = append(m.Sites, Site{ID: "g" + strconv.Itoa(onGrids), Z: math.NaN()})
			}
		case b.file != nil:
			heights := r.fileHeights(b)
			for i, id := range r.ids(b, files > 0) {
				site := Site{ID: id, Z: math.NaN()}
				if heights != nil {
					site.Z = heights[i]
				}
				m.Sites = append(m.Sites, site)
			}
			r.requiredInFile(b)
			files++
		default:
			m.Sites, written = append(m.Sites, written[:len(b.points)]...), written[len(b.points):]
		}
		if r.err != nil {
			return
		}
		for i, p := range b.points {
			m.Sites[b.first+i].X, m.Sites[b.first+i].Y = p.X, p.Y
		}
	}
}

// ids returns the ids of a file's sites: from the column that is named, or a usual one, or else the row numbers.
func (r *reader) ids(b *batch, laterFile bool) []string {
	attributes, named := b.file.Attributes, b.at.Get("id")
	column := attributes.Find("id", "site_id", "site", "name", "label", "station", "point")
	if named.Given() {
		var err error
		if column, err = attributes.Column(r.text(named)); !r.keep(err) {
			return nil
		}
	}
	ids := make([]string, len(b.points))
	if column >= 0 {
		flaw := idColumn(attributes, column, ids)
		// A GIS writes an Id of 0 for every feature, and a GPS reuses names. In a table, a column called id is meant.
		if meant := named.Given() || attributes.RowName == "" && format.Key(attributes.Header[column]) == "id"; flaw == nil || meant {
			if flaw != nil {
				r.keep(flaw)
			}
			return ids
		}
		r.warn("%s: %q does not give each site a name of its own, so the ids are row numbers", b.name(), attributes.Header[column])
	}
	prefix := ""
	if laterFile {
		prefix = strings.TrimSuffix(filepath.Base(b.name()), filepath.Ext(b.name())) + "-"
	}
	for i, number := range b.file.Numbers {
		ids[i] = prefix + strconv.Itoa(number)
	}
	return ids
}

// idColumn fills ids, and reports the first that is empty or repeated.
func idColumn(attributes *table.Table, column int, ids []string) *Error {
	rows := make(map[string]int, len(ids))
	for row := range ids {
		ids[row] = attributes.Rows[row].Cells[column]
		if first, repeated := rows[ids[row]]; repeated {
			return attributes.Fault(row, column, "duplicate id %.60q: %s has it too", ids[row], attributes.Where(first)).
				WithHint("give each site an id of its own, or keep one row for each with where: {column: value}")
		} else if ids[row] == "" {
			return attributes.Fault(row, column, "this site has no id").WithHint("fill it in, or remove the column to get row numbers")
		}
		rows[ids[row]] = row
	}
	return nil
}

// checkSitesOnGround counts aloud the sites that no route can reach, and refuses a mission of nothing else.
func (r *reader) checkSitesOnGround(v document.Value) {
	if r.m.Area == nil && r.m.KeepOut == nil && r.m.Terrain.Elevation == nil {
		return
	}
	var obstacles []string
	blocked := map[string][]string{}
	for _, site := range r.m.Sites {
		if obstacle := r.obstacle(geo.Point{X: site.X, Y: site.Y}); obstacle != "" && !site.NoSampling {
			if blocked[obstacle] == nil {
				obstacles = append(obstacles, obstacle)
			}
			blocked[obstacle] = append(blocked[obstacle], site.ID)
		}
	}
	for _, obstacle := range obstacles {
		ids := blocked[obstacle]
		if len(ids) == len(r.m.Sites) {
			r.fail(v, "every site lies %s", obstacle).hint("check the files' coordinate systems, and that x and y are not swapped")
		}
		r.warn("the mission has %s %s: %s", format.Count(len(ids), "site"), obstacle, format.List(ids))
	}
}
