package mission

import (
	"bytes"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// origin is what a mission was read from, so that it can be read again.
type origin struct {
	data      []byte
	file, dir string
	planning  bool
	// former asks for the coordinate systems as they were before the national grids were built in.
	former bool
}

// useFormerSystems applies origin.former, and forgets the origin where that would change nothing.
func (r *reader) useFormerSystems(plane **crs.System) {
	formers, changed := map[*crs.System]*crs.System{}, false
	for _, s := range r.systems(plane) {
		if _, known := formers[*s]; !known {
			formers[*s] = (*s).Former()
		}
		changed = changed || formers[*s] != *s
		if r.m.origin.former {
			*s = formers[*s]
		}
	}
	if !changed {
		r.m.origin = origin{}
	}
	r.m.origin.data = bytes.Clone(r.m.origin.data) // The caller of Parse may use its slice again.
}

// Matching returns the mission on the plane that a saved plan is on, given where the plan puts some sites, by id.
//
// That is m itself, unless the plan is older than the built-in national grids. Such a plan may lie on a grid
// that is now passed over for its scale, or hold places that PROJ converted. The mission is then read again
// as it was in those days, provided that it has not been changed since it was loaded.
func (m *Mission) Matching(sites map[string]Point) *Mission {
	const sameToMetres = 1e-7
	if m.origin.data == nil || m.misfit(sites) < sameToMetres {
		return m
	}
	former := m.readAgain(true)
	if former == nil || former.misfit(sites) >= m.misfit(sites)/2 {
		return m
	}
	if fresh := m.readAgain(false); fresh != nil {
		was, _ := fresh.Marshal()
		if is, err := m.Marshal(); err == nil && bytes.Equal(was, is) {
			return former
		}
	}
	return m
}

// misfit returns the furthest that one of the mission's sites lies from where it is said to be.
func (m *Mission) misfit(sites map[string]Point) (worst float64) {
	for _, site := range m.Sites {
		if said, ok := sites[site.ID]; ok {
			worst = max(worst, math.Hypot(said.X-site.X, said.Y-site.Y))
		}
	}
	return worst
}

// readAgain returns nil if the mission no longer loads.
func (m *Mission) readAgain(former bool) *Mission {
	from := m.origin
	from.former = former
	again, err := parse(from)
	if err != nil {
		return nil
	}
	again.Files, again.origin = slices.Clone(m.Files), origin{}
	return again
}
