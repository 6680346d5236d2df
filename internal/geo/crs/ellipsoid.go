package crs

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

const degree = math.Pi / 180

// ellipsoid is a body's shape: its equatorial radius in metres, and its flattening.
type ellipsoid struct {
	radius, flattening float64
}

var wgs84 = ellipsoid{6378137, 1 / 298.257223563}

func fromInverseFlattening(radius, inverse float64) ellipsoid {
	if inverse == 0 {
		return ellipsoid{radius, 0}
	}
	return ellipsoid{radius, 1 / inverse}
}

func (e ellipsoid) isValid() bool {
	return e.radius >= 1 && e.radius < 1e9 && e.flattening >= 0 && e.flattening < 0.5
}

// near allows the tenth of a millimetre between WGS 84 and GRS 80.
func (e ellipsoid) near(other ellipsoid) bool {
	return near(e.radius, other.radius, 1e-4) && near(e.flattening, other.flattening, 1e-10)
}

// e2 returns the square of the eccentricity.
func (e ellipsoid) e2() float64 { return e.flattening * (2 - e.flattening) }

func (e ellipsoid) eccentricity() float64 { return math.Sqrt(e.e2()) }

func (e ellipsoid) body() Body {
	switch km := e.radius / 1000; {
	case km > 6350 && km < 6400:
		return Earth
	case km > 1730 && km < 1745:
		return Moon
	case km > 3370 && km < 3400:
		return Mars
	default:
		return Body(fmt.Sprintf("a body of radius %.0f km", km))
	}
}

// conformal turns the tangent of a latitude into that of the conformal latitude. It and geodetic
// follow Karney, "Transverse Mercator with an accuracy of a few nanometers" (2011).
func (e ellipsoid) conformal(tangent float64) float64 {
	eccentricity, secant := e.eccentricity(), math.Hypot(1, tangent)
	sigma := math.Sinh(eccentricity * math.Atanh(eccentricity*tangent/secant))
	return tangent*math.Hypot(1, sigma) - sigma*secant
}

// geodetic returns the latitude in radians whose conformal latitude has the given tangent.
func (e ellipsoid) geodetic(conformal float64) float64 {
	if math.Abs(conformal) > 1e15 {
		return math.Copysign(math.Pi/2, conformal)
	}
	squash := (1 - e.flattening) * (1 - e.flattening)
	tangent := conformal / squash
	for range 5 { // Newton's method, which needs two steps on Earth
		reached := e.conformal(tangent)
		step := (conformal - reached) * (1 + squash*tangent*tangent) / (squash * math.Hypot(1, reached) * math.Hypot(1, tangent))
		tangent += step
		if math.Abs(step) < 1e-9*max(1, math.Abs(tangent)) {
			break
		}
	}
	return math.Atan(tangent)
}

// parallelRadius returns the distance from the axis at a latitude.
func (e ellipsoid) parallelRadius(lat float64) float64 {
	sin, cos := math.Sincos(lat)
	return e.radius * cos / math.Sqrt(1-e.e2()*sin*sin)
}

// reduced returns the sine and cosine of a latitude on the auxiliary sphere.
func (e ellipsoid) reduced(lat float64) (sin, cos float64) {
	sin, cos = math.Sincos(lat)
	sin *= 1 - e.flattening
	length := math.Sqrt(sin*sin + cos*cos)
	return sin / length, cos / length
}

// geodesic holds the series of Vincenty's formulae (1975) for one shortest line on an ellipsoid.
type geodesic struct {
	sinAzimuth float64 // where the line crosses the equator
	length     float64 // metres to a radian of arc on the auxiliary sphere
	b, c       float64 // Vincenty's B and C
	flattening float64
}

func (e ellipsoid) geodesic(sinAzimuth float64) geodesic {
	f, cos2 := e.flattening, 1-sinAzimuth*sinAzimuth
	u2 := cos2 * f * (2 - f) / ((1 - f) * (1 - f))
	return geodesic{
		sinAzimuth: sinAzimuth,
		length:     e.radius * (1 - f) * (1 + u2/16384*(4096+u2*(-768+u2*(320-175*u2)))),
		b:          u2 / 1024 * (256 + u2*(-128+u2*(74-47*u2))),
		c:          f / 16 * cos2 * (4 + f*(4-3*cos2)),
		flattening: f,
	}
}

// arcExcess and lonExcess are how much more arc and longitude the line spans on the auxiliary
// sphere. Both take the arc's sine and cosine, and the cosine of twice its middle's arc from the equator.
func (g geodesic) arcExcess(sin, cos, middle float64) float64 {
	return g.b * sin * (middle + g.b/4*(cos*(2*middle*middle-1)-g.b/6*middle*(4*sin*sin-3)*(4*middle*middle-3)))
}

func (g geodesic) lonExcess(arc, sin, cos, middle float64) float64 {
	return (1 - g.c) * g.flattening * g.sinAzimuth * (arc + g.c*sin*(middle+g.c*cos*(2*middle*middle-1)))
}

// offset returns the shortest line from (0, lat0) to (lon, lat) as its length in metres, split into
// east and north by the direction in which it sets out. Within a degree of the antipode, where the
// iteration does not settle, it is right only to some kilometres.
func (e ellipsoid) offset(lat0, lon, lat float64) (east, north float64) {
	sin0, cos0 := e.reduced(lat0)
	sin1, cos1 := e.reduced(lat)
	var scale float64
	for sphereLon, steps := lon, 0; steps < 50; steps++ {
		sinLon, cosLon := math.Sincos(sphereLon)
		east, north = cos1*sinLon, cos0*sin1-sin0*cos1*cosLon
		sin, cos := math.Sqrt(east*east+north*north), sin0*sin1+cos0*cos1*cosLon
		if sin == 0 {
			return 0, 0
		}
		arc, line, middle := math.Atan2(sin, cos), e.geodesic(cos0*east/sin), 0.0
		if cos2 := 1 - line.sinAzimuth*line.sinAzimuth; cos2 > 0 {
			middle = max(-1, min(1, cos-2*sin0*sin1/cos2))
		}
		scale = line.length * (arc - line.arcExcess(sin, cos, middle)) / sin
		next := lon + line.lonExcess(arc, sin, cos, middle)
		if near(next, sphereLon, 1e-14) {
			break
		}
		sphereLon = next
	}
	return east * scale, north * scale
}

// reach is the inverse of offset.
func (e ellipsoid) reach(lat0, east, north float64) (lon, lat float64) {
	distance := math.Hypot(east, north)
	if distance == 0 {
		return 0, lat0
	}
	east, north = east/distance, north/distance
	sin0, cos0 := e.reduced(lat0)
	line, start := e.geodesic(cos0*east), math.Atan2(sin0, cos0*north)
	arc := distance / line.length
	var sin, cos, middle float64
	for range 50 {
		sin, cos = math.Sincos(arc)
		middle = math.Cos(2*start + arc)
		next := distance/line.length + line.arcExcess(sin, cos, middle)
		if near(next, arc, 1e-14) {
			break
		}
		arc = next
	}
	lat = math.Atan2(sin0*cos+cos0*sin*north, (1-e.flattening)*math.Hypot(line.sinAzimuth, sin0*sin-cos0*cos*north))
	return math.Atan2(sin*east, cos0*cos-sin0*sin*north) - line.lonExcess(arc, sin, cos, middle), lat
}

// distance returns the metres along the surface between two points in degrees.
func (e ellipsoid) distance(a, b geo.Point) float64 {
	return math.Hypot(e.offset(a.Y*degree, math.Remainder(b.X-a.X, 360)*degree, b.Y*degree))
}

// resembles allows for the rounding of an ellipsoid's numbers in a file.
func (e ellipsoid) resembles(other ellipsoid) bool {
	return near(e.radius, other.radius, 0.5) && near(e.flattening, other.flattening, 1e-7)
}

// isometric returns the isometric latitude, which is the northing of a Mercator map of radius 1.
func (e ellipsoid) isometric(lat float64) float64 { return math.Asinh(e.conformal(math.Tan(lat))) }

// curvatures returns the radii of curvature along the meridian and across it.
func (e ellipsoid) curvatures(lat float64) (along, across float64) {
	e2, sin := e.e2(), math.Sin(lat)
	across = e.radius / math.Sqrt(1-e2*sin*sin)
	return across * (1 - e2) / (1 - e2*sin*sin), across
}

// zoneArea returns the surface between the equator and the latitude of a given sine, in units of π × radius².
func (e ellipsoid) zoneArea(sin float64) float64 {
	k := e.eccentricity()
	if k < 1e-7 {
		return 2 * sin
	}
	return (1 - k*k) * (sin/(1-k*k*sin*sin) + math.Atanh(k*sin)/k)
}

// zoneLatitude returns the latitude that has the given zoneArea, or NaN.
func (e ellipsoid) zoneLatitude(area float64) float64 {
	e2, sin := e.e2(), area/e.zoneArea(1)
	if math.Abs(sin) > 1+1e-12 {
		return math.NaN()
	}
	for range 4 { // Newton's method
		sin += (area - e.zoneArea(sin)) * (1 - e2*sin*sin) * (1 - e2*sin*sin) / (2 * (1 - e2))
	}
	return math.Asin(max(-1, min(1, sin)))
}

// vector starts at a body's centre: x points to longitude 0 on the equator, and z north.
type vector struct{ x, y, z float64 }

// geocentric returns where a point in degrees lies on the ellipsoid.
func (e ellipsoid) geocentric(p geo.Point) vector {
	sinLon, cosLon := math.Sincos(p.X * degree)
	sin, cos := e.reduced(p.Y * degree)
	return vector{e.radius * cos * cosLon, e.radius * cos * sinLon, e.radius * (1 - e.flattening) * sin}
}

// beneath returns the degrees of a point near the surface, by Bowring's formula (1976).
func (e ellipsoid) beneath(v vector) geo.Point {
	e2, squash, fromAxis := e.e2(), 1-e.flattening, math.Hypot(v.x, v.y)
	sin, cos := math.Sincos(math.Atan2(v.z, fromAxis*squash))
	lat := math.Atan2(v.z+e2/squash*e.radius*sin*sin*sin, max(0, fromAxis-e2*e.radius*cos*cos*cos))
	return geo.Point{X: math.Atan2(v.y, v.x) / degree, Y: lat / degree}
}
