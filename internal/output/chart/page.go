package chart

import (
	"cmp"
	"image"
	"math"
	"slices"
)

// Sizes, in points. A default panel fills one column of a two-column paper.
const (
	panelWidth, panelHeight = 252, 196
	titleSize, labelSize    = 10, 9
	tickSize, tickLength    = 8, 3
	lineHeight, pageMargin  = 13, 6
	colourBarWidth          = 52
	legendSample, legendGap = 24, 12
)

// page is a figure with its places worked out.
type page struct {
	figure        *Figure
	width, height float64
	frames        []frame
	// legend holds the named series, row by row, from legendTop down.
	legend    [][]Series
	legendTop float64
}

func (f *Figure) layOut() *page {
	count := max(1, len(f.Panels))
	columns := min(cmp.Or(f.Columns, count), count)
	width, height := cmp.Or(f.Width, panelWidth), cmp.Or(f.Height, panelHeight)
	if count == 1 && f.Width == 0 && f.Height == 0 {
		width, height = 1.5*width, 1.3*height
	}
	p := &page{figure: f}
	left := 0.0
	for i := range f.Panels {
		if i%columns == 0 {
			left = 0
		}
		top := float64(i/columns) * height
		frame := newFrame(&f.Panels[i], box{left, top, left + width, top + height})
		left += width
		if heat := frame.panel.Heat; heat != nil {
			frame.colourBar = i+1 == count || f.Panels[i+1].Heat == nil || f.Panels[i+1].Heat.Label != heat.Label
		}
		if frame.colourBar {
			left += colourBarWidth
		}
		p.frames, p.width, p.legendTop = append(p.frames, frame), max(p.width, left), top+height
	}
	p.width = math.Ceil(max(p.width, width))
	p.wrapLegend()
	p.height = p.legendTop + float64(len(p.legend))*lineHeight + pageMargin
	if f.Caption != "" {
		p.height += lineHeight
	}
	p.height = math.Ceil(p.height)
	return p
}

func entryWidth(s Series) float64 { return legendSample + 4 + textWidth(s.Name, labelSize) + legendGap }

func (p *page) wrapLegend() {
	var names []string
	used := math.Inf(1)
	for _, panel := range p.figure.Panels {
		for _, series := range panel.Series {
			if series.Name == "" || slices.Contains(names, series.Name) {
				continue
			}
			names = append(names, series.Name)
			if used += entryWidth(series); used > p.width {
				p.legend, used = append(p.legend, nil), entryWidth(series)
			}
			p.legend[len(p.legend)-1] = append(p.legend[len(p.legend)-1], series)
		}
	}
}

func (p *page) draw(c canvas) {
	for _, frame := range p.frames {
		frame.draw(c)
	}
	y := p.legendTop + lineHeight/2.0
	for _, row := range p.legend {
		x := (p.width + legendGap) / 2
		for _, series := range row {
			x -= entryWidth(series) / 2
		}
		for _, series := range row {
			if series.Bars > 0 {
				drawBar(c, series, box{x + legendSample/2, y - 4, x + legendSample, y + 4})
			} else {
				drawLine(c, series, []point{{x, y}, {x + legendSample, y}})
				drawMarker(c, series, point{x + legendSample/2, y})
			}
			c.text(point{x + legendSample + 4, y + 0.35*labelSize}, series.Name, lettering{size: labelSize, colour: Black})
			x += entryWidth(series)
		}
		y += lineHeight
	}
	label(c, point{p.width / 2, y + 4}, p.figure.Caption, lettering{size: tickSize, anchor: 0.5, colour: Grey}, p.width-2*pageMargin)
}

// label writes text, in smaller letters if it would not fit in room.
func label(c canvas, at point, text string, style lettering, room float64) {
	if text != "" {
		style.size = min(style.size, style.size*room/textWidth(text, style.size))
		c.text(at, text, style)
	}
}

// frame is a panel with its place and scales.
type frame struct {
	panel      *Panel
	cell, area box
	x, y       *scale
	colourBar  bool
}

func newFrame(panel *Panel, cell box) frame {
	f := frame{panel: panel, cell: cell}
	if heat := panel.Heat; heat != nil {
		f.x, f.y = &scale{low: heat.Left, high: heat.Right}, &scale{low: heat.Bottom, high: heat.Top}
		f.x.mark(panel.X.Ticks)
		f.y.mark(panel.Y.Ticks)
	} else {
		var xs, ys []float64
		for _, series := range panel.Series {
			xs, ys = append(xs, series.X...), slices.Concat(ys, series.Y, series.Low, series.High)
		}
		f.x, f.y = newScale(panel.X, xs), newScale(panel.Y, ys)
	}
	widest := 12.0
	for _, text := range f.y.labels {
		widest = max(widest, textWidth(text, tickSize))
	}
	f.area = box{cell.left + pageMargin + lineHeight + widest + 2*tickLength, cell.top + pageMargin, cell.right - 2*pageMargin, cell.bottom - pageMargin - 2*lineHeight}
	if panel.X.Label == "" {
		f.area.bottom += lineHeight - 2
	}
	if panel.Title != "" {
		f.area.top += lineHeight + 2
	}
	if panel.Heat != nil {
		across, up := f.x.high-f.x.low, f.y.high-f.y.low
		size := min((f.area.right-f.area.left)/across, (f.area.bottom-f.area.top)/up)
		f.area.right, f.area.bottom = f.area.left+size*across, f.area.top+size*up
	}
	return f
}

func (f *frame) place(x, y float64) point {
	return point{f.area.left + f.x.share(x)*(f.area.right-f.area.left), f.area.bottom - f.y.share(y)*(f.area.bottom-f.area.top)}
}

func (f *frame) draw(c canvas) {
	if f.panel.Heat != nil {
		f.drawHeat(c)
	}
	f.drawAxes(c)
	for _, series := range f.panel.Series {
		f.drawBars(c, series)
		f.drawSpread(c, series)
	}
	// A bold line lies over the others, but a route lies under the sites that it joins.
	for _, onTop := range []bool{false, true} {
		for _, series := range f.panel.Series {
			if series.Bars == 0 && (series.Bold && !series.Arrows) == onTop {
				f.drawSeries(c, series)
			}
		}
	}
	for _, tag := range f.panel.Tags {
		if f.x.shows(tag.X) && f.y.shows(tag.Y) {
			at, half := f.place(tag.X, tag.Y), textWidth(tag.Text, tickSize)/2+2
			at = point{at.x + tag.Right, at.y - tag.Up}
			outline := box{at.x - half, at.y - 5.5, at.x + half, at.y + 5.5}.corners()
			c.fill(outline, White)
			c.stroke(outline, pen{colour: Grey, width: 0.4, closed: true})
			c.text(point{at.x, at.y + 0.35*tickSize}, tag.Text, lettering{size: tickSize, anchor: 0.5, colour: Black})
		}
	}
}

func (f *frame) drawAxes(c canvas) {
	area, ink, grid := f.area, pen{colour: Black, width: 0.6}, pen{colour: gridColour, width: 0.5}
	for i, tick := range f.x.ticks {
		x := f.place(tick, f.y.high).x
		if f.panel.Heat == nil {
			c.stroke([]point{{x, area.top}, {x, area.bottom}}, grid)
		}
		c.stroke([]point{{x, area.bottom}, {x, area.bottom + tickLength}}, ink)
		c.text(point{x, area.bottom + tickLength + tickSize + 1}, f.x.labels[i], lettering{size: tickSize, anchor: 0.5, colour: Black})
	}
	for i, tick := range f.y.ticks {
		y := f.place(f.x.high, tick).y
		if f.panel.Heat == nil {
			c.stroke([]point{{area.left, y}, {area.right, y}}, grid)
		}
		c.stroke([]point{{area.left - tickLength, y}, {area.left, y}}, ink)
		c.text(point{area.left - tickLength - 2, y + 0.35*tickSize}, f.y.labels[i], lettering{size: tickSize, anchor: 1, colour: Black})
	}
	c.stroke([]point{{area.left, area.top}, {area.left, area.bottom}, {area.right, area.bottom}}, ink)
	middle, room := (area.left+area.right)/2, area.right-area.left+3*pageMargin
	style := lettering{size: labelSize, anchor: 0.5, colour: Black}
	label(c, point{middle, area.bottom + 2*lineHeight - 1}, f.panel.X.Label, style, room)
	label(c, point{middle, area.top - 6}, f.panel.Title, lettering{size: titleSize, anchor: 0.5, colour: Black}, room)
	style.upward = true
	label(c, point{f.cell.left + pageMargin + labelSize - 1, (area.top + area.bottom) / 2}, f.panel.Y.Label, style, area.bottom-area.top+2*pageMargin)
}

func (f *frame) drawHeat(c canvas) {
	const cells = 96
	heat, picture := f.panel.Heat, image.NewNRGBA(image.Rect(0, 0, cells, cells))
	for row := range cells {
		for column := range cells {
			x := heat.Left + (float64(column)+0.5)/cells*(heat.Right-heat.Left)
			y := heat.Top - (float64(row)+0.5)/cells*(heat.Top-heat.Bottom)
			picture.SetNRGBA(column, row, Viridis((heat.Value(x, y)-heat.Low)/(heat.High-heat.Low)))
		}
	}
	c.picture(f.area, picture)
	if !f.colourBar {
		return
	}
	bar, ramp := box{f.area.right + 10, f.area.top, f.area.right + 19, f.area.bottom}, image.NewNRGBA(image.Rect(0, 0, 1, cells))
	for row := range cells {
		ramp.SetNRGBA(0, row, Viridis(1-(float64(row)+0.5)/cells))
	}
	c.picture(bar, ramp)
	values := &scale{low: heat.Low, high: heat.High}
	values.mark(nil)
	for i, tick := range values.ticks {
		y := bar.bottom - values.share(tick)*(bar.bottom-bar.top)
		c.stroke([]point{{bar.right, y}, {bar.right + tickLength, y}}, pen{colour: Black, width: 0.6})
		c.text(point{bar.right + tickLength + 2, y + 0.35*tickSize}, values.labels[i], lettering{size: tickSize, colour: Black})
	}
	style := lettering{size: labelSize, anchor: 0.5, colour: Black, upward: true}
	label(c, point{bar.right + 34, (bar.top + bar.bottom) / 2}, heat.Label, style, bar.bottom-bar.top)
}
