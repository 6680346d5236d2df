package mission

import (
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/feature"
)

// readRoads reads one file or line, or a list of them. Each line is the only ring of a polygon.
func (r *reader) readRoads(v document.Value) []*outlines {
	return r.shapes(v, func(entry document.Value) *outlines {
		if namesFile(entry) {
			return r.lineFile(entry, &polygonFileShape)
		}
		o := &outlines{layer: r.newLayer(layer{at: entry, degrees: entry.Find("[0]").Get("lon").Given()})}
		line := make([]Point, 0, r.list(entry, "points", maxVertices))
		for _, point := range entry.Items() {
			line = append(line, r.corner(point, o.degrees))
		}
		if len(line) < 2 {
			r.fail(entry, "a road needs at least 2 points").hint("write, say, [[0, 0], [100, 20]]")
			return nil
		}
		o.addLine(line, r.inDegrees(o.layer))
		return o
	})
}

func (r *reader) lineFile(v document.Value, s *shape) *outlines {
	path, options, ok := r.fileOptions(v, s)
	if !ok {
		return nil
	}
	file, err := feature.ReadLines(path, options)
	if err != nil {
		r.failInFile(v, path, err)
		return nil
	}
	o := &outlines{layer: r.fileLayer(v, file.Source, nil), attributes: file.Attributes}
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

// lines returns those that are on the plane by now.
func lines(all ...*outlines) (built [][]Point) {
	for _, polygon := range polygons(all...) {
		built = append(built, polygon[0])
	}
	return built
}

func (r *reader) buildRoads(roads []*outlines) {
	if r.m.Roads = lines(roads...); r.m.Roads == nil {
		return
	}
	if r.m.Area == nil {
		r.warn("roads have no effect without an area, since routes may go anywhere; terrain.resistance makes tracks cheap")
	} else if area := r.area.Bounds(); !geo.Extent([]Polygon{r.m.Roads}).Overlaps(area.Grown(area.Diagonal() / 100)) {
		r.fail(roads[0].at, "no road comes near the area").hint("check the coordinate system of %s", roads[0].name())
	}
}

func (v *validator) checkRoads(roads [][]Point) {
	points := 0
	for i, road := range roads {
		if v.enter("roads", i); len(road) < 2 {
			v.fail("", "a road needs at least 2 points").hint("list its points in order")
		}
		for _, point := range road {
			v.finite("", point.X)
			v.finite("", point.Y)
		}
		points += len(road)
	}
	if points > maxVertices && v.err == nil {
		v.err = tooMany("points", points, maxVertices).At("roads")
	}
}
