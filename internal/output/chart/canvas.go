package chart

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
)

// point is a place on the page, in points from its top left corner.
type point struct{ x, y float64 }

type box struct{ left, top, right, bottom float64 }

func (b box) corners() []point {
	return []point{{b.left, b.top}, {b.right, b.top}, {b.right, b.bottom}, {b.left, b.bottom}}
}

// pen strokes a line.
type pen struct {
	colour color.NRGBA
	width  float64
	dashes []float64
	closed bool
}

// lettering sets text. Its anchor is the share of the text's width that comes before its place, which is on the baseline.
type lettering struct {
	size, anchor float64
	colour       color.NRGBA
	upward       bool
}

// canvas is what both formats can draw.
type canvas interface {
	stroke(line []point, pen pen)
	fill(outline []point, colour color.NRGBA)
	text(at point, text string, style lettering)
	picture(within box, picture image.Image)
}

// typeface has the widths of Arial and Helvetica, so that an SVG viewer lays text out as the PNG does.
var typeface = sync.OnceValue(func() *opentype.Font {
	parsed, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // the font is compiled in
	}
	return parsed
})

func face(size float64) font.Face {
	face, _ := opentype.NewFace(typeface(), &opentype.FaceOptions{Size: size, DPI: 72}) // it cannot fail
	return face
}

func textWidth(text string, size float64) float64 {
	const measured = 64
	return float64(font.MeasureString(face(measured), text)) / 64 * size / measured
}

type vectorCanvas struct {
	body bytes.Buffer
	err  error
}

func newVectorCanvas(width, height float64) *vectorCanvas {
	c := &vectorCanvas{}
	fmt.Fprintf(&c.body, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%.0[1]fpt" height="%.0[2]fpt" viewBox="0 0 %.0[1]f %.0[2]f" `+
		`font-family="Liberation Sans,Arial,Helvetica,sans-serif" stroke-linejoin="round">`+"\n", width, height)
	c.fill(box{0, 0, width, height}.corners(), White)
	return c
}

func (c *vectorCanvas) write(w io.Writer) error {
	if c.err != nil {
		return c.err
	}
	c.body.WriteString("</svg>\n")
	_, err := c.body.WriteTo(w)
	return err
}

func paint(attribute string, colour color.NRGBA) string {
	text := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, colour.R, colour.G, colour.B)
	if colour.A < 0xff {
		text += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(colour.A)/0xff)
	}
	return text
}

func coordinates(points []point) string {
	pairs := make([]string, len(points))
	for i, p := range points {
		pairs[i] = fmt.Sprintf("%.1f,%.1f", p.x, p.y)
	}
	return strings.Join(pairs, " ")
}

func (c *vectorCanvas) stroke(line []point, pen pen) {
	element := "polyline"
	if pen.closed {
		element = "polygon"
	}
	fmt.Fprintf(&c.body, `<%s points="%s" fill="none" %s stroke-width="%.2g"`, element, coordinates(line), paint("stroke", pen.colour), pen.width)
	if pen.dashes != nil {
		fmt.Fprintf(&c.body, ` stroke-dasharray="%g %g"`, pen.dashes[0], pen.dashes[1])
	}
	c.body.WriteString("/>\n")
}

func (c *vectorCanvas) fill(outline []point, colour color.NRGBA) {
	fmt.Fprintf(&c.body, `<polygon points="%s" %s/>`+"\n", coordinates(outline), paint("fill", colour))
}

func (c *vectorCanvas) text(at point, text string, style lettering) {
	anchor := [...]string{"start", "middle", "end"}[int(2*style.anchor)]
	fmt.Fprintf(&c.body, `<text x="%.1f" y="%.1f" font-size="%.3g" text-anchor="%s" %s`, at.x, at.y, style.size, anchor, paint("fill", style.colour))
	if style.upward {
		fmt.Fprintf(&c.body, ` transform="rotate(-90 %.1f %.1f)"`, at.x, at.y)
	}
	c.body.WriteString(">")
	_ = xml.EscapeText(&c.body, []byte(text)) // a buffer takes all
	c.body.WriteString("</text>\n")
}

func (c *vectorCanvas) picture(within box, picture image.Image) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, picture); err != nil {
		c.err = err
	}
	fmt.Fprintf(&c.body, `<image x="%.1f" y="%.1f" width="%.1f" height="%.1f" preserveAspectRatio="none" xlink:href="data:image/png;base64,%s"/>`+"\n",
		within.left, within.top, within.right-within.left, within.bottom-within.top, base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

const pixelsPerPoint = 300.0 / 72

type pixelCanvas struct {
	pixels  *image.RGBA
	context *gg.Context
}

func pixel(length float64) int { return int(math.Round(length * pixelsPerPoint)) }

func newPixelCanvas(width, height float64) *pixelCanvas {
	c := &pixelCanvas{pixels: image.NewRGBA(image.Rect(0, 0, pixel(width), pixel(height)))}
	c.context = gg.NewContextForRGBA(c.pixels)
	c.context.SetColor(White)
	c.context.Clear()
	c.context.SetLineCapButt()
	return c
}

func (c *pixelCanvas) trace(points []point, colour color.NRGBA) {
	c.context.SetColor(colour)
	for _, p := range points {
		c.context.LineTo(p.x*pixelsPerPoint, p.y*pixelsPerPoint)
	}
}

func (c *pixelCanvas) stroke(line []point, pen pen) {
	c.trace(line, pen.colour)
	if pen.closed {
		c.context.ClosePath()
	}
	var dashes []float64
	for _, dash := range pen.dashes {
		dashes = append(dashes, dash*pixelsPerPoint)
	}
	c.context.SetDash(dashes...)
	c.context.SetLineWidth(pen.width * pixelsPerPoint)
	c.context.Stroke()
}

func (c *pixelCanvas) fill(outline []point, colour color.NRGBA) {
	c.trace(outline, colour)
	c.context.Fill()
}

func (c *pixelCanvas) text(at point, text string, style lettering) {
	x, y := at.x*pixelsPerPoint, at.y*pixelsPerPoint
	c.context.Push()
	defer c.context.Pop()
	if style.upward {
		c.context.RotateAbout(-math.Pi/2, x, y)
	}
	c.context.SetColor(style.colour)
	c.context.SetFontFace(face(style.size * pixelsPerPoint))
	c.context.DrawString(text, x-style.anchor*textWidth(text, style.size)*pixelsPerPoint, y)
}

func (c *pixelCanvas) picture(within box, picture image.Image) {
	to := image.Rect(pixel(within.left), pixel(within.top), pixel(within.right), pixel(within.bottom))
	draw.BiLinear.Scale(c.pixels, to, picture, picture.Bounds(), draw.Over, nil)
}
