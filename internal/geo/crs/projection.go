package crs

import (
	"math"
	"math/cmplx"
)

// projection maps radians from the central meridian and the equator to metres from the origin.
type projection struct {
	forward func(lon, lat float64) (x, y float64)
	inverse func(x, y float64) (lon, lat float64)
}

func (s *System) projection() projection {
	return s.parameters.method.variant().project(s.shape, s.parameters)
}

func newEquirectangular(shape ellipsoid, p parameters) projection {
	width, lat0 := shape.radius*math.Cos(p.trueLat*degree), p.lat0*degree
	return projection{
		func(lon, lat float64) (x, y float64) { return width * lon, shape.radius * (lat - lat0) },
		func(x, y float64) (lon, lat float64) { return x / width, y/shape.radius + lat0 },
	}
}

func newEquidistant(shape ellipsoid, p parameters) projection {
	lat0 := p.lat0 * degree
	return projection{
		func(lon, lat float64) (x, y float64) { return shape.offset(lat0, lon, lat) },
		func(x, y float64) (lon, lat float64) { return shape.reach(lat0, x, y) },
	}
}

// newWebMercator takes the ellipsoid's latitudes for those of a sphere.
func newWebMercator(shape ellipsoid, _ parameters) projection {
	return newMercator(ellipsoid{shape.radius, 0}, parameters{scale: 1})
}

func newMercator(shape ellipsoid, p parameters) projection {
	radius := p.scale * shape.parallelRadius(p.trueLat*degree)
	return projection{
		func(lon, lat float64) (x, y float64) { return radius * lon, radius * shape.isometric(lat) },
		func(x, y float64) (lon, lat float64) { return x / radius, shape.geodetic(math.Sinh(y / radius)) },
	}
}

func newPolarStereographic(shape ellipsoid, p parameters) projection {
	pole, e := math.Copysign(1, p.lat0), shape.eccentricity()
	fromPole := func(lat float64) float64 { return math.Exp(-shape.isometric(pole * lat)) }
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
func newTransverseMercator(shape ellipsoid, p parameters) projection {
	n := shape.flattening / (2 - shape.flattening)
	n2, n3, n4 := n*n, n*n*n, n*n*n*n
	radius := p.scale * shape.radius / (1 + n) * (1 + n2/4 + n4/64)
	toPlane := [4]float64{n/2 - 2*n2/3 + 5*n3/16 + 41*n4/180, 13*n2/48 - 3*n3/5 + 557*n4/1440, 61*n3/240 - 103*n4/140, 49561 * n4 / 161280}
	toSphere := [4]float64{n/2 - 2*n2/3 + 37*n3/96 - n4/360, n2/48 + n3/15 - 437*n4/1440, 17*n3/480 - 37*n4/840, 4397 * n4 / 161280}
	fromEquator := func(lon, lat float64) complex128 {
		sin, cos := math.Sincos(lon)
		tangent := shape.conformal(math.Tan(lat))
		z := complex(math.Atan2(tangent, cos), math.Asinh(sin/math.Hypot(tangent, cos)))
		return z + sineSeries(toPlane, z)
	}
	origin := real(fromEquator(0, p.lat0*degree))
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
