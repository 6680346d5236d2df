package ground

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Flight is a copter that keeps its height above the ground.
type Flight struct {
	// Up and Down are the level flight that takes as long as a metre of climb and of descent.
	Up, Down float64
	// Elevation is the ground. Where it is nil, that slopes evenly between sites.
	Elevation *geo.Grid
}

// mostFlightsKept is the most pairs of sites whose climbs are remembered: 32 MB.
const mostFlightsKept = 4_000_000

// flown adds a copter's climbs and descents to the legs of level flight. It takes them as made on the spot,
// which is never quicker than making them on the way.
type flown struct {
	Network
	Flight
	land *Land
	// ground is nil without a map. A line that has no run costs on it just the metres that it climbs.
	ground *surface
	// graph has the legs of a listed network.
	graph *travel.Graph
	// kept holds, by from × sites + to, the bits of the climbs and descents together; 0 until they are known.
	kept []atomic.Uint64
}

func (l *Land) flown(ctx context.Context, level Network, flight Flight) (Network, error) {
	f, sites := &flown{Network: level, Flight: flight, land: l}, len(l.sites)
	if flight.Elevation != nil {
		f.ground = newSurface(filled(flight.Elevation.Shifted(l.origin)), Ability{RollingResistance: 1})
		for at := range f.ground.open {
			f.ground.open[at] = true
		}
		if !level.Listed() && sites*sites <= mostFlightsKept {
			f.kept = make([]atomic.Uint64, sites*sites)
		}
	}
	if !level.Listed() {
		return f, nil
	}
	arcs := make([][]travel.Arc, sites)
	err := parallel.For(ctx, sites, func(from int) {
		for _, arc := range level.Arcs(from) {
			arc.Leg, _ = f.Leg(from, arc.To)
			arcs[from] = append(arcs[from], arc)
		}
	})
	f.graph = travel.NewGraph(arcs)
	return f, err
}

// Direct is false over a map: a way through another site may go round a hill.
func (f *flown) Direct() bool { return f.Elevation == nil && f.Network.Direct() }

func (f *flown) Arcs(from int) []travel.Arc {
	if f.graph == nil {
		return nil
	}
	return f.graph.Arcs(from)
}

func (f *flown) Leg(from, to int) (travel.Leg, bool) {
	if f.graph != nil && from != to {
		return f.graph.Leg(from, to)
	}
	leg, joined := f.Network.Leg(from, to)
	if !joined || from == to {
		return leg, joined
	}
	if f.Elevation == nil {
		return f.with(leg, from, to, 0), true
	}
	if f.kept != nil {
		if bits := f.kept[from*f.Sites()+to].Load(); bits != 0 {
			return f.with(leg, from, to, math.Float64frombits(bits)), true
		}
	}
	line := f.Line(from, to)
	vertical := f.vertical(from, to, line)
	if f.kept != nil {
		f.kept[from*f.Sites()+to].Store(math.Float64bits(vertical))
		if _, back := f.Network.Leg(to, from); line == nil && back && f.Line(to, from) == nil {
			f.kept[to*f.Sites()+from].Store(math.Float64bits(vertical))
		}
	}
	return f.with(leg, from, to, vertical), true
}

func (f *flown) Follow(from, to int, line []travel.Place) (travel.Leg, string) {
	leg, refusal := f.Network.Follow(from, to, line)
	if refusal != "" || f.Elevation == nil {
		return f.with(leg, from, to, 0), refusal
	}
	return f.with(leg, from, to, f.vertical(from, to, line)), ""
}

// with returns a leg of level flight with climbs and descents that are at least so many metres together.
func (f *flown) with(leg travel.Leg, from, to int, vertical float64) travel.Leg {
	rise := f.land.sites[to].Z - f.land.sites[from].Z
	vertical = max(vertical, math.Abs(rise))
	extra := (vertical+rise)/2*f.Up + (vertical-rise)/2*f.Down
	return travel.Leg{Cost: leg.Cost + extra, Length: leg.Length + extra}
}

// vertical returns every rise and fall of the ground along a line, which is nil if straight. Off the map it is level.
func (f *flown) vertical(from, to int, line []travel.Place) (total float64) {
	if line == nil { // One order for both directions makes them agree to the last bit.
		from, to = min(from, to), max(from, to)
		line = []travel.Place{f.land.sites[from], f.land.sites[to]}
	}
	g, height := f.ground.grid, f.land.sites[from].Z
	cells := geo.Box{Min: geo.Point{X: -0.5, Y: -0.5}, Max: geo.Point{X: float64(g.Columns) - 0.5, Y: float64(g.Rows) - 0.5}}
	reach := func(next float64) {
		if !math.IsNaN(next) {
			total, height = total+math.Abs(next-height), next
		}
	}
	for i, end := range line[1:] {
		s := geo.Segment{A: f.land.local(line[i]), B: f.land.local(end)}
		on := s.Within(g.Bounds())
		g.Pieces(s.Part(on), func(a, b geo.Point, _, _ float64) bool {
			if part := (geo.Segment{A: a, B: b}).Within(cells); on[0] < on[1] && part[0] < part[1] {
				a, b = a.Towards(b, part[0]), a.Towards(b, part[1])
				reach(g.Interpolate(a))
				if climbs, _ := f.ground.crossCells(a, b.Minus(a), 0); !math.IsNaN(climbs.there) {
					total, height = total+climbs.there+climbs.back, g.Interpolate(b)
				}
			}
			return true
		})
	}
	reach(f.land.sites[to].Z)
	return total
}

// filled returns a grid in which each void is as high as the highest cell of its rim.
func filled(g *geo.Grid) *geo.Grid {
	missing := func(height float32) bool { return math.IsNaN(float64(height)) }
	if !slices.ContainsFunc(g.Values, missing) {
		return g
	}
	full, seen := *g, make([]bool, len(g.Values))
	full.Values = slices.Clone(g.Values)
	var void []int32
	for first, height := range g.Values {
		if !missing(height) || seen[first] {
			continue
		}
		seen[first], void = true, append(void[:0], int32(first))
		for i := 0; i < len(void); i++ {
			for _, step := range steps {
				column, row := int(void[i])%g.Columns+step.X, int(void[i])/g.Columns+step.Y
				switch at := row*g.Columns + column; {
				case column < 0 || row < 0 || column >= g.Columns || row >= g.Rows || seen[at]:
				case missing(g.Values[at]):
					seen[at], void = true, append(void, int32(at))
				case !(g.Values[at] <= height):
					height = g.Values[at]
				}
			}
		}
		for _, at := range void {
			full.Values[at] = height
		}
	}
	return &full
}
