package crs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

const moonCode, marsCode = 30100, 49900

func fromCode(authority string, code int) (*System, error) {
	if s := fromKnownCode(authority, code); s != nil {
		return s, nil
	}
	name := fmt.Sprintf("%s:%d", authority, code)
	described, err := describe(name)
	if errors.Is(err, errNoPROJ) {
		return nil, fault.New("", "%s is not among the built-in coordinate systems, and PROJ is not installed to look it up", name).
			WithHint("check the code, or %s", installPROJ)
	} else if err != nil {
		return nil, fault.New("", "there is no coordinate system %s", name).WithHint("check the code against the source of the data")
	}
	s, err := described.system(name)
	if err != nil {
		return nil, err
	}
	return s.withCode(authority, code), nil
}

// fromKnownCode returns nil where it would take PROJ to look the code up.
func fromKnownCode(authority string, code int) *System {
	switch {
	case authority == "IAU_2015":
		return fromIAU(code)
	case slices.Contains([]int{900913, 3785, 102100, 102113}, code):
		return fromEPSG(3857)
	case authority == "EPSG" && code < firstESRICode:
		return fromEPSG(code)
	}
	// Many programs write ESRI's codes as EPSG's, and the reverse.
	if s := tableProjected("E", code); s != nil {
		return s.withCode("ESRI", code)
	}
	return fromEPSG(code)
}

const firstESRICode = 100_000

func fromEPSG(code int) *System {
	if code == 4326 {
		return WGS84()
	} else if parts := row("K", code); parts != nil {
		return fromEPSG(parts.code(0)).withHeightUnit(verticalUnit(parts.code(1)))
	}
	if s := cmp.Or(tableProjected("P", code), tableGeographic(code)); s != nil {
		return s.withCode("EPSG", code)
	}
	return nil
}

// identified returns the system of EPSG that s spells out, which adds a short name and an area of use, or else s.
func (s *System) identified() *System {
	if s.isPlain() || s.Body() != Earth || s.datum != nil && (s.datum.code == 0 || s.datum.stated) {
		return s
	}
	datumCode := wgs84Datum
	if s.datum != nil {
		datumCode = s.datum.code
	}
	candidates := []int{row("D", datumCode).code(2)}
	if !s.geographic {
		candidates = slices.DeleteFunc(tableCodes("P", fmt.Sprint(datumCode, " ")), func(code int) bool {
			p, _ := tableConversion(row("P", code)[4])
			return p.method != s.parameters.method || !near(p.lon0, s.parameters.lon0, 1e-6)
		})
	}
	for _, code := range candidates {
		if known := fromEPSG(code); known.Equal(s) {
			return known
		}
	}
	return s
}

// fromIAU knows the spheres of the Moon and Mars. A code is the body's number and then two digits
// for the projection.
func fromIAU(code int) *System {
	radius := map[int]float64{moonCode: 1_737_400, marsCode: 3_396_190}[code/100*100]
	p, ok := map[int]parameters{
		0:  {},
		10: {method: equirectangular, scale: 1},
		15: {method: equirectangular, scale: 1, lon0: 180},
		30: {method: polarStereographic, scale: 1, lat0: 90},
		35: {method: polarStereographic, scale: 1, lat0: -90},
	}[code%100]
	if code == marsCode+2 { // the same planetocentric angles, with heights above an ellipsoid
		return fromIAU(marsCode)
	}
	if radius == 0 || !ok {
		return nil
	}
	return newBuiltIn(ellipsoid{radius, 0}, p, 1).withCode("IAU_2015", code)
}
