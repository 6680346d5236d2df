package mission

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// Flow is a current or a wind in metres a second, towards the plane's east and north. It moves boats and copters.
type Flow struct {
	East, North float64
	// EastCells and NorthCells, unless nil, replace them. They have the same cells, and where those have no data nothing flows.
	EastCells, NorthCells *Grid

	source rasterSource
}

// At returns the flow at a point of the plane.
func (f *Flow) At(p Point) Point {
	if f.EastCells == nil {
		return Point{X: f.East, Y: f.North}
	}
	if flow := (Point{X: f.EastCells.Nearest(p), Y: f.NorthCells.Nearest(p)}); !math.IsNaN(flow.X + flow.Y) {
		return flow
	}
	return Point{}
}

var flowShape = shape{[]string{"east", "north", "file", "crs", "layer"}, 0, "{east: 0.5 m/s, north: 0} or {file: current.tif}"}

func (r *reader) readFlow(v node) {
	if !v.Scalar() && !v.givenAs(&flowShape) {
		return
	}
	if uniform := v.has("east", "north"); uniform == v.namesFile() || uniform && v.has("crs", "layer") {
		refuse(v.Fault("give either east and north, or a file").WithHint("write, say, %s", flowShape.example))
	} else if uniform {
		r.m.Flow = &Flow{East: v.Get("east").quantity(units.Speed), North: v.Get("north").quantity(units.Speed)}
		return
	}
	east := r.openRaster(v, 1)
	if east.Bands < 2 {
		refuse(v.Fault("%s has one band, and a flow needs two", east.outline.file).
			WithHint("put the eastward speed in band 1 and the northward in band 2: gdal_merge.py -separate -o flow.tif east.tif north.tif"))
	} else if east.Bands > 2 {
		r.warn("of the %d bands of %s, the first is read as the flow to the east and the second as that to the north", east.Bands, east.outline.file)
	}
	r.flow = []*rasterMap{east, {r.openBand(v, 2), east.outline}}
}

func (r *reader) buildFlow() {
	if r.flow != nil {
		east, north := r.speeds(r.flow[0]), r.speeds(r.flow[1])
		r.warnOfGaps(east, r.flow[0].outline, "nothing flows")
		r.m.Flow = &Flow{EastCells: east, NorthCells: north, source: r.sourceOf(r.flow[0], east, north)}
	}
	r.warnOfFlow()
}

// speeds reads one band of a flow, in metres a second.
func (r *reader) speeds(band *rasterMap) *Grid {
	cells, size := r.overlay(band), float32(r.speedUnit(band.File))
	for i := range cells.Values {
		cells.Values[i] *= size
	}
	return cells
}

// speedUnit returns the metres a second in one unit of a band.
func (r *reader) speedUnit(file *raster.File) float64 {
	name := strings.NewReplacer(" s-1", "/s", " s**-1", "/s", ".s-1", "/s", " h-1", "/h", "knots", "kn", "knot", "kn", "kts", "kn", "kt", "kn").
		Replace(strings.Trim(strings.ToLower(file.Unit), "[] "))
	unit, known := units.Speed.Named(cmp.Or(name, "m/s"))
	if !known {
		r.warn("%s: %.40q is no known unit of speed, so the flow is taken to be in m/s", file.Path, file.Unit)
		return 1
	}
	return unit.Size
}

// warnOfFlow says when a flow does nothing, or is too strong to come back against.
func (r *reader) warnOfFlow() {
	flow, robots := r.m.Flow, r.m.Robots
	if flow == nil || robots == nil {
		return
	}
	if !slices.ContainsFunc(robots, func(robot Robot) bool { return !robot.OnGround() }) {
		r.warn("flow has no effect, since it moves only robots with vehicle: boat or vehicle: copter")
	}
	for _, robot := range robots {
		if speed := math.Hypot(flow.East, flow.North); !robot.OnGround() && robot.Speed > 0 && speed >= robot.Speed {
			r.warn("the flow of %.3g m/s is no slower than %s, which can only go downstream and cannot hold its place", speed, robot.Name)
		}
	}
}

func (m *Mission) checkFlow() {
	flow := m.Flow
	if flow == nil {
		return
	}
	at := under("flow")
	at.finite("east", flow.East)
	at.finite("north", flow.North)
	if east, north := flow.EastCells, flow.NorthCells; (east == nil) != (north == nil) || east != nil && (east.Columns != north.Columns || east.Rows != north.Rows) {
		refuse(at.fault("", "its east and its north must have the same cells").WithHint("give both grids, with one layout"))
	} else if east != nil {
		at.cells(east)
		at.cells(north)
		if slices.ContainsFunc(east.Values, tooLarge) || slices.ContainsFunc(north.Values, tooLarge) {
			refuse(at.fault("", "a speed is beyond ±%g", largest).WithHint("mark such cells as nodata"))
		}
	}
	for i, robot := range m.Robots {
		if !robot.OnGround() && robot.Speed == 0 {
			refuse(entry{"robots", i}.fault("", "a %s in a flow needs a speed", robot.Vehicle).WithHint("add its speed through the water or air, such as speed: 1.5 m/s"))
		}
	}
}

func (w *writer) flow(flow *Flow) {
	switch {
	case flow == nil:
	case flow.EastCells == nil:
		w.line().object("flow").number("east", flow.East).number("north", flow.North).end()
	default:
		w.line().object("flow").overlay("flow", flow.source, flow.EastCells, flow.NorthCells).end()
	}
}
