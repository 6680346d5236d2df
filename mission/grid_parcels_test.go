package mission

import (
	"math"
	"testing"
)

const gridField = "field: {kernel: matern32, variance: 1, length_scale: 50, noise_variance: 0.05}\nrobots: [{start: g1, mass: 1, sample_mass: 1, energy_budget: 1}]\n"

func TestTargetsLieBetweenSites(t *testing.T) {
	for _, c := range []struct {
		spacing string
		gap     float64
	}{{"30", 15}, {"15", 7.5}, {"10", 5}} {
		m := mustLoadText(t, gridField+"area: [[0, 0], [205, 0], [205, 170], [0, 170]]\nsites: {spacing: 30}\ntargets: {between_sites: true, spacing: "+c.spacing+"}")
		for _, site := range m.Sites {
			nearest := math.Inf(1)
			for _, target := range m.Targets {
				nearest = min(nearest, math.Hypot(site.X-target.X, site.Y-target.Y))
			}
			wantNear(t, "the gap from "+site.ID+" to a target", nearest, c.gap*math.Sqrt2, 1e-9)
		}
	}
}

func TestEveryParcelGetsItsShare(t *testing.T) {
	m := mustLoadText(t, gridField+`area:
  - [[0, 0], [600, 0], [600, 700], [0, 700]]
  - [[624, 0], [636, 0], [636, 700], [624, 700]]
  - [[650, 0], [658, 0], [650, 8]]
  - [[670, 0], [671, 0], [671, 9], [670, 9]]
sites: {spacing: 50, margin: 1, every_parcel: true}
targets: {spacing: 50, between_sites: true, every_parcel: true}`)
	parcel := func(x float64) (index int) {
		for _, edge := range []float64{610, 640, 660} {
			if x > edge {
				index++
			}
		}
		return index
	}
	var sites, targets [4]int
	for _, site := range m.Sites {
		sites[parcel(site.X)]++
	}
	for _, target := range m.Targets {
		targets[parcel(target.X)]++
	}
	// The ribbon has the size of 3.4 cells, and the last parcel is all margin.
	if [3]int(sites[1:]) != [3]int{3, 1, 0} || [3]int(targets[1:]) != [3]int{3, 1, 1} {
		t.Errorf("the parcels have %v sites and %v targets", sites, targets)
	}
	wantWarning(t, m, "no room for sites in 1 polygon")
}
