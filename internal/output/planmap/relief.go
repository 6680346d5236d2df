package planmap

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// The most cells along a side of the shading, and of the grid that contours are traced on.
const (
	shadeCells   = 800
	contourCells = 260
)

// leastShadeCells keeps a coarse grid's shading smooth in PDF readers, some of which show an image's cells as squares.
const leastShadeCells = 320

// relief is the drawn elevation grid.
type relief struct {
	bands bands
	// interval is the height between contours.
	interval float64
	// tint colours the ground by height. lines shades it, and adds the contours.
	tint, lines []node
}

// newRelief returns nil when no sloping ground is in sight.
func newRelief(e *mission.Elevation, f frame) *relief {
	if e == nil {
		return nil
	}
	coarse := heights(e, f, contourCells)
	low, high := span(coarse.values)
	if low >= high {
		return nil
	}
	r := &relief{bands: newBands(low, high, heightRamp)}
	r.tint = coarse.filled(r.bands)
	contours := shape{stroke: faded(earth, 0.22), width: 0.7}
	r.interval = format.RoundDown((high - low) / 10)
	for i := range int((high-low)/r.interval) + 1 {
		contours.lines = append(contours.lines, coarse.isolines((math.Ceil(low/r.interval)+float64(i))*r.interval)...)
	}
	r.lines = []node{shade(heights(e, f, shadeCells), f.scale), contours}
	return r
}

// heights returns the part of the elevation that is in sight, averaged down to at most so many cells a side.
func heights(e *mission.Elevation, f frame, cells int) grid {
	top, step := f.point(e.Origin.X, e.Origin.Y+float64(e.Rows-1)*e.StepY), xy(e.StepX, e.StepY).Times(f.scale)
	window := func(low, high, first, step float64, count int) (from, to int) {
		clamp := func(i float64) int { return int(min(max(i, 0), float64(count))) }
		return clamp(math.Floor((low - first) / step)), clamp(math.Ceil((high-first)/step) + 1)
	}
	left, right := window(f.world.Min.X, f.world.Max.X, top.X, step.X, e.Columns)
	upper, lower := window(f.world.Min.Y, f.world.Max.Y, top.Y, step.Y, e.Rows)
	block := max(right-left, lower-upper)/cells + 1
	middle := float64(block-1) / 2
	g := grid{
		origin: top.Plus(xy((float64(left)+middle)*step.X, (float64(upper)+middle)*step.Y)),
		step:   step.Times(float64(block)), columns: (right - left) / block, rows: (lower - upper) / block,
	}
	for row := range g.rows {
		for column := range g.columns {
			total := 0.0
			for i := range block {
				for _, height := range e.Heights[(e.Rows-1-upper-row*block-i)*e.Columns+left+column*block:][:block] {
					total += float64(height)
				}
			}
			g.values = append(g.values, total/float64(block*block))
		}
	}
	return g
}

// shade lights the ground from the north-west. It is faint, so that the colours under it stay readable.
func shade(g grid, pixelsPerMetre float64) picture {
	const (
		tones             = 14 // of shadow, and of light
		darkest, lightest = 0.2, 0.32
		// gentlest keeps the noise of level ground from being shaded as hills.
		gentlest = 0.04
	)
	slopes, steepness := &geo.Grid{Columns: g.columns, Rows: g.rows, Values: make([]float32, len(g.values))}, []float64{0}
	for i := range slopes.Values {
		column, row := i%g.columns, i/g.columns
		east := (g.at(column+1, row) - g.at(column-1, row)) / (2 * g.step.X)
		south := (g.at(column, row+1) - g.at(column, row-1)) / (2 * g.step.Y)
		if slope := (east + south) / math.Sqrt2 * pixelsPerMetre; !math.IsNaN(slope) {
			slopes.Values[i], steepness = float32(slope), append(steepness, math.Abs(slope))
		}
	}
	slices.Sort(steepness)
	steep := max(gentlest, steepness[len(steepness)*95/100])

	var palette color.Palette
	for tone := -tones; tone <= tones; tone++ {
		if tone < 0 {
			palette = append(palette, faded(ink, darkest*float64(-tone)/tones))
		} else {
			palette = append(palette, faded(white, lightest*float64(tone)/tones))
		}
	}
	by := max(1, leastShadeCells/max(g.columns, g.rows))
	shading := image.NewPaletted(image.Rect(0, 0, (g.columns-1)*by+1, (g.rows-1)*by+1), palette)
	for i := range shading.Pix {
		slope := slopes.Interpolate(xy(float64(i%shading.Stride), float64(i/shading.Stride)).Times(1 / float64(by)))
		shading.Pix[i] = uint8(tones + math.Round(tones*math.Tanh(slope/steep)))
	}
	half := g.step.Times(0.5 / float64(by))
	return picture{geo.Box{Min: g.origin.Minus(half), Max: g.place(g.columns-1, g.rows-1).Plus(half)}, shading}
}
