// Package planmap draws the map of a mission and its plan.
//
// The map is built once, as a tree of shapes. The report, the live page and the SVG file all
// write that tree as SVG, and the PNG file paints it.
//
// Both are done here, and not with the canvases of gonum/plot. Those cannot clip, which the area and the
// hatching need. Their SVG has no groups that a script can find, and uses style attributes, which the pages'
// security policy forbids. Its contours are lines only, and its colour bar has no steps.
package planmap

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// xy returns a place in a drawing. There y grows downwards, and a unit is one pixel of the map at its natural size.
func xy(x, y float64) geo.Point { return geo.Point{X: x, Y: y} }

// polyline pairs up coordinates: x, y, x, y and so on.
func polyline(coordinates ...float64) (points []geo.Point) {
	for pair := range slices.Chunk(coordinates, 2) {
		points = append(points, xy(pair[0], pair[1]))
	}
	return points
}

// rectangle returns the corners of one about the origin.
func rectangle(width, height float64) []geo.Point {
	return boxAround(geo.Point{}, xy(width, height)).Ring()
}

func boxAround(centre, size geo.Point) geo.Box {
	return geo.Box{Min: centre.Minus(size.Times(0.5)), Max: centre.Plus(size.Times(0.5))}
}

// node is one part of a drawing.
type node interface {
	writeSVG(w *svgWriter)
	paint(p painter)
}

// shape is a set of lines in one style. Its widths are in pixels whatever the zoom.
type shape struct {
	// lines are filled by the non-zero rule. A line of one point is a dot as wide as the stroke.
	lines        [][]geo.Point
	closed       bool
	fill, stroke color.NRGBA
	width        float64
	// widest, unless 0, lets the stroke thin a little on a small map, and thicken up to it on a zoomed one.
	widest float64
	dashes []float64
	// onGround makes the width one on the ground, which grows with the zoom.
	onGround bool
}

// disc is a circle with a rim.
type disc struct {
	centre       geo.Point
	radius       float64
	fill, stroke color.NRGBA
	width        float64
}

// label is a line of text whose capitals are centred on the height of at.
type label struct {
	at      geo.Point
	text    string
	size    float64
	centred bool // else it starts at at
	bold    bool
	colour  color.NRGBA
	halo    bool
}

// picture is an image stretched smoothly over a box.
type picture struct {
	over  geo.Box
	image image.Image
}

// group holds nodes that are named, hidden or clipped together.
type group struct {
	class  string
	hidden bool
	clip   [][]geo.Point
	nodes  []node
}

// pin holds nodes that stay the same size at any zoom. Their origin is at.
type pin struct {
	at geo.Point
	// from is the least zoom at which the pin has room. until, unless 0, is the zoom at which another takes its place.
	from, until float64
	nodes       []node
}

func (p pin) shows(zoom float64) bool { return p.from <= zoom && (p.until == 0 || zoom < p.until) }

// placed draws nodes at a scale, with their origin at a given place.
type placed struct {
	at    geo.Point
	scale float64
	nodes []node
}

func polygon(fill color.NRGBA, corners ...geo.Point) shape {
	return shape{lines: [][]geo.Point{corners}, closed: true, fill: fill}
}

func line(stroke color.NRGBA, width float64, points ...geo.Point) shape {
	return shape{lines: [][]geo.Point{points}, stroke: stroke, width: width}
}

func strokes(stroke color.NRGBA, width float64, lines ...[]geo.Point) shape {
	return shape{lines: lines, stroke: stroke, width: width}
}

func outlined(stroke color.NRGBA, width float64, rings ...[]geo.Point) shape {
	return shape{lines: rings, closed: true, stroke: stroke, width: width}
}

// rimmed returns s with an outline.
func (s shape) rimmed(stroke color.NRGBA, width float64) shape {
	s.stroke, s.width = stroke, width
	return s
}

// regular returns the corners of a regular polygon about the origin. The first is turned from straight up by turn.
func regular(corners int, radius, turn float64) []geo.Point {
	ring := make([]geo.Point, corners)
	for i := range ring {
		sin, cos := math.Sincos(turn + 2*math.Pi*float64(i)/float64(corners))
		ring[i] = xy(radius*sin, -radius*cos)
	}
	return ring
}

// simplify drops the points of a line that lie within tolerance of what remains.
func simplify(points []geo.Point, tolerance float64) []geo.Point {
	return geo.Simplify(points, tolerance, func(p, a, b geo.Point) float64 { return geo.Segment{A: a, B: b}.Distance(p) })
}

// cut returns a ring with each part outside the box replaced by a way along the box's edge (Sutherland and Hodgman).
func cut(points []geo.Point, to geo.Box) []geo.Point {
	for _, inside := range []func(geo.Point) float64{
		func(p geo.Point) float64 { return p.X - to.Min.X }, func(p geo.Point) float64 { return to.Max.X - p.X },
		func(p geo.Point) float64 { return p.Y - to.Min.Y }, func(p geo.Point) float64 { return to.Max.Y - p.Y },
	} {
		kept := make([]geo.Point, 0, len(points))
		for i, at := range points {
			last := points[(i+len(points)-1)%len(points)]
			if before, now := inside(last), inside(at); (before < 0) != (now < 0) {
				kept = append(kept, last.Towards(at, before/(before-now)))
			}
			if inside(at) >= 0 {
				kept = append(kept, at)
			}
		}
		points = kept
	}
	return points
}
