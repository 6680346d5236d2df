// Package planmap draws the map of a mission and its plan.
//
// The map is built once, as a tree of shapes. The report, the live page and the SVG file all
// write that tree as SVG, and the PNG file paints it.
package planmap

import (
	"image"
	"image/color"
	"math"
)

// point is a place in a drawing. y grows downwards, and a unit is one pixel of the map at its natural size.
type point struct{ x, y float64 }

func (p point) plus(q point) point       { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point      { return point{p.x - q.x, p.y - q.y} }
func (p point) times(by float64) point   { return point{p.x * by, p.y * by} }
func (p point) dot(q point) float64      { return p.x*q.x + p.y*q.y }
func (p point) cross(q point) float64    { return p.x*q.y - p.y*q.x }
func (p point) length() float64          { return math.Sqrt(p.dot(p)) }
func (p point) distance(q point) float64 { return p.minus(q).length() }

func (p point) toward(q point, share float64) point { return p.plus(q.minus(p).times(share)) }

// unit returns p with length 1, or the origin when p is.
func (p point) unit() point {
	if length := p.length(); length > 0 {
		return p.times(1 / length)
	}
	return p
}

// box is an upright rectangle.
type box struct{ low, high point }

func emptyBox() box {
	return box{point{math.Inf(1), math.Inf(1)}, point{math.Inf(-1), math.Inf(-1)}}
}

func boxAround(centre, size point) box {
	return box{centre.minus(size.times(0.5)), centre.plus(size.times(0.5))}
}

func (b box) size() point   { return b.high.minus(b.low) }
func (b box) centre() point { return b.low.toward(b.high, 0.5) }
func (b box) empty() bool   { return b.low.x >= b.high.x || b.low.y >= b.high.y }

func (b box) with(p point) box {
	return box{point{min(b.low.x, p.x), min(b.low.y, p.y)}, point{max(b.high.x, p.x), max(b.high.y, p.y)}}
}

func (b box) within(c box) box {
	return box{point{max(b.low.x, c.low.x), max(b.low.y, c.low.y)}, point{min(b.high.x, c.high.x), min(b.high.y, c.high.y)}}
}

func (b box) grown(margin float64) box {
	return box{b.low.minus(point{margin, margin}), b.high.plus(point{margin, margin})}
}

func (b box) moved(by point) box { return box{b.low.plus(by), b.high.plus(by)} }

func (b box) holds(p point) bool {
	return p.x >= b.low.x && p.x <= b.high.x && p.y >= b.low.y && p.y <= b.high.y
}

func (b box) ring() []point {
	return []point{b.low, {b.high.x, b.low.y}, b.high, {b.low.x, b.high.y}}
}

// node is one part of a drawing.
type node interface {
	writeSVG(w *svgWriter)
	paint(p painter)
}

// shape is a set of lines in one style. Its widths are in pixels whatever the zoom.
type shape struct {
	// lines are filled by the non-zero rule. A line of one point is a dot as wide as the stroke.
	lines        [][]point
	closed       bool
	fill, stroke color.NRGBA
	width        float64
	// widest, unless 0, lets the stroke thin a little on a small map, and thicken up to it on a zoomed one.
	widest float64
	dashes []float64
}

// disc is a circle with a rim.
type disc struct {
	centre       point
	radius       float64
	fill, stroke color.NRGBA
	width        float64
}

// Alignments of a label, as the share of its width that lies left of its place.
const (
	alignLeft   = 0
	alignCentre = 0.5
	alignRight  = 1
)

// label is a line of text whose capitals are centred on the height of at.
type label struct {
	at     point
	text   string
	size   float64
	align  float64
	bold   bool
	colour color.NRGBA
	halo   bool
}

// picture is an image stretched smoothly over a box.
type picture struct {
	over  box
	image image.Image
	// png is image, encoded.
	png []byte
}

// group holds nodes that are named, hidden or clipped together.
type group struct {
	class  string
	hidden bool
	clip   [][]point
	nodes  []node
}

// pin holds nodes that stay the same size at any zoom. Their origin is at.
type pin struct {
	at point
	// from is the least zoom at which the pin has room. until, unless 0, is the zoom at which another takes its place.
	from, until float64
	nodes       []node
}

func (p pin) shows(zoom float64) bool { return p.from <= zoom && (p.until == 0 || zoom < p.until) }

// placed draws nodes at a scale, with their origin at a given place.
type placed struct {
	at    point
	scale float64
	nodes []node
}

func polygon(fill color.NRGBA, corners ...point) shape {
	return shape{lines: [][]point{corners}, closed: true, fill: fill}
}

func line(stroke color.NRGBA, width float64, points ...point) shape {
	return shape{lines: [][]point{points}, stroke: stroke, width: width}
}

// rimmed returns s with an outline.
func (s shape) rimmed(stroke color.NRGBA, width float64) shape {
	s.stroke, s.width = stroke, width
	return s
}

// regular returns the corners of a regular polygon about the origin. The first is turned from straight up by turn.
func regular(corners int, radius, turn float64) []point {
	ring := make([]point, corners)
	for i := range ring {
		sin, cos := math.Sincos(turn + 2*math.Pi*float64(i)/float64(corners))
		ring[i] = point{radius * sin, -radius * cos}
	}
	return ring
}

// simplify drops the points of a line that lie within tolerance of what remains (Douglas and Peucker).
func simplify(points []point, tolerance float64) []point {
	if len(points) < 3 {
		return points
	}
	kept := []point{points[0]}
	first, ends := 0, []int{len(points) - 1}
	for len(ends) > 0 {
		last := ends[len(ends)-1]
		farthest, most := -1, tolerance
		for i := first + 1; i < last; i++ {
			if off := segmentDistance(points[i], points[first], points[last]); off > most {
				farthest, most = i, off
			}
		}
		if farthest >= 0 {
			ends = append(ends, farthest)
			continue
		}
		kept, first, ends = append(kept, points[last]), last, ends[:len(ends)-1]
	}
	return kept
}

func segmentDistance(p, from, to point) float64 {
	along := to.minus(from)
	if along == (point{}) {
		return p.distance(from)
	}
	return p.distance(from.toward(to, min(1, max(0, p.minus(from).dot(along)/along.dot(along)))))
}

// cut returns a ring with each part outside the box replaced by a way along the box's edge (Sutherland and Hodgman).
func cut(points []point, to box) []point {
	for _, inside := range []func(point) float64{
		func(p point) float64 { return p.x - to.low.x }, func(p point) float64 { return to.high.x - p.x },
		func(p point) float64 { return p.y - to.low.y }, func(p point) float64 { return to.high.y - p.y },
	} {
		kept := make([]point, 0, len(points))
		for i, at := range points {
			last := points[(i+len(points)-1)%len(points)]
			if before, now := inside(last), inside(at); (before < 0) != (now < 0) {
				kept = append(kept, last.toward(at, before/(before-now)))
			}
			if inside(at) >= 0 {
				kept = append(kept, at)
			}
		}
		points = kept
	}
	return points
}
