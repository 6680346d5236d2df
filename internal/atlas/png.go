package atlas

import (
	"image"
	"image/color"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/math/f64"
)

// painter paints nodes on an image. A copy with other fields paints elsewhere, or clipped.
type painter struct {
	context *gg.Context
	faces   map[faceKey]font.Face
	// density is the image's pixels to one of the drawing's.
	density float64
	origin  point
	scale   float64
	mask    *image.Alpha
}

type faceKey struct {
	size float64
	bold bool
}

// paintImage paints a drawing of the given size, with density pixels to each of its units.
func paintImage(size point, density float64, nodes []node) image.Image {
	context := gg.NewContext(int(math.Round(size.x*density)), int(math.Round(size.y*density)))
	context.SetFillRuleWinding()
	painter{context: context, faces: map[faceKey]font.Face{}, density: density, scale: 1}.nodes(nodes)
	return context.Image()
}

func (p painter) nodes(nodes []node) {
	for _, n := range nodes {
		n.paint(p)
	}
}

func (p painter) pixel(at point) point { return p.origin.plus(at.times(p.scale)).times(p.density) }

// trace adds lines to the context's path. What lies far off the image is cut first:
// the rasteriser counts in fixed point, and would overflow.
func (p painter) trace(context *gg.Context, lines [][]point, closed bool) {
	near := box{high: point{float64(context.Width()), float64(context.Height())}}.grown(100)
	for _, points := range lines {
		pixels := make([]point, len(points))
		for i, at := range points {
			pixels[i] = p.pixel(at)
		}
		context.NewSubPath()
		for _, at := range cut(pixels, closed, near) {
			context.LineTo(at.x, at.y)
		}
		if closed {
			context.ClosePath()
		}
	}
}

func (p painter) finish(fill, stroke color.NRGBA, width float64, dashes []float64) {
	if fill.A > 0 {
		p.context.SetColor(fill)
		p.context.FillPreserve()
	}
	if stroke.A > 0 {
		p.context.SetColor(stroke)
		p.context.SetLineWidth(width * p.density)
		p.context.SetDash()
		if len(dashes) == 2 {
			p.context.SetDash(dashes[0]*p.density, dashes[1]*p.density)
		}
		p.context.StrokePreserve()
	}
	p.context.ClearPath()
}

func (s shape) paint(p painter) {
	var lines [][]point
	for _, points := range s.lines {
		if len(points) == 1 {
			disc{centre: points[0], radius: s.width / 2 / p.scale, fill: s.stroke}.paint(p)
		} else {
			lines = append(lines, points)
		}
	}
	p.trace(p.context, lines, s.closed)
	p.finish(s.fill, s.stroke, s.width, s.dashes)
}

func (d disc) paint(p painter) {
	ring := regular(32, d.radius, 0)
	for i := range ring {
		ring[i] = ring[i].plus(d.centre)
	}
	p.trace(p.context, [][]point{ring}, true)
	p.finish(d.fill, d.stroke, d.width, nil)
}

func (l label) paint(p painter) {
	key := faceKey{l.size * p.scale * p.density, l.bold}
	if p.faces[key] == nil {
		p.faces[key] = newFace(key.size, key.bold)
	}
	p.context.SetFontFace(p.faces[key])
	at := p.pixel(point{l.at.x - l.align*l.width(), l.baseline()})
	at.y = math.Round(at.y)
	if l.halo {
		p.context.SetColor(white)
		for _, off := range regular(12, haloWidth*p.density/2, 0) {
			p.context.DrawString(l.text, at.x+off.x, at.y+math.Round(off.y))
		}
	}
	p.context.SetColor(l.colour)
	p.context.DrawString(l.text, at.x, at.y)
}

func (c picture) paint(p painter) {
	low, high, source := p.pixel(c.over.low), p.pixel(c.over.high), c.image.Bounds()
	onto := f64.Aff3{(high.x - low.x) / float64(source.Dx()), 0, low.x, 0, (high.y - low.y) / float64(source.Dy()), low.y}
	options := &draw.Options{}
	if p.mask != nil {
		options.DstMask = p.mask
	}
	if canvas, ok := p.context.Image().(draw.Image); ok {
		draw.BiLinear.Transform(canvas, onto, c.image, source, draw.Over, options)
	}
}

func (g group) paint(p painter) {
	if g.hidden {
		return
	}
	if g.clip != nil {
		defer p.useMask()
		stencil := gg.NewContext(p.context.Width(), p.context.Height())
		if p.mask != nil {
			_ = stencil.SetMask(p.mask) // the sizes agree
		}
		p.trace(stencil, g.clip, true)
		stencil.SetColor(white)
		stencil.Fill()
		p.mask = stencil.AsMask()
		p.useMask()
	}
	p.nodes(g.nodes)
}

func (p painter) useMask() {
	p.context.ResetClip()
	if p.mask != nil {
		_ = p.context.SetMask(p.mask) // the sizes agree
	}
}

func (n pin) paint(p painter) {
	if n.from <= p.scale {
		p.origin, p.scale = p.origin.plus(n.at.times(p.scale)), 1
		p.nodes(n.nodes)
	}
}

func (n placed) paint(p painter) {
	p.origin, p.scale = p.origin.plus(n.at.times(p.scale)), p.scale*n.scale
	p.nodes(n.nodes)
}

// cut returns a line with each part outside the box replaced by a way along the box's edge (Sutherland and Hodgman).
func cut(points []point, closed bool, to box) []point {
	for _, inside := range []func(point) float64{
		func(p point) float64 { return p.x - to.low.x }, func(p point) float64 { return to.high.x - p.x },
		func(p point) float64 { return p.y - to.low.y }, func(p point) float64 { return to.high.y - p.y },
	} {
		kept := make([]point, 0, len(points))
		for i, at := range points {
			last := points[(i+len(points)-1)%len(points)]
			if before, now := inside(last), inside(at); (i > 0 || closed) && (before < 0) != (now < 0) {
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
