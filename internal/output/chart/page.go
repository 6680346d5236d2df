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

// page is a figure with its size worked out: the panels, then the rows of the legend, then the caption.
type page struct {
	*Figure
	tiles  draw.Tiles
	size   vg.Point
	legend [][]Series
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
	if p.below = vg.Length(len(p.legend)) * lineHeight; f.Caption != "" {
		p.below += lineHeight
	}
	p.size.Y = vg.Length(p.tiles.Rows)*panel.Y + p.below + margin
	return p
}

func legendWidth(row ...Series) (width vg.Length) {
	for _, series := range row {
		width += legendSample + centred(labelSize).Width(" "+format.Text(series.Name)) + 2*margin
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
	for i, row := range p.legend {
		p.drawLegend(draw.Crop(c, (c.Size().X-legendWidth(row...))/2+margin, 0, p.below-vg.Length(i+1)*lineHeight+3, 0), row)
	}
	small := centred(tickSize)
	small.Color = Grey
	c.FillText(small, vg.Point{X: c.Center().X, Y: c.Min.Y + lineHeight/2}, format.Text(p.Caption))
}

// drawLegend draws a row from the lower left corner of c. A legend of gonum/plot is a column, so each entry is one.
func (p *page) drawLegend(c draw.Canvas, row []Series) {
	for _, series := range row {
		entry := plot.NewLegend()
		entry.Left, entry.ThumbnailWidth, entry.TextStyle.Font = true, legendSample, font.From(sans, labelSize)
		entry.Add(format.Text(series.Name), series.thumbnails()...)
		entry.Draw(c)
		c.Min.X += legendWidth(series)
	}
}
