package crs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

const (
	foot       = 0.3048
	surveyFoot = 1200.0 / 3937

	moonCode, marsCode = 30100, 49900
)

// nearWGS84 lists geographic systems that are taken as WGS 84, as PROJ takes them unless it has
// grid files. Their datums lie within about two metres of it.
var nearWGS84 = []int{4326, 4979, 4269, 6318, 4258, 4171, 4619, 4283, 7844, 4167, 4674, 4148, 4490, 4612, 6668}

// utmSeries are the runs of EPSG codes that number UTM zones.
var utmSeries = []struct {
	first, last, firstZone int
	south                  bool
	shape                  *ellipsoid
}{
	{32601, 32660, 1, false, &wgs84},
	{32701, 32760, 1, true, &wgs84},
	{26910, 26923, 10, false, &grs80}, // NAD83, less the zones where its islands drift from WGS 84
	{6330, 6348, 1, false, &grs80},    // NAD83(2011)
	{25828, 25837, 28, false, &grs80}, // ETRS89
	{28348, 28358, 48, true, &grs80},  // GDA94
	{7846, 7859, 46, true, &grs80},    // GDA2020
	{31965, 31976, 11, false, &grs80}, // SIRGAS 2000
	{31977, 31985, 17, true, &grs80},
}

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
	s, err := described.horizontal().system(name)
	if err != nil {
		return nil, err
	}
	return s.withCode(authority, code), nil
}

// fromKnownCode returns nil where it would take PROJ to look the code up.
func fromKnownCode(authority string, code int) *System {
	switch {
	case authority != "IAU_2015" && slices.Contains([]int{900913, 3785, 102100, 102113}, code):
		return fromEPSG(3857)
	case authority == "EPSG":
		return fromEPSG(code)
	case authority == "IAU_2015":
		return fromIAU(code)
	}
	return nil
}

func fromEPSG(code int) *System {
	if slices.Contains(nearWGS84, code) {
		return WGS84().withCode("EPSG", code)
	}
	for _, series := range utmSeries {
		if code >= series.first && code <= series.last {
			return newBuiltIn(*series.shape, utm(series.firstZone+code-series.first, series.south), 1).withCode("EPSG", code)
		}
	}
	if p, ok := worldProjection(code); ok {
		return newBuiltIn(wgs84, p, 1).withCode("EPSG", code)
	}
	for unit, codes := range map[float64]string{1: metreCodes, foot: footCodes, surveyFoot: surveyFootCodes} {
		if listsCode(codes, code) {
			return (&System{shape: wgs84, unit: unit}).withCode("EPSG", code).markForeign()
		}
	}
	return nil
}

func worldProjection(code int) (parameters, bool) {
	p := parameters{method: polarStereographic, scale: 1}
	switch code {
	case 3857:
		p.method = webMercator
	case 3395:
		p.method = mercator
	case 4087, 32662:
		p.method = equirectangular
	case 3031:
		p.lat0, p.trueLat = -90, -71
	case 3976:
		p.lat0, p.trueLat = -90, -70
	case 3413:
		p.lat0, p.trueLat, p.lon0 = 90, 70, -45
	case 3995:
		p.lat0, p.trueLat = 90, 71
	case 5041, 32661:
		p.lat0, p.scale, p.x0, p.y0 = 90, 0.994, 2e6, 2e6
	case 5042, 32761:
		p.lat0, p.scale, p.x0, p.y0 = -90, 0.994, 2e6, 2e6
	default:
		return p, false
	}
	return p, true
}

func listsCode(ranges string, code int) bool {
	for field := range strings.FieldsSeq(ranges) {
		from, to, _ := strings.Cut(field, "-")
		first, _ := strconv.Atoi(from)
		last, _ := strconv.Atoi(to)
		if code >= first && code <= max(first, last) {
			return true
		}
	}
	return false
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
