package planmap

import (
	"image"
	"image/color"
	"math"
	"slices"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/math/f64"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"github.com/lipp-planner/lipp/internal/geo"
)

// painter paints nodes on an image. A copy with other fields paints elsewhere, or clipped.
//
// Its rasteriser takes time in proportion to a shape's box, however many lines cross it. A scanline
// rasteriser takes half a minute over hatching and contours.
type painter struct {
	image      *image.RGBA
	rasteriser *vector.Rasterizer
	// density is the image's pixels to one of the drawing's.
	density float64
	origin  geo.Point
	scale   float64
	// clip is how much of each pixel may be painted; nil for all.
	clip *image.Alpha
}

// paintImage paints a drawing of the given size, with density pixels to each of its units.
func paintImage(size geo.Point, density float64, nodes []node) *image.RGBA {
	painted := image.NewRGBA(image.Rect(0, 0, int(math.Round(size.X*density)), int(math.Round(size.Y*density))))
	painter{image: painted, rasteriser: &vector.Rasterizer{}, density: density, scale: 1}.nodes(nodes)
	return painted
}

func (p painter) nodes(nodes []node) {
	for _, n := range nodes {
		n.paint(p)
	}
}

func (p painter) pixel(at geo.Point) geo.Point {
	return p.origin.Plus(at.Times(p.scale)).Times(p.density)
}

// cover returns how much of each pixel lies within rings, which are in pixels.
func (p painter) cover(rings [][]geo.Point) *image.Alpha {
	whole := geo.Box{Max: xy(float64(p.image.Rect.Dx()), float64(p.image.Rect.Dy()))}
	rings = slices.Clone(rings)
	for i, ring := range rings {
		if slices.ContainsFunc(ring, func(corner geo.Point) bool { return !whole.Contains(corner) }) {
			rings[i] = cut(ring, whole)
		}
	}
	bounds := geo.Bounds(slices.Concat(rings...))
	if !(bounds.Size().X > 0 && bounds.Size().Y > 0) {
		return &image.Alpha{}
	}
	covered := image.NewAlpha(image.Rect(int(bounds.Min.X), int(bounds.Min.Y), int(math.Ceil(bounds.Max.X)), int(math.Ceil(bounds.Max.Y))))
	origin := xy(float64(covered.Rect.Min.X), float64(covered.Rect.Min.Y))
	p.rasteriser.Reset(covered.Rect.Dx(), covered.Rect.Dy())
	for _, ring := range rings {
		for i, corner := range ring {
			if corner = corner.Minus(origin); i == 0 {
				p.rasteriser.MoveTo(float32(corner.X), float32(corner.Y))
			} else {
				p.rasteriser.LineTo(float32(corner.X), float32(corner.Y))
			}
		}
		p.rasteriser.ClosePath()
	}
	p.rasteriser.DrawOp = draw.Src
	p.rasteriser.Draw(covered, covered.Rect, image.Opaque, image.Point{})
	return covered
}

// clipped takes from a cover what the painter may not paint.
func (p painter) clipped(covered *image.Alpha) *image.Alpha {
	for y := covered.Rect.Min.Y; p.clip != nil && y < covered.Rect.Max.Y; y++ {
		row := covered.Pix[covered.PixOffset(covered.Rect.Min.X, y):][:covered.Rect.Dx()]
		for i, share := range row {
			if share > 0 {
				row[i] = uint8(int(share) * int(p.clip.AlphaAt(covered.Rect.Min.X+i, y).A) / 255)
			}
		}
	}
	return covered
}

func (p painter) ink(colour color.NRGBA, covered *image.Alpha) {
	draw.DrawMask(p.image, covered.Rect, image.NewUniform(colour), image.Point{}, p.clipped(covered), covered.Rect.Min, draw.Over)
}

func (p painter) pixels(lines [][]geo.Point) [][]geo.Point {
	pixels := make([][]geo.Point, len(lines))
	for i, points := range lines {
		for _, at := range points {
			pixels[i] = append(pixels[i], p.pixel(at))
		}
	}
	return pixels
}

// paint leaves out dashes, which only a page's overlay has.
func (s shape) paint(p painter) {
	lines := p.pixels(s.lines)
	if s.fill.A > 0 {
		p.ink(s.fill, p.cover(lines))
	}
	if s.onGround {
		s.width *= p.scale
	}
	if s.stroke.A > 0 {
		p.ink(s.stroke, p.cover(stroked(lines, s.closed, s.width*p.density/2)))
	}
}

// stroked returns rings, all wound one way, that cover lines to a distance: a bar along each segment,
// and a dot at each end and sharp bend.
func stroked(lines [][]geo.Point, closed bool, reach float64) [][]geo.Point {
	const unseenGap = 0.3 // pixels
	var rings [][]geo.Point
	dot := regular(min(8+4*int(reach), 48), reach, 0)
	for _, points := range lines {
		if closed && len(points) > 1 {
			points = append(points, points[0])
		}
		var last geo.Point
		for i, from := range points {
			var aside geo.Point
			if i+1 < len(points) {
				to := points[i+1]
				aside = xy(to.Y-from.Y, from.X-to.X).Unit().Times(reach)
				rings = append(rings, []geo.Point{from.Plus(aside), to.Plus(aside), to.Minus(aside), from.Minus(aside)})
			}
			if aside.Distance(last) > unseenGap || i == 0 {
				rings = append(rings, moved(dot, from))
			}
			last = aside
		}
	}
	return rings
}

func moved(points []geo.Point, by geo.Point) []geo.Point {
	points = slices.Clone(points)
	for i := range points {
		points[i] = points[i].Plus(by)
	}
	return points
}

func (d disc) paint(p painter) {
	polygon(d.fill, moved(regular(32, d.radius, 0), d.centre)...).rimmed(d.stroke, d.width).paint(p)
}

func (l label) paint(p painter) {
	if l.centred {
		l.at.X -= l.width() / 2
	}
	at := p.pixel(xy(l.at.X, l.baseline()))
	const pointsAnInch = 72
	drawer := font.Drawer{Src: image.Opaque, Face: l.face().FontFace(pointsAnInch * p.scale * p.density)}
	write := func(colour color.NRGBA, offsets ...geo.Point) {
		corner := image.Pt(int(at.X), int(at.Y))
		covered := image.NewAlpha(image.Rectangle{corner, corner.Add(image.Pt(drawer.MeasureString(l.text).Ceil(), 0))}.Inset(-int(l.size*p.scale*p.density) - haloWidth))
		for _, offset := range offsets {
			drawer.Dst, drawer.Dot = covered, fixed.Point26_6{X: fixed.Int26_6(64 * (at.X + offset.X)), Y: fixed.I(int(math.Round(at.Y + offset.Y)))}
			drawer.DrawString(l.text)
		}
		p.ink(colour, covered)
	}
	if l.halo {
		write(haloColour, regular(12, haloWidth*p.density/2, 0)...)
	}
	write(l.colour, geo.Point{})
}

func (c picture) paint(p painter) {
	low, high, source := p.pixel(c.over.Min), p.pixel(c.over.Max), c.image.Bounds()
	onto := f64.Aff3{(high.X - low.X) / float64(source.Dx()), 0, low.X, 0, (high.Y - low.Y) / float64(source.Dy()), low.Y}
	// Both steps have a fast path for plain RGBA only.
	plain, stretched := image.NewRGBA(source), image.NewRGBA(p.image.Rect)
	draw.Draw(plain, source, c.image, source.Min, draw.Src)
	draw.ApproxBiLinear.Transform(stretched, onto, plain, source, draw.Src, nil)
	covered := p.clipped(p.cover([][]geo.Point{geo.Box{Min: low, Max: high}.Ring()}))
	draw.DrawMask(p.image, covered.Rect, stretched, covered.Rect.Min, covered, covered.Rect.Min, draw.Over)
}

func (g group) paint(p painter) {
	if g.hidden {
		return
	}
	if g.clip != nil {
		p.clip = p.clipped(p.cover(p.pixels(g.clip)))
	}
	p.nodes(g.nodes)
}

func (n pin) paint(p painter) {
	if n.shows(p.scale) {
		p.origin, p.scale = p.origin.Plus(n.at.Times(p.scale)), 1
		p.nodes(n.nodes)
	}
}

func (n placed) paint(p painter) {
	p.origin, p.scale = p.origin.Plus(n.at.Times(p.scale)), p.scale*n.scale
	p.nodes(n.nodes)
}
