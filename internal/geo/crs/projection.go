package crs

import (
	"math"
	"math/cmplx"
)

// method is a built-in projection, by its name in PROJ.
type method string

const (
	transverseMercator method = "tmerc"
	mercator           method = "merc"
	webMercator        method = "webmerc"
	polarStereographic method = "stere"
	equirectangular    method = "eqc"
	equidistant        method = "aeqd"
)

// parameters place a projection. Angles are in degrees, and the false origin is in metres.
type parameters struct {
	method     method
	lon0, lat0 float64
	trueLat    float64 // the parallel that is true to scale; it takes the place of scale unless 0
	scale      float64
	x0, y0     float64
}

func utm(zone int, south bool) parameters {
	p := parameters{method: transverseMercator, lon0: float64(6*zone - 183), scale: 0.9996, x0: 500_000}
	if south {
		p.y0 = 10_000_000
	}
	return p
}

// settled gives one spelling to the ways in which formats state the same projection. It reports
// false where the parameters ask for more than the built-in formulae do.
func (p parameters) settled() (parameters, bool) {
	if p.scale == 0 {
		p.scale = 1
	}
	ok := p.scale > 0 && math.Abs(p.lat0) <= 90 && math.Abs(p.trueLat) <= 90 && math.Abs(p.lon0) <= 360 &&
		math.Abs(p.scale)+math.Abs(p.x0)+math.Abs(p.y0) < 1e12
	switch p.method {
	case polarStereographic:
		ok = ok && math.Abs(p.lat0) == 90 && p.trueLat*p.lat0 >= 0
		if p.trueLat == p.lat0 {
			p.trueLat = 0
		}
	case mercator, webMercator:
		ok = ok && p.lat0 == 0 && math.Abs(p.trueLat) < 90
	case equirectangular:
		ok = ok && math.Abs(p.trueLat) < 90
	case transverseMercator, equidistant:
		p.trueLat = 0
	default:
		return p, false
	}
	return p, ok && (p.trueLat == 0 || p.scale == 1)
}

func (p parameters) near(q parameters) bool {
	return p.method == q.method && near(p.lon0, q.lon0, 1e-10) && near(p.lat0, q.lat0, 1e-10) &&
		near(p.trueLat, q.trueLat, 1e-10) && near(p.scale, q.scale, 1e-12) && near(p.x0, q.x0, 1e-5) && near(p.y0, q.y0, 1e-5)
}

func (p parameters) title() string {
	switch p.method {
	case transverseMercator:
		return "transverse Mercator"
	case mercator:
		return "Mercator"
	case webMercator:
		return "Web Mercator"
	case polarStereographic:
		return "polar stereographic"
	case equirectangular:
		return "equirectangular"
	case equidistant:
		return "azimuthal equidistant"
	}
	return "longitude and latitude"
}

// projection maps radians from the central meridian and the equator to metres from the origin.
type projection struct {
	forward func(lon, lat float64) (x, y float64)
	inverse func(x, y float64) (lon, lat float64)
}

func (p parameters) projection(shape ellipsoid) projection {
	lat0 := p.lat0 * degree
	switch p.method {
	case transverseMercator:
		return newTransverseMercator(shape, lat0, p.scale)
	case mercator:
		return newMercator(shape, p.scale*shape.parallelRadius(p.trueLat*degree))
	case webMercator:
		return newMercator(ellipsoid{shape.radius, 0}, shape.radius)
	case polarStereographic:
		return newPolarStereographic(shape, p)
	case equirectangular:
		width := shape.radius * math.Cos(p.trueLat*degree)
		return projection{
			func(lon, lat float64) (x, y float64) { return width * lon, shape.radius * (lat - lat0) },
			func(x, y float64) (lon, lat float64) { return x / width, y/shape.radius + lat0 },
		}
	default:
		return projection{
			func(lon, lat float64) (x, y float64) { return shape.offset(lat0, lon, lat) },
			func(x, y float64) (lon, lat float64) { return shape.reach(lat0, x, y) },
		}
	}
}

func newMercator(shape ellipsoid, radius float64) projection {
	return projection{
		func(lon, lat float64) (x, y float64) {
			return radius * lon, radius * math.Asinh(shape.conformal(math.Tan(lat)))
		},
		func(x, y float64) (lon, lat float64) { return x / radius, shape.geodetic(math.Sinh(y / radius)) },
	}
}

func newPolarStereographic(shape ellipsoid, p parameters) projection {
	pole, e := math.Copysign(1, p.lat0), shape.eccentricity()
	fromPole := func(lat float64) float64 { return math.Exp(-math.Asinh(shape.conformal(math.Tan(pole * lat)))) }
	radius := 2 * shape.radius * p.scale / math.Sqrt(math.Pow(1+e, 1+e)*math.Pow(1-e, 1-e))
	if p.trueLat != 0 {
		radius = shape.parallelRadius(p.trueLat*degree) / fromPole(p.trueLat*degree)
	}
	return projection{
		func(lon, lat float64) (x, y float64) {
			sin, cos := math.Sincos(lon)
			distance := radius * fromPole(lat)
			return distance * sin, -pole * distance * cos
		},
		func(x, y float64) (lon, lat float64) {
			ratio := math.Hypot(x, y) / radius
			return math.Atan2(x, -pole*y), pole * shape.geodetic((1/ratio-ratio)/2)
		},
	}
}

// newTransverseMercator uses Krüger's series to fourth order, which is good to well under a
// millimetre within 4,000 km of the central meridian.
func newTransverseMercator(shape ellipsoid, lat0, scale float64) projection {
	n := shape.flattening / (2 - shape.flattening)
	n2, n3, n4 := n*n, n*n*n, n*n*n*n
	radius := scale * shape.radius / (1 + n) * (1 + n2/4 + n4/64)
	toPlane := [4]float64{n/2 - 2*n2/3 + 5*n3/16 + 41*n4/180, 13*n2/48 - 3*n3/5 + 557*n4/1440, 61*n3/240 - 103*n4/140, 49561 * n4 / 161280}
	toSphere := [4]float64{n/2 - 2*n2/3 + 37*n3/96 - n4/360, n2/48 + n3/15 - 437*n4/1440, 17*n3/480 - 37*n4/840, 4397 * n4 / 161280}
	fromEquator := func(lon, lat float64) complex128 {
		sin, cos := math.Sincos(lon)
		tangent := shape.conformal(math.Tan(lat))
		z := complex(math.Atan2(tangent, cos), math.Asinh(sin/math.Hypot(tangent, cos)))
		return z + sineSeries(toPlane, z)
	}
	origin := real(fromEquator(0, lat0))
	return projection{
		func(lon, lat float64) (x, y float64) {
			z := fromEquator(lon, lat)
			if math.Abs(imag(z)) > seriesReach {
				return math.NaN(), math.NaN()
			}
			return radius * imag(z), radius * (real(z) - origin)
		},
		func(x, y float64) (lon, lat float64) {
			z := complex(y/radius+origin, x/radius)
			if math.Abs(imag(z)) > seriesReach || math.Abs(real(z)) > math.Pi {
				return math.NaN(), math.NaN()
			}
			z -= sineSeries(toSphere, z)
			sin, cos := math.Sincos(real(z))
			sinh := math.Sinh(imag(z))
			return math.Atan2(sinh, cos), shape.geodetic(sin / math.Hypot(sinh, cos))
		},
	}
}

// seriesReach is how far from the central meridian, in radii, the series stay within a centimetre.
const seriesReach = 1.1

// sineSeries sums terms[j] × sin(2(j+1)z) by Clenshaw's recurrence.
func sineSeries(terms [4]float64, z complex128) complex128 {
	twiceCos := 2 * cmplx.Cos(2*z)
	var sum, previous complex128
	for j := len(terms) - 1; j >= 0; j-- {
		sum, previous = twiceCos*sum-previous+complex(terms[j], 0), sum
	}
	return sum * cmplx.Sin(2*z)
}
