package crs

import (
	"cmp"
	"math"
)

// axes are the directions of x and y, by their first letters.
type axes string

const (
	eastNorth axes = ""
	westSouth axes = "ws" // South Africa
	southWest axes = "sw" // Krovak
)

// turn takes a point from east and north to these axes, or back.
func (a axes) turn(x, y float64) (float64, float64) {
	switch a {
	case westSouth:
		return -x, -y
	case southWest:
		return -y, -x
	default:
		return x, y
	}
}

// parameters place a projection. Angles are in degrees, and lengths in metres.
type parameters struct {
	method     method
	lon0, lat0 float64
	trueLat    float64 // a parallel that is true to scale; except on a cone it takes the place of scale unless 0
	secondLat  float64 // a cone's other such parallel, no less than trueLat
	scale      float64
	x0, y0     float64
	azimuth    float64 // of an oblique Mercator's central line
	skew       float64 // the angle between that line and the grid's north
	height     float64 // of the plane above the ellipsoid
	axes       axes
}

func utm(zone int, south bool) parameters {
	p := parameters{method: transverseMercator, lon0: float64(6*zone - 183), scale: 0.9996, x0: 500_000}
	if south {
		p.y0 = 10_000_000
	}
	return p
}

// values are a projection's parameters as a format gives them, by their names in PROJ.
type values map[string]float64

// take removes a value, so that those remain which the method would overlook.
func (v values) take(name string, absent float64) float64 {
	value, given := v[name]
	if delete(v, name); !given {
		return absent
	}
	return value
}

// parameters gives one spelling to the ways in which formats state the same projection. It reports
// false where the values ask for more than the built-in formulae do.
func (v variant) parameters(given values) (parameters, bool) {
	p := parameters{
		method: v.method, axes: v.axes, lon0: given.take("lon_0", 0), lat0: given.take("lat_0", 0),
		scale: cmp.Or(given.take("k", 1), 1), x0: given.take("x_0", 0), y0: given.take("y_0", 0),
	}
	ok := p.takeOwn(given, v.atPole)
	for _, overlooked := range given {
		ok = ok && overlooked == 0
	}
	return p, ok && p.scale > 0 && max(math.Abs(p.lat0), math.Abs(p.trueLat), math.Abs(p.secondLat)) <= 90 && math.Abs(p.lon0) <= 360 &&
		p.scale+math.Abs(p.x0)+math.Abs(p.y0)+math.Abs(p.height)+math.Abs(p.skew) < 1e12 && (p.axes == eastNorth || p.x0 == 0 && p.y0 == 0)
}

// takeOwn takes the values that only some methods have, and reports whether the method can work with them.
func (p *parameters) takeOwn(given values, atPole bool) bool {
	switch p.method {
	case transverseMercator:
		if p.scale < 0 { // ESRI's way to turn the axes
			p.scale, p.axes = -p.scale, westSouth
		}
		return true
	case polarStereographic:
		if p.trueLat = given.take("lat_1", 0); atPole {
			p.trueLat = cmp.Or(p.trueLat, p.lat0)
			p.lat0 = math.Copysign(90, p.trueLat)
		}
		if p.trueLat == p.lat0 {
			p.trueLat = 0
		}
		return math.Abs(p.lat0) == 90 && p.trueLat*p.lat0 >= 0 && (p.trueLat == 0 || p.scale == 1)
	case mercator, webMercator, equalAreaCylinder, equirectangular:
		p.trueLat = given.take("lat_1", 0)
		return (p.lat0 == 0 || p.method == equirectangular) && math.Abs(p.trueLat) < 90 && (p.trueLat == 0 || p.scale == 1)
	case lambertConic, albers:
		first := given.take("lat_1", p.lat0)
		second := given.take("lat_2", first)
		p.trueLat, p.secondLat = min(first, second), max(first, second)
		return math.Abs(first+second) > 1e-6 && (p.method == albers && p.scale == 1 || p.method == lambertConic && max(-p.trueLat, p.secondLat) < 90)
	case hotineCentred, hotineNatural:
		p.azimuth = math.Remainder(given.take("alpha", math.NaN()), 360)
		p.skew = math.Remainder(given.take("gamma", p.azimuth), 360)
		if near(p.azimuth, 90, 1e-4) && near(p.skew, 90, 1e-4) {
			p.method, p.azimuth, p.skew = swissMercator, 0, 0
		}
		return math.Abs(p.azimuth) < 90 && math.Abs(p.lat0) < 90
	case swissMercator, obliqueStereographic:
		return math.Abs(p.lat0) < 90
	case krovak:
		return near(given.take("alpha", krovakAxis), krovakAxis, 1e-5) && given.take("lat_1", krovakParallel) == krovakParallel &&
			p.x0 == 0 && p.y0 == 0 && p.lat0 > 0 && p.lat0 < 90
	case colombiaUrban:
		p.height = given.take("h_0", 0)
		return p.scale == 1
	case newZealandMapGrid:
		return p.lat0 == -41 && p.lon0 == 173 && p.scale == 1
	case equidistant, lambertAzimuthal, cassini, polyconic:
		return p.scale == 1
	}
	return false
}

// withAxes takes the first letters of the axes' directions, in the authority's order. As in GIS
// programs, x is the easting even where the northing comes first.
func (p parameters) withAxes(directions string) (parameters, bool) {
	switch a := axes(directions); a {
	case "", "en", "ne":
		return p, true
	case westSouth, southWest:
		p.axes = a
		return p, p.x0 == 0 && p.y0 == 0
	default:
		return p, false
	}
}

// near allows the millimetre or so by which dialects round one projection differently.
func (p parameters) near(q parameters) bool {
	const angle, length = 1e-8, 1e-3
	return p.method == q.method && p.axes == q.axes && near(p.lon0, q.lon0, angle) && near(p.lat0, q.lat0, angle) &&
		near(p.trueLat, q.trueLat, angle) && near(p.secondLat, q.secondLat, angle) && near(p.azimuth, q.azimuth, angle) && near(p.skew, q.skew, angle) &&
		near(p.scale, q.scale, 1e-10) && near(p.x0, q.x0, length) && near(p.y0, q.y0, length) && near(p.height, q.height, length)
}
