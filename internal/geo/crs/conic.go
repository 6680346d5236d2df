package crs

import "math"

// The formulae of this file, oblique.go and series.go are those of IOGP's Guidance Note 7-2 and
// Snyder's "Map Projections: A Working Manual" (1987).

// newConic lays out a cone on which a parallel has the given radius, and a radian of longitude spans n.
func newConic(n, originRadius float64, radius, latitude func(float64) float64) projection {
	sign := math.Copysign(1, n)
	return projection{
		func(lon, lat float64) (x, y float64) {
			sin, cos := math.Sincos(n * lon)
			r := radius(lat)
			return r * sin, originRadius - r*cos
		},
		func(x, y float64) (lon, lat float64) {
			if lon = math.Atan2(sign*x, sign*(originRadius-y)) / n; math.Abs(lon) > math.Pi+1e-9 {
				return math.NaN(), math.NaN() // in the gap of the unrolled cone
			}
			return lon, latitude(sign * math.Hypot(x, originRadius-y))
		},
	}
}

func newLambertConic(shape ellipsoid, p parameters) projection {
	first, second := p.trueLat*degree, p.secondLat*degree
	n, atFirst := math.Sin(first), shape.isometric(first)
	if !near(first, second, 1e-10) {
		n = math.Log(shape.parallelRadius(first)/shape.parallelRadius(second)) / (shape.isometric(second) - atFirst)
	}
	firstRadius := p.scale * shape.parallelRadius(first) / n
	radius := func(lat float64) float64 {
		if near(lat, math.Copysign(math.Pi/2, n), 1e-10) {
			return 0
		}
		return firstRadius * math.Exp(n*(atFirst-shape.isometric(lat)))
	}
	return newConic(n, radius(p.lat0*degree), radius, func(r float64) float64 {
		return shape.geodetic(math.Sinh(atFirst - math.Log(r/firstRadius)/n))
	})
}

func newAlbers(shape ellipsoid, p parameters) projection {
	first, second := p.trueLat*degree, p.secondLat*degree
	square := func(metres float64) float64 { return metres * metres / (shape.radius * shape.radius) }
	area := func(lat float64) float64 { return shape.zoneArea(math.Sin(lat)) }
	n := math.Sin(first)
	if !near(first, second, 1e-10) {
		n = (square(shape.parallelRadius(first)) - square(shape.parallelRadius(second))) / (area(second) - area(first))
	}
	c := square(shape.parallelRadius(first)) + n*area(first)
	radius := func(lat float64) float64 { return shape.radius * math.Sqrt(c-n*area(lat)) / n }
	return newConic(n, radius(p.lat0*degree), radius, func(r float64) float64 { return shape.zoneLatitude((c - square(r*n)) / n) })
}

// newEqualAreaCylinder is the limit of Albers' cone.
func newEqualAreaCylinder(shape ellipsoid, p parameters) projection {
	width := p.scale * shape.parallelRadius(p.trueLat*degree)
	height := shape.radius * shape.radius / (2 * width)
	return projection{
		func(lon, lat float64) (x, y float64) { return width * lon, height * shape.zoneArea(math.Sin(lat)) },
		func(x, y float64) (lon, lat float64) { return x / width, shape.zoneLatitude(y / height) },
	}
}
