package crs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// GeoKeys are the keys by which a GeoTIFF states its system, by number and kind of value.
type GeoKeys struct {
	Codes   map[int]int
	Numbers map[int]float64
	Texts   map[int]string
	Shift   []float64 // every number of the key KeyShift
}

// KeyShift is GeogTOWGS84GeoKey, the one key that holds several numbers.
const KeyShift = 2062

// Keys and values of the OGC GeoTIFF standard.
const (
	keyModel          = 1024
	keyCitation       = 1026
	keyGeographic     = 2048
	keyGeogCitation   = 2049
	keyDatum          = 2050
	keyMeridian       = 2051
	keyAngularUnit    = 2054
	keyEllipsoid      = 2056
	keySemiMajor      = 2057
	keySemiMinor      = 2058
	keyInverseFlat    = 2059
	keyMeridianLon    = 2061
	keyProjected      = 3072
	keyProjCitation   = 3073
	keyProjection     = 3074
	keyMethod         = 3075
	keyLinearUnit     = 3076
	keyLinearUnitSize = 3077
	keyParallel1      = 3078
	keyParallel2      = 3079
	keyOriginLon      = 3080
	keyOriginLat      = 3081
	keyFalseEasting   = 3082
	keyFalseNorthing  = 3083
	keyFalseOriginLon = 3084
	keyFalseOriginLat = 3085
	keyFalseOriginX   = 3086
	keyFalseOriginY   = 3087
	keyCentreLon      = 3088
	keyCentreLat      = 3089
	keyScale          = 3092
	keyPoleLon        = 3095

	modelProjected, modelGeographic = 1, 2
	userDefined                     = 32767
	metreUnit, degreeUnit           = 9001, 9102
	methodPolar                     = 15

	// esriPrefix starts a citation that holds WKT, where ESRI and GDAL put what keys cannot say.
	esriPrefix = "ESRI PE String = "
)

// geoMethods gives PROJ's name for each of GeoTIFF's projection codes that is in common use.
var geoMethods = []struct {
	code int
	name method
}{
	{1, transverseMercator}, {7, mercator}, {12, equidistant}, {methodPolar, polarStereographic}, {17, equirectangular},
	{8, "lcc"}, {10, "laea"}, {11, "aea"}, {14, "stere"}, {16, "sterea"}, {21, "ortho"}, {24, "sinu"},
}

// FromGeoKeys returns the system that keys state, or nil for none. Where they spell out a datum or
// a projection that it cannot put into words, the system has no Definition and does not convert.
func FromGeoKeys(keys GeoKeys) (*System, error) {
	model, projected, geographic := keys.Codes[keyModel], keys.Codes[keyProjected], keys.Codes[keyGeographic]
	if isCode(projected) {
		s, err := fromCode("EPSG", projected)
		if unit := keys.unit(); err != nil || unit == 0 || near(unit, s.unit, 1e-9) {
			return s, err
		} else if s.IsBuiltIn() { // a unit of its own overrides the code's
			return newBuiltIn(s.shape, s.parameters, unit), nil
		}
		return keys.undefined(s.shape, false), nil
	}
	for _, key := range []int{keyProjCitation, keyCitation, keyGeogCitation} {
		if _, wkt, found := strings.Cut(keys.Texts[key], esriPrefix); found {
			return Parse(strings.TrimRight(wkt, "|"))
		}
	}
	isProjected := model == modelProjected || keys.Codes[keyMethod] != 0
	switch {
	case !isProjected && isCode(geographic):
		return fromCode("EPSG", geographic)
	case !isProjected && model != modelGeographic, isProjected && keys.Codes[keyMethod] == 0 && !isCode(keys.Codes[keyProjection]) && keys.unit() == 1:
		return nil, nil
	}
	shape, builtIn := keys.shape()
	switch {
	case !shape.isValid():
		return nil, fault.New("", "the coordinate system has an impossible ellipsoid")
	case !builtIn:
		return keys.undefined(shape, !isProjected), nil
	case !isProjected:
		return newBuiltIn(shape, parameters{}, 1), nil
	}
	return keys.projected(shape)
}

func isCode(value int) bool { return value > 0 && value < userDefined }

// unit returns the metres in the linear unit, or 0 where the keys state none that is known.
func (k GeoKeys) unit() float64 {
	if size := k.Numbers[keyLinearUnitSize]; size > 0 && size < 1e9 {
		return size
	}
	return map[int]float64{metreUnit: 1, 9002: foot, 9003: surveyFoot, 9036: 1000}[k.Codes[keyLinearUnit]]
}

func (k GeoKeys) undefined(shape ellipsoid, geographic bool) *System {
	name := cmp.Or(k.Texts[keyProjCitation], k.Texts[keyCitation], k.Texts[keyGeogCitation], "a system with no name")
	return (&System{name: name, shape: shape, geographic: geographic, unit: cmp.Or(k.unit(), 1)}).markForeign()
}

func (k GeoKeys) shape() (shape ellipsoid, builtIn bool) {
	shape = wgs84
	if radius := k.Numbers[keySemiMajor]; radius != 0 {
		shape = fromInverseFlattening(radius, k.Numbers[keyInverseFlat])
		if polar := k.Numbers[keySemiMinor]; polar != 0 {
			shape.flattening = 1 - polar/radius
		}
	}
	geographic, datum, figure := k.Codes[keyGeographic], k.Codes[keyDatum], k.Codes[keyEllipsoid]
	switch {
	case k.Numbers[keyMeridianLon] != 0 || k.Codes[keyMeridian] > 8901 && isCode(k.Codes[keyMeridian]):
		return shape, false
	case shape.body() != Earth:
		return shape, true
	case isCode(geographic):
		return shape, slices.Contains(nearWGS84, geographic)
	case isCode(datum):
		return shape, slices.Contains(nearWGS84, datum-2000) // EPSG numbers the older datums so
	}
	return shape, shape.near(wgs84) && (!isCode(figure) || figure == 7030 || figure == 7019)
}

func (k GeoKeys) projected(shape ellipsoid) (*System, error) {
	unit, n := cmp.Or(k.unit(), 1), k.Numbers
	if zone := k.Codes[keyProjection] % 100; k.Codes[keyProjection]/200 == 80 && zone >= 1 && zone <= 60 {
		return newBuiltIn(shape, utm(zone, k.Codes[keyProjection] > 16100), unit), nil // 16001 to 16160 are UTM
	}
	p := parameters{
		lon0:    cmp.Or(n[keyOriginLon], n[keyFalseOriginLon], n[keyCentreLon], n[keyPoleLon]),
		lat0:    cmp.Or(n[keyOriginLat], n[keyFalseOriginLat], n[keyCentreLat]),
		trueLat: n[keyParallel1],
		scale:   n[keyScale],
		x0:      cmp.Or(n[keyFalseEasting], n[keyFalseOriginX]) * unit,
		y0:      cmp.Or(n[keyFalseNorthing], n[keyFalseOriginY]) * unit,
	}
	for _, known := range geoMethods {
		if known.code == k.Codes[keyMethod] {
			p.method = known.name
		}
	}
	if k.Codes[keyMethod] == methodPolar {
		p = p.atPole()
	}
	if settled, ok := p.settled(); ok {
		return newBuiltIn(shape, settled, unit), nil
	} else if p.method == "" {
		return k.undefined(shape, false), nil
	}
	p.trueLat, p.scale = 0, cmp.Or(p.scale, 1)
	definition := newBuiltIn(shape, p, unit).definition
	if p.method == "lcc" || p.method == "aea" {
		definition += fmt.Sprintf(" +lat_1=%v +lat_2=%v", n[keyParallel1], n[keyParallel2])
	}
	s := k.undefined(shape, false)
	s.definition = definition
	return s, nil
}

// GeoKeys returns the keys that state s in a GeoTIFF, and none for nil.
func (s *System) GeoKeys() (GeoKeys, error) {
	keys := GeoKeys{Codes: map[int]int{}, Numbers: map[int]float64{}, Texts: map[int]string{}}
	switch {
	case s == nil:
	case isCode(s.epsg) && s.geographic:
		keys.Codes[keyModel], keys.Codes[keyGeographic] = modelGeographic, s.epsg
	case isCode(s.epsg):
		keys.Codes[keyModel], keys.Codes[keyProjected] = modelProjected, s.epsg
	case s.Equal(fromEPSG(3857)):
		return fromEPSG(3857).GeoKeys()
	case s.foreign || s.parameters.method == webMercator:
		wkt, err := s.wkt()
		keys.Codes[keyModel], keys.Texts[keyProjCitation] = userDefined, esriPrefix+wkt
		return keys, err
	default:
		keys.setShape(s.shape)
		if !s.geographic {
			keys.setProjection(s)
		}
	}
	return keys, nil
}

func (s *System) wkt() (string, error) {
	if strings.HasSuffix(s.definition, "]") {
		return s.definition, nil
	}
	wkt, err := runPROJ("projinfo", nil, "-q", "--single-line", "-o", "WKT1:GDAL", s.definition)
	if err != nil {
		return "", fault.New("", "cannot state %s in a GeoTIFF: %v", s, err).WithHint("name the system by its EPSG code, or %s", installPROJ)
	}
	return strings.TrimSpace(wkt), nil
}

func (k GeoKeys) setShape(shape ellipsoid) {
	k.Codes[keyModel], k.Codes[keyAngularUnit], k.Codes[keyGeographic] = modelGeographic, degreeUnit, 4326
	if shape.body() != Earth {
		k.Codes[keyGeographic], k.Codes[keyDatum], k.Codes[keyEllipsoid] = userDefined, userDefined, userDefined
		k.Numbers[keySemiMajor], k.Numbers[keySemiMinor] = shape.radius, shape.radius*(1-shape.flattening)
		k.Texts[keyGeogCitation] = strings.TrimPrefix(string(shape.body()), "the ")
	}
}

func (k GeoKeys) setProjection(s *System) {
	p, n := s.parameters, k.Numbers
	k.Codes[keyModel], k.Codes[keyProjected], k.Codes[keyProjection] = modelProjected, userDefined, userDefined
	k.Codes[keyLinearUnit], k.Texts[keyCitation] = metreUnit, s.name
	if s.unit != 1 {
		k.Codes[keyLinearUnit], n[keyLinearUnitSize] = userDefined, s.unit
	}
	for _, known := range slices.Backward(geoMethods) {
		if known.name == p.method {
			k.Codes[keyMethod] = known.code
		}
	}
	n[keyFalseEasting], n[keyFalseNorthing] = p.x0/s.unit, p.y0/s.unit
	switch {
	case p.method == polarStereographic:
		n[keyPoleLon], n[keyOriginLat], n[keyScale] = p.lon0, cmp.Or(p.trueLat, p.lat0), p.scale
	case p.method == equidistant:
		n[keyCentreLon], n[keyCentreLat] = p.lon0, p.lat0
	case p.method == equirectangular:
		n[keyCentreLon], n[keyCentreLat], n[keyParallel1] = p.lon0, p.lat0, p.trueLat
	case p.trueLat != 0:
		n[keyOriginLon], n[keyOriginLat], n[keyParallel1] = p.lon0, p.lat0, p.trueLat
	default:
		n[keyOriginLon], n[keyOriginLat], n[keyScale] = p.lon0, p.lat0, p.scale
	}
}
