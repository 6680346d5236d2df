package crs

import "math"

// gaussSphere is the sphere onto which an ellipsoid maps conformally with the least distortion about one latitude.
type gaussSphere struct {
	shape    ellipsoid
	radius   float64
	lat0     float64 // that latitude, on the sphere
	n, shift float64 // the sphere's isometric latitude is n × the ellipsoid's + shift
}

func newGaussSphere(shape ellipsoid, lat0 float64) gaussSphere {
	e2 := shape.e2()
	along, across := shape.curvatures(lat0)
	g := gaussSphere{shape: shape, radius: math.Sqrt(along * across), n: math.Sqrt(1 + e2*math.Pow(math.Cos(lat0), 4)/(1-e2))}
	g.lat0 = math.Asin(math.Sin(lat0) / g.n)
	g.shift = math.Asinh(math.Tan(g.lat0)) - g.n*shape.isometric(lat0)
	return g
}

func (g gaussSphere) direction(lon, lat float64) vector {
	return fromMercator(g.n*lon, g.n*g.shape.isometric(lat)+g.shift)
}

func (g gaussSphere) place(v vector) (lon, lat float64) {
	lon, isometric := v.mercator()
	return lon / g.n, g.shape.geodetic(math.Sinh((isometric - g.shift) / g.n))
}

// mercator returns a direction's longitude and isometric latitude, and fromMercator is its inverse.
func (v vector) mercator() (lon, isometric float64) {
	return math.Atan2(v.y, v.x), math.Asinh(v.z / math.Hypot(v.x, v.y))
}

func fromMercator(lon, isometric float64) vector {
	sin, cos := math.Sincos(lon)
	secant := math.Cosh(isometric)
	return vector{cos / secant, sin / secant, math.Tanh(isometric)}
}

// tilted turns the sphere so that the given latitude on the central meridian comes onto the equator.
func (v vector) tilted(lat float64) vector {
	v.z, v.x = turned(v.z, v.x, lat)
	return v
}

// turned rotates a point of a plane anticlockwise.
func turned(x, y, angle float64) (float64, float64) {
	sin, cos := math.Sincos(angle)
	return x*cos - y*sin, x*sin + y*cos
}

func newObliqueStereographic(shape ellipsoid, p parameters) projection {
	g := newGaussSphere(shape, p.lat0*degree)
	diameter := 2 * g.radius * p.scale
	return projection{
		func(lon, lat float64) (x, y float64) {
			v := g.direction(lon, lat).tilted(g.lat0)
			return diameter * v.y / (1 + v.x), diameter * v.z / (1 + v.x)
		},
		func(x, y float64) (lon, lat float64) {
			x, y = x/diameter, y/diameter
			return g.place(vector{1 - x*x - y*y, 2 * x, 2 * y}.tilted(-g.lat0))
		},
	}
}

// newSwissMercator is the oblique Mercator whose central line runs due east at the origin.
func newSwissMercator(shape ellipsoid, p parameters) projection {
	g := newGaussSphere(shape, p.lat0*degree)
	radius := g.radius * p.scale
	return projection{
		func(lon, lat float64) (x, y float64) {
			x, y = g.direction(lon, lat).tilted(g.lat0).mercator()
			return radius * x, radius * y
		},
		func(x, y float64) (lon, lat float64) {
			return g.place(fromMercator(x/radius, y/radius).tilted(-g.lat0))
		},
	}
}

// newHotine measures along its central line from where that crosses the equator, or from the centre.
func newHotine(shape ellipsoid, p parameters) projection {
	g := newGaussSphere(shape, p.lat0*degree)
	radius, skew := g.radius*p.scale, p.skew*degree
	heading := math.Asin(math.Sin(p.azimuth*degree) * math.Cos(g.lat0)) // of the line, at the equator
	fromCrossing := math.Asin(max(-1, min(1, math.Tan(g.lat0)*math.Tan(heading)))) / g.n
	start := 0.0
	if p.method == hotineCentred {
		start = math.Atan(math.Tan(g.lat0) / math.Cos(p.azimuth*degree))
	}
	return projection{
		func(lon, lat float64) (x, y float64) {
			v := g.direction(lon+fromCrossing, lat)
			v.z, v.y = turned(v.y, v.z, heading)
			along, across := v.mercator()
			return turned(radius*across, radius*(along-start), -skew)
		},
		func(x, y float64) (lon, lat float64) {
			across, along := turned(x/radius, y/radius, skew)
			v := fromMercator(along+start, across)
			v.y, v.z = turned(v.z, v.y, -heading)
			lon, lat = g.place(v)
			return lon - fromCrossing, lat
		},
	}
}

// Krovak's cone has its axis and its true parallel at these angles, in degrees.
const krovakAxis, krovakParallel = 30 + 17.0/60 + 17.30311/3600, 78.5

func newKrovak(shape ellipsoid, p parameters) projection {
	g := newGaussSphere(shape, p.lat0*degree)
	cone := newLambertConic(ellipsoid{g.radius, 0}, parameters{lat0: 90, trueLat: krovakParallel, secondLat: krovakParallel, scale: p.scale})
	return projection{
		func(lon, lat float64) (x, y float64) {
			lon, isometric := g.direction(lon, lat).tilted(-krovakAxis * degree).mercator()
			return cone.forward(lon, math.Atan(math.Sinh(isometric)))
		},
		func(x, y float64) (lon, lat float64) {
			lon, lat = cone.inverse(x, y)
			return g.place(fromMercator(lon, math.Asinh(math.Tan(lat))).tilted(krovakAxis * degree))
		},
	}
}

func newLambertAzimuthal(shape ellipsoid, p parameters) projection {
	hemisphere := shape.zoneArea(1)
	authalic := func(lat float64) float64 { return math.Asin(max(-1, min(1, shape.zoneArea(math.Sin(lat))/hemisphere))) }
	radius, lat0, widening := shape.radius*math.Sqrt(hemisphere/2), authalic(p.lat0*degree), 1.0
	if math.Abs(p.lat0) < 90 {
		widening = shape.parallelRadius(p.lat0*degree) / (radius * math.Cos(lat0))
	}
	return projection{
		func(lon, lat float64) (x, y float64) {
			v := fromMercator(lon, math.Asinh(math.Tan(authalic(lat)))).tilted(lat0)
			scale := radius * math.Sqrt(2/(1+v.x))
			return scale * widening * v.y, scale / widening * v.z
		},
		func(x, y float64) (lon, lat float64) {
			x, y = x/widening/radius, y*widening/radius
			chord2 := x*x + y*y
			scale := math.Sqrt(1 - chord2/4)
			v := vector{1 - chord2/2, x * scale, y * scale}.tilted(-lat0)
			return math.Atan2(v.y, v.x), shape.zoneLatitude(v.z * hemisphere)
		},
	}
}
