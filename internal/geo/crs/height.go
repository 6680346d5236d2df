package crs

import (
	"cmp"
	"strings"
)

// HeightUnit returns the metres in one unit of height, where s came with a vertical system: as
// EPSG:26911+6360, in compound WKT, as +vunits, or in GeoTIFF keys. It is 0 where nothing says.
func (s *System) HeightUnit() float64 {
	if s == nil {
		return 0
	}
	return s.heightUnit
}

// withHeightUnit returns a copy of s, which may be nil, whose heights are in the given unit unless that is 0.
func (s *System) withHeightUnit(metres float64) *System {
	if s == nil || !(metres > 0) {
		return s
	}
	copied := *s
	copied.heightUnit = metres
	return &copied
}

// heightUnit finds the unit of the vertical system, or of the third axis, in n.
func (n *node) heightUnit() float64 {
	switch {
	case n == nil || n.is("TARGETCRS"):
		return 0
	case n.is("VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"):
		return n.unit(0)
	case len(n.all("AXIS")) == 3:
		return n.all("AXIS")[2].unit(n.child("LENGTHUNIT").number(1, 0))
	}
	for _, child := range n.children {
		if metres := child.heightUnit(); metres > 0 {
			return metres
		}
	}
	return 0
}

// verticalUnit returns the unit of one of EPSG's vertical systems, or 0.
func verticalUnit(code int) float64 {
	if code == 0 { // spares the table's index
		return 0
	}
	return lengthUnit(row("V", code).code(0))
}

// heightUnitAfter reads the second code of EPSG:26911+6360 or of urn:ogc:def:crs,crs:EPSG::26911,crs:EPSG::6360.
func heightUnitAfter(text string) float64 {
	at := strings.LastIndexAny(text, "+,")
	if _, code, ok := splitCode(strings.ToUpper(text[at+1:])); at >= 0 && ok {
		return verticalUnit(code)
	}
	return 0
}

// HeightUnit returns the metres in the unit of height that the keys state, or 0. It holds even where they state no system.
func (k GeoKeys) HeightUnit() float64 {
	return cmp.Or(lengthUnit(k.Codes[keyVerticalUnit]), verticalUnit(k.Codes[keyVertical]))
}
