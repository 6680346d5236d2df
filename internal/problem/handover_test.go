package problem

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/travel"
)

const scout, mule = 0, 1

// line has the sites a, b and c, 10 apart. The scout's samples weigh 1 and take 5 s, and the mule's weigh 3.
func line() *Problem {
	none := math.Inf(1)
	robot := Robot{
		Name: "scout", Network: travel.NewOpen([]travel.Place{{X: 0}, {X: 10}, {X: 20}}, 0), Mass: 1, SampleMass: 1, MaxSamples: 3,
		Energy: none, Distance: none, Payload: none, Time: none, Pace: 1, SampleTime: 5,
	}
	other := robot
	other.Name, other.Mass, other.SampleMass, other.SampleTime = "mule", 10, 3, 0
	return &Problem{Names: []string{"a", "b", "c"}, Room: []int{3, 3, 3}, HandOvers: true, Robots: []Robot{robot, other}}
}

func at(site, samples int, transfers ...Transfer) Stop {
	stop := Stop{Site: site, Samples: samples}
	for _, transfer := range transfers {
		stop.Transfers = stop.Transfers.With(transfer)
	}
	return stop
}

func leave(partner, owner, samples int) Transfer   { return Transfer{false, partner, owner, samples} }
func collect(partner, owner, samples int) Transfer { return Transfer{true, partner, owner, samples} }

func relay() Solution {
	return Solution{
		{at(0, 0), at(2, 3), at(1, 0, leave(mule, scout, 2)), at(0, 0)},
		{at(0, 0), at(1, 1, collect(scout, scout, 2)), at(0, 0)},
	}
}

func TestHandOverMovesLoadAndMakesTheTakerWait(t *testing.T) {
	got := line().Trace(relay())
	if !got.Valid() {
		t.Fatal(got.Breaches)
	}
	if want := (Totals{Load: 1, Energy: 20 + 40 + 20, Distance: 40, Length: 40, Arrive: 55, Depart: 55}); got.Final(scout) != want {
		t.Errorf("the scout ends with %+v, want %+v", got.Final(scout), want)
	}
	want := []Totals{
		{},
		{Load: 5, Energy: 100, Distance: 10, Length: 10, Arrive: 10, Depart: 45, Wait: 35},
		{Load: 5, Energy: 250, Distance: 20, Length: 20, Arrive: 55, Depart: 55},
	}
	if !slices.Equal(got.Totals[mule], want) {
		t.Errorf("the mule has %+v, want %+v", got.Totals[mule], want)
	}
}

func TestUnloadingEmptiesTheRobot(t *testing.T) {
	p := line()
	p.Strict, p.Unload, p.Robots = true, []bool{true, false, false}, p.Robots[:1]
	p.Robots[0].Payload, p.Robots[0].Aboard = 2, 1
	got := p.Trace(Solution{{at(0, 0), at(1, 2), at(0, 3), at(2, 2), at(0, 0)}})
	var unloaded []int
	for _, totals := range got.Totals[0] {
		unloaded = append(unloaded, totals.Unloaded)
	}
	if !got.Valid() || got.Final(0).Energy != 10+30+20+60 || !slices.Equal(unloaded, []int{1, 0, 5, 0, 2}) {
		t.Errorf("energy %v, unloaded %v, breaches %v", got.Final(0).Energy, unloaded, got.Breaches)
	}
}

func TestHandOverBreaches(t *testing.T) {
	for _, c := range []struct {
		name, want string
		change     func(*Problem, Solution)
	}{
		{"swap", "", func(_ *Problem, s Solution) {
			s[scout][2] = at(1, 0, collect(mule, mule, 1), leave(mule, scout, 2))
			s[mule][1] = at(1, 1, collect(scout, scout, 2), leave(scout, mule, 1))
		}},
		{"no opt-in", "allows no hand-overs", func(p *Problem, _ Solution) { p.HandOvers = false }},
		{"wait", "needs 55, time_budget allows 50", func(p *Problem, _ Solution) { p.Robots[mule].Time = 50 }},
		{"peak load", "needs 3, max_payload allows 2", func(p *Problem, _ Solution) { p.Robots[scout].Payload = 2 }},
		{"left behind", "leaves 1 of scout's samples at b that mule never collects", func(_ *Problem, s Solution) {
			s[mule][1] = at(1, 0, collect(scout, scout, 1))
		}},
		{"not left", "collects 1 of scout's samples at b that scout does not leave", func(_ *Problem, s Solution) {
			s[mule][1] = at(1, 0, collect(scout, scout, 3))
		}},
		{"not aboard", "leaves 2 of scout's samples at b, but has 1 aboard", func(_ *Problem, s Solution) { s[scout][1].Samples = 1 }},
		{"unloaded before", "but has 0 aboard", func(p *Problem, _ Solution) { p.Unload = []bool{false, false, true} }},
		{"itself", "to itself", func(_ *Problem, s Solution) {
			s[mule][0], s[mule][2] = at(0, 1, leave(mule, mule, 1)), at(0, 0, collect(mule, mule, 1))
		}},
		{"circle", "circular wait", func(_ *Problem, s Solution) {
			s[scout][0], s[mule][2] = at(0, 0, collect(mule, mule, 1)), at(0, 0, leave(scout, mule, 1))
		}},
	} {
		p, solution := line(), relay()
		c.change(p, solution)
		breaches := p.Trace(solution).Breaches
		if (c.want == "") != (len(breaches) == 0) || c.want != "" && !strings.Contains(breaches[0].Message, c.want) {
			t.Errorf("%s: breaches %v, want %q", c.name, breaches, c.want)
		}
	}
}
