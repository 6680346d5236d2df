package crs

import (
	"math"
	"slices"
)

// withInverse completes a projection that has no closed inverse, by Newton's method.
func withInverse(shape ellipsoid, p parameters, forward func(lon, lat float64) (x, y float64)) projection {
	return projection{forward, func(x, y float64) (lon, lat float64) {
		const nudge = 1e-7
		lat = max(-1.5, min(1.5, p.lat0*degree+y/shape.radius))
		lon = x / shape.parallelRadius(lat)
		for range 30 {
			atX, atY := forward(lon, lat)
			if math.Hypot(x-atX, y-atY) < 1e-6 && math.Abs(lon) <= math.Pi {
				return lon, lat
			}
			eastX, eastY := forward(lon+nudge, lat)
			northX, northY := forward(lon, lat+nudge)
			a, b, c, d := eastX-atX, northX-atX, eastY-atY, northY-atY
			lon += nudge * (d*(x-atX) - b*(y-atY)) / (a*d - b*c)
			lat += nudge * (a*(y-atY) - c*(x-atX)) / (a*d - b*c)
		}
		return math.NaN(), math.NaN()
	}}
}

func newCassini(shape ellipsoid, p parameters) projection {
	meridian, e2 := newTransverseMercator(shape, p).forward, shape.e2()
	return withInverse(shape, p, func(lon, lat float64) (x, y float64) {
		_, north := meridian(0, lat)
		_, across := shape.curvatures(lat)
		cos, tan := math.Cos(lat), math.Tan(lat)
		a, t, c := lon*cos, tan*tan, e2*cos*cos/(1-e2)
		return across * a * (1 - t*a*a*(1.0/6+(8-t+8*c)*a*a/120)), north + across*tan*a*a*(0.5+(5-t+6*c)*a*a/24)
	})
}

func newPolyconic(shape ellipsoid, p parameters) projection {
	meridian := newTransverseMercator(shape, p).forward
	return withInverse(shape, p, func(lon, lat float64) (x, y float64) {
		_, north := meridian(0, lat)
		sin := math.Sin(lat)
		if math.Abs(sin) < 1e-12 {
			return shape.radius * lon, north
		}
		radius, half := shape.parallelRadius(lat)/sin, math.Sin(lon*sin/2)
		return radius * math.Sin(lon*sin), north + 2*radius*half*half
	})
}

// newColombiaUrban is a plane at the height of one town.
func newColombiaUrban(shape ellipsoid, p parameters) projection {
	lat0, height := p.lat0*degree, p.height
	along, across := shape.curvatures(lat0)
	bend := math.Tan(lat0) / (2 * along * across)
	return withInverse(shape, p, func(lon, lat float64) (x, y float64) {
		midway, _ := shape.curvatures((lat0 + lat) / 2)
		east := lon * shape.parallelRadius(lat)
		return (1 + height/across) * east, (1 + height/midway) * along * (lat - lat0 + bend*east*east)
	})
}

// newZealandGrid is the New Zealand Map Grid, which these two polynomials define.
func newZealandGrid(shape ellipsoid, p parameters) projection {
	toIsometric := []complex128{0.6399175073, -0.1358797613, 0.063294409, -0.02526853, 0.0117879, -0.0055161, 0.0026906, -0.001333, 0.00067, -0.00034}
	toPlane := []complex128{
		0.7557853228, 0.249204646 + 0.003371507i, -0.001541739 + 0.041058560i,
		-0.10162907 + 0.01727609i, -0.26623489 - 0.36249218i, -0.6870983 - 1.1651967i,
	}
	polynomial := func(terms []complex128, z complex128) (sum complex128) {
		for _, term := range slices.Backward(terms) {
			sum = (sum + term) * z
		}
		return sum
	}
	return withInverse(shape, p, func(lon, lat float64) (x, y float64) {
		z := polynomial(toPlane, polynomial(toIsometric, complex((lat-p.lat0*degree)/arcSecond/1e5, 0))+complex(0, lon))
		return shape.radius * imag(z), shape.radius * real(z)
	})
}
