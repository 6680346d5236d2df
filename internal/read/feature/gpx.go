package feature

import (
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
)

// gpxLayers are the parts of a GPX file, in the order in which they are tried for points.
var gpxLayers = []struct{ name, line, point string }{
	{"waypoints", "", "wpt"}, {"routes", "rte", "rtept"}, {"tracks", "trk", "trkpt"},
}

func parseGPX(file string, data []byte, options Options, want wanted) (*layer, error) {
	root, warnings, err := parseDocument(file, data, options.Encoding)
	if err != nil {
		return nil, err
	}
	found, named := features{file: file}, options.Layer == ""
	for _, part := range gpxLayers {
		if options.Layer != "" && format.Key(options.Layer) != part.name {
			continue
		}
		named = true
		switch points := root.all(part.point); {
		case want == wantPolygons || want == wantLines:
			err = found.addGPXLines(root.all(part.line), part.point, want == wantLines)
		case len(found.rows) == 0:
			err = found.addGPXPoints(points)
		case len(points) > 0:
			warnings = append(warnings, fmt.Sprintf("%s: its %s are not read as points; name the layer to choose", file, part.name))
		}
		if err != nil {
			return nil, err
		}
	}
	if !named {
		return nil, fault.New(file, "there is no layer %q", options.Layer).WithHint("a GPX file has waypoints, routes and tracks")
	}
	l, err := found.layer("")
	if err != nil {
		return nil, err
	}
	l.Warnings, l.heightUnit = warnings, 1
	return l, nil
}

func (f *features) addGPXPoints(points []*element) error {
	for _, point := range points {
		at, err := f.gpxPosition(point)
		if err == nil {
			err = f.begin(point.line)
		}
		if err != nil {
			return err
		}
		height, err := parseFinite(point.value("ele"))
		if err != nil {
			height = math.NaN()
		}
		*f.geometry() = pointAt(at.X, at.Y, height)
		f.setLeaves(point)
	}
	return nil
}

// setLeaves makes an attribute of each value below e, those of extensions too.
func (f *features) setLeaves(e *element) {
	for _, child := range e.children {
		if child.children == nil {
			f.set(child.name, string(child.text))
		}
		f.setLeaves(child)
	}
}

// addGPXLines keeps a track's segments apart if asked, since the way between them was not recorded.
func (f *features) addGPXLines(lines []*element, pointName string, apart bool) error {
	for _, e := range lines {
		if err := f.begin(e.line); err != nil {
			return err
		}
		segments := e.all("trkseg")
		if !apart || segments == nil {
			segments = []*element{e}
		}
		for _, segment := range segments {
			var line []geo.Point
			for _, point := range segment.all(pointName) {
				at, err := f.gpxPosition(point)
				if err != nil {
					return err
				}
				line = append(line, at)
			}
			f.geometry().lines = append(f.geometry().lines, line)
		}
		f.set("name", e.value("name"))
		f.setLeaves(&element{children: slices.DeleteFunc(slices.Clone(e.children), func(c *element) bool { return c.name == "trkseg" || c.name == pointName })})
	}
	return nil
}

func (f *features) gpxPosition(point *element) (at geo.Point, err error) {
	if at.X, err = parseFinite(point.attribute("lon")); err == nil {
		at.Y, err = parseFinite(point.attribute("lat"))
	}
	if err != nil {
		return at, fault.New(f.file, "a point needs lat and lon, and %v", err).OnLine(point.line)
	}
	return at, nil
}
