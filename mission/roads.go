package mission

import (
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/feature"
)

// readRoads reads one file or line, or a list of them. Each line is the only ring of a polygon.
func (r *reader) readRoads(v node) []*outlines {
	return readOutlines(v, func(entry node) *outlines {
		if entry.namesFile() {
			return r.lineFile(entry, &polygonFileShape)
		}
		o := &outlines{layer: r.newLayer(layer{at: entry, degrees: entry.Find("[0]").has("lon")})}
		line := entry.corners("points", o.degrees)
		if len(line) < 2 {
			refuse(entry.Fault("a road needs at least 2 points").WithHint("write, say, [[0, 0], [100, 20]]"))
		}
		o.addLine(line, r.inDegrees(o.layer))
		return o
	})
}

func (r *reader) lineFile(v node, s *shape) *outlines {
	file := readFeatures(r, v, s, feature.ReadLines)
	o := &outlines{layer: r.fileLayer(v, file.Source, nil)}
	for _, line := range file.Paths {
		o.addLine(line, r.inDegrees(o.layer))
	}
	return o
}

func (o *outlines) addLine(line []Point, degrees bool) {
	before := len(o.points)
	for i, to := range line[1:] {
		o.addSide(line[i], to, degrees)
	}
	o.points = append(o.points, line[len(line)-1])
	o.rings = append(o.rings, []int{len(o.points) - before})
}

func (r *reader) buildRoads(roads []*outlines) {
	if roads == nil {
		return
	}
	r.m.Roads = mapSlice(polygons(roads...), func(line Polygon) []Point { return line[0] })
	if r.m.Area == nil {
		r.warn("roads have no effect without an area, since routes may go anywhere; terrain.resistance makes tracks cheap")
	} else if area := r.area.Bounds(); !geo.Extent([]Polygon{r.m.Roads}).Overlaps(area.Grown(area.Diagonal() / 100)) {
		refuse(roads[0].at.Fault("no road comes near the area").WithHint("check the coordinate system of %s", roads[0].name()))
	}
}

func (m *Mission) checkRoads() {
	points := 0
	for i, road := range m.Roads {
		at := entry{"roads", i}
		if len(road) < 2 {
			refuse(at.fault("", "a road needs at least 2 points").WithHint("list its points in order"))
		}
		at.points("", road...)
		points += len(road)
	}
	under("roads").check("", atMost("points", points, maxVertices))
}
