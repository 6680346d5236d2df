package mission

import (
	"math"
	"slices"
)

// LacksHeight reports whether a site's Z is only a stand-in because it was given none, in a copter's mission
// without an elevation map whose other sites have heights.
func (m *Mission) LacksHeight(site string) bool { return m.heightless[site] }

// hasSiteHeights reports whether any site has a z other than 0.
func (m *Mission) hasSiteHeights() bool {
	return slices.ContainsFunc(m.Sites, func(site Site) bool { return math.Abs(site.Z) > 0 })
}

// noteHeightless must run while a Z that was not given is still NaN.
func (m *Mission) noteHeightless() {
	flown := slices.ContainsFunc(m.Robots, func(r Robot) bool { return r.Vehicle == "copter" })
	if !flown || m.Terrain.Elevation != nil || !m.hasSiteHeights() {
		return
	}
	for _, site := range m.Sites {
		if math.IsNaN(site.Z) {
			if m.heightless == nil {
				m.heightless = map[string]bool{}
			}
			m.heightless[site.ID] = true
		}
	}
}
