package planmap

import (
	"cmp"
	"image/color"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

const (
	badgeRadius = 9
	// markerPitch is the distance between markers that share a site.
	markerPitch = 2*badgeRadius + 4
	// mostPlaced bounds the names and the arrows, whose search for room is quadratic.
	mostPlaced = 1500
)

// role is a part that a site plays, other than being sampled.
type role int

const (
	base role = iota
	start
	end
	unloading
	handOver
	roles
)

var roleNames = [roles]string{"Start and end", "Start", "End", "Unloading", "Hand-over"}

func (r role) symbol() []node {
	tile := rectangle(14, 14)
	dark := []node{outlined(white, 7, tile), polygon(ink, tile...).rimmed(ink, 4)}
	light := []node{outlined(ink, 5.5, tile), polygon(white, tile...).rimmed(white, 3)}
	switch r {
	case base:
		return append(dark, polygon(white, polyline(0, -6, 6.5, 0, 4.2, 0, 4.2, 5, 1.2, 5, 1.2, 1.5, -1.2, 1.5, -1.2, 5, -4.2, 5, -4.2, 0, -6.5, 0)...))
	case start:
		return append(dark, polygon(white, xy(-3.5, -5), xy(5, 0), xy(-3.5, 5)))
	case end:
		return append(dark, line(white, 1.5, xy(-3.5, 5.5), xy(-3.5, -5)), polygon(white, xy(-3.5, -5.5), xy(5, -5.5), xy(3, -2.5), xy(5, 0.5), xy(-3.5, 0.5)))
	case unloading:
		return append(light, strokes(ink, 1.5, polyline(0, -5.5, 0, 1.5), polyline(-2.7, -1, 0, 1.7, 2.7, -1), polyline(-5, 2, -5, 5, 5, 5, 5, 2)))
	default:
		return append(light, strokes(ink, 1.5, polyline(-5, -2, 5, -2, 2, -5), polyline(5, 2, -5, 2, -2, 5)))
	}
}

// outline returns a route's marker. The five outlines and seven colours give 35 routes a pair each.
func outline(route int, radius float64, colour color.NRGBA, rim float64) node {
	if route%5 == 0 {
		return disc{radius: radius, fill: colour, stroke: white, width: rim}
	}
	corners := [][]geo.Point{regular(4, 1.3*radius, 0), regular(4, 1.25*radius, math.Pi/4), regular(6, 1.12*radius, 0), regular(5, 1.18*radius, math.Pi)}
	return polygon(colour, corners[route%5-1]...).rimmed(white, rim)
}

func routeSymbol(route int) []node {
	return []node{line(routeColour(route), 3, xy(-12, 0), xy(12, 0)), outline(route, 6, routeColour(route), 1.2)}
}

func badge(route, samples int, colour color.NRGBA) []node {
	text := strconv.Itoa(samples)
	return []node{
		outline(route, badgeRadius, colour, 1.5),
		label{text: text, size: min(11.5, 22/float64(len(text))), centred: true, bold: true, colour: white},
	}
}

// markedSite is a site that the map marks.
type markedSite struct {
	id      string
	at      geo.Point
	plays   [roles]bool
	samples map[int]int // by route
	// symbols counts the markers in its row, and from is the zoom at which they all show.
	symbols int
	from    float64
}

// special sites are marked at every zoom. Hand-overs can be many, and wait for room as the counts do.
func (s *markedSite) special() bool { return slices.Contains(s.plays[:handOver], true) }

// markedSites returns the sites where something happens, those with a role first.
func (m *Map) markedSites(planned *mission.Mission, p *plan.Plan) []*markedSite {
	var sites []*markedSite
	index := map[string]*markedSite{}
	find := func(id string, x, y float64) *markedSite {
		if index[id] == nil {
			index[id] = &markedSite{id: id, at: m.frame.point(x, y), samples: map[int]int{}}
			sites = append(sites, index[id])
		}
		return index[id]
	}
	starts, ends := map[string]bool{}, map[string]bool{}
	for _, r := range planned.Robots {
		starts[r.Start], ends[cmp.Or(r.End, r.Start)] = true, true
	}
	for _, site := range planned.Sites {
		if begins, finishes := starts[site.ID], ends[site.ID]; begins || finishes || site.Unload {
			find(site.ID, site.X, site.Y).plays = [roles]bool{base: begins && finishes, start: begins && !finishes, end: finishes && !begins, unloading: site.Unload}
		}
	}
	for _, route := range p.Routes {
		for _, stop := range route.Stops {
			if len(stop.Leave)+len(stop.Collect) > 0 {
				find(stop.Site, stop.X, stop.Y).plays[handOver] = true
			}
		}
	}
	for route := range p.Routes {
		for _, stop := range p.Routes[route].Stops {
			if stop.Samples > 0 {
				find(stop.Site, stop.X, stop.Y).samples[route] += stop.Samples
			}
		}
	}
	return sites
}

// row sets a site's markers side by side: its roles, then each route's count of samples.
func (s *markedSite) row(routes int) []node {
	var row []node
	add := func(symbol []node) {
		row = append(row, placed{xy(float64(len(row))*markerPitch, 0), 1, symbol})
	}
	for r := range roles {
		if s.plays[r] {
			add(r.symbol())
		}
	}
	for route := range routes {
		if samples := s.samples[route]; samples > 0 {
			add(badge(route, samples, routeColour(route)))
		}
	}
	s.symbols = len(row)
	return row
}

func (s *markedSite) cover() geo.Box {
	return geo.Box{Min: xy(-badgeRadius, -badgeRadius), Max: xy(badgeRadius+float64(s.symbols-1)*markerPitch, badgeRadius)}
}

// markers draws the sites. Where the counts have no room yet, a dot's size stands for them.
func (m *Map) markers(planned *mission.Mission, routes int, sites []*markedSite) (markers []node, taken occupied) {
	// A crowd of counts would hide the map, so a plan with many shows them only on zooming in.
	const usual = 120
	least := 1.2*math.Sqrt(float64(len(sites))/usual) - 0.2
	var badges []pin
	var always []node
	for _, s := range sites {
		row := s.row(routes)
		if s.special() {
			always, taken = append(always, pin{at: s.at, nodes: row}), append(taken, footprint{s.at, s.cover(), 0})
			continue
		}
		own := max(least, min(taken.from(s.at, s.cover().Grown(-1)), mostZoom))
		s.from = own
		if own > smallZoom && least < 1 {
			if offset, from := s.aside(taken); max(from, least) < 0.75*own {
				s.from = max(from, least)
				badges = append(badges, pin{s.at, s.from, own, []node{placed{offset, 1, row}}})
				taken = append(taken, footprint{s.at, s.cover().Moved(offset), s.from})
			}
		}
		badges, taken = append(badges, pin{at: s.at, from: own, nodes: row}), append(taken, footprint{s.at, s.cover(), own})
	}
	markers = m.dots(planned, routes, sites)
	gate := 0.0
	if len(sites) > usual/3 {
		gate = together(badges, 0.6)
	}
	for _, s := range sites[len(always):] {
		s.from = max(s.from, gate)
	}
	for _, b := range badges {
		markers = append(markers, b)
	}
	// The start comes first in always, and must be drawn last.
	slices.Reverse(always)
	return append(markers, always...), taken
}

// aside finds where a site's markers have room soonest if they only touch its dot. Plans sample close to their start.
func (s *markedSite) aside(taken occupied) (offset geo.Point, from float64) {
	from = math.Inf(1)
	for _, candidate := range regular(8, badgeRadius+3, 0) {
		if zoom := taken.from(s.at, s.cover().Grown(-1).Moved(candidate)); zoom < from {
			offset, from = candidate, zoom
		}
	}
	return offset, from
}

// dots marks each route's samples by size alone, here and on the sketch.
func (m *Map) dots(planned *mission.Mission, routes int, sites []*markedSite) []node {
	most, crowding := 2, math.Sqrt(float64(len(sites)))
	for _, r := range planned.Robots {
		most = max(most, r.MaxSamplesPerSite)
	}
	var dots []node
	for _, s := range sites {
		for route := range routes {
			if samples := min(s.samples[route], most); samples > 0 {
				size := (2.2 + 2.4*float64(samples)/float64(most)) * max(0.6, min(1, 14/crowding))
				dots = append(dots, pin{at: s.at, nodes: []node{outline(route, size, routeColour(route), 1)}})
				m.sketch = append(m.sketch, pin{at: s.at, nodes: []node{disc{radius: min(2.4, 14/crowding), fill: routeColour(route)}}})
			}
		}
	}
	return dots
}

func (m *Map) markerKeys(sites []*markedSite, colour color.NRGBA) {
	if i := slices.IndexFunc(sites, func(s *markedSite) bool { return len(s.samples) > 0 }); i >= 0 {
		example := slices.Max(slices.Collect(maps.Values(sites[i].samples)))
		m.planKey("Samples to take", badge(0, example, colour)...)
	}
	if slices.ContainsFunc(sites, func(s *markedSite) bool { return s.from > 1 }) {
		m.planKey("Fewer or more samples", disc{centre: xy(-6, 0), radius: 2.6, fill: colour}, disc{centre: xy(5, 0), radius: 4.2, fill: colour})
	}
	for r := range roles {
		if slices.ContainsFunc(sites, func(s *markedSite) bool { return s.plays[r] }) {
			m.planKey(roleNames[r], r.symbol()...)
		}
	}
}
