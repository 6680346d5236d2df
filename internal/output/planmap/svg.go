package planmap

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"html/template"
	"image/color"
	"image/png"
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/geo"
)

// fonts are alike in their widths, but for the last. The room of a label allows for that.
const fonts = `font-family="Helvetica,Arial,'Liberation Sans',sans-serif"`

// svgWriter writes nodes as SVG without style attributes, which the pages' security policy forbids.
type svgWriter struct {
	bytes.Buffer
	// name starts each id, since several drawings share a page.
	name string
	ids  int
	// scale is the zoom of the nodes being written.
	scale float64
	// live is set for a page, whose script zooms the map and shows what is hidden.
	live bool
}

func (w *svgWriter) printf(format string, args ...any) { fmt.Fprintf(w, format, args...) }

// text writes a user's text, with what XML cannot hold replaced.
func (w *svgWriter) text(text string) { _ = xml.EscapeText(w, []byte(text)) } // a buffer takes every write

func (w *svgWriter) nodes(nodes []node) {
	for _, n := range nodes {
		n.writeSVG(w)
	}
}

func (w *svgWriter) scaled(scale float64, nodes []node) {
	outer := w.scale
	w.scale = scale
	w.nodes(nodes)
	w.scale = outer
}

func (w *svgWriter) colour(attribute string, c color.NRGBA) {
	if c.A == 0 {
		return
	}
	w.printf(` %s="%s"`, attribute, hex(c))
	if c.A < 255 {
		w.printf(` %s-opacity="%.2f"`, attribute, float64(c.A)/255)
	}
}

// path writes each point relative to the last. It rounds before it subtracts, so errors do not add up.
func (w *svgWriter) path(lines [][]geo.Point, closed bool) {
	w.WriteString(`<path d="`)
	for _, points := range lines {
		var last geo.Point
		for i, p := range points {
			p = xy(math.Round(p.X*100), math.Round(p.Y*100))
			w.WriteByte("Ml "[min(i, 2)])
			w.Write(strconv.AppendFloat(w.AvailableBuffer(), (p.X-last.X)/100, 'f', -1, 64))
			w.WriteByte(' ')
			w.Write(strconv.AppendFloat(w.AvailableBuffer(), (p.Y-last.Y)/100, 'f', -1, 64))
			last = p
		}
		if len(points) == 1 {
			w.WriteString("h.001")
		} else if closed {
			w.WriteByte('z')
		}
	}
	w.WriteByte('"')
}

func (s shape) writeSVG(w *svgWriter) {
	if len(s.lines) == 0 {
		return
	}
	w.path(s.lines, s.closed)
	w.colour("fill", s.fill)
	w.colour("stroke", s.stroke)
	if s.onGround {
		w.printf(` class="on-ground" stroke-width="%.3g"`, s.width)
	} else if s.stroke.A > 0 {
		w.printf(` stroke-width="%.3g"`, s.width/w.scale)
	}
	if len(s.dashes) == 2 {
		w.printf(` stroke-dasharray="%.3g %.3g"`, s.dashes[0]/w.scale, s.dashes[1]/w.scale)
	}
	if w.live && s.widest > 0 {
		w.printf(` data-widths="%.3g %.3g"`, s.width, s.widest)
	}
	w.WriteString("/>")
}

func (d disc) writeSVG(w *svgWriter) {
	w.printf(`<circle cx="%.5g" cy="%.5g" r="%.3g" stroke-width="%.3g"`, d.centre.X, d.centre.Y, d.radius, d.width/w.scale)
	w.colour("fill", d.fill)
	w.colour("stroke", d.stroke)
	w.WriteString("/>")
}

func (l label) writeSVG(w *svgWriter) {
	write := func(halo bool) {
		w.printf(`<text x="%.1f" y="%.1f" font-size="%g"`, l.at.X, l.baseline(), l.size)
		if l.centred {
			w.WriteString(` text-anchor="middle"`)
		}
		if l.bold {
			w.WriteString(` font-weight="700"`)
		}
		if halo {
			w.colour("stroke", haloColour)
			w.printf(` stroke-width="%d"`, haloWidth)
		} else {
			w.colour("fill", l.colour)
		}
		w.WriteByte('>')
		w.text(l.text)
		w.WriteString("</text>")
	}
	// The halo is a copy of its own, because not every SVG reader knows paint-order.
	if l.halo {
		write(true)
	}
	write(false)
}

func (p picture) writeSVG(w *svgWriter) {
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, p.image) // a buffer takes every write
	size := p.over.Size()
	w.printf(`<image x="%.2f" y="%.2f" width="%.2f" height="%.2f" preserveAspectRatio="none" href="data:image/png;base64,%s"/>`,
		p.over.Min.X, p.over.Min.Y, size.X, size.Y, base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

func (g group) writeSVG(w *svgWriter) {
	if g.hidden && !w.live {
		return
	}
	w.WriteString("<g")
	if g.class != "" {
		w.printf(` class="%s"`, g.class)
	}
	if g.hidden {
		w.WriteString(` display="none"`)
	}
	if g.clip != nil {
		w.ids++
		w.printf(` clip-path="url(#%s-%d)"><clipPath id="%[1]s-%[2]d">`, w.name, w.ids)
		w.path(g.clip, true)
		w.WriteString("/></clipPath")
	}
	w.WriteByte('>')
	w.nodes(g.nodes)
	w.WriteString("</g>")
}

func (p pin) writeSVG(w *svgWriter) {
	hidden := !p.shows(w.scale)
	if hidden && (!w.live || p.from > mostZoom) {
		return
	}
	w.printf(`<g transform="translate(%.2f %.2f)"`, p.at.X, p.at.Y)
	if w.live && p.from+p.until > 0 {
		w.printf(` data-zooms="%.3g %.3g"`, p.from, p.until)
	}
	if hidden {
		w.WriteString(` display="none"`)
	}
	w.WriteString(`><g class="pin"`)
	if w.scale != 1 {
		w.printf(` transform="scale(%.4g)"`, 1/w.scale)
	}
	w.WriteByte('>')
	w.scaled(1, p.nodes)
	w.WriteString("</g></g>")
}

func (p placed) writeSVG(w *svgWriter) {
	w.printf(`<g transform="translate(%.2f %.2f) scale(%.5g)">`, p.at.X, p.at.Y, p.scale)
	w.scaled(w.scale*p.scale, p.nodes)
	w.WriteString("</g>")
}

// markup writes nodes, and returns all that is written. That is safe for a page: the writer escapes every text of a user's.
func (w *svgWriter) markup(nodes ...node) template.HTML {
	w.nodes(nodes)
	return template.HTML(w.String())
}

// element returns a whole <svg> element that shows view.
func (w *svgWriter) element(view geo.Box, attributes, title string, nodes ...node) template.HTML {
	size := view.Size()
	w.printf(`<svg %s viewBox="%.2f %.2f %.2f %.2f" fill="none" stroke-linecap="round" stroke-linejoin="round" %s`,
		attributes, view.Min.X, view.Min.Y, size.X, size.Y, fonts)
	if title == "" {
		w.WriteString(` aria-hidden="true">`)
	} else {
		w.WriteString(` role="img" aria-label="`)
		w.text(title)
		w.WriteString(`">`)
	}
	return w.markup(nodes...) + "</svg>"
}
