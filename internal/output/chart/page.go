package chart

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/output/readable"
)

// Sizes, in points. A default panel fills one column of a two-column paper.
const (
	panelWidth, panelHeight        = 252, 196
	titleSize, labelSize, tickSize = 10, 9, 8
	lineHeight, margin             = 13, 6
	colourBarWidth, legendSample   = 52, 24
)

var sans = font.Font{Typeface: "Liberation", Variant: "Sans"}

func centred(size vg.Length) text.Style {
	return text.Style{Color: Black, Font: font.From(sans, size), XAlign: draw.XCenter, YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}

// roomFor returns the width that a text may take in any reader's font.
func roomFor(text string, size vg.Length) vg.Length {
	return readable.FontRoom * centred(size).Width(text)
}

// page is a figure with its size worked out: the panels, then the rows of the legend, then the caption.
type page struct {
	*Figure
	tiles   draw.Tiles
	size    vg.Point
	legend  [][]Series
	caption []string
	// right and below are the room beside the panels.
	right, below vg.Length
}

func (f *Figure) layOut() *page {
	count := len(f.Panels)
	columns := min(cmp.Or(f.Columns, count), count)
	panel := vg.Point{X: vg.Length(cmp.Or(f.Width, panelWidth)), Y: vg.Length(cmp.Or(f.Height, panelHeight))}
	if count == 1 && f.Width == 0 && f.Height == 0 {
		panel = vg.Point{X: 1.5 * panel.X, Y: 1.3 * panel.Y}
	}
	p := &page{Figure: f, tiles: draw.Tiles{Cols: columns, Rows: (count + columns - 1) / columns, PadX: 2 * margin, PadY: 2 * margin}}
	if f.Panels[count-1].Heat != nil {
		p.right = colourBarWidth
	}
	p.size.X = vg.Length(columns)*panel.X + p.right
	p.wrapLegend()
	p.caption = readable.Wrap(format.Text(f.Caption), func(line string) bool { return roomFor(line, tickSize) <= p.size.X-2*margin })
	p.below = vg.Length(len(p.legend)+len(p.caption)) * lineHeight
	p.size.Y = vg.Length(p.tiles.Rows)*panel.Y + p.below + margin
	return p
}

func legendWidth(row ...Series) (width vg.Length) {
	for _, series := range row {
		width += legendSample + roomFor(" "+format.Text(series.Name)+" ", labelSize) + 2*margin
	}
	return width
}

func (p *page) wrapLegend() {
	seen := map[string]bool{"": true}
	for _, panel := range p.Panels {
		for _, series := range panel.Series {
			if seen[series.Name] {
				continue
			}
			seen[series.Name] = true
			if p.legend == nil || legendWidth(p.legend[len(p.legend)-1]...)+legendWidth(series) > p.size.X {
				p.legend = append(p.legend, nil)
			}
			p.legend[len(p.legend)-1] = append(p.legend[len(p.legend)-1], series)
		}
	}
}

func (p *page) draw(c draw.Canvas) {
	c.SetColor(White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	plots := make([]*plot.Plot, p.tiles.Rows*p.tiles.Cols)
	for i := range p.Panels {
		plots[i] = p.Panels[i].plot()
	}
	cells := slices.Concat(plot.Align(slices.Collect(slices.Chunk(plots, p.tiles.Cols)), p.tiles, draw.Crop(c, 0, -p.right, p.below+margin, 0))...)
	for i, panel := range p.Panels {
		if panel.Heat != nil {
			cells[i] = panel.Heat.undistorted(plots[i], cells[i])
		}
		plots[i].Draw(cells[i])
	}
	if last := len(p.Panels) - 1; p.right > 0 {
		bar := plots[last].DataCanvas(cells[last])
		bar.Min.X, bar.Max.X = c.Max.X-p.right+margin, c.Max.X
		p.Panels[last].Heat.colourBar().Draw(bar)
	}
	at := vg.Point{X: c.Center().X, Y: c.Min.Y + p.below - lineHeight/2}
	for _, row := range p.legend {
		drawLegend(c, at, row)
		at.Y -= lineHeight
	}
	small := centred(tickSize)
	small.Color = Grey
	for _, line := range p.caption {
		c.FillText(small, at, line)
		at.Y -= lineHeight
	}
}

// drawLegend draws a row of entries about a place. A legend of gonum/plot can only be a column.
func drawLegend(c draw.Canvas, middle vg.Point, row []Series) {
	left := middle.X - legendWidth(row...)/2 + margin
	for _, series := range row {
		c.Rectangle = vg.Rectangle{Min: vg.Point{X: left, Y: middle.Y - 4}, Max: vg.Point{X: left + legendSample, Y: middle.Y + 4}}
		for _, picture := range series.thumbnails() {
			picture.Thumbnail(&c)
		}
		left += legendWidth(series)
		c.FillText(centred(labelSize), vg.Point{X: (c.Max.X+left)/2 - margin, Y: middle.Y + 1}, format.Text(series.Name))
	}
}
