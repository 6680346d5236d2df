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

// ownCells reads a raster's cells under a window of the plane, without resampling.
// It returns nil if they do not lie smoothly on the window, as round a pole, or if none lies there.
func (r *reader) ownCells(file *raster.File, outline *layer, window geo.Box) *Grid {
	grid, column, row, err := geo.NewWarped(window, file.Width, file.Height, func(points []geo.Point) error {
		for i, p := range r.inRaster(file, outline, points) {
			x, y := file.Locate(p)
			points[i] = geo.Point{X: x - 0.5, Y: y - 0.5}
		}
		return r.err
	})
	if err != nil || grid == nil {
		return nil
	}
	if cells := grid.Columns * grid.Rows; cells > 2*maxCells { // A turned window takes up to twice its cells.
		r.fail(outline.at, "the mission spans %d by %d cells of %s: the limit is %d cells", grid.Columns, grid.Rows, outline.file, maxCells).hint(coarsenHint)
		return nil
	}
	right, bottom := column+grid.Columns-1, row+grid.Rows-1
	read, err := file.Read(geo.Bounds([]geo.Point{file.Centre(column, row), file.Centre(right, row), file.Centre(column, bottom), file.Centre(right, bottom)}))
	if err != nil {
		r.failWith(outline.at, err)
		return nil
	}
	r.warnAll(file.Warnings)
	x, y := read.Locate(file.Centre(column, row))
	grid.Cropped = grid.Columns < file.Width || grid.Rows < file.Height
	grid.Values = make([]float32, grid.Columns*grid.Rows)
	for i := range grid.Values {
		grid.Values[i] = float32(read.At(int(x)+i%grid.Columns, int(y)+i/grid.Columns))
	}
	return grid
}

const coarsenHint = "give a smaller area, or coarsen the map: gdal_translate -r average -outsize 25%% 25%% IN.tif OUT.tif"

// liesOnCells reports whether a grid of the plane is the raster's own cells.
func (r *reader) liesOnCells(grid *Elevation, file *raster.File, outline *layer) bool {
	const rounding = 1e-5
	columns, rows := []int{0, grid.Columns, 0}, []int{0, 0, grid.Rows}
	var corners []geo.Point
	for i := range columns {
		corners = append(corners, grid.centre(columns[i], rows[i]))
	}
	var first geo.Point
	for i, p := range r.inRaster(file, outline, corners) {
		x, y := file.Locate(p)
		if i == 0 {
			first = geo.Point{X: math.Floor(x) + 0.5, Y: math.Floor(y) + 0.5}
		}
		if !(math.Hypot(math.Abs(x-first.X)-float64(columns[i]), math.Abs(y-first.Y)-float64(rows[i])) < rounding) {
			return false
		}
	}
	return true
}
