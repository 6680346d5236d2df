package web

import (
	"testing"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/mission"
)

func TestLiftedPayloadIsPricedAfresh(t *testing.T) {
	m, err := mission.Parse([]byte(`
sites: [{id: base, x: 0, y: 0}, {id: a, x: 10, y: 0}, {id: b, x: 0, y: 10}]
field: {kernel: spherical, variance: 1, length_scale: 5, noise_variance: 0.01}
robots:
  - {name: copter, start: a, end: base, mass: 1, sample_mass: 1, max_payload: 1, load_exponent: 1.5, energy_budget: 70,
     under_way: {whole: {energy: 100}, loads: {first: 0, most: 1}}}
`), "")
	must(t, err)
	v, err := (&Server{mission: m}).change(&request{Robots: map[string]robotChange{"copter": {MaxPayload: limit[float64]{given: true}}}})
	must(t, err)
	if most := compile.PricedLoads(v.mission, &v.mission.Robots[0]).Most; most != 3 {
		t.Errorf("its load is priced up to %g, but it can carry 3", most)
	}
	if m.Robots[0].UnderWay.Loads == nil {
		t.Error("the server's own mission was changed")
	}
}
