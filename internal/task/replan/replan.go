// Package replan makes the mission that is left once robots are under way.
package replan

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Report is what the crew knows. See lipp.ReplanOptions.
type Report struct {
	Robots []State
	Taken  map[string]int
}

// State is one robot's part of a Report. See lipp.RobotState.
type State struct {
	Robot, After, At       string
	EnergyLeft, Reserve    string
	TimeLeft, DistanceLeft string
	Aboard                 *int
	Out                    bool
}

// rest is the remaining mission while it is made.
type rest struct {
	*mission.Mission
	// followed is the plan that was being driven, rescored; nil when there is none.
	followed *plan.Plan
	// taken counts the samples since the original mission began, by site.
	taken map[string]int
	piles []pile
}

// Rest returns the mission that is left. Followed may be nil, and must otherwise have a route for each robot.
func Rest(m *mission.Mission, followed *plan.Plan, report Report) (*mission.Mission, error) {
	remaining := *m
	remaining.Sites, remaining.Robots, remaining.Warnings = slices.Clone(m.Sites), slices.Clone(m.Robots), nil
	r := &rest{Mission: &remaining, followed: followed, taken: map[string]int{}}
	statuses, err := sortByRobot(m.Robots, report)
	if err != nil {
		return nil, err
	}
	if followed != nil && !slices.ContainsFunc(statuses, func(s *status) bool { return s.After != "" }) {
		return nil, fault.New("", "how much of the plan has been done?").WithHint("add --after SITE, or leave the plan out and give --taken")
	}
	for i, status := range statuses {
		if err := r.follow(i, status); err != nil {
			return nil, err
		}
	}
	if err := r.correctTaken(report.Taken, statuses); err != nil {
		return nil, err
	}
	var going []mission.Robot
	for i, status := range statuses {
		if status.Out {
			continue
		}
		if err := r.update(&r.Robots[i], status); err != nil {
			return nil, err
		}
		going = append(going, r.Robots[i])
	}
	if r.Robots = going; len(going) == 0 {
		return nil, fault.New("", "--without leaves no robot to plan for")
	}
	r.sendLoneCarrierHome()
	r.addPiles()
	r.markTaken()
	return r.Mission, r.Validate()
}

func (r *rest) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// follow moves a robot along its planned route to the stop that it has done.
func (r *rest) follow(index int, status *status) error {
	robot := &r.Robots[index]
	if robot.End == "" {
		robot.End = robot.Start
	}
	if status.After == "" {
		return nil
	}
	if r.followed == nil {
		return fault.New("", "--after needs the plan that was being followed").WithHint("lipp replan MISSION PLAN --after SITE")
	}
	stops := r.followed.Routes[index].Stops
	done, err := findStop(stops, status.After, robot.Name)
	if err != nil {
		return err
	}
	for _, stop := range stops[:done+1] {
		r.taken[stop.Site] += stop.Samples
		r.notePiles(robot.Name, &stop)
	}
	status.reached = &stops[done]
	return nil
}

// findStop takes a site's only visit, or else the only one at which something happens.
func findStop(stops []plan.Stop, name, robot string) (int, error) {
	site, visit := name, 0
	if at := strings.LastIndexByte(name, '@'); at > 0 && !slices.ContainsFunc(stops, func(s plan.Stop) bool { return s.Site == name }) {
		if number, err := strconv.Atoi(name[at+1:]); err == nil && number > 0 {
			site, visit = name[:at], number
		}
	}
	var visits, working []int
	var ids []string
	for i, stop := range stops {
		if ids = append(ids, stop.Site); stop.Site != site {
			continue
		}
		if visits = append(visits, i); stop.Samples+stop.Unloaded+len(stop.Leave)+len(stop.Collect) > 0 {
			working = append(working, i)
		}
	}
	switch {
	case len(visits) < max(1, visit):
		return 0, fault.New("", "--after: the route of %s has no stop %q", robot, name).WithHint("its stops are %s", format.List(ids))
	case visit > 0 || len(visits) == 1:
		return visits[max(1, visit)-1], nil
	case len(working) == 1 && visits[0] != 0:
		return working[0], nil
	}
	return 0, fault.New("", "--after: %s comes to %s %d times", robot, site, len(visits)).WithHint("say which visit, such as %s@1", site)
}

// correctTaken applies --taken. A lone robot that never unloads has all of those samples aboard; otherwise the crew must say.
func (r *rest) correctTaken(entries map[string]int, statuses []*status) error {
	change := 0
	for _, site := range slices.Sorted(maps.Keys(entries)) {
		count := entries[site]
		if count < 0 || count > math.MaxInt16 {
			return fault.New("", "--taken: %d is no number of samples, at %s", count, site)
		}
		if err := r.checkSite("--taken", site); err != nil {
			return err
		}
		change += count - r.taken[site]
		r.taken[site] = count
	}
	if len(statuses) == 1 && !slices.ContainsFunc(r.Sites, func(s mission.Site) bool { return s.Unload }) {
		statuses[0].moreAboard = change
		return nil
	}
	for i, status := range statuses {
		if len(entries) > 0 && !status.Out && status.Aboard == nil {
			return fault.New("", "--taken does not say how many samples %s has aboard", r.Robots[i].Name).WithHint("add --aboard %s=COUNT", r.Robots[i].Name)
		}
	}
	return nil
}

func (r *rest) checkSite(flag, id string) error {
	ids := make([]string, len(r.Sites))
	for i, site := range r.Sites {
		if ids[i] = site.ID; site.ID == id {
			return nil
		}
	}
	err := fault.New("", "%s: unknown site %q", flag, id)
	if near := fault.Nearest(id, ids); near != "" {
		return err.WithHint("did you mean %q?", near)
	}
	return err.WithHint("the sites are %s", format.List(ids))
}

// sendLoneCarrierHome leaves a carrier that has lost its team nothing to sample.
func (r *rest) sendLoneCarrierHome() {
	if len(r.Robots) == 1 && r.Robots[0].MaxSamplesPerSite == 0 {
		r.Robots[0].MaxSamplesPerSite = 1
		r.fixTargets()
		for i := range r.Sites {
			r.Sites[i].NoSampling = true
		}
	}
}

// markTaken records the samples. Under strict rules a sampled site is finished, and asks for no more.
func (r *rest) markTaken() {
	if r.Rules == mission.Strict {
		r.fixTargets()
	}
	for i := range r.Sites {
		site := &r.Sites[i]
		site.Taken += r.taken[site.ID]
		site.NoSampling = site.NoSampling || r.Rules == mission.Strict && r.taken[site.ID] > 0
	}
}

// fixTargets writes out targets that default to the sites, so that closing a site does not change the objective.
func (r *rest) fixTargets() {
	if r.Targets != nil {
		return
	}
	for _, site := range r.Sites {
		if !site.NoSampling {
			r.Targets = append(r.Targets, mission.Target{X: site.X, Y: site.Y, Weight: 1})
		}
	}
}
