package draft

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// sortFiles gives each file that came without a flag its role, by what it holds.
func (d *draft) sortFiles() error {
	for _, path := range d.Files {
		if err := d.sortFile(path); err != nil {
			return err
		}
	}
	if d.Survey.File == "" && d.noColumn != nil {
		return d.noColumn
	}
	if d.Survey.File == "" && (d.Survey.Value != "" || d.Survey.Transform != "" || len(d.Survey.Where) > 0) {
		return fault.New("", "--value, --transform and --where need a file of observations").WithHint("add it, as in --observations cores.csv")
	}
	return nil
}

// sortFile gives a role to a file, or to each of its layers.
func (d *draft) sortFile(path string) error {
	var layers []string
	if extension := strings.ToLower(filepath.Ext(path)); (extension == ".gpkg" || extension == ".zip") && !raster.IsRaster(path) {
		var err error
		if layers, err = feature.Layers(path, feature.Options{}); err != nil {
			return err
		}
	}
	if len(layers) < 2 {
		return d.assign(path, "")
	}
	if rasters := raster.InGeoPackage(path); rasters != nil {
		d.warnings = append(d.warnings, fmt.Sprintf("%s: its rasters (%s) are not used; name the elevation map with --elevation", path, format.List(rasters)))
	}
	for _, layer := range layers {
		if d.isRoad(path, layer) || d.assign(path, layer) != nil {
			d.warnings = append(d.warnings, fmt.Sprintf("%s: the layer %q is not used; name it in the mission with {file: ..., layer: ...}", path, layer))
		}
	}
	return nil
}

// isRoad reports whether a layer holds open lines, which among several layers are no boundary.
func (d *draft) isRoad(path, layer string) bool {
	lines, err := feature.ReadLines(path, feature.Options{Layer: layer})
	if err != nil || lines.Paths[0][0] == lines.Paths[0][len(lines.Paths[0])-1] {
		return false
	}
	role, _ := d.roleOf(path, layer) // a table of points reads as a line too
	return role != "sites" && role != "observations"
}

func (d *draft) assign(path, layer string) error {
	role, err := d.roleOf(path, layer)
	if err != nil {
		return err
	}
	slot := map[string]*string{"elevation": &d.Elevation, "area": &d.Area, "observations": &d.Survey.File, "sites": &d.Sites}[role]
	note := fmt.Sprintf("%s is taken as the %s", path, role)
	switch {
	case *slot == "":
		*slot = path
	case role == "elevation":
		d.moreTiles, note = append(d.moreTiles, path), path+" is taken as another tile of the elevation"
	default:
		return fault.New(path, "looks like the %s, and so does %s", role, *slot).
			WithHint("say what each file is with --area, --keep-out, --observations, --sites or --elevation")
	}
	if layer != "" {
		*map[string]*string{"area": &d.areaLayer, "observations": &d.Survey.Layer, "sites": &d.sitesLayer}[role] = layer
		note = fmt.Sprintf("the layer %q of %s", layer, note)
	}
	if role == "sites" && d.Survey.Value == "" {
		note += "; if it holds measurements, name their column with --value"
	}
	d.notes = append(d.notes, note)
	return nil
}

func (d *draft) roleOf(path, layer string) (string, error) {
	if raster.IsRaster(path) {
		return "elevation", nil
	}
	options := feature.Options{Layer: layer}
	if d.CRS != "" {
		var err error
		if options.CRS, err = crs.Parse(d.CRS); err != nil {
			return "", err
		}
	}
	points, noPoints := feature.ReadPoints(path, options)
	if noPoints != nil && d.Survey.X != "" {
		options.X, options.Y = d.Survey.X, d.Survey.Y
		points, noPoints = feature.ReadPoints(path, options)
	}
	if noPoints != nil {
		if _, err := feature.ReadPolygons(path, options); err != nil {
			return "", noPoints
		}
		return "area", nil
	}
	// A table of nothing but coordinates that comes back to its first row is an outline.
	if last := len(points.XY) - 1; last > 2 && points.XY[0] == points.XY[last] && len(points.Attributes.Header) <= 3 && points.Attributes.Find(d.Survey.Value) < 0 {
		return "area", nil
	}
	if d.Survey.Value == "" || d.Survey.File != "" || layer != "" && d.Survey.Layer != "" && format.Key(layer) != format.Key(d.Survey.Layer) {
		return "sites", nil
	}
	_, err := points.Attributes.Column(d.Survey.Value)
	if err == nil {
		return "observations", nil
	}
	d.noColumn = err
	return "sites", nil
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
	points, err := feature.ReadPoints(cmp.Or(d.Sites, d.Survey.File), feature.Options{})
	return err == nil && points.Degrees
}
