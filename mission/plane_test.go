package mission

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// twoSitesIn returns a mission with a site at x and y, and one 1,000 units east of it.
func twoSitesIn(t *testing.T, keys string, x, y float64) *Mission {
	t.Helper()
	m, err := Parse(fmt.Appendf(nil, "%s\nfield: %s\nsites: [{id: a, x: %f, y: %f}, {id: b, x: %f, y: %[4]f}]\n"+
		"robots: [{start: a, mass: 10, sample_mass: 1, energy_budget: 1e9}]", keys, fieldExample, x, y, x+1000), "")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestGridOffScaleIsPassedOverButOldPlansKeepIt(t *testing.T) {
	t.Setenv("PATH", "")
	const x, y = 4e6, 2.8e6 // EPSG:3034 shrinks distances by 3.4% here
	m := twoSitesIn(t, "crs: EPSG:3034", x, y)
	if apart := math.Hypot(m.Sites[1].X-m.Sites[0].X, m.Sites[1].Y-m.Sites[0].Y); math.Abs(apart-1035) > 1 {
		t.Errorf("the sites are %.1f m apart on %s", apart, m.PlaneCRS())
	}
	if m.Matching(map[string]Point{"a": {X: m.Sites[0].X, Y: m.Sites[0].Y}}) != m || m.Matching(map[string]Point{"a": {X: 7, Y: 7}}) != m {
		t.Error("a plan of today, or a wrong one, changes the plane")
	}
	old := map[string]Point{"a": {X: x, Y: y}}
	if former := m.Matching(old); former.PlaneCRS() != "EPSG:3034" || former.Sites[1].X != x+1000 {
		t.Errorf("an old plan gets %s", former.PlaneCRS())
	}
	if m.Robots[0].Mass++; m.Matching(old) != m {
		t.Error("an edit of the mission is lost")
	}
	saved := twoSitesIn(t, "crs: EPSG:3034\nplane: EPSG:3034", x, y)
	if saved.Sites[0].X != x || !strings.Contains(fmt.Sprint(saved.Warnings), "off by up to 3.4%") {
		t.Errorf("a saved mission has x = %v and the warnings %q", saved.Sites[0].X, saved.Warnings)
	}
}

func TestWarningsOfSystems(t *testing.T) {
	t.Setenv("PATH", "")
	for _, c := range []struct {
		system string
		x, y   float64
		lat    int
		says   string
	}{
		{"EPSG:27700", 430_000, 290_000, 52, "accurate to about 2 m"},
		{"EPSG:28992", 155_000, 463_000, 52, ""},
		{"+proj=utm +zone=31 +ellps=intl", 500_000, 5e6, 45, "no shift to WGS 84 is known"},
		{"UTM 11S", 570_000, 3_770_000, 34, "latitude band S"},
		{"UTM 17S", 790_000, 8_935_000, -9, ""},
		{"UTM 11T", 490_000, 5_180_000, 46, ""},
	} {
		m := twoSitesIn(t, "crs: "+c.system, c.x, c.y)
		places, err := m.ToLonLat([]Point{{X: m.Sites[0].X, Y: m.Sites[0].Y}})
		if said := strings.Join(m.Warnings, ""); err != nil || int(places[0].Y) != c.lat || !strings.Contains(said, c.says) || (said == "") != (c.says == "") {
			t.Errorf("%s: got %v, %v and %q", c.system, places, err, said)
		}
	}
}
