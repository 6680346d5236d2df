package replan

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// updateRobots puts the robots that carry on, and the piles, in the remaining mission.
func (r *rest) updateRobots() error {
	going := r.going()
	if len(going) == 0 {
		return fault.New("", "no robot is left to plan for").WithHint("see --without and --trips-done")
	}
	for _, m := range r.team {
		// Strict rules do not hold at the base of a robot with several trips, and must not begin to for its last.
		if base := r.site(m.End); r.Rules == mission.Strict && m.Trips > 1 && !base.NoSampling {
			base.Unload = true
		}
	}
	for _, m := range going {
		if err := r.update(m); err != nil {
			return err
		}
	}
	r.setClocks(going)
	r.sortSamples()
	r.Robots = nil
	for _, m := range going {
		r.Robots = append(r.Robots, m.Robot)
	}
	for _, p := range r.piles {
		r.Robots = append(r.Robots, p.Robot)
	}
	return nil
}

// update gives a robot its new start, load and limits.
func (r *rest) update(m *member) error {
	before := m.Robot
	if err := r.place(m); err != nil {
		return err
	}
	used := r.used(m, &before)
	m.UnderWay = &mission.UnderWay{Home: m.home(&before), Whole: &m.whole, Sampled: r.ownSamples(m, before.UnderWay), Clock: math.NaN()}
	if m.Flight != nil {
		m.Flight = new(*m.Flight)
		m.Flight.Airborne = m.UnderWay.Home != ""
	}
	if m.tripsDone > 0 {
		m.Trips -= m.tripsDone
		r.warn("%s has done %s and may make %d more, which the new plan numbers from 1", m.Name, format.Count(m.tripsDone, "trip"), m.Trips)
	}
	if m.reported.EnergyLeft == "" && m.reported.Aboard == nil && (m.Flight != nil || m.LoadExponent > 1) {
		m.UnderWay.Loads = new(compile.PricedLoads(r.before, &before))
	}
	if err := m.correctLoad(); err != nil {
		return err
	}
	if err := r.energy(m, used); err != nil {
		return err
	}
	var err error
	if m.DistanceBudget, err = m.left("--distance-left", m.reported.DistanceLeft, units.Length, m.DistanceBudget, used); err != nil {
		return err
	}
	if m.TimeBudget, err = m.left("--time-left", m.reported.TimeLeft, units.Time, m.TimeBudget, used); err != nil {
		return err
	}
	if used != nil && m.reported.TimeLeft != "" && before.TimeBudget != nil {
		m.UnderWay.Clock = m.began + max(0, *before.TimeBudget-*m.TimeBudget)
	} else if used != nil {
		m.UnderWay.Clock = m.began + used.Depart
	}
	return nil
}

// used returns the totals that the plan gives a robot so far. It is nil unless the robot stands on its plan.
func (r *rest) used(m *member, before *mission.Robot) *plan.Stop {
	if m.done == 0 || m.stops[m.done-1].Site != m.Start {
		return nil
	} else if m.fresh {
		return &plan.Stop{}
	}
	used := m.stops[m.done-1]
	if m.waits() {
		ahead := problem.Spending{}
		if m.done == len(m.stops) {
			ahead = compile.Landing(r.before, before)
		}
		used.Energy, used.Depart = used.Energy-ahead.Energy-before.IdlePower*used.Wait, used.Depart-ahead.Time-used.Wait
	}
	return &used
}

// waits reports whether a robot is still waiting for a teammate's samples where it is.
func (m *member) waits() bool { return m.step < stepsInStop*m.done }

func (m *member) finished() bool {
	return m.done > 0 && m.done == len(m.stops) && m.Start == m.End && !m.fresh
}

// home returns the site where a vehicle was armed, or "" if it will next be armed where it is.
func (m *member) home(before *mission.Robot) string {
	switch {
	case m.reported.Landed || m.finished() && !m.waits():
		return ""
	case before.UnderWay != nil && before.UnderWay.Home != "":
		return before.UnderWay.Home
	case before.Flight != nil && before.Flight.Airborne:
		return m.End
	case m.Start == before.Start && (m.fresh || m.done == 0 || len(m.stops) == 1):
		return ""
	}
	return before.Start
}

// ownSamples returns what goes against a robot's own limit at each site, where the team's limit does not say it all.
// Under strict rules a site that it has sampled is finished for it, though not for its teammates.
func (r *rest) ownSamples(m *member, before *mission.UnderWay) map[string]int {
	own := map[string]int{}
	if before != nil {
		maps.Copy(own, before.Sampled)
	}
	outdone := slices.ContainsFunc(r.team, func(other *member) bool { return other.MaxSamplesPerSite > m.MaxSamplesPerSite })
	for id, samples := range m.sampled {
		comesBack := r.site(id).Unload || id == m.End && !m.finished() && m.done > 0
		if samples > 0 && r.Rules == mission.Strict && !comesBack {
			own[id] = m.MaxSamplesPerSite
		} else if samples > 0 && outdone {
			own[id] += samples
		}
	}
	if len(own) == 0 {
		return nil
	}
	return own
}

// setClocks counts the robots' times from that of the one that is least far. One that is off its plan is as far as any.
func (r *rest) setClocks(going []*member) {
	latest := 0.0
	for _, m := range going {
		if !math.IsNaN(m.UnderWay.Clock) {
			latest = max(latest, m.UnderWay.Clock)
		}
	}
	r.earliest = latest
	for _, m := range going {
		if math.IsNaN(m.UnderWay.Clock) || !r.HandOvers {
			m.UnderWay.Clock = latest
		}
		r.earliest = min(r.earliest, m.UnderWay.Clock)
	}
	for _, m := range going {
		m.UnderWay.Clock -= r.earliest
	}
}

func (r *rest) place(m *member) error {
	robot, s := &m.Robot, &m.reported
	place, isPlace := units.ParsePlace(s.At)
	switch {
	case s.At == "" && m.done == 0:
		return fault.New("", "where is %s?", robot.Name).
			WithHint("give --after %[1]s=SITE with the plan, or --at %[1]s=SITE, or --at %[1]s=lon=5.74,lat=50.97", robot.Name)
	case s.At == "":
		robot.Start = m.stops[m.done-1].Site
		return nil
	case !isPlace && strings.Contains(s.At, ",") && !r.hasSite(s.At):
		return fault.New("", "--at: %q is neither a site nor a place", s.At).WithHint("name the coordinates: lon=5.74,lat=50.97 or x=120,y=45")
	case !isPlace:
		robot.Start = s.At
		return r.checkSite("--at", s.At)
	case r.Edges != nil:
		return fault.New("", "--at: the mission lists its edges, and none leads from a new place").WithHint("give the site that %s is heading for", robot.Name)
	}
	onPlane := r.FromCRS
	if place.Degrees {
		onPlane = r.FromLonLat
	}
	points, err := onPlane([]mission.Point{{X: place.X, Y: place.Y}})
	if err != nil {
		return err
	}
	site := mission.Site{ID: "here", X: points[0].X, Y: points[0].Y, NoSampling: true}
	for n := 2; r.hasSite(site.ID); n++ {
		site.ID = "here" + strconv.Itoa(n)
	}
	if site.Z = r.height(points[0], robot); math.IsNaN(site.Z) {
		return fault.New("", "--at: %s lies off the mission's part of the elevation map", s.At).WithHint("check that the coordinates are not swapped")
	}
	r.index[site.ID], r.Sites, robot.Start = len(r.Sites), append(r.Sites, site), site.ID
	return nil
}

// height returns that of the elevation map, or else of the nearest site. It is NaN where the robot needs the map and is off it.
func (r *rest) height(p mission.Point, robot *mission.Robot) float64 {
	if grid := r.Terrain.Elevation; grid != nil {
		if height := grid.Cells().Bilinear(p); !math.IsNaN(height) || robot.OnGround() {
			return height
		}
	}
	height, least := 0.0, math.Inf(1)
	for _, site := range r.Sites {
		if distance := p.Distance(mission.Point{X: site.X, Y: site.Y}); distance < least && !r.LacksHeight(site.ID) {
			height, least = site.Z, distance
		}
	}
	return height
}

// correctLoad applies --aboard. Samples that it carries for teammates are the last to be doubted.
func (m *member) correctLoad() error {
	if m.reported.Aboard == nil {
		return nil
	}
	aboard := *m.reported.Aboard
	if aboard < 0 {
		return fault.New("", "--aboard: %d is not a number of samples", aboard)
	}
	take(&m.aboard, count(m.aboard, anyLot)-aboard, func(l *lot) bool { return l.taker == m.Name })
	take(&m.aboard, count(m.aboard, anyLot)-aboard, anyLot)
	if more := aboard - count(m.aboard, anyLot); more > 0 {
		m.aboard = append(m.aboard, lot{samples: more, mass: m.SampleMass, taker: m.Name})
	}
	return nil
}
