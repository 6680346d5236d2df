package planmap

import (
	"fmt"
	"hash/crc32"
	"html/template"
	"slices"
	"strconv"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
)

// Key is one entry of the legend.
type Key struct {
	Text   string
	symbol []node
}

// symbolBox is the room that a Key's symbol has.
var symbolBox = geo.Box{Min: xy(-15, -11), Max: xy(15, 11)}

// Symbol returns the entry's picture.
func (k Key) Symbol() template.HTML {
	// The symbols share a page, so the id of a clip comes from the text.
	w := &svgWriter{name: fmt.Sprintf("key%x", crc32.ChecksumIEEE([]byte(k.Text))), scale: 1}
	return w.element(symbolBox, `class="symbol"`, "", k.symbol...)
}

// RouteSymbol returns the picture that stands for a plan's route.
func RouteSymbol(route int) template.HTML { return Key{symbol: routeSymbol(route)}.Symbol() }

// Legend lists what the map shows.
func (m *Map) Legend() []Key { return slices.Concat(m.planKeys, m.keys) }

// Whole returns the map for a page, whose script pans and zooms it.
func (m *Map) Whole() template.HTML {
	w := &svgWriter{name: "map", scale: 1, live: true}
	return w.element(m.frame.focus, `class="drawing"`, "Map of the plan", append(m.layers(), m.scaleBar(m.frame.focus))...)
}

// Layers returns the contents of Whole's groups "after" and "routes", which are all that a plan changes.
func (m *Map) Layers() (after, routes template.HTML) {
	_, surfaces := m.surfaces()
	return (&svgWriter{scale: 1, live: true}).markup(surfaces...), (&svgWriter{scale: 1, live: true}).markup(m.routes...)
}

// Small returns a plain map of a field's uncertainty before or after the plan, at about half the size.
func (m *Map) Small(field int, after bool) template.HTML {
	when := map[bool]string{false: "before", true: "after"}[after]
	w := &svgWriter{name: when + strconv.Itoa(field), scale: 0.55}
	return w.element(m.frame.focus, `class="small"`, m.Fields[field].Title("Map of the uncertainty")+" "+when+" the plan", m.small(field, after)...)
}

// Colours returns the colour scale of the field's expected error, before and after.
func (f Field) Colours() template.HTML { return colourBarHTML(f.bands) }

// colourBar draws bands from the origin rightwards, with their values below.
func colourBar(b bands, width float64) []node {
	const height = 10
	step, widest := width/float64(b.count), 0.0
	var nodes []node
	labels := make([]label, b.count+1)
	for band := range labels {
		left := float64(band) * step
		labels[band] = label{at: xy(left, height+11), text: format.Number(b.level(band)), size: 11, centred: true, colour: quietInk}
		widest = max(widest, labels[band].width())
		if band < b.count {
			nodes = append(nodes, polygon(b.colour(band), geo.Box{Min: xy(left, 0), Max: xy(min(width, left+step+1), height)}.Ring()...))
		}
	}
	for band, every := 0, int((widest+12)/step)+1; band <= b.count; band += every {
		l := labels[band]
		nodes = append(nodes, line(quietInk, 0.8, xy(l.at.X, height), xy(l.at.X, height+3)))
		// The outer values stay within the bar's width.
		l.at.X = min(max(l.at.X, l.room()/2-4), width+4-l.room()/2)
		nodes = append(nodes, l)
	}
	return append(nodes, outlined(faded(ink, 0.35), 0.8, geo.Box{Max: xy(width, height)}.Ring()))
}

func colourBarHTML(b bands) template.HTML {
	const width = 212
	w := &svgWriter{scale: 1}
	title := "Colour scale from " + format.Number(b.low) + ", lightest, to " + format.Number(b.level(b.count)) + ", darkest"
	return w.element(geo.Box{Min: xy(-4, -1), Max: xy(width+4, 29)}, `class="colours"`, title, colourBar(b, width)...)
}

// HeightScale returns the colour scale of the ground's height, or nothing when the map has no relief.
func (b *Basemap) HeightScale() template.HTML {
	if b.relief == nil {
		return ""
	}
	return colourBarHTML(b.relief.bands)
}
