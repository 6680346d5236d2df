package mission

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/raster"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var (
	covariateShape = shape{
		slices.Concat(fileKeys, []string{"name", "value", "points", "classes", "prior_sd", "bend", "band"}), 0,
		"[dist, conductivity.tif, {file: soils.geojson, value: type}]",
	}
	bendShape           = shape{[]string{"at", "width", "prior_sd"}, 3, "{at: 120, width: 15, prior_sd: 0.02}"}
	covariatePointShape = shape{observationShape.keys, 1, "{x: 10, y: 20, value: clay}"}
)

// draftCovariate is a covariate as read, before its values are known.
type draftCovariate struct {
	Covariate
	at document.Value
	// mapped makes the source once the layers are on the plane. It is nil for a column.
	mapped func() covariateSource
}

func (r *reader) readTrend(v document.Value) []*draftCovariate {
	entries := []document.Value{v}
	if !v.Given() || v.Kind() == document.List {
		entries = nil
		if v.Given() {
			r.list(v, "covariates", maxCovariates)
		}
		for _, entry := range v.Items() {
			entries = append(entries, entry)
		}
	}
	var all []*draftCovariate
	for _, entry := range entries {
		c := &draftCovariate{at: entry}
		switch {
		case entry.Scalar() && raster.IsRaster(entry.Text()):
			c.File = entry.Text()
		case entry.Scalar():
			c.Name = entry.Text()
		case !r.object(entry, &covariateShape):
			return nil
		default:
			r.covariateKeys(c)
		}
		c.Name = c.nameOrDefault()
		if c.File == "" && !entry.Get("points").Given() && !slices.Contains(r.columns, c.Name) {
			r.columns = append(r.columns, c.Name)
		}
		all = append(all, c)
	}
	if len(r.columns) > 2*maxCovariates {
		r.fail(v, "the trends use %d columns: the limit is %d", len(r.columns), 2*maxCovariates).hint("keep those that matter most")
	}
	return all
}

func (r *reader) covariateKeys(c *draftCovariate) {
	v := c.at
	c.Name, c.File, c.Value, c.CRS = r.text(v.Get("name")), r.text(v.Get("file")), r.text(v.Get("value")), r.text(v.Get("crs"))
	c.Classes, c.Band, c.Layer = r.flag(v.Get("classes"), false), r.whole(v.Get("band"), 0), r.text(v.Get("layer"))
	if prior := v.Get("prior_sd"); prior.Given() {
		c.PriorSD = r.aboveZero(prior, r.number(prior, 1))
	}
	if bend := v.Get("bend"); bend.Given() && r.object(bend, &bendShape) {
		c.Bend = &Bend{r.number(bend.Get("at"), 0), r.number(bend.Get("width"), 0), r.number(bend.Get("prior_sd"), 0)}
	}
	if c.File != "" {
		if v.Get("points").Given() {
			r.fail(v, "give file or points, not both").hint("remove one")
		}
		return
	}
	for _, key := range slices.Concat(fileKeys, []string{"value", "band"}) {
		if v.Get(key).Given() {
			r.fail(v.Get(key), "%s says how to read a file, and this covariate names none", key).hint("add file, or write {name: COLUMN}")
		}
	}
	if c.Name == "" {
		r.fail(v, "a covariate needs a name or a file").hint("write, say, trend: %s", covariateShape.example)
	}
}

// withColumns returns the shape of a written place, which may also give the trends' columns.
func (r *reader) withColumns(s *shape) *shape {
	wider := *s
	for _, name := range r.columns {
		if !slices.Contains(wider.keys, name) {
			wider.keys = append(slices.Clip(wider.keys), name)
		}
	}
	return &wider
}

// readCovariateMaps opens the rasters, polygons and points that covariates come from.
func (r *reader) readCovariateMaps() {
	for _, f := range r.fields {
		for _, c := range f.covariates {
			switch {
			case r.err != nil:
			case c.at.Get("points").Given():
				r.writtenCovariate(c)
			case c.File == "":
			case raster.IsRaster(c.File) || c.Band != 0:
				r.rasterCovariate(c)
			default:
				r.featureCovariate(c)
			}
		}
	}
}

func (r *reader) writtenCovariate(c *draftCovariate) {
	list := c.at.Get("points")
	if r.list(list, "points", maxTargets+maxSites+maxObservations) == 0 {
		r.fail(list, "the list of points is empty").hint("write, say, [%s]", covariatePointShape.example)
	}
	var runs []*places
	for _, v := range list.Items() {
		runs = r.appendWritten(runs, v, &covariatePointShape, "points")
	}
	c.mapped = func() covariateSource {
		var points []geo.Point
		var readings []reading
		for _, run := range runs {
			points, readings = append(points, run.points...), append(readings, r.column(run, "value", c)...)
		}
		return nearestSource(points, readings)
	}
}

func (r *reader) rasterCovariate(c *draftCovariate) {
	for _, key := range []string{"value", "where", "x", "y", "lon", "lat", "encoding"} {
		if c.at.Get(key).Given() {
			r.fail(c.at.Get(key), "a raster has no columns").hint("remove %s; band chooses a band, and name gives the covariate a name", key)
		}
	}
	_, outline := r.openRaster(c.at)
	options := raster.Options{Band: c.Band, Layer: c.Layer, CRS: r.system(c.at.Get("crs"))}
	sample := (*raster.Raster).Bilinear
	if c.Classes {
		sample = (*raster.Raster).Nearest
	}
	c.mapped = func() covariateSource {
		plane := r.m.plane
		// The file is opened for each use, since maps ask for values long after the mission was loaded.
		return func(places []geo.Point) ([]reading, error) {
			file, err := raster.OpenMap([]string{outline.file}, options)
			if err != nil {
				return nil, err
			}
			defer file.Close()
			later := &reader{m: &Mission{plane: plane}}
			values := later.sampleRaster(file, outline, places, sample)
			return numberReadings(values), later.err
		}
	}
}

func numberReadings(values []float64) []reading {
	readings := make([]reading, len(values))
	for i, value := range values {
		readings[i].number = value
	}
	return readings
}

// featureCovariate reads polygons, or else points, of which the nearest counts.
func (r *reader) featureCovariate(c *draftCovariate) {
	path, options, ok := r.fileOptions(c.at, &covariateShape)
	if !ok {
		return
	}
	c.Value, c.X, c.Y, c.Encoding = cmp.Or(c.Value, c.Name), options.X, options.Y, options.Encoding
	if len(options.Where) > 0 {
		c.Where = options.Where
	}
	if c.at.Get("lon").Given() {
		c.CRS = cmp.Or(c.CRS, options.CRS.Definition())
	}
	if file, err := feature.ReadPoints(path, options); err == nil {
		from := &places{layer: r.fileLayer(c.at, file.Source, file.XY), table: file.Attributes}
		c.mapped = func() covariateSource { return nearestSource(from.points, r.column(from, c.Value, c)) }
		return
	}
	zones := r.polygonFile(c.at, &covariateShape)
	c.mapped = func() covariateSource {
		readings, region := r.column(&places{layer: zones.layer, table: zones.attributes}, c.Value, c), geo.NewRegion(polygons(zones))
		return func(places []geo.Point) ([]reading, error) {
			found := slices.Repeat([]reading{noReading}, len(places))
			for i, p := range places {
				if zone := region.Find(p); zone >= 0 {
					found[i] = readings[zone]
				}
			}
			return found, nil
		}
	}
}

// nearestSource gives a place the reading of the nearest point that has one, unless the place lies well beyond them all.
func nearestSource(all []geo.Point, allReadings []reading) covariateSource {
	var points []geo.Point
	var readings []reading
	for i, read := range allReadings {
		if !read.missing() {
			points, readings = append(points, all[i]), append(readings, read)
		}
	}
	box, nearest := geo.Bounds(points), nearestOf(points)
	return func(places []geo.Point) ([]reading, error) {
		found := slices.Repeat([]reading{noReading}, len(places))
		for i, p := range places {
			if points != nil && apart(box, geo.Box{Min: p, Max: p}) <= diagonal(box)/4 {
				found[i] = readings[nearest(p)]
			}
		}
		return found, nil
	}
}

// places is a run of observations, sites or targets, with the columns that came with them.
type places struct {
	*layer
	// what names them in messages, such as "sites".
	what string
	// A file has a table, with a row for each point, and written places have entries. A grid has neither.
	table   *table.Table
	entries []document.Value
	// valueColumn is the table's column of measurements, for observations.
	valueColumn int
	// optional marks places that need no covariates; nil for none.
	optional []bool
}

// appendWritten reads a written place into the last run, or a new one if that is in other coordinates or of a file.
func (r *reader) appendWritten(runs []*places, v document.Value, s *shape, what string) []*places {
	if !r.object(v, s) {
		return runs
	}
	point, degrees := r.place(v)
	if last := len(runs) - 1; last < 0 || runs[last].entries == nil || runs[last].degrees != degrees {
		runs = append(runs, &places{layer: r.newLayer(layer{at: v, degrees: degrees}), what: what})
	}
	run := runs[len(runs)-1]
	run.points, run.entries = append(run.points, point), append(run.entries, v)
	return runs
}

// wantedPlaces returns the sites and the targets, for a mission that has a trend.
func (r *reader) wantedPlaces(root document.Value, sites, targets []*batch) []*places {
	if r.err != nil || !slices.ContainsFunc(r.fields, func(f *draftField) bool { return f.covariates != nil }) {
		return nil
	}
	var all []*places
	add := func(what string, batches []*batch) {
		var entries []document.Value
		for _, entry := range root.Get(what).Items() {
			entries = append(entries, entry)
		}
		for _, b := range batches {
			run := &places{layer: b.layer, what: what}
			if b.file != nil {
				run.table = b.file.Attributes
			} else if !b.grid {
				run.entries = entries[b.item:][:len(b.points)]
			}
			for i := 0; what == "sites" && i < len(b.points); i++ {
				run.optional = append(run.optional, !r.m.Sites[b.first+i].informs())
			}
			all = append(all, run)
		}
	}
	add("sites", sites)
	add("targets", targets)
	return all
}

func (p *places) needs(i int) bool { return p.optional == nil || !p.optional[i] }

// hasColumn reports whether the places have the column, or need none.
func (p *places) hasColumn(name string) bool {
	if p.table != nil {
		return p.table.Find(name) >= 0
	}
	return slices.ContainsFunc(p.entries, func(v document.Value) bool { return v.Get(name).Given() }) ||
		p.optional != nil && !slices.Contains(p.optional, false)
}

// column returns the places' readings. A text among numbers is an error, unless the covariate is of classes.
func (r *reader) column(p *places, name string, c *draftCovariate) []reading {
	var readings []reading
	var textFault func() *Error
	const mixed = "%.60q is not a number, as the other values of %q are"
	if p.table == nil {
		for _, entry := range p.entries {
			v, read := entry.Get(name), noReading
			if number, ok := v.Number(); ok {
				read.number = number
			} else if read.text = r.text(v); read.text != "" && textFault == nil {
				textFault = func() *Error { return v.Fault(mixed, read.text, c.Name) }
			}
			readings = append(readings, read)
		}
	} else if column, err := p.table.Column(name); r.keep(err) {
		// This way knows fill codes and detection limits. It fails on labels.
		if values, warnings, err := p.table.Measurements(column); err == nil && !c.Classes {
			r.warnAll(warnings)
			return numberReadings(values)
		}
		for row := range p.table.Rows {
			number, err := p.table.Number(row, column)
			read := reading{number: number}
			if err != nil {
				if read = (reading{math.NaN(), p.table.Rows[row].Cells[column]}); textFault == nil {
					textFault = func() *Error { return p.table.Fault(row, column, mixed, read.text, c.Name) }
				}
			}
			readings = append(readings, read)
		}
	}
	if textFault != nil && !c.Classes && slices.ContainsFunc(readings, func(read reading) bool { return !math.IsNaN(read.number) }) {
		r.keep(textFault().WithHint("correct it, or write {name: %s, classes: true} if the values are labels", c.Name))
	}
	return readings
}
