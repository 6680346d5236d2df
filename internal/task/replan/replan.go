// Package replan makes the mission that is left once robots are under way, and the rest of their plan as a plan for it.
package replan

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Report is what the crew knows. See lipp.ReplanOptions.
type Report struct {
	Robots   []State
	Taken    map[string]int
	Skip     []string
	Measured []Measurement
}

// State is what the crew knows of one robot. What is left empty is taken from the plan.
// Amounts are text, so that they can have units as in a mission.
type State struct {
	// Robot is its name, which a mission with one robot does not need.
	Robot string
	// After is the last stop that it did as planned: a site's id, with "@2" for a second visit.
	After string
	// At is where it is: a site's id, "lon=5.74,lat=50.97" or "x=120,y=45".
	At string
	// EnergyLeft includes the Reserve. Either may be a share of the full budget, as in "40%".
	EnergyLeft, Reserve    string
	TimeLeft, DistanceLeft string
	// Aboard counts the samples that it carries.
	Aboard *int
	// TripsDone counts the trips that it has finished. After says that too, where there is a plan.
	TripsDone *int
	// Landed says that the vehicle will be armed afresh where it is. Otherwise a copter is taken to be in the air.
	Landed bool
	// Out says that it drops out of the mission.
	Out bool
}

// rest is the remaining mission while it is made.
type rest struct {
	*mission.Mission
	// before is the mission that the robots were following.
	before *mission.Mission
	team   []*member
	// taken counts the samples since that mission began, by site.
	taken map[string]int
	// lying are the samples that were left for a teammate, and piles what stands for them and others in the remaining mission.
	lying []lot
	piles []*pile
	// earliest is the clock of the robot that is least far.
	earliest float64
	index    map[string]int
}

// Rest returns the mission that is left, and what is left of the followed plan as a plan for it, or nil.
// Followed may be nil, and must otherwise be rescored.
func Rest(m *mission.Mission, followed *plan.Plan, report Report) (*mission.Mission, *plan.Plan, error) {
	remaining := *m
	remaining.Sites, remaining.Warnings = slices.Clone(m.Sites), nil
	r := &rest{Mission: &remaining, before: m, taken: map[string]int{}, index: map[string]int{}}
	for i, site := range m.Sites {
		r.index[site.ID] = i
	}
	for _, step := range []func() error{
		func() error { return r.gatherTeam(followed, report.Robots) },
		r.catchUp,
		func() error { return r.correctTaken(report.Taken) },
		r.updateRobots,
		func() error { return r.updateSites(report.Skip) },
		func() error { return r.addMeasured(report.Measured) },
		r.Validate,
	} {
		if err := step(); err != nil {
			return nil, nil, err
		}
	}
	return r.Mission, r.onward(), nil
}

func (r *rest) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *rest) site(id string) *mission.Site { return &r.Sites[r.index[id]] }

func (r *rest) hasSite(id string) bool {
	_, known := r.index[id]
	return known
}

func (r *rest) checkSite(flag, id string) error {
	if r.hasSite(id) {
		return nil
	}
	ids := make([]string, len(r.Sites))
	for i, site := range r.Sites {
		ids[i] = site.ID
	}
	err := fault.New("", "%s: unknown site %q", flag, id)
	if near := fault.Nearest(id, ids); near != "" {
		return err.WithHint("did you mean %q?", near)
	}
	return err.WithHint("the sites are %s", format.List(ids))
}

// correctTaken applies --taken. A lone robot that never unloads has all of those samples aboard; otherwise the crew must say.
func (r *rest) correctTaken(entries map[string]int) error {
	change := 0
	for _, id := range slices.Sorted(maps.Keys(entries)) {
		samples := entries[id]
		if samples < 0 || samples > math.MaxInt16 {
			return fault.New("", "--taken: %d is no number of samples, at %s", samples, id)
		}
		if err := r.checkSite("--taken", id); err != nil {
			return err
		}
		for _, m := range r.team {
			if m.sampled[id] = min(m.sampled[id], samples); samples > r.taken[id] && (r.Rules == mission.Strict || len(r.team) == 1) {
				m.sampled[id] += samples - r.taken[id] // it may have been any robot
			}
		}
		change, r.taken[id] = change+samples-r.taken[id], samples
	}
	if lone := r.team[0]; len(r.team) == 1 && lone.tripsDone == 0 && !slices.ContainsFunc(r.Sites, func(s mission.Site) bool { return s.Unload }) {
		if lone.reported.Aboard == nil && change != 0 {
			lone.reported.Aboard = new(max(0, count(lone.aboard, anyLot)+change))
		}
		return nil
	}
	for _, m := range r.going() {
		if len(entries) > 0 && m.reported.Aboard == nil && (!m.fresh || m.reported.At != "") {
			return fault.New("", "--taken does not say how many samples %s has aboard", m.Name).WithHint("add --aboard %s=COUNT", m.Name)
		}
	}
	return nil
}

// updateSites records the samples and the skipped sites.
func (r *rest) updateSites(skipped []string) error {
	total := 0
	for id, samples := range r.taken {
		r.site(id).Taken, total = r.site(id).Taken+samples, total+samples
	}
	if r.MaxSamples != nil {
		r.MaxSamples = new(max(0, *r.MaxSamples-total))
	}
	for _, id := range skipped {
		if err := r.checkSite("--skip", id); err != nil {
			return err
		}
		r.fixTargets()
		site := r.site(id)
		if site.MustSample && site.Taken == 0 {
			r.warn("%s was to be sampled without fail, and now is not", id)
		}
		site.NoSampling, site.MustSample = true, false
	}
	return nil
}

// fixTargets writes out targets that default to the sites, so that closing a site does not change the objective.
func (r *rest) fixTargets() {
	if r.Targets != nil {
		return
	}
	for _, site := range r.Sites {
		if !site.NoSampling {
			r.Targets, r.TargetIDs = append(r.Targets, mission.Target{X: site.X, Y: site.Y, Weight: 1}), append(r.TargetIDs, site.ID)
		}
	}
}
