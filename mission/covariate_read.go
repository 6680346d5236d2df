package mission

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/raster"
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
	at node
	// mapped makes the source once the layers are on the plane. It is nil for a column.
	mapped func() covariateSource
}

func (r *reader) readTrend(v node) (all []*draftCovariate) {
	for _, entry := range v.oneOrList("covariates", maxCovariates) {
		c := &draftCovariate{at: entry}
		switch {
		case !entry.Scalar():
			c.readKeys(entry)
		case raster.IsRaster(entry.Text()):
			c.File = entry.Text()
		default:
			c.Name = entry.Text()
		}
		if c.Name = c.nameOrDefault(); c.File == "" && !entry.has("points") {
			r.columns = appendNew(r.columns, c.Name)
		}
		all = append(all, c)
	}
	if len(r.columns) > 2*maxCovariates {
		refuse(v.Fault("the trends use %d columns: the limit is %d", len(r.columns), 2*maxCovariates).WithHint("keep those that matter most"))
	}
	return all
}

func (c *Covariate) readKeys(v node) {
	v.expect(&covariateShape)
	c.Name, c.File, c.Value, c.CRS = v.Get("name").text(), v.Get("file").text(), v.Get("value").text(), v.Get("crs").text()
	c.Classes, c.Band, c.Layer = v.Get("classes").flag(), v.Get("band").whole(), v.Get("layer").text()
	c.PriorSD = v.Get("prior_sd").positiveNumber()
	if bend := v.Get("bend"); bend.givenAs(&bendShape) {
		c.Bend = &Bend{bend.Get("at").number(), bend.Get("width").number(), bend.Get("prior_sd").number()}
	}
	if c.File != "" {
		if v.has("points") {
			refuse(v.Fault("give file or points, not both").WithHint("remove one"))
		}
	} else if key := cmp.Or(v.firstOf(fileKeys...), v.firstOf("value", "band")); key != "" {
		refuse(v.Get(key).Fault("%s says how to read a file, and this covariate names none", key).WithHint("add file, or write {name: COLUMN}"))
	} else if c.Name == "" {
		refuse(v.Fault("a covariate needs a name or a file").WithHint("write, say, trend: %s", covariateShape.example))
	}
}

// readCovariateMaps opens the rasters, polygons and points that covariates come from.
func (r *reader) readCovariateMaps() {
	for _, f := range r.fields {
		for _, c := range f.covariates {
			switch {
			case c.at.has("points"):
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
	var runs []*places
	for _, v := range list.list("points", maxTargets+maxSites+maxObservations) {
		runs = r.appendWritten(runs, v, &covariatePointShape, "points")
	}
	if runs == nil {
		refuse(list.Fault("the list of points is empty").WithHint("write, say, [%s]", covariatePointShape.example))
	}
	c.mapped = func() covariateSource {
		readings := mapSlice(runs, func(run *places) []reading { return r.column(run, "value", c) })
		return nearestSource(pointsOf(runs), slices.Concat(readings...))
	}
}

func (r *reader) rasterCovariate(c *draftCovariate) {
	if key := c.at.firstOf("value", "where", "x", "y", "lon", "lat", "encoding"); key != "" {
		refuse(c.at.Get(key).Fault("a raster has no columns").WithHint("remove %s; band chooses a band, and name gives the covariate a name", key))
	}
	outline := r.openRaster(c.at, 0).outline
	options := raster.Options{Band: c.Band, Layer: c.Layer, CRS: c.at.Get("crs").system()}
	sample := (*raster.Raster).Bilinear
	if c.Classes {
		sample = (*raster.Raster).Nearest
	}
	c.mapped = func() covariateSource {
		plane := r.m.plane
		// The file is opened for each use, since maps ask for values long after the mission was loaded.
		return func(places []Point) (readings []reading, err error) {
			err = catch(func() {
				file := must(raster.OpenMap([]string{outline.file}, options))
				defer file.Close()
				later := &reader{m: &Mission{plane: plane}}
				readings = mapSlice(later.sampleRaster(&rasterMap{file, outline}, places, sample), numberReading)
			})
			return readings, err
		}
	}
}

// featureCovariate reads polygons, or else points, of which the nearest counts.
func (r *reader) featureCovariate(c *draftCovariate) {
	path, options := r.fileOptions(c.at, &covariateShape)
	c.Value, c.X, c.Y, c.Encoding = cmp.Or(c.Value, c.Name), options.X, options.Y, options.Encoding
	if len(options.Where) > 0 {
		c.Where = options.Where
	}
	if c.at.has("lon") {
		c.CRS = cmp.Or(c.CRS, options.CRS.Definition())
	}
	if file, err := feature.ReadPoints(path, options); err == nil {
		from := &places{layer: r.fileLayer(c.at, file.Source, file.XY)}
		c.mapped = func() covariateSource { return nearestSource(from.points, r.column(from, c.Value, c)) }
		return
	}
	zones := r.polygonFile(c.at, &covariateShape)
	c.mapped = func() covariateSource {
		return pointwise(byZone(zones, r.column(&places{layer: zones.layer}, c.Value, c), noReading))
	}
}

// nearestSource gives a place the reading of the nearest point that has one, unless the place lies well beyond them all.
func nearestSource(all []Point, allReadings []reading) covariateSource {
	var points []Point
	var readings []reading
	for i, read := range allReadings {
		if !read.missing() {
			points, readings = append(points, all[i]), append(readings, read)
		}
	}
	box, nearest := geo.Bounds(points), nearestOf(points)
	return pointwise(func(p Point) reading {
		if points != nil && apart(box, geo.Box{Min: p, Max: p}) <= box.Diagonal()/4 {
			return readings[nearest(p)]
		}
		return noReading
	})
}

// column returns the places' readings. A text among numbers is an error, unless the covariate is of classes.
func (r *reader) column(p *places, name string, c *draftCovariate) (readings []reading) {
	column := -1
	if p.table != nil {
		column = must(p.table.Column(name))
		// This way knows fill codes and detection limits. It fails on labels.
		if values, warnings, err := p.table.Measurements(column); err == nil && !c.Classes {
			r.warnAll(warnings...)
			return mapSlice(values, numberReading)
		}
		for row := range p.table.Rows {
			if number, err := p.table.Number(row, column); err == nil {
				readings = append(readings, numberReading(number))
			} else {
				readings = append(readings, reading{math.NaN(), p.table.Rows[row].Cells[column]})
			}
		}
	}
	for _, entry := range p.entries {
		if number, ok := entry.Get(name).Number(); ok {
			readings = append(readings, numberReading(number))
		} else {
			readings = append(readings, reading{math.NaN(), entry.Get(name).text()})
		}
	}
	row := slices.IndexFunc(readings, func(read reading) bool { return read.text != "" })
	if row >= 0 && !c.Classes && slices.ContainsFunc(readings, func(read reading) bool { return !math.IsNaN(read.number) }) {
		mixed := fault.New("", "%.60q is not a number, as the other values of %q are", readings[row].text, c.Name).
			WithHint("correct it, or write {name: %s, classes: true} if the values are labels", c.Name)
		if p.table != nil {
			checkCell(p.table, row, column, mixed)
		}
		p.entries[row].Get(name).check(mixed)
	}
	return readings
}
