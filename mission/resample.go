package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

type sampler func(*raster.Raster, geo.Point) float64

// sampleRaster returns a raster's values at points of the plane, with NaN where it has none.
func (r *reader) sampleRaster(file *raster.File, outline *layer, points []geo.Point, sample sampler) []float64 {
	return r.readUnder(file, outline, r.inRaster(file, outline, slices.Clone(points)), sample)
}

// inRaster moves points in place from the plane to a raster's system, with longitudes as the raster counts them.
func (r *reader) inRaster(file *raster.File, outline *layer, points []geo.Point) []geo.Point {
	if r.err != nil {
		return nil
	}
	if err := crs.FrameOf(r.m.plane).To(outline.system, points); err != nil {
		r.failConversion(outline, err)
		return nil
	}
	if middle := file.Bounds().Centre().X; outline.system.IsGeographic() {
		for i := range points {
			points[i].X -= 360 * math.Round((points[i].X-middle)/360)
		}
	}
	return points
}

// readUnder reads only the window of a raster that lies under points, which are in its system.
func (r *reader) readUnder(file *raster.File, outline *layer, points []geo.Point, sample sampler) []float64 {
	if r.err != nil {
		return nil
	}
	values := slices.Repeat([]float64{math.NaN()}, len(points))
	box := geo.Bounds(points)
	if apart(box, file.Bounds()) > 0 {
		return values
	}
	window, err := file.Read(box)
	if err != nil {
		r.failWith(outline.at, err)
		return nil
	}
	r.warnAll(file.Warnings)
	for i, p := range points {
		values[i] = sample(window, p)
	}
	return values
}

// cellsInRaster returns the centres of a grid's cells in the elevation file's system. Converting millions of
// points is slow, so it converts a lattice and interpolates, unless that is seen to stray, as it does round a pole.
func (r *reader) cellsInRaster(grid *Elevation) []geo.Point {
	const stride, strayCells = 8, 0.01
	file, outline := r.relief.file, r.relief.outline
	across, up := (grid.Columns-1)/stride+2, (grid.Rows-1)/stride+2
	var knots []geo.Point
	for _, offset := range []int{0, stride / 2} { // The second lattice holds the first one's middles.
		for i := range across * up {
			knots = append(knots, grid.centre(i%across*stride+offset, i/across*stride+offset))
		}
	}
	if knots = r.inRaster(file, outline, knots); knots == nil {
		return nil
	}
	between := func(column, row int) geo.Point {
		at, u, v := row/stride*across+column/stride, float64(column%stride)/stride, float64(row%stride)/stride
		mix := func(a, b geo.Point, share float64) geo.Point {
			return geo.Point{X: a.X + (b.X-a.X)*share, Y: a.Y + (b.Y-a.Y)*share}
		}
		return mix(mix(knots[at], knots[at+1], u), mix(knots[at+across], knots[at+across+1], u), v)
	}
	smooth := true
	for row := 0; row < up-1 && smooth; row++ {
		for column := range across - 1 {
			x, y := file.Locate(between(column*stride+stride/2, row*stride+stride/2))
			trueX, trueY := file.Locate(knots[(up+row)*across+column])
			smooth = smooth && math.Hypot(x-trueX, y-trueY) <= strayCells
		}
	}
	if !smooth {
		between = grid.centre
	}
	cells := make([]geo.Point, 0, grid.Columns*grid.Rows)
	for row := range grid.Rows {
		for column := range grid.Columns {
			cells = append(cells, between(column, row))
		}
	}
	if smooth {
		return cells
	}
	return r.inRaster(file, outline, cells)
}
