package feature

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// gpxLayers are the parts of a GPX file, in the order in which they are tried for points.
var gpxLayers = []struct{ name, line, point string }{
	{"waypoints", "", "wpt"}, {"routes", "rte", "rtept"}, {"tracks", "trk", "trkpt"},
}

func (l *layer) parseGPX(data []byte) error {
	root, err := l.parseDocument(data)
	if err != nil {
		return err
	}
	found, named := l.gather(), false
	for _, part := range gpxLayers {
		if l.options.Layer != "" && format.Key(l.options.Layer) != part.name {
			continue
		}
		named = true
		switch points := root.all(part.point); {
		case l.want == wantPolygons || l.want == wantLines:
			found.addGPXLines(root.all(part.line), part.point)
		case len(found.rows) == 0:
			found.addGPXPoints(points)
		case len(points) > 0:
			l.warn("its %s are not read as points; name the layer to choose", part.name)
		}
	}
	if !named {
		return l.fault("there is no layer %q", l.options.Layer).WithHint("a GPX file has waypoints, routes and tracks")
	}
	l.heightUnit = 1
	return found.finish("")
}

func (f *gatherer) addGPXPoints(points []*element) {
	for _, point := range points {
		height, err := table.ParseFinite(point.value("ele"))
		if err != nil {
			height = math.NaN()
		}
		f.begin(point.line).points = []vertex{{f.gpxPosition(point), height}}
		f.setLeaves(point.children)
	}
}

// setLeaves makes an attribute of each value in or below the elements, those of extensions too.
func (f *gatherer) setLeaves(elements []*element) {
	for _, e := range elements {
		if e.children == nil {
			f.set(e.name, string(e.text))
		}
		f.setLeaves(e.children)
	}
}

// addGPXLines keeps a track's segments apart where lines are wanted, since the way between them was not recorded.
func (f *gatherer) addGPXLines(lines []*element, pointName string) {
	for _, e := range lines {
		g, segments := f.begin(e.line), e.all("trkseg")
		if f.want != wantLines || segments == nil {
			segments = []*element{e}
		}
		for _, segment := range segments {
			var line []geo.Point
			for _, point := range segment.all(pointName) {
				line = append(line, f.gpxPosition(point))
			}
			g.lines = append(g.lines, line)
		}
		f.set("name", e.value("name"))
		f.setLeaves(slices.DeleteFunc(slices.Clone(e.children), func(c *element) bool { return c.name == "trkseg" || c.name == pointName }))
	}
}

func (f *gatherer) gpxPosition(point *element) geo.Point {
	lon, lonErr := table.ParseFinite(point.attribute("lon"))
	lat, latErr := table.ParseFinite(point.attribute("lat"))
	if err := cmp.Or(lonErr, latErr); err != nil {
		f.fail(f.fault("a point needs lat and lon, and %v", err).OnLine(point.line))
	}
	return geo.Point{X: lon, Y: lat}
}
