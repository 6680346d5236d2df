// Package crs knows coordinate reference systems: how they are named, how to convert between them,
// and which plane to measure ground distances in.
//
// Nearly all of EPSG's systems are built in, with their datum shifts, since no module in pure Go has them.
// Any other is "foreign": its coordinates can be used as they are, and PROJ's cs2cs converts them when that is needed.
package crs

import (
	"fmt"
	"math"
	"slices"
	"sync"
)

// Body is the world that a system maps.
type Body string

// The bodies that have a name here. Any other is described by its radius.
const (
	Earth Body = "Earth"
	Moon  Body = "the Moon"
	Mars  Body = "Mars"
)

// System is a coordinate reference system. A nil *System stands for plain metres at no known place,
// and every method accepts it.
type System struct {
	globe
	name       string
	definition string // a code, WKT or a PROJ string; empty when a file gave too little to convert
	epsg       int
	geographic bool
	unit       float64 // metres in a unit of x and y
	heightUnit float64 // metres in a unit of height; 0 when not stated
	letterS    bool    // named like UTM 11S, which may mean a band or a hemisphere
	anyScale   bool    // to be planned in even where it is off scale
	foreign    bool
	parameters parameters // of a built-in projection

	northFirst func() (bool, error) // whether PROJ takes a foreign system's y before its x
}

// WGS84 returns longitude and latitude on Earth, as GPS gives them.
func WGS84() *System {
	return &System{name: "EPSG:4326", definition: "EPSG:4326", epsg: 4326, globe: globe{shape: wgs84}, geographic: true, unit: 1}
}

// markForeign leaves the conversions of s to PROJ.
func (s *System) markForeign() *System {
	s.foreign, s.parameters = true, parameters{}
	s.northFirst = sync.OnceValues(func() (bool, error) {
		described, err := describe(s.definition)
		if err != nil {
			return false, err
		}
		return described.horizontal().isNorthFirst(), nil
	})
	return s
}

// String returns a short name for messages.
func (s *System) String() string {
	if s == nil {
		return "plain metres"
	}
	return s.name
}

// Definition returns a code, WKT or a PROJ string that Parse, PROJ and GDAL all read as s. It is
// empty for nil, and for a system that its file did not describe in full.
func (s *System) Definition() string {
	if s == nil {
		return ""
	}
	return s.definition
}

// IsGeographic reports whether coordinates are degrees of longitude and latitude.
func (s *System) IsGeographic() bool { return s != nil && s.geographic }

// IsBuiltIn reports whether s converts without PROJ.
func (s *System) IsBuiltIn() bool { return s != nil && !s.foreign }

// Unit returns the metres in one unit of a projected system's x and y, and 1 for any other system.
func (s *System) Unit() float64 {
	if s == nil {
		return 1
	}
	return s.unit
}

// Body returns the world that s maps, which is Earth for nil.
func (s *System) Body() Body {
	if s == nil {
		return Earth
	}
	return s.shape.body()
}

// LonLat returns longitude and latitude on the body of s: WGS 84 on Earth.
func (s *System) LonLat() *System {
	switch s.Body() {
	case Earth:
		return WGS84()
	case Moon:
		return fromIAU(moonCode)
	case Mars:
		return fromIAU(marsCode)
	}
	return newBuiltIn(s.shape, parameters{}, 1)
}

// Equal reports whether a point is known to have the same coordinates in s and in other.
func (s *System) Equal(other *System) bool {
	switch {
	case s == other:
		return true
	case s == nil || other == nil:
		return false
	case s.foreign || other.foreign:
		return s.definition == other.definition && (s.definition != "" || s.name == other.name && s.unit == other.unit)
	case !s.datum.same(other.datum) || !near(s.meridian, other.meridian, 1e-8):
		return false
	case s.geographic || other.geographic:
		return s.geographic == other.geographic && s.Body() == other.Body()
	}
	return s.shape.near(other.shape) && s.parameters.near(other.parameters) && near(s.unit, other.unit, 1e-10)
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }

// newBuiltIn returns a system on WGS 84 or on another body.
func newBuiltIn(shape ellipsoid, p parameters, unit float64) *System {
	return globe{shape: shape}.system(p, unit)
}

// system returns a built-in system on g. The zero parameters make it geographic.
func (g globe) system(p parameters, unit float64) *System {
	s := &System{globe: g, parameters: p, geographic: p.method == "", unit: unit}
	s.name = fmt.Sprintf("%s on %s", p.method.title(), s.Body())
	if s.isPlain() {
		s.definition = s.projString()
	} else {
		s.definition = s.wkt1()
	}
	return s
}

// isPlain reports whether a few terms of a PROJ string, or a few GeoTIFF keys, say all about s.
func (s *System) isPlain() bool { return s.datum == nil && s.hasPlainProjection() }

func (s *System) hasPlainProjection() bool {
	plain := []method{"", transverseMercator, mercator, webMercator, polarStereographic, equirectangular, equidistant}
	return !s.foreign && s.meridian == 0 && s.parameters.axes == eastNorth && slices.Contains(plain, s.parameters.method)
}

// withCode names s by its authority's code.
func (s *System) withCode(authority string, code int) *System {
	s.name = fmt.Sprintf("%s:%d", authority, code)
	s.definition = s.name
	if authority == "EPSG" {
		s.epsg = code
	}
	return s
}
