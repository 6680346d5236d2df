package raster

import (
	"image"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// openTiles opens each name, and returns them as one map. Its grid extends that of the finest tile.
func openTiles(names []string, open func(name string) (*File, error)) (*File, error) {
	if len(names) == 1 {
		return open(names[0])
	}
	f := &File{}
	for _, name := range names {
		tile, err := open(name)
		if err != nil {
			_ = f.Close()
			return nil, err
		}
		f.release = append(f.release, func() { _ = tile.Close() })
		f.tiles, f.Files = append(f.tiles, tile.parts()...), append(f.Files, tile.Files...)
		f.Warnings = append(f.Warnings, tile.Warnings...)
	}
	if err := f.joinTiles(); err != nil {
		_ = f.Close()
		return nil, err
	}
	return f, nil
}

// parts returns the files that hold the cells.
func (f *File) parts() []*File {
	if f.tiles != nil {
		return f.tiles
	}
	return []*File{f}
}

func (f *File) joinTiles() error {
	if len(f.tiles) == 0 {
		return fault.New("", "the list of tiles is empty").WithHint("name at least one raster file")
	}
	base := f.tiles[max(0, slices.IndexFunc(f.tiles, func(tile *File) bool { return tile.CRS != nil }))]
	for _, tile := range f.tiles {
		if tile.CRS == nil && base.CRS != nil {
			tile.CRS = base.CRS
			tile.warn("it names no coordinate system, so it is taken to be in %s, as %s is", base.CRS, base.Path)
		}
		if tile.CRS.Equal(base.CRS) && math.Abs(tile.determinant()) < 0.999*math.Abs(base.determinant()) {
			base = tile
		}
	}
	f.Path, f.Grid, f.Bands, f.Unit = f.tiles[0].Path, base.Grid, base.Bands, base.Unit
	var corners []geo.Point
	for _, tile := range f.tiles {
		box, aligned, err := f.footprint(tile)
		if err != nil {
			return err
		}
		if !aligned {
			tile.warn("its cells do not line up with those of %s, so it is resampled onto them", base.Path)
		}
		corners, f.Bands = append(corners, box.Min, box.Max), min(f.Bands, tile.Bands)
	}
	all := geo.Bounds(corners)
	if !(max(all.Size().X, all.Size().Y) < maxSide) {
		return f.fault("the tiles lie too far apart to be one map").WithHint("check their coordinate systems")
	}
	f.Grid = f.crop(windowOf(all))
	f.gatherWarnings()
	return nil
}

func (f *File) gatherWarnings() {
	for _, tile := range f.tiles {
		f.addWarnings(tile.Warnings...)
	}
}

// windowOf returns the cells whose centres lie in a box that is measured in cells.
func windowOf(box geo.Box) image.Rectangle {
	return image.Rect(int(math.Round(box.Min.X)), int(math.Round(box.Min.Y)), int(math.Round(box.Max.X)), int(math.Round(box.Max.Y)))
}

// footprint returns the box round a tile in the cells of g, and whether the tile's cells are cells of g.
func (g Grid) footprint(tile *File) (box geo.Box, aligned bool, err error) {
	const steps, slack = 8, 0.01
	var own, places []geo.Point
	for i := range (steps + 1) * (steps + 1) {
		cell := geo.Point{X: float64(i%(steps+1)*tile.Width) / steps, Y: float64(i/(steps+1)*tile.Height) / steps}
		own, places = append(own, cell), append(places, tile.position(cell.X, cell.Y))
	}
	if err := crs.Transform(tile.CRS, g.CRS, places); err != nil {
		return box, false, crs.InFile(tile.Path, err)
	}
	turns := 0.0
	if g.CRS.IsGeographic() {
		turns = g.turnsTo(places[len(places)/2].X)
	}
	for i, p := range places {
		places[i].X, places[i].Y = g.cellAt(geo.Point{X: p.X + turns, Y: p.Y})
	}
	shift := geo.Point{X: math.Round(places[0].X), Y: math.Round(places[0].Y)}
	aligned = true
	for i, p := range places {
		aligned = aligned && p.Distance(own[i].Plus(shift)) < slack
	}
	return geo.Bounds(places), aligned, nil
}

// assemble fills a window from the tiles. Where they overlap, the first that has a value counts.
func (f *File) assemble(w image.Rectangle, values []float64) error {
	defer f.gatherWarnings()
	for i := range values {
		values[i] = math.NaN()
	}
	for _, tile := range f.tiles {
		box, aligned, err := f.footprint(tile)
		if err != nil {
			return err
		}
		whole := windowOf(box)
		shared := w.Intersect(whole)
		if shared.Empty() {
			continue
		}
		var part *Raster
		if aligned {
			part, err = tile.read(shared.Sub(whole.Min))
		} else {
			part, err = tile.resample(f.crop(shared))
		}
		if err != nil {
			return err
		}
		var difference, overlap float64
		for i, value := range part.Values {
			cell := &values[indexIn(w, shared.Min.X+i%shared.Dx(), shared.Min.Y+i/shared.Dx())]
			if math.IsNaN(*cell) {
				*cell = value
			} else if !math.IsNaN(value) {
				difference, overlap = difference+math.Abs(value-*cell), overlap+1
			}
		}
		if difference > overlap {
			tile.warn("where it overlaps an earlier tile, which counts, the two differ by %s on average", format.Number(difference/overlap))
		}
	}
	return nil
}

// resample returns the file's values at the centres of another grid's cells.
func (f *File) resample(onto Grid) (*Raster, error) {
	centres := make([]geo.Point, onto.Width*onto.Height)
	for i := range centres {
		centres[i] = onto.Centre(i%onto.Width, i/onto.Width)
	}
	if err := crs.Transform(onto.CRS, f.CRS, centres); err != nil {
		return nil, crs.InFile(f.Path, err)
	}
	w := f.cover(geo.Bounds(centres))
	if w.Empty() {
		return &Raster{Grid: onto}, nil
	}
	source, err := f.read(w)
	if err != nil {
		return nil, err
	}
	result := &Raster{onto, make([]float64, len(centres))}
	for i, centre := range centres {
		result.Values[i] = source.Bilinear(centre)
	}
	return result, nil
}
