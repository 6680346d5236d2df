package draft

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/raster"
	"github.com/lipp-planner/lipp/internal/read/table"
	"github.com/lipp-planner/lipp/mission"
)

// survey is a file of observations. Its columns are nil if it cannot be read, which loading will explain.
type survey struct {
	file, layer string
	columns     *table.Table
}

func (s survey) has(column string) bool { return s.columns == nil || s.columns.Find(column) >= 0 }

// assignRoles gives each file that came without a flag its role, by what it holds.
func (d *draft) assignRoles() error {
	for _, path := range d.Observations {
		d.surveys = append(d.surveys, survey{path, d.Rows.Layer, d.columnsOf(path, d.Rows.Layer)})
	}
	for _, path := range d.Files {
		if d.hasRole(path) {
			continue
		}
		if err := d.assignFile(path); err != nil {
			return err
		}
	}
	return nil
}

// hasRole reports whether a flag names the file too. A covariate's map may also be the area, the sites or the only elevation map.
func (d *draft) hasRole(path string) bool {
	same := func(other string) bool { return filepath.Clean(other) == filepath.Clean(path) }
	isCovariate := func(path string) bool {
		return slices.ContainsFunc(d.Trend, func(c mission.Covariate) bool { return filepath.Clean(c.File) == filepath.Clean(path) })
	}
	if isCovariate(path) && raster.IsRaster(path) {
		return len(d.Elevation) > 0 || slices.ContainsFunc(d.Files, func(other string) bool { return !isCovariate(other) && raster.IsRaster(other) })
	}
	named := slices.Concat(d.KeepOut, d.Roads, d.Elevation, []string{d.Targets, d.Flow})
	for _, entry := range d.Resistance {
		file, _ := splitResistance(entry)
		named = append(named, file)
	}
	return !mayHaveLayers(path) && slices.ContainsFunc(named, same)
}

func mayHaveLayers(path string) bool {
	extension := userfile.Extension(path)
	return (extension == ".gpkg" || extension == ".zip") && !raster.IsRaster(path)
}

// assignFile gives a role to a file, or to each of its layers.
func (d *draft) assignFile(path string) error {
	var layers []string
	if mayHaveLayers(path) {
		var err error
		if layers, err = feature.Layers(path, feature.Options{}); err != nil {
			return err
		}
	}
	if rasters := raster.InGeoPackage(path); rasters != nil && !raster.IsRaster(path) && !slices.Contains(d.Elevation, path) {
		d.warn("%s: its rasters (%s) are not used; name the elevation map with --elevation", path, format.List(rasters))
	}
	if len(layers) < 2 {
		return d.assign(path, "")
	}
	for _, layer := range layers {
		// Open lines may be roads, but as well ditches or fences.
		if d.holdsOpenLines(path, layer) || d.assign(path, layer) != nil {
			d.warn("%s: the layer %q is not used; name it in the mission with {file: ..., layer: ...}", path, layer)
		}
	}
	return nil
}

func (d *draft) holdsOpenLines(path, layer string) bool {
	lines, err := feature.ReadLines(path, feature.Options{Layer: layer})
	if err != nil || lines.Paths[0][0] == lines.Paths[0][len(lines.Paths[0])-1] {
		return false
	}
	role, _, _ := d.roleOf(path, layer) // a table of points reads as a line too
	return role != "sites" && role != "observations"
}

func (d *draft) assign(path, layer string) error {
	role, columns, err := d.roleOf(path, layer)
	if err != nil {
		return err
	}
	note := fmt.Sprintf("%s is taken as the %s", path, role)
	switch {
	case role == "elevation":
		if d.Elevation = append(d.Elevation, path); len(d.Elevation) > 1 {
			note = path + " is taken as another tile of the elevation; if it maps something else, give it with --trend"
		}
	case role == "observations":
		d.surveys = append(d.surveys, survey{path, cmp.Or(layer, d.Rows.Layer), columns})
	case role == "area" && d.Area == "":
		d.Area, d.areaLayer = path, layer
	case role == "sites" && d.Sites == "":
		d.Sites, d.sitesLayer = path, layer
		if len(d.Values) == 0 {
			note += "; if it holds measurements, name their column with --value"
		} else if d.holdsValue(columns) {
			note += ", and its measurements are not used; to use them, add it with --observations"
		}
	default:
		other := d.Sites
		if role == "area" {
			other = d.Area
		}
		return fault.New(path, "looks like the %s, and so does %s", role, other).
			WithHint("say what each file is with --area, --keep-out, --roads, --observations, --sites or --targets")
	}
	if layer != "" {
		note = fmt.Sprintf("the layer %q of %s", layer, note)
	}
	d.note("%s", note)
	return nil
}

// roleOf also returns the columns of a file of points.
func (d *draft) roleOf(path, layer string) (role string, columns *table.Table, err error) {
	if raster.IsRaster(path) {
		return "elevation", nil, nil
	}
	points, noPoints := d.readPoints(path, layer)
	if noPoints != nil {
		options, err := d.readOptions(layer)
		if err == nil {
			_, err = feature.ReadPolygons(path, options)
		}
		if err != nil {
			return "", nil, noPoints
		}
		return "area", nil, nil
	}
	measured, last := d.holdsValue(points.Attributes), len(points.XY)-1
	switch otherLayer := layer != "" && d.Rows.Layer != "" && format.Key(layer) != format.Key(d.Rows.Layer); {
	case measured && len(d.Observations) == 0 && !otherLayer:
		return "observations", points.Attributes, nil
	case !measured && last > 2 && points.XY[0] == points.XY[last] && len(points.Attributes.Header) <= 3:
		// A table of nothing but coordinates that comes back to its first row is an outline.
		return "area", nil, nil
	}
	return "sites", points.Attributes, nil
}

func (d *draft) holdsValue(columns *table.Table) bool {
	return slices.ContainsFunc(d.Values, func(v Value) bool { return v.Column != "" && columns.Find(v.Column) >= 0 })
}

func (d *draft) readOptions(layer string) (options feature.Options, err error) {
	if options.Layer = layer; d.CRS != "" {
		options.CRS, err = crs.Parse(d.CRS)
	}
	return options, err
}

// readPoints reads a file as it comes, or else in the way that was given for the observations.
func (d *draft) readPoints(path, layer string) (*feature.Points, error) {
	options, err := d.readOptions(layer)
	if err != nil {
		return nil, err
	}
	points, err := feature.ReadPoints(path, options)
	if d.Rows.X+d.Rows.Encoding != "" && (err != nil || !d.holdsValue(points.Attributes)) {
		options.X, options.Y, options.Encoding = d.Rows.X, d.Rows.Y, d.Rows.Encoding
		if again, failed := feature.ReadPoints(path, options); err != nil || failed == nil && d.holdsValue(again.Attributes) {
			return again, failed
		}
	}
	return points, err
}

// columnsOf returns nil for a file that holds no points.
func (d *draft) columnsOf(path, layer string) *table.Table {
	points, err := d.readPoints(path, layer)
	if err != nil {
		return nil
	}
	return points.Attributes
}

func statesCRS(path string) bool {
	file, err := raster.Open(path)
	return err == nil && file.Close() == nil && file.CRS != nil
}

// inDegrees reports whether a file gives longitudes and latitudes without saying of which world.
func (d *draft) inDegrees() bool {
	if area, err := feature.ReadPolygons(d.Area, feature.Options{Layer: d.areaLayer}); err == nil {
		return area.Degrees
	}
	path := d.Sites
	if path == "" && d.surveys != nil {
		path = d.surveys[0].file
	}
	points, err := feature.ReadPoints(path, feature.Options{})
	return err == nil && points.Degrees
}
