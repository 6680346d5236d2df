package chart

import (
	"image"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lipp-planner/lipp/internal/base/format"
)

func newPlot(title string, x, y Axis) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = format.Text(title), font.From(sans, titleSize), margin
	for drawn, axis := range map[*plot.Axis]Axis{&p.X: x, &p.Y: y} {
		drawn.Label.Text, drawn.Label.TextStyle.Font, drawn.Label.Padding = format.Text(axis.Label), font.From(sans, labelSize), 3
		drawn.Padding, drawn.Tick.Length, drawn.Tick.Label.Font = 0, 3, font.From(sans, tickSize)
		if drawn.Tick.Marker = plot.TickerFunc(axis.ticks); axis.Log {
			drawn.Scale, drawn.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
		}
	}
	return p
}

func (panel *Panel) plot() *plot.Plot {
	p := newPlot(panel.Title, panel.X, panel.Y)
	var xs, ys []float64
	var areas, lines, bold []plot.Plotter
	for _, series := range panel.Series {
		xs, ys = append(xs, series.X...), slices.Concat(ys, series.Y, series.Low, series.High)
		areas = append(areas, series.areas(panel)...)
		// A bold line lies over the others, but a route lies under the sites that it joins.
		if series.Bold && !series.Arrows {
			bold = append(bold, series.lines(panel)...)
		} else {
			lines = append(lines, series.lines(panel)...)
		}
	}
	if heat := panel.Heat; heat != nil {
		p.Add(heat.picture())
	} else {
		p.Add(&plotter.Grid{Vertical: draw.LineStyle{Color: gridColour, Width: 0.5}, Horizontal: draw.LineStyle{Color: gridColour, Width: 0.5}})
	}
	p.Add(slices.Concat(areas, lines, bold)...)
	for _, tag := range panel.Tags {
		p.Add(tag)
	}
	if panel.Heat == nil {
		p.X.Min, p.X.Max = panel.X.span(xs)
		p.Y.Min, p.Y.Max = panel.Y.span(ys)
	}
	return p
}

func (a Axis) shows(value float64) bool { return math.Abs(value) < 1e300 && (!a.Log || value > 1e-300) }

// span returns the range that shows the values: with a margin or, on a log axis, in whole powers of ten.
func (a Axis) span(values []float64) (low, high float64) {
	if values = slices.Concat(values, a.Include, a.Ticks); a.FromZero {
		values = append(values, 0)
	}
	if values = slices.DeleteFunc(values, func(v float64) bool { return !a.shows(v) }); len(values) == 0 {
		values = []float64{1}
	}
	low, high = slices.Min(values), slices.Max(values)
	if a.Log {
		return math.Pow10(int(math.Floor(math.Log10(low)))), math.Pow10(int(math.Floor(math.Log10(high))) + 1)
	}
	room := 0.04 * (high - low)
	if room <= 1e-10*math.Abs(high) || room < 1e-300 {
		room = max(math.Abs(high)/10, 1e-9)
	}
	if a.FromZero && low == 0 {
		return 0, high + room
	}
	return low - room, high + room
}

func (a Axis) ticks(low, high float64) []plot.Tick {
	values := a.Ticks
	if values == nil {
		values = format.RoundValues(low, high, 2.8)
	}
	ticks := make([]plot.Tick, len(values))
	for i, value := range values {
		if ticks[i] = (plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 12, 64)}); i < len(a.Names) {
			ticks[i].Label = a.Names[i]
		}
	}
	return ticks
}

func (h *Heat) colours() palette.ColorMap {
	colours, err := moreland.NewLuminance(viridis)
	if err != nil {
		panic(err) // the scale is built in
	}
	colours.SetMin(h.Low)
	colours.SetMax(h.High)
	return colours
}

// picture is one image, since a plotter.HeatMap would write a path for each cell.
func (h *Heat) picture() plot.Plotter {
	const cells = 96
	picture, colours := image.NewNRGBA(image.Rect(0, 0, cells, cells)), h.colours()
	for i := range cells * cells {
		x := h.Left + (float64(i%cells)+0.5)/cells*(h.Right-h.Left)
		y := h.Top - (float64(i/cells)+0.5)/cells*(h.Top-h.Bottom)
		if colour, err := colours.At(min(max(h.Value(x, y), h.Low), h.High)); err == nil {
			picture.Set(i%cells, i/cells, colour)
		}
	}
	return plotter.NewImage(picture, h.Left, h.Bottom, h.Right, h.Top)
}

func (h *Heat) colourBar() *plot.Plot {
	p := newPlot("", Axis{}, Axis{Label: h.Label})
	p.Add(&plotter.ColorBar{ColorMap: h.colours(), Vertical: true})
	p.HideX()
	return p
}

// undistorted shrinks a panel's cell until both axes have the same scale.
func (h *Heat) undistorted(p *plot.Plot, cell draw.Canvas) draw.Canvas {
	size, across, up := p.DataCanvas(cell).Size(), vg.Length(h.Right-h.Left), vg.Length(h.Top-h.Bottom)
	scale := min(size.X/across, size.Y/up)
	return draw.Crop(cell, 0, scale*across-size.X, size.Y-scale*up, 0)
}

// Plot draws the tag, as a plot.Plotter.
func (t Tag) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	at, text := vg.Point{X: x(t.X) + vg.Length(t.Right), Y: y(t.Y) + vg.Length(t.Up)}, format.Text(t.Text)
	half := vg.Point{X: roomFor(text, tickSize)/2 + 1, Y: 5.5}
	c.SetColor(White)
	c.Fill(vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}.Path())
	c.FillText(centred(tickSize), at.Add(vg.Point{Y: 1}), text)
}
