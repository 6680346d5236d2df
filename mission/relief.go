package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

var (
	terrainShape   = shape{[]string{"alpha", "elevation", "resistance"}, 0, "{elevation: dem.tif}"}
	elevationShape = shape{[]string{"file", "crs", "layer", "band", "height_unit", "origin", "step", "columns", "rows", "heights"}, 0, "{file: dem.tif, height_unit: ft}"}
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
	// cells is the ground, once that is on the plane.
	cells *Grid
}

func (r *reader) readTerrain(terrain document.Value) {
	if !terrain.Given() || !r.object(terrain, &terrainShape) {
		return
	}
	r.m.Terrain.Alpha = r.number(terrain.Get("alpha"), 0)
	v := terrain.Get("elevation")
	inFiles := namesFile(v) || v.Kind() == document.List
	if !v.Given() || v.Kind() == document.Object && !r.object(v, &elevationShape) {
		return
	}
	r.relief = &relief{at: v}
	if inFiles == v.Get("heights").Given() {
		r.fail(v, "give either a file or heights").hint("write, say, elevation: dem.tif")
	}
	if slices.ContainsFunc([]string{"origin", "step", "columns", "rows", "heights"}, func(key string) bool { return v.Get(key).Given() }) {
		r.relief.laidOut = r.layout(v)
	}
	if inFiles {
		r.relief.file, r.relief.outline = r.openRaster(v)
	}
}

// layout reads a grid that is given on the plane, with its heights if they are written out.
func (r *reader) layout(v document.Value) *Elevation {
	if !r.object(v, &shape{[]string{"origin", "step", "columns", "rows", "heights", "file", "crs", "layer", "band", "height_unit"}, 4,
		"{origin: [0, 0], step: [10, 10], columns: 2, rows: 2, heights: [5, 6, 5, 7]}"}) {
		return nil
	}
	origin, step := r.pair(v.Get("origin")), r.pair(v.Get("step"))
	grid := &Elevation{Origin: origin, StepX: step.X, StepY: step.Y, Columns: r.whole(v.Get("columns"), 0), Rows: r.whole(v.Get("rows"), 0)}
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
		r.m.Terrain.Elevation, relief.cells = grid, grid.Cells()
		r.warnOfMissingGround()
	}
}

// findSource notes the map's files, and settles the unit of their heights.
func (r *reader) findSource() {
	relief, v := r.relief, r.relief.at.Get("height_unit")
	given := r.heightUnit(v)
	// The first release saved a plain 1 for a file that states its own unit.
	if given == 1 && !hasUnit(v) && relief.laidOut != nil && relief.file.StatesUnit() {
		given = 0
	}
	system := relief.outline.system
	if r.stated != nil && r.stated.Equal(system) && system.HeightUnit() == 0 {
		system = r.stated // It may add a vertical system.
	}
	relief.source = elevationSource{rasterSource: r.sourceOf(relief.file, relief.outline), unit: relief.file.UseAsHeights(given, system)}
	r.warnAll(relief.file.Warnings)
}

// warnOfMissingGround says how much of the area has no height.
func (r *reader) warnOfMissingGround() {
	const probes = 200
	if r.m.Area == nil {
		return
	}
	box, free, missing := r.area.Bounds(), 0, 0
	for i := range probes * probes {
		share := geo.Point{X: (float64(i%probes) + 0.5) / probes, Y: (float64(i/probes) + 0.5) / probes}
		switch r.obstacle(box.Min.Plus(geo.Point{X: share.X * box.Size().X, Y: share.Y * box.Size().Y})) {
		case noHeight:
			free, missing = free+1, missing+1
		case "":
			free++
		}
	}
	if missing > 0 {
		r.warn("the elevation map has no heights for about %.2g%% of the area, which grids of sites and targets leave out and robots on the ground keep off; "+
			"if a tile is missing, list them all: elevation: [west.tif, east.tif]", min(99, 100*float64(missing)/float64(free)))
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
	window = window.Grown(margin)
	if whole != nil {
		extent := geo.Bounds(whole)
		if !system.Equal(r.m.plane) {
			extent = extent.Grown(cellSize + diagonal(extent)/200) // Its sides bulge between the points.
		}
		window.Min = geo.Point{X: max(window.Min.X, extent.Min.X), Y: max(window.Min.Y, extent.Min.Y)}
		window.Max = geo.Point{X: min(window.Max.X, extent.Max.X), Y: min(window.Max.Y, extent.Max.Y)}
	}
	r.cover(grid, window, cell[0])
	return grid
}

// groundNeeded returns points that the window must hold, or nil for the whole map, and whether routes may go round them.
func (r *reader) groundNeeded(sites, targets []*batch) (points []geo.Point, detour bool) {
	for _, l := range r.stops.layers {
		points = append(points, l.points...)
	}
	if r.m.Area != nil {
		// A base may lie a little outside the area.
		near := r.area.Bounds().Grown(diagonal(r.area.Bounds()) / 4)
		for _, b := range sites {
			points = append(points, b.points...)
		}
		points = slices.DeleteFunc(points, func(p geo.Point) bool { return apart(geo.Box{Min: p, Max: p}, near) > 0 })
		// Of a county's roads, only those nearby can serve.
		near = r.area.Bounds().Grown(r.area.Bounds().Diagonal())
		for _, point := range slices.Concat(r.m.Roads...) {
			points = append(points, near.Nearest(point))
		}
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
		grid.Heights[i] = float32(height)
	}
	if !slices.ContainsFunc(heights, func(height float64) bool { return !math.IsNaN(height) }) {
		r.failNoGround()
	}
	relief.source.cropped = grid.Columns < relief.file.Width || grid.Rows < relief.file.Height
	if r.err == nil && !r.liesOnCells(grid, relief.file, relief.outline) {
		window := grid.onPlane().Bounds().Grown(2 * max(grid.StepX, grid.StepY))
		if relief.source.own = r.ownCells(relief.file, relief.outline, window); relief.source.own == nil {
			r.warn("the cells of %s do not lie smoothly on the mission's plane, as round a pole, so they are resampled, which hides some of the slopes; "+
				"a map in a projected system needs no resampling", relief.outline.file)
		}
	}
	grid.source = relief.source
	grid.source.checksum = grid.checksum()
}

// setHeights gives the sites their z: from the file itself, and so unblurred by any resampling.
// A written z stands only where the map has no height, or beside a grid that the mission lays out.
func (r *reader) setHeights() {
	grid := r.m.Terrain.Elevation
	var wanting, unknown []*Site
	var points []geo.Point
	for i := range r.m.Sites {
		site, p := &r.m.Sites[i], Point{X: r.m.Sites[i].X, Y: r.m.Sites[i].Y}
		if unstated := math.IsNaN(site.Z); grid != nil && (unstated || r.relief.laidOut == nil) {
			if height := r.relief.cells.Bilinear(p); !math.IsNaN(height) {
				site.Z, wanting, points = height, append(wanting, site), append(points, p)
			}
		}
		if math.IsNaN(site.Z) {
			site.Z, unknown = 0, append(unknown, site)
		}
	}
	if grid != nil && unknown != nil {
		r.guessHeights(unknown)
	}
	if wanting == nil || r.relief.file == nil {
		return
	}
	for i, height := range r.sampleRaster(r.relief.file, r.relief.outline, points, (*raster.Raster).Bilinear) {
		if !math.IsNaN(height) {
			wanting[i].Z = height
		}
	}
}

// guessHeights gives sites that the map misses the height of its nearest cell.
func (r *reader) guessHeights(sites []*Site) {
	grid := r.m.Terrain.Elevation
	rim := grid.rim()
	if rim == nil {
		return
	}
	tree, ids := kdtree.New(rim, nil), make([]string, len(sites))
	for i, site := range sites {
		nearest := tree.Nearest(make([]kdtree.Found, 1), Point{X: site.X, Y: site.Y})[0]
		site.Z, ids[i] = grid.onPlane().Nearest(rim[nearest.Index]), site.ID
	}
	r.warn("the elevation map has no height at %s, so z is that of its nearest cell: %s", format.Count(len(ids), "site"), format.List(ids))
}
