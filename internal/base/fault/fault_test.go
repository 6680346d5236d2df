package fault

import "testing"

func TestErrorNamesFilePlaceAndHint(t *testing.T) {
	got := New("m.yaml", "must be above %d", 0).OnLine(7).At("robots[%d].mass", 0).WithHint("weigh it").Error()
	if want := "m.yaml:7: robots[0].mass: must be above 0\nhint: weigh it"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNearest(t *testing.T) {
	keys := []string{"sites", "edges", "energy_budget", "mass"}
	for word, want := range map[string]string{"sties": "sites", "Energy_Budgt": "energy_budget", "colour": "", "mas": "mass"} {
		if got := Nearest(word, keys); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}
