package planmap

import (
	"fmt"
	"image/png"
	"io"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/output/readable"
)

// Caption is the text beside the map on a sheet.
type Caption struct {
	Title string
	// Headline is the result in a few words, and Lines say more.
	Headline string
	Lines    []string
	// Warning, if any, stands out in red.
	Warning string
}

const (
	sheetMargin = 24
	columnWidth = 272
	// textWidth lets text in a wider font run into the margin.
	textWidth = columnWidth + sheetMargin - 2
	// pngDensity is the PNG's pixels to one of the SVG's.
	pngDensity = 2
)

// column stacks nodes down the side of a sheet.
type column struct {
	nodes []node
	y     float64
}

func (c *column) text(l label) {
	fits := func(line string) bool { return label{text: line, size: l.size, bold: l.bold}.room() <= textWidth }
	for _, l.text = range readable.Wrap(l.text, fits) {
		l.at.Y = c.y + l.size*lineHeight/2
		c.nodes, c.y = append(c.nodes, l.shortened(textWidth)), c.y+l.size*lineHeight
	}
}

func (c *column) rule() {
	const space = 13
	c.nodes, c.y = append(c.nodes, line(rule, 1, xy(0, c.y+space), xy(columnWidth, c.y+space))), c.y+2*space
}

// window shows the middle of a map in a box, at a scale.
func window(in geo.Box, scale float64, nodes []node) node {
	return group{nodes: []node{
		polygon(backdrop, in.Ring()...),
		group{clip: [][]geo.Point{in.Ring()}, nodes: []node{placed{in.Centre(), scale, nodes}}},
		outlined(rule, 1, in.Ring()),
	}}
}

func (m *Map) sideColumn(caption Caption) *column {
	c := &column{}
	c.text(label{text: caption.Title, size: 13, colour: quietInk}.shortened(textWidth))
	c.text(label{text: caption.Headline, size: 20, bold: true, colour: ink})
	c.y += 4
	c.text(label{text: caption.Warning, size: 13, bold: true, colour: alarm})
	for _, text := range caption.Lines {
		c.text(label{text: text, size: 13, colour: ink})
		c.y += 4
	}
	c.rule()

	// More fields would make the sheet much taller than its map. The caption and the page have them all.
	const gap, mostFields = 8, 3
	size := xy(mapWidth, mapHeight).Times((columnWidth - gap) / 2.0 / mapWidth)
	for field, u := range m.fields[:min(len(m.fields), mostFields)] {
		c.text(label{text: u.Heading("Expected error"), size: 12, bold: true, colour: ink})
		for i, title := range []string{"Before", "After"} {
			corner := xy(float64(i)*(size.X+gap), c.y+18)
			c.nodes = append(c.nodes,
				label{at: corner.Plus(xy(0, -9)), text: title, size: 11, colour: quietInk},
				window(geo.Box{Min: corner, Max: corner.Plus(size)}, size.X/mapWidth, m.small(field, i == 1)))
		}
		c.y += 18 + size.Y + gap
		c.nodes, c.y = append(c.nodes, placed{xy(0, c.y), 1, colourBar(u.bands, columnWidth)}), c.y+34
	}
	if len(m.fields) > 1 {
		c.text(label{text: "The large map shows " + m.fields[0].Name + ".", size: 11, colour: quietInk})
	}
	c.rule()

	c.y -= 5
	for _, key := range m.Legend() {
		middle := c.y + symbolBox.Max.Y
		c.nodes = append(c.nodes, placed{xy(symbolBox.Max.X-2, middle), 1, key.symbol},
			label{at: xy(symbolBox.Size().X+8, middle), text: key.Text, size: 12.5, colour: ink}.shortened(textWidth-40))
		c.y += symbolBox.Size().Y + 1
	}
	return c
}

// sheet lays out the map with its caption, the small maps and the legend. It grows to fit a long legend.
func (m *Map) sheet(caption Caption) (size geo.Point, nodes []node) {
	side := m.sideColumn(caption)
	corner := xy(sheetMargin, sheetMargin)
	view := boxAround(geo.Point{}, xy(mapWidth, max(mapHeight, side.y)))
	size = view.Size().Plus(xy(columnWidth+3*sheetMargin, 2*sheetMargin))
	return size, []node{
		polygon(white, geo.Box{Max: size}.Ring()...),
		window(geo.Box{Min: corner, Max: corner.Plus(view.Size())}, 1, append(m.layers(), m.scaleBar(view))),
		placed{corner.Plus(xy(mapWidth+sheetMargin, 0)), 1, side.nodes},
	}
}

// WriteSVG writes the map as a picture of its own, with a caption and a legend.
func (m *Map) WriteSVG(out io.Writer, caption Caption) error {
	size, nodes := m.sheet(caption)
	w := &svgWriter{name: "sheet", scale: 1}
	attributes := fmt.Sprintf(`xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f"`, size.X, size.Y)
	_, err := fmt.Fprintln(out, w.element(geo.Box{Max: size}, attributes, caption.Title+": "+caption.Headline, nodes...))
	return err
}

// WritePNG writes the picture of WriteSVG, at twice its size.
func (m *Map) WritePNG(out io.Writer, caption Caption) error {
	size, nodes := m.sheet(caption)
	return png.Encode(out, paletted(paintImage(size, pngDensity, nodes)))
}
