package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/output/planmap"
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
	var load, energy, idle [][2]float64
	for i, stop := range r.Stops {
		if i > 0 {
			load = append(load, [2]float64{stop.Length, r.Stops[i-1].Load})
		}
		energy = append(energy, [2]float64{stop.Length, r.onArrival(i)})
		if power := r.robot.IdlePower; power > 0 {
			idle = append(idle, [2]float64{stop.Length, power * stop.Arrive}, [2]float64{stop.Length, power * stop.Depart})
		}
		load, energy = append(load, [2]float64{stop.Length, stop.Load}), append(energy, [2]float64{stop.Length, stop.Energy})
	}
	profiles := []Profile{
		r.profile("Load", load, nil, axis{0, r.peak, r.units.Mass}, "payload", r.robot.MaxPayload),
		r.profile("Energy used", energy, idle, axis{0, r.Energy, r.units.Energy}, "budget", new(r.robot.EnergyBudget-r.robot.Reserve)),
	}
	height := heights(r.Stops)
	y := axis{math.Inf(1), math.Inf(-1), r.ground.LengthUnit(0)}
	for _, point := range height {
		y.low, y.high = min(y.low, point[1]), max(y.high, point[1])
	}
	if rise := y.high - y.low; rise > 1e-9*r.Length {
		y.low -= rise / 8
		profiles = append(profiles, r.profile("Height", height, nil, y, "", nil))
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
func heights(stops []plan.Stop) [][2]float64 {
	var points [][2]float64
	for i, stop := range stops {
		if i == 0 || len(stop.Line) < 2 {
			points = append(points, [2]float64{stop.Length, stop.Z})
			continue
		}
		gone := make([]float64, len(stop.Line))
		for j := 1; j < len(gone); j++ {
			gone[j] = gone[j-1] + math.Hypot(stop.Line[j][0]-stop.Line[j-1][0], stop.Line[j][1]-stop.Line[j-1][1])
		}
		from, whole := stops[i-1].Length, max(gone[len(gone)-1], math.SmallestNonzeroFloat64)
		for j, bend := range stop.Line {
			points = append(points, [2]float64{from + (stop.Length-from)*(gone[j]/whole), bend[2]})
		}
	}
	return points
}

func (r *RouteView) profile(title string, points, idle [][2]float64, y axis, limitName string, limit *float64) Profile {
	// A limit far above the route's figures would flatten them.
	const farthestLimit, headroom = 4, 1.16
	shown := limit != nil && *limit <= farthestLimit*y.high
	if shown {
		y.high = max(y.high, *limit)
	}
	if y.high <= y.low {
		y.high = y.low + y.unit.Size
	}
	y.high = y.low + (y.high-y.low)*headroom
	x := axis{0, r.Length, r.units.Length}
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
func trace(points [][2]float64, x, y axis) string {
	pairs := make([]string, len(points))
	for i, point := range points {
		pairs[i] = fmt.Sprintf("%.0f %.0f ", 1000*x.share(point[0]), 1000*(1-y.share(point[1])))
	}
	return strings.Join(slices.Compact(pairs), "")
}

// Timeline shows when each robot of a team moves, works and waits.
type Timeline struct {
	Along string
	X     []tick
	Lanes []lane
}

type lane struct {
	Robot, Colour string
	End           percent
	Works, Waits  []period
	// Transfers are when samples are handed over or unloaded.
	Transfers []percent
}

type period struct{ From, Length percent }

// Timeline returns nil unless several robots have times. Each trip counts its time from its own start.
func (v *View) Timeline() *Timeline {
	longest, timed := 0.0, 0
	for _, route := range v.Plan.Routes {
		if longest = max(longest, route.Time); route.Time > 0 && route.Trip <= 1 {
			timed++
		}
	}
	if timed < 2 {
		return nil
	}
	x := axis{0, longest, readable.UnitsOf(v.Mission, 0, &plan.Route{Time: longest}).Time}
	t := &Timeline{Along: x.unit.Heading("Time"), X: x.ticks(false)}
	between := func(from, to float64) period { return period{percent(x.share(from)), percent(x.share(to - from))} }
	for i, route := range v.Plan.Routes {
		l := lane{Robot: readable.RouteName(&route), Colour: planmap.RouteColour(i), End: percent(x.share(route.Time))}
		for _, stop := range route.Stops {
			ready := stop.Depart - stop.Wait
			if ready > stop.Arrive {
				l.Works = append(l.Works, between(stop.Arrive, ready))
			}
			if stop.Wait > 0 {
				l.Waits = append(l.Waits, between(ready, stop.Depart))
			}
			if len(stop.Leave) > 0 {
				l.Transfers = append(l.Transfers, percent(x.share(ready)))
			}
			if len(stop.Collect) > 0 || stop.Unloaded > 0 {
				l.Transfers = append(l.Transfers, percent(x.share(stop.Depart)))
			}
		}
		t.Lanes = append(t.Lanes, l)
	}
	return t
}
