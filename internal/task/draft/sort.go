package draft

import (
	"cmp"
	"fmt"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/feature"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// sortFiles gives each file that came without a flag its role, by what it holds.
func (d *draft) sortFiles() error {
	for _, path := range d.Files {
		role, err := d.roleOf(path)
		if err != nil {
			return err
		}
		slot := map[string]*string{"elevation": &d.Elevation, "area": &d.Area, "observations": &d.Survey.File, "sites": &d.Sites}[role]
		if *slot != "" {
			return fault.New(path, "looks like the %s, and so does %s", role, *slot).
				WithHint("say what each file is with --area, --keep-out, --observations, --sites or --elevation")
		}
		*slot = path
		note := fmt.Sprintf("%s is taken as the %s", path, role)
		if role == "sites" && d.Survey.Value == "" {
			note += "; if it holds measurements, name their column with --value"
		}
		d.notes = append(d.notes, note)
	}
	if d.Survey.File == "" && d.noColumn != nil {
		return d.noColumn
	}
	if d.Survey.File == "" && (d.Survey.Value != "" || d.Survey.Transform != "" || len(d.Survey.Where) > 0) {
		return fault.New("", "--value, --transform and --where need a file of observations").WithHint("add it, as in --observations cores.csv")
	}
	return nil
}

func (d *draft) roleOf(path string) (string, error) {
	if raster.IsRaster(path) {
		return "elevation", nil
	}
	var options feature.Options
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
	if d.Survey.Value == "" || d.Survey.File != "" {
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
	if area, err := feature.ReadPolygons(d.Area, feature.Options{}); err == nil {
		return area.Degrees
	}
	points, err := feature.ReadPoints(cmp.Or(d.Sites, d.Survey.File), feature.Options{})
	return err == nil && points.Degrees
}
