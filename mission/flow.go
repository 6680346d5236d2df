package mission

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/document"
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

// OnGround reports whether the robot drives or walks, and so meets slopes and resistance but no flow.
func (r *Robot) OnGround() bool { return r.Vehicle != "boat" && r.Vehicle != "copter" }

var flowShape = shape{[]string{"east", "north", "file", "crs", "layer"}, 0, "{east: 0.5 m/s, north: 0} or {file: current.tif}"}

// draftFlow is a raster of flow, before it is on the plane.
type draftFlow struct {
	bands   [2]*raster.File
	outline *layer
}

func (r *reader) readFlow(v document.Value) *draftFlow {
	if !v.Given() || !v.Scalar() && !r.object(v, &flowShape) {
		return nil
	}
	if uniform := v.Get("east").Given() || v.Get("north").Given(); uniform == namesFile(v) || uniform && (v.Get("crs").Given() || v.Get("layer").Given()) {
		r.fail(v, "give either east and north, or a file").hint("write, say, %s", flowShape.example)
	} else if uniform {
		r.m.Flow = &Flow{East: r.quantity(v.Get("east"), units.Speed), North: r.quantity(v.Get("north"), units.Speed)}
		return nil
	}
	draft := &draftFlow{}
	if draft.bands[0], draft.outline = r.openRasterBand(v, 1); r.err != nil {
		return nil
	}
	if bands := draft.bands[0].Bands; bands < 2 {
		r.fail(v, "%s has one band, and a flow needs two", draft.outline.file).
			hint("put the eastward speed in band 1 and the northward in band 2: gdal_merge.py -separate -o flow.tif east.tif north.tif")
	} else if bands > 2 {
		r.warn("of the %d bands of %s, the first is read as the flow to the east and the second as that to the north", bands, draft.outline.file)
	}
	draft.bands[1] = r.openBand(v, 2)
	return draft
}

func (r *reader) buildFlow(draft *draftFlow) {
	if draft == nil || r.err != nil {
		return
	}
	var cells [2]*Grid
	for band, file := range draft.bands {
		if cells[band] = r.overlay(file, draft.outline); r.err != nil {
			return
		}
		size := float32(r.speedUnit(file))
		for i := range cells[band].Values {
			cells[band].Values[i] *= size
		}
	}
	r.warnOfGaps(cells[0], draft.outline, "nothing flows")
	r.m.Flow = &Flow{EastCells: cells[0], NorthCells: cells[1], source: r.sourceOf(draft.bands[0], draft.outline)}
	r.m.Flow.source.checksum = checksum(cells[:]...)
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

func (v *validator) checkFlow(m *Mission) {
	flow := m.Flow
	if flow == nil {
		return
	}
	v.enter("flow", -1)
	v.finite("east", flow.East)
	v.finite("north", flow.North)
	if east, north := flow.EastCells, flow.NorthCells; (east == nil) != (north == nil) || east != nil && (east.Columns != north.Columns || east.Rows != north.Rows) {
		v.fail("", "its east and its north must have the same cells").hint("give both grids, with one layout")
	} else if east != nil {
		v.checkCells("", east)
		v.checkCells("", north)
		infinite := func(speed float32) bool { return speed > largest || speed < -largest }
		if slices.ContainsFunc(east.Values, infinite) || slices.ContainsFunc(north.Values, infinite) {
			v.fail("", "a speed is beyond ±%g", largest).hint("mark such cells as nodata")
		}
	}
	for i, robot := range m.Robots {
		if v.enter("robots", i); !robot.OnGround() && robot.Speed == 0 {
			v.fail("", "a %s in a flow needs a speed", robot.Vehicle).hint("add its speed through the water or air, such as speed: 1.5 m/s")
		}
	}
}

func (w *writer) flow(flow *Flow) {
	switch {
	case flow == nil:
	case flow.EastCells == nil:
		w.line().key("flow").open("{").key("east").number(flow.East).key("north").number(flow.North).close("}")
	default:
		w.line().key("flow").open("{").rasterSource(flow.source).close("}")
	}
}
