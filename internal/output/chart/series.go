package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Add appends a point.
func (s *Series) Add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

func (s *Series) ink(opacity uint8) color.NRGBA {
	colour := cmp.Or(s.Colour, Blue)
	colour.A = opacity
	return colour
}

// points pairs the series's X with ys, without what the panel's axes cannot show.
func (s *Series) points(panel *Panel, ys []float64) (points plotter.XYs) {
	for i := range min(len(s.X), len(ys)) {
		if panel.X.shows(s.X[i]) && panel.Y.shows(ys[i]) {
			points = append(points, plotter.XY{X: s.X[i], Y: ys[i]})
		}
	}
	return points
}

func (s *Series) bar(corners plotter.XYs) *plotter.Polygon {
	opacity := map[Line]uint8{Solid: 0xff, Dashed: 0x90, Dotted: 0x30}[s.Line]
	return &plotter.Polygon{XYs: []plotter.XYs{corners}, Color: s.ink(opacity), LineStyle: draw.LineStyle{Color: s.ink(0xff), Width: 0.6}}
}

// areas returns what lies under all lines: the bars, and the band or the error bars.
func (s *Series) areas(panel *Panel) (areas []plot.Plotter) {
	for _, top := range s.points(panel, s.Y) {
		if left, right := top.X-s.Bars/2, top.X+s.Bars/2; s.Bars > 0 {
			areas = append(areas, s.bar(plotter.XYs{{X: left}, {X: left, Y: top.Y}, {X: right, Y: top.Y}, {X: right}}))
		}
	}
	lows, highs := s.points(panel, s.Low), s.points(panel, s.High)
	if s.Line != NoLine && s.Bars == 0 && len(lows) > 1 {
		slices.Reverse(highs)
		return append(areas, &plotter.Polygon{XYs: []plotter.XYs{append(lows, highs...)}, Color: s.ink(0x30)})
	}
	for _, low := range lows {
		if i := slices.IndexFunc(highs, func(high plotter.XY) bool { return high.X == low.X }); i >= 0 {
			areas = append(areas, &plotter.Line{XYs: plotter.XYs{low, highs[i]}, LineStyle: draw.LineStyle{Color: Black, Width: 0.8}})
		}
	}
	return areas
}

func (s *Series) lines(panel *Panel) (lines []plot.Plotter) {
	if s.Bars > 0 {
		return nil
	}
	points := s.points(panel, s.Y)
	line := draw.LineStyle{Color: s.ink(0xff), Width: 1.1, Dashes: map[Line][]vg.Length{Dashed: {4, 2}, Dotted: {1.1, 1.6}}[s.Line]}
	marker := draw.GlyphStyle{Color: line.Color, Radius: 2.5, Shape: glyphs[s.Marker]}
	if s.Bold {
		line.Width, marker.Radius = 1.9, 3.2
	}
	if s.Arrows {
		// A white casing keeps a route visible on any colour of a map.
		lines = append(lines, &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: White, Width: line.Width + 1.4}}, arrows{points, line.Color})
	}
	if s.Line != NoLine {
		lines = append(lines, &plotter.Line{XYs: points, LineStyle: line})
	}
	if marker.Shape != nil {
		rim := draw.GlyphStyle{Color: White, Radius: marker.Radius + 0.5, Shape: marker.Shape}
		if s.Marker == Cross {
			rim.Shape = draw.BoxGlyph{}
		}
		for _, style := range []draw.GlyphStyle{rim, marker} {
			scatter := &plotter.Scatter{XYs: points, GlyphStyle: style}
			lines = append(lines, unpadded{scatter, scatter})
		}
	}
	return lines
}

// thumbnails returns the series's picture in the legend.
func (s *Series) thumbnails() (pictures []plot.Thumbnailer) {
	if s.Bars > 0 {
		return []plot.Thumbnailer{s.bar(nil)}
	}
	for _, drawn := range s.lines(&Panel{}) {
		if picture, has := drawn.(plot.Thumbnailer); has {
			pictures = append(pictures, picture)
		}
	}
	return pictures
}

var glyphs = map[Marker]draw.GlyphDrawer{
	Circle: draw.CircleGlyph{}, Square: draw.BoxGlyph{}, Triangle: draw.PyramidGlyph{},
	Diamond: polygon{{X: 1.3}, {Y: 1.3}, {X: -1.3}, {Y: -1.3}},
	Cross:   polygon{{X: 1, Y: 1}, {Y: 0.3}, {X: -1, Y: 1}, {X: -0.3}, {X: -1, Y: -1}, {Y: -0.3}, {X: 1, Y: -1}, {X: 0.3}},
}

// polygon is a filled glyph, with its corners in radii.
type polygon []vg.Point

func (p polygon) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	corners := make([]vg.Point, len(p))
	for i, corner := range p {
		corners[i] = at.Add(corner.Scale(style.Radius))
	}
	c.FillPolygon(style.Color, corners)
}

// unpadded is a plotter that claims no room at the panel's rim, which would part the axes from each other.
type unpadded struct {
	plot.Plotter
	plot.Thumbnailer
}

// arrows marks the direction in the middle of each segment that has room.
type arrows struct {
	points plotter.XYs
	colour color.Color
}

func (a arrows) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for i := 1; i < len(a.points); i++ {
		from, to := vg.Point{X: x(a.points[i-1].X), Y: y(a.points[i-1].Y)}, vg.Point{X: x(a.points[i].X), Y: y(a.points[i].Y)}
		along := to.Sub(from)
		if length := vg.Length(math.Hypot(along.X.Points(), along.Y.Points())); length > 14 {
			along = along.Scale(1 / length)
			head := polygon{along.Scale(1.5), {X: -along.Y - along.X/2, Y: along.X - along.Y/2}, {X: along.Y - along.X/2, Y: -along.X - along.Y/2}}
			head.DrawGlyph(&c, draw.GlyphStyle{Color: White, Radius: 4.8}, from.Add(to).Scale(0.5))
			head.DrawGlyph(&c, draw.GlyphStyle{Color: a.colour, Radius: 3.6}, from.Add(to).Scale(0.5))
		}
	}
}
