package chart

import (
	"image/color"
	"math"
	"slices"
)

func (s Series) ink() color.NRGBA {
	if s.Colour == (color.NRGBA{}) {
		return Blue
	}
	return s.Colour
}

func (f *frame) drawBars(c canvas, s Series) {
	for i := range min(len(s.X), len(s.Y)) {
		if s.Bars > 0 && f.x.shows(s.X[i]) && f.y.shows(s.Y[i]) {
			top, foot := f.place(s.X[i]-s.Bars/2, s.Y[i]), f.place(s.X[i]+s.Bars/2, max(0, f.y.low))
			drawBar(c, s, box{top.x, top.y, foot.x, foot.y})
		}
	}
}

func drawBar(c canvas, s Series, bar box) {
	shade := s.ink()
	if alpha, pale := map[Line]uint8{Dashed: 0x90, Dotted: 0x30}[s.Line]; pale {
		shade.A = alpha
	}
	c.fill(bar.corners(), shade)
	c.stroke(bar.corners(), pen{colour: s.ink(), width: 0.6, closed: true})
}

// drawSpread draws the band or the error bars.
func (f *frame) drawSpread(c canvas, s Series) {
	var lows, highs []point
	for i := range min(len(s.X), len(s.Low), len(s.High)) {
		if f.x.shows(s.X[i]) && f.y.shows(s.Low[i]) && f.y.shows(s.High[i]) {
			lows, highs = append(lows, f.place(s.X[i], s.Low[i])), append(highs, f.place(s.X[i], s.High[i]))
		}
	}
	if s.Line == NoLine || s.Bars > 0 || len(lows) < 2 {
		line := pen{colour: s.ink(), width: 0.8}
		if s.Bars > 0 {
			line.colour = Black
		}
		for i := range lows {
			c.stroke([]point{lows[i], highs[i]}, line)
		}
		return
	}
	shade := s.ink()
	shade.A = 0x30
	slices.Reverse(highs)
	c.fill(append(lows, highs...), shade)
}

func (f *frame) drawSeries(c canvas, s Series) {
	var points []point
	for i := range min(len(s.X), len(s.Y)) {
		if f.x.shows(s.X[i]) && f.y.shows(s.Y[i]) {
			points = append(points, f.place(s.X[i], s.Y[i]))
		}
	}
	drawLine(c, s, points)
	for _, at := range points {
		drawMarker(c, s, at)
	}
}

func drawLine(c canvas, s Series, points []point) {
	if s.Line == NoLine || len(points) < 2 {
		return
	}
	line := pen{colour: s.ink(), width: 1.1, dashes: map[Line][]float64{Dashed: {4, 2}, Dotted: {1.1, 1.6}}[s.Line]}
	if s.Bold {
		line.width = 1.9
	}
	if !s.Arrows {
		c.stroke(points, line)
		return
	}
	// A white casing keeps a route visible on any colour of a map.
	c.stroke(points, pen{colour: White, width: line.width + 1.4})
	c.stroke(points, line)
	for i, to := range points[1:] {
		from := points[i]
		if length := math.Hypot(to.x-from.x, to.y-from.y); length > 14 {
			middle := point{(from.x + to.x) / 2, (from.y + to.y) / 2}
			head := polygon(middle, 3, 4, math.Atan2(to.y-from.y, to.x-from.x))
			head[0] = point{middle.x + 5.5*(to.x-from.x)/length, middle.y + 5.5*(to.y-from.y)/length}
			drawShape(c, head, s.ink())
		}
	}
}

func drawMarker(c canvas, s Series, at point) {
	size := 2.5
	if s.Bold {
		size = 3.2
	}
	switch s.Marker {
	case NoMarker:
	case Circle:
		drawShape(c, polygon(at, 16, size, 0), s.ink())
	case Square:
		drawShape(c, polygon(at, 4, 1.25*size, math.Pi/4), s.ink())
	case Triangle:
		drawShape(c, polygon(at, 3, 1.35*size, -math.Pi/2), s.ink())
	case Diamond:
		drawShape(c, polygon(at, 4, 1.3*size, 0), s.ink())
	case Cross:
		corners := polygon(at, 4, 1.3*size, math.Pi/4)
		for _, line := range []pen{{colour: White, width: 2.6}, {colour: s.ink(), width: 1.3}} {
			c.stroke([]point{corners[0], corners[2]}, line)
			c.stroke([]point{corners[1], corners[3]}, line)
		}
	}
}

// drawShape fills an outline inside a white rim, which sets it off from what lies under it.
func drawShape(c canvas, outline []point, colour color.NRGBA) {
	c.stroke(outline, pen{colour: White, width: 1, closed: true})
	c.fill(outline, colour)
}

// polygon returns the corners of a regular polygon, the first at angle.
func polygon(centre point, corners int, radius, angle float64) []point {
	points := make([]point, corners)
	for i := range points {
		sin, cos := math.Sincos(angle + 2*math.Pi*float64(i)/float64(corners))
		points[i] = point{centre.x + radius*cos, centre.y + radius*sin}
	}
	return points
}
