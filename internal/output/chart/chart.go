// Package chart draws line charts, bar charts and heat maps in one style, as SVG and PNG, with gonum/plot.
//
// Only the ticks of a linear axis are chosen here: gonum/plot rounds the labels of close ticks, so that 1.05 reads 1.1.
package chart

import (
	"bytes"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/userfile"
)

// Figure is a grid of panels, with one legend for all their named series.
type Figure struct {
	Panels []Panel
	// Columns is the number of panels in a row; 0 puts all in one.
	Columns int
	// Width and Height are one panel's, in points; 0 for the default.
	Width, Height float64
	// Caption is small print under the legend.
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

// Axis takes its range from the data, with a margin.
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

// Heat colours a rectangle by a function. All panels of a figure share the colour bar of the last.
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

// CheckPath refuses a path whose extension is not that of SVG or PNG.
func CheckPath(path string) error {
	if extension := userfile.Extension(path); extension != ".svg" && extension != ".png" {
		return fault.New(path, "a plot is saved as SVG or PNG").WithHint("end the name in .svg or .png")
	}
	return nil
}

// portable mends gonum/plot's SVG, which names no font to fall back on, calls its PNG images JPEG, and does not stretch them.
// It also tells the reader that texts are middleAnchored.
var portable = strings.NewReplacer(
	`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;text-anchor:middle;`,
	`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`)

// middleAnchored places each text by its middle, so that in a wider font it grows to both sides alike.
type middleAnchored struct{ vg.CanvasSizer }

func (c middleAnchored) FillString(face font.Face, at vg.Point, text string) {
	at.X += face.Width(text) / 2
	c.CanvasSizer.FillString(face, at, text)
}

// SVG writes the figure with its text as text.
func (f *Figure) SVG(w io.Writer) error {
	page := f.layOut()
	canvas := vgsvg.New(page.size.X, page.size.Y)
	page.draw(draw.New(middleAnchored{canvas}))
	var svg bytes.Buffer
	_, _ = canvas.WriteTo(&svg) // a buffer takes all
	_, err := portable.WriteString(w, svg.String())
	return err
}

// PNG writes the figure at 300 dots an inch.
func (f *Figure) PNG(w io.Writer) error {
	page := f.layOut()
	canvas := vgimg.NewWith(vgimg.UseWH(page.size.X, page.size.Y), vgimg.UseDPI(300))
	page.draw(draw.New(canvas))
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}
