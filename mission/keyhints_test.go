package mission

import (
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/read/document"
)

func TestUnknownKeysLeadToTheRightOne(t *testing.T) {
	for _, c := range []struct {
		shape      *shape
		name, want string
	}{
		{&robotShape, "sample_limit", `"max_samples"? It belongs at the top`},
		{&robotShape, "max_samples", `"max_samples" belongs at the top`},
		{&missionShape, "sample_limit", `did you mean "max_samples"?`},
		{&missionShape, "numberOfCores", `"max_samples"`},
		{&missionShape, "energy_budget", "belongs on a robot"},
		{&missionShape, "enrgy_budget", `"energy_budget"? It belongs on a robot`},
		{&missionShape, "dem", `"elevation"? It belongs under terrain`},
		{&missionShape, "no-go", `"keep_out"`},
		{&missionShape, "min_distance", `"min_spacing"`},
		{&missionShape, "robot", `"robots"`},
		{&missionShape, "precision", "--precision"},
		{&missionShape, "time_limit", "--time-limit"},
		{&robotShape, "battery_capacity", `"energy_budget"`},
		{&robotShape, "mass_kg", `"mass"`},
		{&robotShape, "weight", `"mass"`},
		{&robotShape, "range", `"distance_budget"`},
		{&robotShape, "slope_limit", `"max_slope"`},
		{&robotShape, "sample_tme", `"sample_time"`},
		{&robotShape, "altitude", `"height"? It belongs under a robot's flight`},
		{&fieldShape, "range", `"length_scale"`},
		{&fieldShape, "lengthscale", `"length_scale"`},
		{&siteFileShape, "sheet", `"layer"`},
		{&siteShape, "required", `"must_sample"`},
		{&robotShape, "colour", "the keys here are"},
	} {
		v, err := document.Parse("", []byte(c.name+": 1"))
		if err != nil {
			t.Fatal(err)
		}
		if err := catch(func() { node{v}.expect(c.shape) }); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.name, err, c.want)
		}
	}
}
