package mission

import (
	"math"
	"path/filepath"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

var (
	terrainShape   = shape{[]string{"alpha", "elevation"}, 0, "{elevation: dem.tif}"}
	elevationShape = shape{[]string{"file", "crs", "height_unit", "origin", "step", "columns", "rows", "heights"}, 0, "{file: dem.tif, height_unit: ft}"}
)

// relief is the elevation map as read, before it is on the plane.
type relief struct {
	at document.Value
	// laidOut is the grid that the mission itself describes, if it does.
	laidOut *Elevation
	// file is nil when the heights are written out. Its outline stays in the file's own system.
	file    *raster.File
	outline *layer
	source  elevationSource
}

func (r *reader) readTerrain(terrain document.Value) {
	if !terrain.Given() || !r.object(terrain, &terrainShape) {
		return
	}
	r.m.Terrain.Alpha = r.number(terrain.Get("alpha"), 0)
	v := terrain.Get("elevation")
	if !v.Given() || !v.Scalar() && !r.object(v, &elevationShape) {
		return
	}
	r.relief = &relief{at: v}
	if namesFile(v) == v.Get("heights").Given() {
		r.fail(v, "give either a file or heights").hint("write, say, elevation: dem.tif")
	}
	if slices.ContainsFunc([]string{"origin", "step", "columns", "rows", "heights"}, func(key string) bool { return v.Get(key).Given() }) {
		r.relief.laidOut = r.layout(v)
	}
	if namesFile(v) {
		r.relief.file, r.relief.outline = r.openRaster(v)
	}
}

// layout reads a grid that is given on the plane, with its heights if they are written out.
func (r *reader) layout(v document.Value) *Elevation {
	if !r.object(v, &shape{[]string{"origin", "step", "columns", "rows", "heights", "file", "crs", "height_unit"}, 4,
		"{origin: [0, 0], step: [10, 10], columns: 2, rows: 2, heights: [5, 6, 5, 7]}"}) {
		return nil
	}
	origin, step := r.pair(v.Get("origin")), r.pair(v.Get("step"))
	grid := &Elevation{Origin: Point(origin), StepX: step.X, StepY: step.Y, Columns: r.whole(v.Get("columns"), 0), Rows: r.whole(v.Get("rows"), 0)}
	check, heights := &validator{entry: -1}, v.Get("heights")
	if check.checkGrid(grid); heights.Given() {
		grid.Heights = make([]float32, 0, r.list(heights, "heights", maxCells))
		for _, height := range heights.Items() {
			grid.Heights = append(grid.Heights, float32(r.number(height, math.NaN())))
		}
		check.checkHeights(grid)
	}
	if check.err != nil {
		r.failWith(v.Get(check.err.Place), check.err)
	}
	return grid
}

// openRaster opens the raster that v names. The layer holds points across it.
func (r *reader) openRaster(v document.Value) (*raster.File, *layer) {
	name := v
	if !v.Scalar() {
		name = v.Get("file")
	}
	path, given := r.path(name), r.system(v.Get("crs"))
	if r.err != nil {
		return nil, nil
	}
	file, err := raster.Open(path)
	if err != nil {
		r.failInFile(v, path, err)
		return nil, nil
	}
	r.rasters = append(r.rasters, file)
	r.warnAll(file.Warnings)
	r.noteFiles(file.Files)
	l := r.newLayer(layer{at: v, file: path, system: r.fileSystem(path, file.CRS, given), raster: true})
	for _, row := range spread(file.Height, 16) {
		for _, column := range spread(file.Width, 16) {
			l.points = append(l.points, file.Centre(column, row))
		}
	}
	return file, l
}

// spread returns up to steps+1 indices below count, evenly from the first to the last.
func spread(count, steps int) []int {
	indices := make([]int, steps+1)
	for i := range indices {
		indices[i] = i * (count - 1) / steps
	}
	return slices.Compact(indices)
}

func (r *reader) closeRasters() {
	for _, file := range r.rasters {
		_ = file.Close() // Nothing was written.
	}
}

// buildElevation brings the part of the map that routes may use onto the plane.
func (r *reader) buildElevation(sites, targets []*batch) {
	relief := r.relief
	if relief == nil || r.err != nil {
		return
	}
	grid := relief.laidOut
	if relief.file != nil {
		if grid == nil {
			grid = r.chooseGrid(sites, targets)
		}
		r.findSource()
		r.fillGrid(grid)
	} else if r.m.plane != nil && !r.fixedPlane && (r.m.plane != r.stated || r.stated.Unit() != 1) {
		r.fail(relief.at, "heights that are written out lie on the plane, which this mission does not fix").hint("name a raster file, or add the key plane")
	}
	if r.err == nil {
		r.m.Terrain.Elevation = grid
	}
}

func (r *reader) findSource() {
	relief := r.relief
	path, err := filepath.Abs(relief.outline.file)
	r.keep(err)
	relief.source = elevationSource{path: path, unit: relief.outline.system.Unit()}
	if relief.file.CRS == nil {
		relief.source.system = relief.outline.system.Definition()
	}
	switch v := relief.at.Get("height_unit"); {
	case hasUnit(v):
		if relief.source.unit, err = units.Length.Parse("1 " + v.Text()); err != nil {
			r.fail(v, "%v", err).hint("write m or ft, or the metres in one unit")
		}
	case v.Given():
		relief.source.unit = r.aboveZero(v, r.number(v, 1))
	case relief.source.unit != 1:
		r.warn("%s: heights are taken to be in the unit of its x and y, %.6g m; if they are in metres, write elevation: {file: ..., height_unit: m}",
			relief.outline.file, relief.source.unit)
	}
}

// chooseGrid returns an empty grid over the window that is needed. Its cells are the file's own where those lie square on the plane.
func (r *reader) chooseGrid(sites, targets []*batch) *Elevation {
	relief, frame := r.relief, crs.FrameOf(r.m.plane)
	file, system := relief.file, relief.outline.system
	needed, detour := r.groundNeeded(sites, targets)
	whole := slices.Clone(relief.outline.points)
	if err := frame.From(system, whole); err != nil && needed == nil {
		r.failConversion(relief.outline, err)
		return nil
	} else if err != nil {
		whole = nil // A plane need not reach the far side of a large map.
	}
	if needed == nil {
		needed = whole
	}
	window := geo.Bounds(needed)
	middle := r.inRaster(file, relief.outline, []geo.Point{window.Centre()})
	if r.err != nil {
		return nil
	}
	x, y := file.Locate(middle[0])
	column, row := max(0, min(file.Width-1, int(x))), max(0, min(file.Height-1, int(y)))
	cell := []geo.Point{file.Centre(column, row), file.Centre(column+1, row), file.Centre(column, row+1)}
	if row == file.Height-1 {
		cell[2] = file.Centre(column, row-1) // The next row may be past a pole.
	}
	if err := frame.From(system, cell); err != nil {
		r.failConversion(relief.outline, err)
		return nil
	}
	grid := &Elevation{StepX: math.Hypot(cell[1].X-cell[0].X, cell[1].Y-cell[0].Y), StepY: math.Hypot(cell[2].X-cell[0].X, cell[2].Y-cell[0].Y)}
	if system.IsGeographic() {
		grid.StepX = max(grid.StepX, grid.StepY/2) // Cells in degrees dwindle towards a pole.
	}
	cellSize := max(grid.StepX, grid.StepY)
	margin := 3 * cellSize
	if detour {
		margin = max(50*cellSize, diagonal(window)/2)
	}
	window = grown(window, margin)
	if whole != nil {
		extent := geo.Bounds(whole)
		if !system.Equal(r.m.plane) {
			extent = grown(extent, cellSize+diagonal(extent)/200) // Its sides bulge between the points.
		}
		window.Min = geo.Point{X: max(window.Min.X, extent.Min.X), Y: max(window.Min.Y, extent.Min.Y)}
		window.Max = geo.Point{X: min(window.Max.X, extent.Max.X), Y: min(window.Max.Y, extent.Max.Y)}
	}
	r.cover(grid, window, cell[0])
	return grid
}

func grown(box geo.Box, margin float64) geo.Box {
	return geo.Box{Min: geo.Point{X: box.Min.X - margin, Y: box.Min.Y - margin}, Max: geo.Point{X: box.Max.X + margin, Y: box.Max.Y + margin}}
}

// groundNeeded returns points that the window must hold, or nil for the whole map, and whether routes may go round them.
func (r *reader) groundNeeded(sites, targets []*batch) (points []geo.Point, detour bool) {
	for _, l := range r.stops.layers {
		points = append(points, l.points...)
	}
	if r.m.Area != nil {
		// A base may lie a little outside the area.
		near := grown(r.area.Bounds(), diagonal(r.area.Bounds())/4)
		for _, b := range sites {
			points = append(points, b.points...)
		}
		points = slices.DeleteFunc(points, func(p geo.Point) bool { return apart(geo.Box{Min: p, Max: p}, near) > 0 })
		return append(points, r.area.Bounds().Min, r.area.Bounds().Max), false
	}
	for _, b := range slices.Concat(sites, targets) {
		if b.grid {
			return nil, false
		}
	}
	if len(sites) == 0 {
		sites = targets
	}
	for _, b := range sites {
		points = append(points, b.points...)
	}
	return points, true
}

// cover sizes the grid to the window, with a cell's centre on anchor.
func (r *reader) cover(grid *Elevation, window geo.Box, anchor geo.Point) {
	const rounding = 1e-6
	west, east := math.Ceil((window.Min.X-anchor.X)/grid.StepX-rounding), math.Floor((window.Max.X-anchor.X)/grid.StepX+rounding)
	south, north := math.Ceil((window.Min.Y-anchor.Y)/grid.StepY-rounding), math.Floor((window.Max.Y-anchor.Y)/grid.StepY+rounding)
	columns, rows := east-west+1, north-south+1
	if overlap := columns >= 1 && rows >= 1; !overlap {
		r.failNoGround()
	} else if columns*rows > maxCells {
		r.fail(r.relief.at, "the mission spans %.0f by %.0f cells of %s: the limit is %d cells", columns, rows, r.relief.outline.file, maxCells).
			hint(coarsenHint)
	} else {
		grid.Origin, grid.Columns, grid.Rows = Point{X: anchor.X + west*grid.StepX, Y: anchor.Y + south*grid.StepY}, int(columns), int(rows)
	}
}

func (r *reader) failNoGround() {
	outline := r.relief.outline
	box := geo.Bounds(outline.points)
	r.fail(r.relief.at, "%s has no heights where the mission lies", outline.file).
		hint("it covers x from %.8g to %.8g and y from %.8g to %.8g in %s; check the coordinate systems", box.Min.X, box.Max.X, box.Min.Y, box.Max.Y, outline.system)
}

func (r *reader) fillGrid(grid *Elevation) {
	if r.err != nil {
		return
	}
	relief := r.relief
	heights := r.readUnder(relief.file, relief.outline, r.cellsInRaster(grid), (*raster.Raster).Bilinear)
	grid.Heights = make([]float32, len(heights))
	for i, height := range heights {
		grid.Heights[i] = float32(height * relief.source.unit)
	}
	if !slices.ContainsFunc(heights, func(height float64) bool { return !math.IsNaN(height) }) {
		r.failNoGround()
	}
	if r.err == nil && !r.liesOnCells(grid, relief.file, relief.outline) {
		if relief.source.own = r.ownCells(relief.file, relief.outline, grid.onPlane().Bounds()); relief.source.own == nil {
			r.warn("the cells of %s do not lie smoothly on the mission's plane, as round a pole, so they are resampled, which hides some of the slopes; "+
				"a map in a projected system needs no resampling", relief.outline.file)
		} else {
			for i := range relief.source.own.Values {
				relief.source.own.Values[i] *= float32(relief.source.unit)
			}
		}
	}
	grid.source = relief.source
	grid.source.checksum = grid.checksum()
}

// setHeights gives the sites their z: from the file itself, and so unblurred by any resampling.
// A written z stands only where there is no map, or beside a grid that the mission lays out.
func (r *reader) setHeights() {
	grid, sites := r.m.Terrain.Elevation, r.m.Sites
	var wanting []*Site
	var points []geo.Point
	for i := range sites {
		site := &sites[i]
		if unstated := math.IsNaN(site.Z); grid != nil && (unstated || r.relief.laidOut == nil) {
			if height := grid.Height(Point{X: site.X, Y: site.Y}); !math.IsNaN(height) {
				site.Z, wanting, points = height, append(wanting, site), append(points, geo.Point{X: site.X, Y: site.Y})
			}
		}
		if math.IsNaN(site.Z) {
			site.Z = 0
		}
	}
	if wanting == nil || r.relief.file == nil {
		return
	}
	for i, height := range r.sampleRaster(r.relief.file, r.relief.outline, points, (*raster.Raster).Bilinear) {
		if !math.IsNaN(height) {
			wanting[i].Z = height * r.relief.source.unit
		}
	}
}
