package mission

import (
	"errors"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

var (
	terrainShape   = shape{[]string{"alpha", "elevation", "resistance"}, 0, "{elevation: dem.tif}"}
	elevationShape = shape{[]string{"file", "crs", "layer", "band", "height_unit", "origin", "step", "columns", "rows", "heights"}, 0, "{file: dem.tif, height_unit: ft}"}
	// layoutShape is elevationShape for a grid that the mission lays out on the plane.
	layoutShape = shape{
		slices.Concat(layoutKeys, elevationShape.keys[:5]), 4, "{origin: [0, 0], step: [10, 10], columns: 2, rows: 2, heights: [5, 6, 5, 7]}",
	}
	layoutKeys = []string{"origin", "step", "columns", "rows", "heights"}
)

// draftElevation is the elevation map as read, before it is on the plane.
type draftElevation struct {
	at node
	// laidOut is the grid that the mission itself describes, if it does.
	laidOut *Elevation
	// raster is nil when the heights are written out.
	raster *rasterMap
	// cells is the ground, once that is on the plane.
	cells *Grid
}

func (r *reader) readTerrain(terrain node) {
	if !terrain.givenAs(&terrainShape) {
		return
	}
	r.m.Terrain.Alpha = terrain.Get("alpha").number()
	v := terrain.Get("elevation")
	if !v.Given() {
		return
	}
	if v.isObject() {
		v.expect(&elevationShape)
	}
	inFiles := v.namesFile() || v.isList()
	if inFiles == v.has("heights") {
		refuse(v.Fault("give either a file or heights").WithHint("write, say, elevation: dem.tif"))
	}
	r.elevation = &draftElevation{at: v}
	if v.has(layoutKeys...) {
		r.elevation.laidOut = readLayout(v)
	}
	if inFiles {
		r.elevation.raster = r.openRaster(v, 0)
	}
}

// readLayout reads a grid that is given on the plane, with its heights if they are written out.
func readLayout(v node) *Elevation {
	v.expect(&layoutShape)
	origin, step, heights := v.Get("origin").pair(), v.Get("step").pair(), v.Get("heights")
	grid := &Elevation{Origin: origin, StepX: step.X, StepY: step.Y, Columns: v.Get("columns").whole(), Rows: v.Get("rows").whole()}
	if heights.Given() {
		grid.Heights = make([]float32, heights.length("heights", maxCells))
		for i, height := range heights.Items() {
			grid.Heights[i] = float32(node{height}.numberOr(math.NaN()))
		}
	}
	if invalid, found := errors.AsType[*Error](catch(func() { grid.check(under(""), heights.Given()) })); found {
		v.Get(invalid.Place).check(invalid)
	}
	return grid
}

// buildElevation brings the part of the map that routes may use onto the plane.
func (r *reader) buildElevation() {
	draft := r.elevation
	if draft == nil {
		return
	}
	grid := draft.laidOut
	if draft.raster != nil {
		if grid == nil {
			grid = r.chooseGrid(draft.raster)
		}
		r.fillGrid(grid, draft.raster)
	} else if r.m.plane != nil && !r.fixedPlane && (r.m.plane != r.stated || r.stated.Unit() != 1) {
		refuse(draft.at.Fault("heights that are written out lie on the plane, which this mission does not fix").WithHint("name a raster file, or add the key plane"))
	}
	r.m.Terrain.Elevation, draft.cells = grid, grid.Cells()
	r.warnOfMissingGround()
}

// settleHeightUnit makes the map's files give metres, and returns the metres in their own unit.
func (r *reader) settleHeightUnit(dem *rasterMap) float64 {
	v := dem.outline.at.Get("height_unit")
	given := v.heightUnit()
	// The first release saved a plain 1 for a file that states its own unit.
	if given == 1 && !v.hasUnit() && r.elevation.laidOut != nil && dem.StatesUnit() {
		given = 0
	}
	system := dem.outline.system
	if r.stated != nil && r.stated.Equal(system) && system.HeightUnit() == 0 {
		system = r.stated // It may add a vertical system.
	}
	unit := dem.UseAsHeights(given, system)
	r.warnAll(dem.Warnings...)
	return unit
}

// warnOfMissingGround says how much of the area has no height.
func (r *reader) warnOfMissingGround() {
	const probes = 200
	if r.m.Area == nil {
		return
	}
	box, free, missing := r.area.Bounds(), 0, 0
	for i := range probes * probes {
		share := Point{X: (float64(i%probes) + 0.5) / probes, Y: (float64(i/probes) + 0.5) / probes}
		switch r.obstacle(box.Min.Plus(Point{X: share.X * box.Size().X, Y: share.Y * box.Size().Y})) {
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
func (r *reader) chooseGrid(dem *rasterMap) *Elevation {
	frame, system := crs.FrameOf(r.m.plane), dem.outline.system
	needed, detour := r.groundNeeded()
	whole := slices.Clone(dem.outline.points)
	if err := frame.From(system, whole); needed == nil {
		dem.outline.checkConverted(err)
		needed = whole
	} else if err != nil {
		whole = nil // A plane need not reach the far side of a large map.
	}
	window := geo.Bounds(needed)
	x, y := dem.Locate(r.inRaster(dem, []Point{window.Centre()})[0])
	column, row := max(0, min(dem.Width-1, int(x))), max(0, min(dem.Height-1, int(y)))
	cell := []Point{dem.Centre(column, row), dem.Centre(column+1, row), dem.Centre(column, row+1)}
	if row == dem.Height-1 {
		cell[2] = dem.Centre(column, row-1) // The next row may be past a pole.
	}
	dem.outline.checkConverted(frame.From(system, cell))
	grid := &Elevation{StepX: math.Hypot(cell[1].X-cell[0].X, cell[1].Y-cell[0].Y), StepY: math.Hypot(cell[2].X-cell[0].X, cell[2].Y-cell[0].Y)}
	if system.IsGeographic() {
		grid.StepX = max(grid.StepX, grid.StepY/2) // Cells in degrees dwindle towards a pole.
	}
	cellSize := max(grid.StepX, grid.StepY)
	margin := 3 * cellSize
	if detour {
		margin = max(50*cellSize, window.Diagonal()/2)
	}
	window = window.Grown(margin)
	if whole != nil {
		extent := geo.Bounds(whole)
		if !system.Equal(r.m.plane) {
			extent = extent.Grown(cellSize + extent.Diagonal()/200) // Its sides bulge between the points.
		}
		window.Min = Point{X: max(window.Min.X, extent.Min.X), Y: max(window.Min.Y, extent.Min.Y)}
		window.Max = Point{X: min(window.Max.X, extent.Max.X), Y: min(window.Max.Y, extent.Max.Y)}
	}
	grid.cover(window, cell[0], dem.outline)
	return grid
}

// groundNeeded returns points that the window must hold, or nil for the whole map, and whether routes may go round them.
func (r *reader) groundNeeded() (points []Point, detour bool) {
	for _, l := range r.stops.layers {
		points = append(points, l.points...)
	}
	if r.m.Area != nil {
		// A base may lie a little outside the area.
		near := r.area.Bounds().Grown(r.area.Bounds().Diagonal() / 4)
		points = slices.DeleteFunc(append(points, pointsOf(r.sites)...), func(p Point) bool { return apart(geo.Box{Min: p, Max: p}, near) > 0 })
		// Of a county's roads, only those nearby can serve.
		near = r.area.Bounds().Grown(r.area.Bounds().Diagonal())
		for _, point := range slices.Concat(r.m.Roads...) {
			points = append(points, near.Nearest(point))
		}
		return append(points, r.area.Bounds().Min, r.area.Bounds().Max), false
	}
	switch {
	case slices.ContainsFunc(slices.Concat(r.sites, r.targets), func(run *places) bool { return run.grid }):
		return nil, false
	case r.sites == nil:
		return append(points, pointsOf(r.targets)...), true
	}
	return append(points, pointsOf(r.sites)...), true
}

// cover sizes the grid to the window, with a cell's centre on anchor. Errors name the outline's file.
func (e *Elevation) cover(window geo.Box, anchor Point, outline *layer) {
	const rounding = 1e-6
	west, east := math.Ceil((window.Min.X-anchor.X)/e.StepX-rounding), math.Floor((window.Max.X-anchor.X)/e.StepX+rounding)
	south, north := math.Ceil((window.Min.Y-anchor.Y)/e.StepY-rounding), math.Floor((window.Max.Y-anchor.Y)/e.StepY+rounding)
	columns, rows := east-west+1, north-south+1
	if overlap := columns >= 1 && rows >= 1; !overlap {
		refuse(noGround(outline))
	} else if columns*rows > maxCells {
		refuse(tooManyCells(outline, columns, rows))
	}
	e.Origin, e.Columns, e.Rows = Point{X: anchor.X + west*e.StepX, Y: anchor.Y + south*e.StepY}, int(columns), int(rows)
}

func noGround(outline *layer) error {
	box := geo.Bounds(outline.points)
	return outline.at.Fault("%s has no heights where the mission lies", outline.file).
		WithHint("it covers x from %.8g to %.8g and y from %.8g to %.8g in %s; check the coordinate systems", box.Min.X, box.Max.X, box.Min.Y, box.Max.Y, outline.system)
}

// fillGrid gives a grid its heights, and notes where they came from.
func (r *reader) fillGrid(grid *Elevation, dem *rasterMap) {
	unit := r.settleHeightUnit(dem)
	heights := r.readUnder(dem, r.cellsInRaster(grid, dem), (*raster.Raster).Bilinear)
	grid.Heights = make([]float32, len(heights))
	for i, height := range heights {
		grid.Heights[i] = float32(height)
	}
	if !hasValues(grid.Heights) {
		refuse(noGround(dem.outline))
	}
	grid.source = elevationSource{rasterSource: r.sourceOf(dem, grid.onPlane()), unit: unit, cropped: grid.Columns < dem.Width || grid.Rows < dem.Height}
	if r.liesOnCells(grid, dem) {
		return
	}
	if grid.source.own = r.ownCells(dem, grid.onPlane().Bounds().Grown(2*max(grid.StepX, grid.StepY))); grid.source.own == nil {
		r.warn("the cells of %s do not lie smoothly on the mission's plane, as round a pole, so they are resampled, which hides some of the slopes; "+
			"a map in a projected system needs no resampling", dem.outline.file)
	}
}
