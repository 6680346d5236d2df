package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

type sampler func(*raster.Raster, Point) float64

// sampleRaster returns a raster's values at points of the plane, with NaN where it has none.
func (r *reader) sampleRaster(from *rasterMap, points []Point, sample sampler) []float64 {
	return r.readUnder(from, r.inRaster(from, slices.Clone(points)), sample)
}

// inRaster moves points in place from the plane to a raster's system, with longitudes as the raster counts them.
func (r *reader) inRaster(from *rasterMap, points []Point) []Point {
	from.outline.checkConverted(crs.FrameOf(r.m.plane).To(from.outline.system, points))
	if middle := from.Bounds().Centre().X; from.outline.system.IsGeographic() {
		for i := range points {
			points[i].X -= 360 * math.Round((points[i].X-middle)/360)
		}
	}
	return points
}

// readUnder reads only the window of a raster that lies under points, which are in its system.
func (r *reader) readUnder(from *rasterMap, points []Point, sample sampler) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, len(points))
	box := geo.Bounds(points)
	if apart(box, from.Bounds()) > 0 {
		return values
	}
	window := r.readWindow(from, box)
	for i, p := range points {
		values[i] = sample(window, p)
	}
	return values
}

func (r *reader) readWindow(from *rasterMap, box geo.Box) *raster.Raster {
	window, err := from.Read(box)
	from.outline.at.check(err)
	r.warnAll(from.Warnings...)
	return window
}

// cellsInRaster returns the centres of a grid's cells in a raster's system. Converting millions of
// points is slow, so it converts a lattice and interpolates, unless that is seen to stray, as it does round a pole.
func (r *reader) cellsInRaster(grid *Elevation, from *rasterMap) []Point {
	const stride, strayCells = 8, 0.01
	across, up := (grid.Columns-1)/stride+2, (grid.Rows-1)/stride+2
	var knots []Point
	for _, offset := range []int{0, stride / 2} { // The second lattice holds the first one's middles.
		for i := range across * up {
			knots = append(knots, grid.centre(i%across*stride+offset, i/across*stride+offset))
		}
	}
	knots = r.inRaster(from, knots)
	between := func(column, row int) Point {
		at, u, v := row/stride*across+column/stride, float64(column%stride)/stride, float64(row%stride)/stride
		return knots[at].Towards(knots[at+1], u).Towards(knots[at+across].Towards(knots[at+across+1], u), v)
	}
	smooth := true
	for row := 0; row < up-1 && smooth; row++ {
		for column := range across - 1 {
			x, y := from.Locate(between(column*stride+stride/2, row*stride+stride/2))
			trueX, trueY := from.Locate(knots[(up+row)*across+column])
			smooth = smooth && math.Hypot(x-trueX, y-trueY) <= strayCells
		}
	}
	if !smooth {
		between = grid.centre
	}
	cells := make([]Point, 0, grid.Columns*grid.Rows)
	for row := range grid.Rows {
		for column := range grid.Columns {
			cells = append(cells, between(column, row))
		}
	}
	if smooth {
		return cells
	}
	return r.inRaster(from, cells)
}

// ownCells reads a raster's cells under a window of the plane, without resampling.
// It returns nil if they do not lie smoothly on the window, as round a pole, or if none lies there.
func (r *reader) ownCells(from *rasterMap, window geo.Box) *Grid {
	grid, column, row, err := geo.NewWarped(window, from.Width, from.Height, func(points []Point) error {
		for i, p := range r.inRaster(from, points) {
			x, y := from.Locate(p)
			points[i] = Point{X: x - 0.5, Y: y - 0.5}
		}
		return nil
	})
	if err != nil || grid == nil {
		return nil
	}
	if cells := grid.Columns * grid.Rows; cells > 2*maxCells { // A turned window takes up to twice its cells.
		refuse(tooManyCells(from.outline, float64(grid.Columns), float64(grid.Rows)))
	}
	right, bottom := column+grid.Columns-1, row+grid.Rows-1
	read := r.readWindow(from, geo.Bounds([]Point{from.Centre(column, row), from.Centre(right, row), from.Centre(column, bottom), from.Centre(right, bottom)}))
	x, y := read.Locate(from.Centre(column, row))
	grid.Cropped = grid.Columns < from.Width || grid.Rows < from.Height
	grid.Values = make([]float32, grid.Columns*grid.Rows)
	for i := range grid.Values {
		grid.Values[i] = float32(read.At(int(x)+i%grid.Columns, int(y)+i/grid.Columns))
	}
	return grid
}

func tooManyCells(outline *layer, columns, rows float64) error {
	return outline.at.Fault("the mission spans %.0f by %.0f cells of %s: the limit is %d cells", columns, rows, outline.file, maxCells).
		WithHint("give a smaller area, or coarsen the map: gdal_translate -r average -outsize 25%% 25%% IN.tif OUT.tif")
}

// liesOnCells reports whether a grid of the plane is the raster's own cells.
func (r *reader) liesOnCells(grid *Elevation, from *rasterMap) bool {
	const rounding = 1e-5
	columns, rows := []int{0, grid.Columns, 0}, []int{0, 0, grid.Rows}
	var corners []Point
	for i := range columns {
		corners = append(corners, grid.centre(columns[i], rows[i]))
	}
	var first Point
	for i, p := range r.inRaster(from, corners) {
		x, y := from.Locate(p)
		if i == 0 {
			first = Point{X: math.Floor(x) + 0.5, Y: math.Floor(y) + 0.5}
		}
		if !(math.Hypot(math.Abs(x-first.X)-float64(columns[i]), math.Abs(y-first.Y)-float64(rows[i])) < rounding) {
			return false
		}
	}
	return true
}
