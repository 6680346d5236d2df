package mission

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// Grid is the cells of a raster as they lie on the mission's plane.
type Grid = geo.Grid

const maxTiles = 1000

// openRaster opens the raster that v names: a file or a list of tiles, alone or under the key file.
// The layer holds points across it.
func (r *reader) openRaster(v document.Value) (*raster.File, *layer) {
	return r.openRasterBand(v, int(r.aboveZero(v.Get("band"), float64(r.whole(v.Get("band"), 0)))))
}

func (r *reader) openRasterBand(v document.Value, band int) (*raster.File, *layer) {
	file := r.openBand(v, band)
	if file == nil {
		return nil, nil
	}
	l := r.newLayer(layer{at: v, file: r.tiles(v)[0], system: file.CRS, raster: true})
	for _, row := range spread(file.Height, 16) {
		for _, column := range spread(file.Width, 16) {
			l.points = append(l.points, file.Centre(column, row))
		}
	}
	return file, l
}

func (r *reader) openBand(v document.Value, band int) *raster.File {
	paths := r.tiles(v)
	options := raster.Options{Band: band, Layer: r.text(v.Get("layer")), CRS: r.system(v.Get("crs"))}
	if r.err != nil {
		return nil
	}
	file, err := raster.OpenMap(paths, options)
	if err != nil {
		for _, path := range paths {
			r.failIfMissing(v, path)
		}
		r.failWith(v, err)
		return nil
	}
	r.rasters = append(r.rasters, file)
	r.warnAll(file.Warnings)
	r.noteFiles(file.Files)
	return file
}

func (r *reader) failIfMissing(v document.Value, path string) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		r.failInFile(v, path, err)
	}
}

// tiles returns the files of the raster that v names.
func (r *reader) tiles(v document.Value) (paths []string) {
	if v.Kind() == document.Object {
		v = v.Get("file")
	}
	if v.Kind() != document.List {
		return []string{r.path(v)}
	}
	if r.list(v, "tiles", maxTiles) == 0 {
		r.fail(v, "the list of tiles is empty").hint("write, say, [west.tif, east.tif]")
		return nil
	}
	for _, name := range v.Items() {
		paths = append(paths, r.path(name))
	}
	return paths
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

func (r *reader) sourceOf(file *raster.File, outline *layer) rasterSource {
	v := outline.at
	source := rasterSource{layer: v.Get("layer").Text(), band: r.whole(v.Get("band"), 0)}
	for _, path := range r.tiles(v) {
		absolute, err := filepath.Abs(path)
		r.keep(err)
		source.paths = append(source.paths, filepath.ToSlash(absolute))
	}
	if file.CRS == nil || v.Get("crs").Given() {
		source.system = outline.system.Definition()
	}
	return source
}

func (w *writer) rasterSource(source rasterSource) *writer {
	if w.key("file"); len(source.paths) == 1 {
		w.text(source.paths[0])
	} else {
		w.open("[")
		for _, path := range source.paths {
			w.text(path)
		}
		w.close("]")
	}
	return w.unlessEmpty("layer", source.layer).unlessZero("band", float64(source.band)).unlessEmpty("crs", source.system)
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
func (r *reader) overlay(file *raster.File, outline *layer) *Grid {
	cells := r.ownCells(file, outline, r.routeWindow())
	if cells == nil || !slices.ContainsFunc(cells.Values, func(value float32) bool { return !math.IsNaN(float64(value)) }) {
		r.fail(outline.at, "%s has no values where the mission lies, or its cells do not lie smoothly there, as round a pole", outline.file).
			hint("check its coordinate system")
		return nil
	}
	return cells
}

// routeWindow returns a box that holds every route.
func (r *reader) routeWindow() geo.Box {
	window := geo.Extent(slices.Concat(r.m.Area, []Polygon{r.m.Roads}))
	for _, site := range r.m.Sites {
		window = window.With(Point{X: site.X, Y: site.Y})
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
		if math.IsNaN(cells.Nearest(Point{X: site.X, Y: site.Y})) {
			missed++
		}
	}
	if missed > 0 {
		r.warn("%s has no value at %d of the %d sites, so there %s", outline.file, missed, len(r.m.Sites), instead)
	}
}

func (v *validator) checkCells(key string, g *Grid) {
	v.finite(key, g.Origin.X)
	v.finite(key, g.Origin.Y)
	v.positive(key, g.StepX)
	v.positive(key, g.StepY)
	if g.Columns < 1 || g.Rows < 1 || len(g.Values) != g.Columns*g.Rows {
		v.fail(key, "%d values do not fill %d columns and %d rows", len(g.Values), g.Columns, g.Rows).hint("give one value for each cell")
	}
}
