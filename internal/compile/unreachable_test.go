package compile_test

import (
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/mission"
)

func TestGroundIsSharedAndSaysWhatIsOutOfReach(t *testing.T) {
	m := &mission.Mission{
		Sites: []mission.Site{{ID: "base"}, {ID: "near", X: 10}, {ID: "cliff", X: 25}, {ID: "top", X: 40}},
		Field: mission.Field{Kernel: "spherical", Variance: 1, LengthScale: 1},
		Terrain: mission.Terrain{Elevation: &mission.Elevation{
			StepX: 10, StepY: 10, Columns: 5, Rows: 1, Heights: []float32{0, 0, 0, 10, 10},
		}},
		Robots: []mission.Robot{{Start: "base", MaxSlope: 20}, {Start: "base", MaxSlope: 20}},
	}
	p, err := compile.Problem(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"no way leads to 2 of the 4 sites; from base to cliff, for one: cliff is on a slope of 45.0°, and max_slope is 20°"}
	if got := compile.Unreachable(p); !slices.Equal(got, want) || p.Robots[0].Network != p.Robots[1].Network {
		t.Errorf("got %q", got)
	}
	m.Robots[1].Vehicle = "copter"
	if p, err = compile.Problem(t.Context(), m); err != nil || compile.Unreachable(p) != nil {
		t.Errorf("a copter reaches every site, but got %v", err)
	}
}
