package web

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
)

// variant is the mission as a request has it. It shares all that is unchanged with the server's.
type variant struct {
	mission *mission.Mission
	// starts holds each robot's start, as the request gave it; zero where it is unchanged.
	starts []start
	off    []mission.Site
	// precision is the typical error to reach with the fewest samples; 0 for the best plan.
	precision float64
}

// change returns the valid mission that a request describes.
func (s *Server) change(r *request) (*variant, error) {
	m := *s.mission
	m.Robots, m.Sites = slices.Clone(m.Robots), slices.Clone(m.Sites)
	v := &variant{mission: &m, starts: make([]start, len(m.Robots)), precision: r.Precision}
	if r.Precision < 0 {
		return nil, fault.New("", "the precision must not be negative").At("precision")
	}
	m.MaxSamples, m.MinSpacing = r.MaxSamples.or(m.MaxSamples), *cmp.Or(r.MinSpacing, &m.MinSpacing)
	for name := range r.Robots {
		if !slices.ContainsFunc(m.Robots, func(robot mission.Robot) bool { return robot.Name == name }) {
			return nil, fault.New("", "unknown robot %.60q", name).At("robots")
		}
	}
	for i := range m.Robots {
		robot, change := &m.Robots[i], r.Robots[m.Robots[i].Name]
		robot.EnergyBudget = *cmp.Or(change.EnergyBudget, &robot.EnergyBudget)
		robot.SampleMass = *cmp.Or(change.SampleMass, &robot.SampleMass)
		robot.MaxPayload = change.MaxPayload.or(robot.MaxPayload)
		// A replan keeps the old plan's prices of a load, which may not cover what the robot can carry now.
		if robot.UnderWay != nil && (change.SampleMass != nil || change.MaxPayload.given || r.MaxSamples.given) {
			robot.UnderWay = new(*robot.UnderWay)
			robot.UnderWay.Loads = nil
		}
		if change.Start != nil && (change.Start.free || change.Start.site != robot.Start) {
			if err := s.moveStart(v, i, *change.Start); err != nil {
				return nil, err
			}
		}
	}
	if err := cmp.Or(s.require(v, r.MustSample), s.switchOff(v, r.Off)); err != nil {
		return nil, err
	}
	return v, m.Validate()
}

// moveStart keeps a round trip one. A free place becomes a site that is only passed.
func (s *Server) moveStart(v *variant, robot int, to start) error {
	m, id := v.mission, to.site
	if to.free {
		if m.Edges != nil {
			return fault.New("", "this mission lists its edges, so a start must be one of its sites").At("robots[%d].start", robot)
		}
		id = "start"
		for n := 2; slices.ContainsFunc(m.Sites, func(site mission.Site) bool { return site.ID == id }); n++ {
			id = "start-" + strconv.Itoa(n)
		}
		m.Sites = append(m.Sites, mission.Site{ID: id, X: to.x, Y: to.y, Z: heightAt(s.mission, to.x, to.y), NoSampling: true})
	}
	r := &m.Robots[robot]
	if r.End == r.Start {
		r.End = ""
	}
	r.Start, v.starts[robot] = id, to
	return nil
}

// heightAt returns the height of the nearest cell of ground or, without one, of the nearest site.
func heightAt(m *mission.Mission, x, y float64) float64 {
	if e := m.Terrain.Elevation; e != nil {
		column, row := math.Round((x-e.Origin.X)/e.StepX), math.Round((y-e.Origin.Y)/e.StepY)
		if column >= 0 && column < float64(e.Columns) && row >= 0 && row < float64(e.Rows) {
			if height := float64(e.Heights[int(row)*e.Columns+int(column)]); !math.IsNaN(height) {
				return height
			}
		}
	}
	return slices.MinFunc(m.Sites, func(a, b mission.Site) int {
		return cmp.Compare(math.Hypot(a.X-x, a.Y-y), math.Hypot(b.X-x, b.Y-y))
	}).Z
}

func (s *Server) require(v *variant, ids []string) error {
	if ids == nil {
		return nil
	}
	for i := range v.mission.Sites {
		v.mission.Sites[i].MustSample = false
	}
	for _, id := range ids {
		i, known := s.sites[id]
		if !known {
			return fault.New("", "unknown site %.60q", id).At("must_sample")
		}
		v.mission.Sites[i].MustSample = true
	}
	return nil
}

func (s *Server) switchOff(v *variant, ids []string) error {
	m := v.mission
	// Where the sites serve as the targets, one that is switched off must stay a target, or the variance would fall.
	if len(ids) > 0 && m.Targets == nil {
		for _, site := range m.Sites {
			if !site.NoSampling {
				m.Targets = append(m.Targets, mission.Target{X: site.X, Y: site.Y, Weight: 1})
			}
		}
	}
	for _, id := range ids {
		i, known := s.sites[id]
		if !known {
			return fault.New("", "unknown site %.60q", id).At("off")
		}
		if site := &m.Sites[i]; !site.NoSampling {
			site.NoSampling, v.off = true, append(v.off, *site)
		}
	}
	return nil
}

// movedStarts keeps the problem for the last starts that were asked for, since building one can take seconds.
type movedStarts struct {
	starts  []start
	problem *problem.Problem
}

// problemOf returns a variant as numbers. Only a moved start needs new legs. The caller holds the turn.
func (s *Server) problemOf(ctx context.Context, v *variant) (*problem.Problem, error) {
	p := s.problem
	if slices.ContainsFunc(v.starts, func(to start) bool { return to != start{} }) {
		if !slices.Equal(v.starts, s.moved.starts) {
			allOn := *v.mission
			allOn.Sites = slices.Concat(s.mission.Sites, v.mission.Sites[len(s.mission.Sites):])
			built, err := compile.Problem(ctx, &allOn)
			if err != nil {
				return nil, err
			}
			s.moved = movedStarts{v.starts, built}
		}
		p = s.moved.problem
	}
	return compile.Varied(v.mission, p)
}

// refit bends an earlier solution to a changed problem: it takes no sample at a site that is off, and goes from
// the present start to the present end. Whether it then fits the limits is for the search to see.
func refit(earlier problem.Solution, p *problem.Problem) problem.Solution {
	solution := make(problem.Solution, len(earlier))
	for robot, stops := range earlier {
		route := problem.Route{{Site: p.Robots[robot].Start}}
		for i, stop := range append(slices.Clone(stops), problem.Stop{Site: p.Robots[robot].End}) {
			if stop.Site >= p.Sites() {
				continue
			}
			stop.Samples = min(stop.Samples, p.Room[stop.Site])
			idle := stop == problem.Stop{Site: stop.Site}
			switch last := &route[len(route)-1]; {
			case stop.Site == last.Site && i == 0:
				*last = stop
			case idle && (stop.Site == last.Site || i == 0 || i == len(stops)-1):
			default:
				route = append(route, stop)
			}
		}
		solution[robot] = route
	}
	return solution
}
