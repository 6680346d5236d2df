package mission

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
)

var (
	siteShape     = shape{[]string{"id", "x", "y", "z", "lon", "lat", "sample", "unload", "taken", "measured", "must_sample"}, 0, "{id: a, x: 0.4, y: 0.3}"}
	siteFileShape = fileShape("{file: sites.csv, id: name}", "z", "height_unit", "id")
	siteGridShape = shape{[]string{"spacing", "count", "margin", "every_parcel"}, 0, "{spacing: 25}"}
	siteListing   = listing{"sites", maxSites, &siteShape, &siteFileShape, &siteGridShape}
)

// buildSites gives the mission its sites. Until buildHeights, Z is NaN where none is given.
func (r *reader) buildSites() {
	m := r.m
	var written, onGrids, files int
	for _, run := range r.sites {
		if run.first = len(m.Sites); run.grid {
			run.points = r.grid(run.at, "sites", maxSites-run.first)
		}
		m.Sites = slices.Grow(m.Sites, len(run.points))
		for _, p := range run.points {
			m.Sites = append(m.Sites, Site{X: p.X, Y: p.Y, Z: math.NaN()})
		}
		sites := m.Sites[run.first:]
		switch {
		case run.grid:
			for i := range sites {
				onGrids++
				sites[i].ID = "g" + strconv.Itoa(onGrids)
			}
		case run.table != nil:
			r.readSiteFile(run, sites, files > 0)
			files++
		default:
			for i, entry := range run.entries {
				written++
				r.readSite(entry, &sites[i], written)
			}
		}
	}
}

// readSite fills in a written site. One without an id is called by its number.
func (r *reader) readSite(v node, site *Site, number int) {
	if site.ID = v.Get("id").text(); !v.has("id") {
		site.ID = strconv.Itoa(number)
	}
	site.Taken, site.Measured = v.Get("taken").whole(), v.Get("measured").whole()
	site.NoSampling = v.has("sample") && !v.Get("sample").flag()
	site.Unload, site.MustSample = v.Get("unload").flag(), v.Get("must_sample").flag()
	if z := v.Get("z"); z.isNumber() {
		site.Z = z.number() * r.zUnit
	} else if z.Given() {
		site.Z = z.quantity(units.Length)
	}
}

// readSiteFile fills in the sites of a file from its columns.
func (r *reader) readSiteFile(run *places, sites []Site, laterFile bool) {
	heights, warnings := run.features.Heights(run.system)
	if r.elevation == nil { // a map replaces them
		r.warnAll(warnings...)
	}
	for i, height := range heights {
		sites[i].Z = height
	}
	if !r.readIDs(run, sites) {
		prefix := ""
		if laterFile {
			prefix = stem(run.file) + "-"
		}
		for i, number := range run.features.Numbers {
			sites[i].ID = prefix + strconv.Itoa(number)
		}
	}
	// A shapefile cuts a column's name to ten letters.
	if column := run.table.Find("must_sample", "must_sampl"); column >= 0 {
		for row := range sites {
			cell := strings.ToLower(strings.TrimSpace(run.table.Rows[row].Cells[column]))
			if sites[row].MustSample = slices.Contains(trueCells, cell); !sites[row].MustSample && !slices.Contains(falseCells, cell) {
				refuse(run.table.Fault(row, column, "%.60q is neither true nor false", cell).WithHint("write true or 1, or leave the cell empty"))
			}
		}
	}
}

// What people and spreadsheets write for true and false.
var (
	trueCells  = []string{"true", "t", "yes", "y", "x", "1", "1.0", "wahr", "waar", "vrai", "verdadero", "verdadeiro", "vero", "ja", "oui", "sí", "si", "sim"}
	falseCells = []string{"false", "f", "no", "n", "", "0", "0.0", "na", "falsch", "onwaar", "faux", "falso", "nein", "nee", "non", "não"}
)

// stem returns a file's name without its folder and extension.
func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// readIDs takes the sites' ids from the column that is named, or a usual one. It reports whether there is one that serves.
func (r *reader) readIDs(run *places, sites []Site) bool {
	t, named := run.table, run.at.Get("id")
	column := run.findColumn(named, "id", "site_id", "site", "name", "label", "station", "point")
	if column < 0 {
		return false
	}
	rows := make(map[string]int, len(sites))
	for row := range sites {
		id := t.Rows[row].Cells[column]
		first, repeated := rows[id]
		switch {
		case !repeated && id != "":
			sites[row].ID, rows[id] = id, row
		// A GIS writes an Id of 0 for every feature, and a GPS reuses names. In a table, a column called id is meant.
		case !named.Given() && (t.RowName != "" || format.Key(t.Header[column]) != "id"):
			r.warn("%s: %q does not give each site a name of its own, so the ids are row numbers", run.file, t.Header[column])
			return false
		case repeated:
			refuse(t.Fault(row, column, "duplicate id %.60q: %s has it too", id, t.Where(first)).
				WithHint("give each site an id of its own, or keep one row for each with where: {column: value}"))
		default:
			refuse(t.Fault(row, column, "this site has no id").WithHint("fill it in, or remove the column to get row numbers"))
		}
	}
	return true
}

// checkSitesOnGround counts aloud the sites that no route can reach, and refuses a mission of nothing else.
func (r *reader) checkSitesOnGround(v node) {
	if r.m.Area == nil && r.m.KeepOut == nil && r.m.Terrain.Elevation == nil {
		return
	}
	var obstacles []string
	blocked := map[string][]string{}
	for _, site := range r.m.Sites {
		if obstacle := r.obstacle(site.place()); obstacle != "" && !site.NoSampling {
			if blocked[obstacle] == nil {
				obstacles = append(obstacles, obstacle)
			}
			blocked[obstacle] = append(blocked[obstacle], site.ID)
		}
	}
	for _, obstacle := range obstacles {
		ids := blocked[obstacle]
		if len(ids) == len(r.m.Sites) {
			refuse(v.Fault("every site lies %s", obstacle).WithHint("check the files' coordinate systems, and that x and y are not swapped"))
		}
		r.warn("the mission has %s %s: %s", format.Count(len(ids), "site"), obstacle, format.List(ids))
	}
}

// markSites reads the keys that name sites, and so also serve those of files and grids, and the limits on all samples together.
func (r *reader) markSites(root node) {
	m, unloading := r.m, root.Get("unload").list("unloading sites", maxUnloading)
	ids := mapSlice(unloading, func(v node) string { return r.stop(v, "unload") })
	index := sync.OnceValue(m.siteIndex)
	find := func(v node, id string) *Site {
		i, known := index()[id]
		if !known {
			v.check(m.unknownSite(id))
		}
		return &m.Sites[i]
	}
	for i, v := range unloading {
		find(v, ids[i]).Unload = true
	}
	for id, value := range root.Get("taken").members("sites and their samples", "taken: {a: 2, b: 1}") {
		site, count := find(node{id}, id.Text()), node{value}
		if site.Taken != 0 {
			refuse(id.Fault("the samples taken at %q are given twice", site.ID).WithHint("give their sum once"))
		}
		site.Taken = int(count.notNegative(float64(count.whole())))
	}
	if root.has("max_samples") {
		m.MaxSamples = new(root.Get("max_samples").whole())
	}
	m.MinSpacing = root.Get("min_spacing").quantity(units.Length)
	for _, v := range root.Get("must_sample").list("site ids", maxSites) {
		find(v, v.text()).MustSample = true
	}
}

// siteIndex returns each id's position among the sites.
func (m *Mission) siteIndex() map[string]int {
	index := make(map[string]int, len(m.Sites))
	for i, site := range m.Sites {
		index[site.ID] = i
	}
	return index
}

func (m *Mission) unknownSite(id string) error {
	err, ids := fault.New("", "unknown site %.60q", id), mapSlice(m.Sites, func(s Site) string { return s.ID })
	if near := fault.Nearest(id, ids); near != "" {
		return err.WithHint("did you mean %q?", near)
	}
	if len(ids) == 0 {
		return err.WithHint("the mission has no sites")
	}
	return err.WithHint("the sites' ids are %s", format.List(ids))
}
