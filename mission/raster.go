package mission

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"math"
	"path/filepath"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// Grid is the cells of a raster as they lie on the mission's plane.
type Grid = geo.Grid

const maxTiles = 1000

// rasterMap is one band of an open raster. Its outline holds points across it, which stay in its own system.
type rasterMap struct {
	*raster.File
	outline *layer
}

// openRaster opens a band of the raster that v names: a file or a list of tiles, alone or under the key file.
// Band 0 is the one under the key band.
func (r *reader) openRaster(v node, band int) *rasterMap {
	file := r.openBand(v, cmp.Or(band, v.Get("band").positiveWhole()))
	outline := r.newLayer(layer{at: v, file: r.tiles(v)[0], system: file.CRS, raster: true})
	for _, row := range spread(file.Height, 16) {
		for _, column := range spread(file.Width, 16) {
			outline.points = append(outline.points, file.Centre(column, row))
		}
	}
	return &rasterMap{file, outline}
}

func (r *reader) openBand(v node, band int) *raster.File {
	paths := r.tiles(v)
	file, err := raster.OpenMap(paths, raster.Options{Band: band, Layer: v.Get("layer").text(), CRS: v.Get("crs").system()})
	r.checkRead(v, err, paths...)
	r.opened = append(r.opened, file)
	r.warnAll(file.Warnings...)
	r.m.Files = appendNew(r.m.Files, file.Files...)
	return file
}

// tiles returns the files of the raster that v names.
func (r *reader) tiles(v node) []string {
	if v.isObject() {
		v = v.Get("file")
	}
	if !v.isList() {
		return []string{r.path(v)}
	}
	if v.Len() == 0 {
		refuse(v.Fault("the list of tiles is empty").WithHint("write, say, [west.tif, east.tif]"))
	}
	return mapSlice(v.list("tiles", maxTiles), r.path)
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
	for _, file := range r.opened {
		_ = file.Close() // Nothing was written.
	}
}

// rasterSource is the files that cells came from, which Marshal names in place of millions of values.
type rasterSource struct {
	paths []string
	layer string
	band  int
	// system defines the files' coordinates where they themselves do not, or are overridden.
	system string
	// checksum tells whether the cells have been changed since.
	checksum uint32
}

// sourceOf notes that the cells came from the raster.
func (r *reader) sourceOf(from *rasterMap, cells ...*Grid) rasterSource {
	v := from.outline.at
	source := rasterSource{layer: v.Get("layer").Text(), band: v.Get("band").whole(), checksum: checksum(cells...)}
	for _, path := range r.tiles(v) {
		source.paths = append(source.paths, filepath.ToSlash(must(filepath.Abs(path))))
	}
	if from.CRS == nil || v.has("crs") {
		source.system = from.outline.system.Definition()
	}
	return source
}

// holds reports whether there are files, and the cells are still as they were read from them.
func (s *rasterSource) holds(cells ...*Grid) bool {
	return s.paths != nil && s.checksum == checksum(cells...)
}

func (w *writer) rasterSource(source rasterSource) *writer {
	if len(source.paths) == 1 {
		w.text("file", source.paths[0])
	} else {
		w.texts("file", source.paths)
	}
	return w.unlessEmpty("layer", source.layer).unlessZero("band", float64(source.band)).unlessEmpty("crs", source.system)
}

// overlay names the files of a flow or a resistance, whose cells cannot be written out.
func (w *writer) overlay(place string, source rasterSource, cells ...*Grid) *writer {
	if !w.mayNameFiles || !source.holds(cells...) {
		refuse(under(place).fault("", "its cells cannot be named by a file, so the mission cannot be written out").
			WithHint("save them as a GeoTIFF with a known coordinate system, and name that in the mission"))
	}
	return w.rasterSource(source)
}

// checksum covers the layout and the values of grids.
func checksum(grids ...*Grid) uint32 {
	sum := crc32.NewIEEE()
	for _, g := range grids {
		var chunk []byte
		for _, number := range []float64{g.Origin.X, g.Origin.Y, g.StepX, g.StepY, float64(g.Columns), float64(g.Rows)} {
			chunk = binary.LittleEndian.AppendUint64(chunk, math.Float64bits(number))
		}
		for _, value := range g.Values {
			if chunk = binary.LittleEndian.AppendUint32(chunk, math.Float32bits(value)); len(chunk) >= 1<<14 {
				sum.Write(chunk)
				chunk = chunk[:0]
			}
		}
		sum.Write(chunk)
	}
	return sum.Sum32()
}

// overlay reads the cells of a resistance or a flow wherever routes may go.
func (r *reader) overlay(from *rasterMap) *Grid {
	cells := r.ownCells(from, r.routeWindow())
	if cells == nil || !hasValues(cells.Values) {
		refuse(from.outline.at.Fault("%s has no values where the mission lies, or its cells do not lie smoothly there, as round a pole", from.outline.file).
			WithHint("check its coordinate system"))
	}
	return cells
}

func hasValues(cells []float32) bool {
	return slices.ContainsFunc(cells, func(value float32) bool { return !math.IsNaN(float64(value)) })
}

func tooLarge(cell float32) bool { return cell > largest || cell < -largest }

// routeWindow returns a box that holds every route.
func (r *reader) routeWindow() geo.Box {
	window := geo.Extent(slices.Concat(r.m.Area, []Polygon{r.m.Roads}))
	for _, site := range r.m.Sites {
		window = window.With(site.place())
	}
	if r.m.Area == nil {
		window = window.Grown(window.Diagonal())
		for _, zone := range r.m.KeepOut {
			if box := geo.Bounds(zone[0]); box.Overlaps(window) {
				window = window.With(box.Min).With(box.Max)
			}
		}
	}
	return window.Grown(max(window.Diagonal()/50, 1e-6))
}

// warnOfGaps says how many sites lie where an overlay has no value, and what holds there.
func (r *reader) warnOfGaps(cells *Grid, outline *layer, instead string) {
	missed := 0
	for _, site := range r.m.Sites {
		if math.IsNaN(cells.Nearest(site.place())) {
			missed++
		}
	}
	if missed > 0 {
		r.warn("%s has no value at %d of the %d sites, so there %s", outline.file, missed, len(r.m.Sites), instead)
	}
}

func (at entry) cells(g *Grid) {
	at.points("", g.Origin)
	at.positive("", g.StepX)
	at.positive("", g.StepY)
	if g.Columns < 1 || g.Rows < 1 || len(g.Values) != g.Columns*g.Rows {
		refuse(at.fault("", "%d values do not fill %d columns and %d rows", len(g.Values), g.Columns, g.Rows).WithHint("give one value for each cell"))
	}
}
