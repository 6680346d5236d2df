package ground

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// This file makes test ground, and judges lines with none of the package's geometry.

func ring(coordinates ...float64) []geo.Point {
	var points []geo.Point
	for i := 0; i < len(coordinates); i += 2 {
		points = append(points, geo.Point{X: coordinates[i], Y: coordinates[i+1]})
	}
	return points
}

func rectangle(left, bottom, right, top float64) geo.Polygon {
	return geo.Polygon{ring(left, bottom, right, bottom, right, top, left, top)}
}

// star returns a concave ring whose vertices lie between two distances from a centre.
func star(random *rand.Rand, x, y, inner, outer float64, vertices int) []geo.Point {
	points := make([]geo.Point, vertices)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.8*random.Float64()) / float64(vertices))
		radius := inner + (outer-inner)*random.Float64()
		points[i] = geo.Point{X: x + radius*cos, Y: y + radius*sin}
	}
	return points
}

func places(coordinates ...float64) []travel.Place {
	var sites []travel.Place
	for _, p := range ring(coordinates...) {
		sites = append(sites, travel.Place{X: p.X, Y: p.Y})
	}
	return sites
}

// scene is the input of a network. Its first site is a base when based is set.
type scene struct {
	sites         []travel.Place
	based         bool
	area, keepOut []geo.Polygon
	elevation     *geo.Grid
	ability       Ability
	edges         [][]Edge
	roads         [][]geo.Point
	clearance     float64
	// conditions takes the elevation and the ability, if there is an elevation.
	conditions Conditions
}

func (s *scene) network(tb testing.TB) Network {
	tb.Helper()
	bases := make([]bool, len(s.sites))
	bases[0] = s.based
	land, err := NewLand(tb.Context(), Layout{s.sites, bases, s.area, s.keepOut, s.roads}, s.clearance)
	if err != nil {
		tb.Fatal(err)
	}
	if s.elevation != nil {
		for i, site := range s.sites {
			s.sites[i].Z = s.height(site.X, site.Y)
		}
	}
	conditions := s.conditions
	if s.elevation != nil {
		conditions.Elevation, conditions.Ability = s.elevation, s.ability
	}
	network, err := land.Network(tb.Context(), conditions, s.edges)
	if err != nil {
		tb.Fatal(err)
	}
	return network
}

// scatter adds sites on free ground in a square of side 1,000 at the origin.
func (s *scene) scatter(random *rand.Rand, count int) {
	const side = 1000
	for count > 0 {
		if x, y := side*random.Float64(), side*random.Float64(); s.allows(x, y) {
			s.sites, count = append(s.sites, travel.Place{X: x, Y: y}), count-1
		}
	}
}

func (s *scene) line(network Network, from, to int) []travel.Place {
	if line := network.Line(from, to); line != nil {
		return line
	}
	return []travel.Place{s.sites[from], s.sites[to]}
}

func eachEdge(polygons []geo.Polygon, visit func(polygon int, a, b geo.Point)) {
	for i, polygon := range polygons {
		for _, ring := range polygon {
			for j, a := range ring {
				visit(i, a, ring[(j+1)%len(ring)])
			}
		}
	}
}

func inAny(polygons []geo.Polygon, x, y float64) bool {
	odd, count := make([]bool, len(polygons)), 0
	eachEdge(polygons, func(i int, a, b geo.Point) {
		if (a.X > x) != (b.X > x) && y < a.Y+(x-a.X)*(b.Y-a.Y)/(b.X-a.X) {
			if odd[i] = !odd[i]; odd[i] {
				count++
			} else {
				count--
			}
		}
	})
	return count > 0
}

func (s *scene) allows(x, y float64) bool {
	return (s.area == nil || inAny(s.area, x, y)) && !inAny(s.keepOut, x, y)
}

// allowsSegment tests a point just before and just after each place where the segment crosses an edge's line.
// A point on a boundary counts as allowed.
func (s *scene) allowsSegment(p, q travel.Place) bool {
	const nudge = 1e-7
	dx, dy := q.X-p.X, q.Y-p.Y
	at := func(t float64) bool {
		x, y := p.X+t*dx, p.Y+t*dy
		return t <= 0 || t >= 1 || s.allows(x, y) || s.allows(x+nudge, y) || s.allows(x-nudge, y) || s.allows(x, y+nudge) || s.allows(x, y-nudge)
	}
	allowed, step := at(0.5), 1e-3/math.Hypot(dx, dy)
	for _, polygons := range [][]geo.Polygon{s.area, s.keepOut} {
		eachEdge(polygons, func(_ int, a, b geo.Point) {
			ex, ey := b.X-a.X, b.Y-a.Y
			if turn := dx*ey - dy*ex; turn != 0 && allowed {
				t, u := ((a.X-p.X)*ey-(a.Y-p.Y)*ex)/turn, ((a.X-p.X)*dy-(a.Y-p.Y)*dx)/turn
				allowed = u < -1e-9 || u > 1+1e-9 || at(t-step) && at(t+step)
			}
		})
	}
	return allowed
}

func newElevation(cells int, step float64, height func(x, y float64) float64) *geo.Grid {
	e := &geo.Grid{Origin: geo.Point{X: step / 2, Y: step / 2}, StepX: step, StepY: step, Columns: cells, Rows: cells}
	e.Values = make([]float32, cells*cells)
	for i := range e.Values {
		e.Values[i] = float32(height((float64(i%cells)+0.5)*step, (float64(i/cells)+0.5)*step))
	}
	return e
}

// hills returns waves from the given length down to a thirtieth of it, with a root mean square grade near grade.
func hills(random *rand.Rand, longest, grade float64) func(x, y float64) float64 {
	const waves = 12
	var kx, ky, phase, size [waves]float64
	for i := range waves {
		k := 2 * math.Pi / longest * math.Pow(30, float64(i)/waves)
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		kx[i], ky[i], phase[i], size[i] = k*cos, k*sin, 7*random.Float64(), grade*math.Sqrt(2.0/waves)/k
	}
	return func(x, y float64) float64 {
		height := 500.0
		for i := range waves {
			height += size[i] * math.Sin(kx[i]*x+ky[i]*y+phase[i])
		}
		return height
	}
}

func (s *scene) height(x, y float64) float64 {
	e := s.elevation
	u := min(max((x-e.Origin.X)/e.StepX, 0), float64(e.Columns-1))
	v := min(max((y-e.Origin.Y)/e.StepY, 0), float64(e.Rows-1))
	column, row := min(int(u), e.Columns-2), min(int(v), e.Rows-2)
	u, v = u-float64(column), v-float64(row)
	// A line may touch the rim of a patch that lacks a height.
	part := func(dx, dy int, weight float64) float64 {
		if height := float64(e.Values[(row+dy)*e.Columns+column+dx]); !math.IsNaN(height) || weight > 1e-9 {
			return weight * height
		}
		return 0
	}
	return part(0, 0, (1-u)*(1-v)) + part(1, 0, u*(1-v)) + part(0, 1, (1-u)*v) + part(1, 1, u*v)
}

// walk samples a segment so many times a cell. It returns its cost, its length and its steepest grade, all NaN over nodata.
func (s *scene) walk(p, q travel.Place, perCell float64) (cost, length, steepest float64) {
	run := math.Hypot(q.X-p.X, q.Y-p.Y)
	samples := math.Ceil(run / s.elevation.StepX * perCell)
	run /= samples
	before := s.height(p.X, p.Y)
	for i := 1.0; i <= samples; i++ {
		height := s.height(p.X+(q.X-p.X)*i/samples, p.Y+(q.Y-p.Y)*i/samples)
		rise := height - before
		cost += max(0.1*run, run+rise/s.ability.RollingResistance)
		length, steepest, before = length+math.Sqrt(run*run+rise*rise), max(steepest, math.Abs(rise)/run), height
	}
	return cost, length, steepest
}

func near(a, b, share float64) bool { return math.Abs(a-b) <= share*max(math.Abs(a), math.Abs(b)) }
