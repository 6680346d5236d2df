package crs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
)

// wkt1 spells out a built-in system. Unlike a PROJ string, WKT can name any datum.
func (s *System) wkt1() string {
	name, shift, inverse := "WGS_1984", "", 0.0
	if s.Body() != Earth {
		name = "unknown"
	} else if s.datum != nil {
		name = strings.NewReplacer(`"`, "", "\x00", "", "|", " ").Replace(s.datum.name)
		if s.datum.stated {
			for _, term := range s.datum.shifts[0].steps[0].terms {
				shift += "," + format.Float(term)
			}
			shift = ",TOWGS84[" + shift[1:] + "]"
		}
	}
	if s.shape.flattening != 0 {
		inverse = 1 / s.shape.flattening
	}
	meridian := "Greenwich"
	if s.meridian != 0 {
		meridian = "unknown"
	}
	base := fmt.Sprintf(`GEOGCS["unknown",DATUM["%s",SPHEROID["unknown",%s,%.15g]%s],PRIMEM["%s",%s],UNIT["degree",0.0174532925199433]]`,
		name, format.Float(s.shape.radius), inverse, shift, meridian, format.Float(s.meridian))
	if s.geographic {
		return base
	}
	directions := map[axes]string{
		eastNorth: `,AXIS["Easting",EAST],AXIS["Northing",NORTH]`,
		westSouth: `,AXIS["Westing",WEST],AXIS["Southing",SOUTH]`,
		southWest: `,AXIS["Southing",SOUTH],AXIS["Westing",WEST]`,
	}[s.parameters.axes]
	unit := "unknown"
	if s.unit == 1 {
		unit = "metre"
	}
	return fmt.Sprintf(`PROJCS["unknown",%s,%s,UNIT["%s",%s]%s]`, base, s.parameters.wkt1(s.unit), unit, format.Float(s.unit), directions)
}

func (p parameters) wkt1(unit float64) string {
	name, lat, lon := p.method.wktName(), "latitude_of_origin", "central_meridian"
	var text strings.Builder
	add := func(parameter string, value float64) {
		fmt.Fprintf(&text, `,PARAMETER["%s",%s]`, parameter, format.Float(value))
	}
	switch p.method {
	case lambertConic, albers:
		if p.method == lambertConic && p.trueLat == p.lat0 && p.secondLat == p.lat0 {
			name = "Lambert_Conformal_Conic_1SP"
			break
		} else if p.scale != 1 {
			name = "Lambert_Conformal_Conic" // only ESRI's variant has both a scale and two parallels
		}
		add("standard_parallel_1", p.trueLat)
		add("standard_parallel_2", p.secondLat)
	case hotineCentred, hotineNatural, swissMercator:
		if p.method == swissMercator {
			name, p.azimuth, p.skew = hotineCentred.wktName(), 90, 90
		}
		lat, lon = "latitude_of_center", "longitude_of_center"
		add("azimuth", p.azimuth)
		add("rectified_grid_angle", p.skew)
	case krovak:
		lat, lon = "latitude_of_center", "longitude_of_center"
		add("azimuth", krovakAxis)
		add("pseudo_standard_parallel_1", krovakParallel)
	case colombiaUrban:
		add("Projection plane origin height", p.height/unit)
	case polarStereographic:
		if p.trueLat != 0 {
			p.lat0 = p.trueLat
		}
	default:
		if p.trueLat != 0 {
			name = strings.Replace(name, "1SP", "2SP", 1)
			add("standard_parallel_1", p.trueLat)
		}
	}
	add(lat, p.lat0)
	add(lon, p.lon0)
	scaled := []method{transverseMercator, obliqueStereographic, hotineCentred, hotineNatural, swissMercator, krovak}
	if p.scale != 1 || slices.Contains(scaled, p.method) || strings.HasSuffix(name, "1SP") { // PROJ may take a missing scale for 0
		add("scale_factor", p.scale)
	}
	add("false_easting", p.x0/unit)
	add("false_northing", p.y0/unit)
	return fmt.Sprintf(`PROJECTION["%s"]%s`, name, text.String())
}
