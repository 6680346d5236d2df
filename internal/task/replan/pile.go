package replan

import (
	"cmp"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// pile is the samples of one mass that lie at a site for a teammate.
type pile struct {
	site    string
	mass    float64
	samples int
}

// notePiles books what a robot has left and collected at a stop.
func (r *rest) notePiles(robot string, stop *plan.Stop) {
	book := func(owner string, samples int) {
		mass := r.Robots[slices.IndexFunc(r.Robots, func(robot mission.Robot) bool { return robot.Name == owner })].SampleMass
		if i := slices.IndexFunc(r.piles, func(p pile) bool { return p.site == stop.Site && p.mass == mass }); i >= 0 {
			r.piles[i].samples += samples
		} else {
			r.piles = append(r.piles, pile{stop.Site, mass, samples})
		}
	}
	for _, left := range stop.Leave {
		book(cmp.Or(left.TakenBy, robot), left.Samples)
	}
	for _, collected := range stop.Collect {
		book(cmp.Or(collected.TakenBy, collected.Robot), -collected.Samples)
	}
}

// addPiles makes the new plan fetch the samples that still lie about. Each pile joins the team as a robot
// with neither energy nor payload, so that it can only hand its samples over where it stands.
func (r *rest) addPiles() {
	for _, p := range r.piles {
		if p.samples <= 0 {
			continue
		}
		name := "pile at " + p.site
		for slices.ContainsFunc(r.Robots, func(robot mission.Robot) bool { return robot.Name == name }) {
			name += "+"
		}
		holder := mission.Robot{Name: name, Start: p.site, End: p.site, Mass: 1, SampleMass: p.mass, Aboard: p.samples, MaxPayload: new(0.0)}
		if r.Rules == mission.Strict {
			holder.MaxSamplesPerSite = 1 // the least that is allowed; markTaken closes the site
		}
		if p.mass == 0 {
			r.warn("the new plan does not fetch %s without mass from %s", format.Count(p.samples, "sample"), p.site)
			continue
		}
		r.Robots = append(r.Robots, holder)
		r.warn("%s left at %s must still be fetched, and the remaining mission has that as the robot %q", format.Count(p.samples, "sample"), p.site, name)
	}
}
