package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/plan"
)

// percent is a share of a chart's width or height. Charts are laid out in shares so that they fit any screen.
type percent float64

func (p percent) String() string { return fmt.Sprintf("%.2f%%", 100*float64(p)) }

type tick struct {
	At   percent
	Text string
}

// axis spreads a range of values over a chart.
type axis struct {
	low, high float64
	unit      readable.Unit
}

func (a axis) share(value float64) float64 { return (value - a.low) / (a.high - a.low) }

// ticks returns up to six round values. An upright axis counts its shares from the top.
func (a axis) ticks(upright bool) []tick {
	const steps = 2.2
	low, high := a.low/a.unit.Size, a.high/a.unit.Size
	var ticks []tick
	for _, value := range format.RoundValues(low, high, steps) {
		share := a.share(value * a.unit.Size)
		if upright {
			share = 1 - share
		}
		ticks = append(ticks, tick{percent(share), brief(value, format.RoundDown((high-low)/steps))})
	}
	return ticks
}

// brief writes a tick's value, in thousands or millions where its step allows.
func brief(value, step float64) string {
	switch {
	case value != 0 && step >= 5e5:
		return format.Number(value/1e6) + "M"
	case value != 0 && step >= 1e4:
		return format.Number(value/1e3) + "k"
	}
	return format.Number(value)
}

// Profile is a chart of one figure along a route.
type Profile struct {
	Title, Along, Colour string
	// Line and Area are SVG paths in a square of side 1000.
	Line, Area string
	// Idle, if any, is the path of the part that idle power takes.
	Idle  string
	X, Y  []tick
	Limit *tick
}

// Profiles returns the load, the energy and, unless the ground is level, the height along the route.
func (r *RouteView) Profiles() []Profile {
	if r.Length <= 0 {
		return nil
	}
	var load, energy, idle []geo.Point // X is the length travelled
	for i, stop := range r.Stops {
		at := func(value float64) geo.Point { return geo.Point{X: stop.Length, Y: value} }
		if i > 0 {
			load = append(load, at(r.Stops[i-1].Load))
		}
		load, energy = append(load, at(stop.Load)), append(energy, at(r.onArrival(i)), at(stop.Energy))
		if power := r.Vehicle.IdlePower; power > 0 {
			idle = append(idle, at(power*stop.Arrive), at(power*stop.Depart))
		}
	}
	budget, payload, _, _ := r.Usages()
	profiles := []Profile{r.profile("Load", load, nil, 0, payload, "payload"), r.profile("Energy used", energy, idle, 0, budget, "budget")}
	height := heights(r.Stops)
	if box := geo.Bounds(height); box.Size().Y > 1e-9*r.Length {
		highest := readable.Usage{Unit: r.ground.LengthUnit(0), Used: box.Max.Y}
		profiles = append(profiles, r.profile("Height", height, nil, box.Min.Y-box.Size().Y/8, highest, ""))
	}
	return profiles
}

// onArrival returns the energy used on reaching a stop: its total, less sampling, waiting and a copter's landing.
func (r *RouteView) onArrival(i int) float64 {
	stop, robot := &r.Stops[i], r.numbers
	if i == 0 || robot == nil {
		return 0
	}
	spent := robot.Account.Energy(float64(stop.Samples)*robot.EnergyPerSample()+robot.IdlePower*stop.Wait) - robot.Account.TakeOff.Energy
	if i < len(r.Stops)-1 {
		spent -= robot.Account.Landing.Energy
	}
	return stop.Energy - spent
}

// heights returns the height at each stop and bend, by the length travelled.
func heights(stops []plan.Stop) (points []geo.Point) {
	for i, stop := range stops {
		if i == 0 || len(stop.Line) < 2 {
			points = append(points, geo.Point{X: stop.Length, Y: stop.Z})
			continue
		}
		gone := make([]float64, len(stop.Line))
		for j := 1; j < len(gone); j++ {
			gone[j] = gone[j-1] + math.Hypot(stop.Line[j][0]-stop.Line[j-1][0], stop.Line[j][1]-stop.Line[j-1][1])
		}
		from, whole := stops[i-1].Length, max(gone[len(gone)-1], math.SmallestNonzeroFloat64)
		for j, bend := range stop.Line {
			points = append(points, geo.Point{X: from + (stop.Length-from)*(gone[j]/whole), Y: bend[2]})
		}
	}
	return points
}

// profile charts points on an axis from low to the most that is used, or to its limit.
func (r *RouteView) profile(title string, points, idle []geo.Point, low float64, most readable.Usage, limitName string) Profile {
	// A limit far above the route's figures would flatten them.
	const farthestLimit, headroom = 4, 1.16
	y, limit := axis{low, most.Used, most.Unit}, most.Limit
	shown := limit != nil && *limit <= farthestLimit*y.high
	if shown {
		y.high = max(y.high, *limit)
	}
	if y.high <= y.low {
		y.high = y.low + y.unit.Size
	}
	y.high = y.low + (y.high-y.low)*headroom
	x := axis{0, r.Length, r.Units.Length}
	p := Profile{Title: y.unit.Heading(title), Along: x.unit.Heading("Length travelled"), Colour: r.Colour, X: x.ticks(false), Y: y.ticks(true)}
	if shown {
		p.Limit = &tick{percent(1 - y.share(*limit)), limitName}
	}
	line := trace(points, x, y)
	if p.Line, p.Area = "M"+line, "M0 1000 "+line+"V1000z"; idle != nil {
		p.Idle = "M0 1000 " + trace(idle, x, y) + "V1000z"
	}
	return p
}

// trace returns the coordinates of a path through the points.
func trace(points []geo.Point, x, y axis) string {
	pairs := make([]string, len(points))
	for i, point := range points {
		pairs[i] = fmt.Sprintf("%.0f %.0f ", 1000*x.share(point.X), 1000*(1-y.share(point.Y)))
	}
	return strings.Join(slices.Compact(pairs), "")
}
