// Package chart draws line charts and heat maps in one style, as SVG and PNG.
//
// It stands in for gonum/plot, whose package initialisation would add about 3 ms to every run of lipp.
package chart

import (
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
)

// Figure is a grid of panels, with one legend for all their named series.
type Figure struct {
	Panels []Panel
	// Columns is the number of panels in a row; 0 puts all in one.
	Columns int
	// Width and Height are one panel's, in points; 0 for the default.
	Width, Height float64
	// Caption is a line of small print under the legend.
	Caption string
}

// Panel is one pair of axes with what is drawn on them.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	// Heat, if set, fills the panel, sets both ranges and keeps their scales equal.
	Heat *Heat
	Tags []Tag
}

// Axis takes its range from the data, widened to round numbers.
type Axis struct {
	Label         string
	Log, FromZero bool
	// Include lists further values that the range must cover.
	Include []float64
	// Ticks replaces the round numbers.
	Ticks []float64
	// Names, if set, are written in place of the Ticks' numbers.
	Names []string
}

// Series is a line, markers, or both. Points that are not finite are left out.
type Series struct {
	// Name is its entry in the legend; it has none when empty.
	Name string
	X, Y []float64
	// Low and High, if set, bound a shaded band about the line, or error bars when there is no line.
	Low, High []float64
	Colour    color.NRGBA
	Line      Line
	Marker    Marker
	// Bold makes it stand out, and Arrows marks the direction of each segment.
	Bold, Arrows bool
	// Bars, if above 0, draws bars of this width up from 0, in place of the line. Dashed and Dotted make them paler.
	Bars float64
}

// Line is a way to join points.
type Line int

// The lines.
const (
	Solid Line = iota
	Dashed
	Dotted
	NoLine
)

// Marker is a shape at each point.
type Marker int

// The markers.
const (
	NoMarker Marker = iota
	Circle
	Square
	Triangle
	Diamond
	Cross
)

// Heat colours a rectangle by a function. Panels next to each other with the same Label share a colour bar.
type Heat struct {
	Label                    string
	Left, Right, Bottom, Top float64
	// Low and High are the values at the ends of the colour scale.
	Low, High float64
	Value     func(x, y float64) float64
}

// Tag is a short text in a white box, Right and Up points away from a place.
type Tag struct {
	X, Y, Right, Up float64
	Text            string
}

// CheckPath refuses a path that Save has no format for.
func CheckPath(path string) error {
	if extension := strings.ToLower(filepath.Ext(path)); extension != ".svg" && extension != ".png" {
		return fault.New(path, "a plot is saved as SVG or PNG").WithHint("end the name in .svg or .png")
	}
	return nil
}

// Save writes the figure in the format of the path's extension, whole or not at all, and never over one of inputs.
func (f *Figure) Save(path string, inputs []string) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	if strings.EqualFold(filepath.Ext(path), ".png") {
		return safefile.Stream(path, inputs, f.PNG)
	}
	return safefile.Stream(path, inputs, f.SVG)
}

// SVG writes the figure with its text as text.
func (f *Figure) SVG(w io.Writer) error {
	page := f.layOut()
	canvas := newVectorCanvas(page.width, page.height)
	page.draw(canvas)
	return canvas.write(w)
}

// PNG writes the figure at 300 dots an inch.
func (f *Figure) PNG(w io.Writer) error {
	page := f.layOut()
	canvas := newPixelCanvas(page.width, page.height)
	page.draw(canvas)
	return canvas.context.EncodePNG(w)
}
