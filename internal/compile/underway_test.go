package compile

import (
	"testing"

	"github.com/lipp-planner/lipp/mission"
)

func TestOldPricesGoOnceARobotCanCarryMore(t *testing.T) {
	old := mission.PricedLoads{Most: 3}
	m := &mission.Mission{
		Sites:  []mission.Site{{ID: "base", NoSampling: true}, {ID: "a", Taken: 1}, {ID: "b"}, {ID: "c"}},
		Robots: []mission.Robot{{SampleMass: 1, MaxSamplesPerSite: 1, Aboard: 1, UnderWay: &mission.UnderWay{Loads: &old}}},
	}
	if got := PricedLoads(m, &m.Robots[0]); got != old {
		t.Errorf("on schedule the loads are %v", got)
	}
	m.Robots[0].MaxSamplesPerSite = 2
	if got, want := PricedLoads(m, &m.Robots[0]), (mission.PricedLoads{First: 1, Most: 6}); got != want {
		t.Errorf("with more samples a site the loads are %v, want %v", got, want)
	}
}
