package crs

import (
	"os/exec"
	"slices"
)

// Former returns s as lipp treated it before the national grids were built in, so that the plans of
// those days can be read: it is its own plane whatever its scale, and PROJ converts it if installed.
// It returns s itself where nothing has changed.
func (s *System) Former() *System {
	const nad83 = 6269 // which was taken as WGS 84 even on its islands
	if !s.IsBuiltIn() {
		return s
	}
	_, isUTM := s.Zone()
	wasListed := s.epsg == 0 || s.geographic || isUTM ||
		slices.Contains([]int{3857, 3395, 4087, 32662, 3031, 3976, 3413, 3995, 5041, 5042, 32661, 32761}, s.epsg)
	if wasListed && s.hasPlainProjection() {
		if s.datum.isNull() && (s.Body() != Earth || s.shape.near(wgs84)) {
			return s
		} else if s.datum != nil && s.datum.code == nad83 {
			return s.unshifted()
		}
	}
	former := *s
	former.anyScale = true
	if _, err := exec.LookPath("cs2cs"); err == nil {
		return former.markForeign()
	}
	return &former
}
