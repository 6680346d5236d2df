package report

import (
	"github.com/lipp-planner/lipp/internal/output/planmap"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/plan"
)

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
