package crs

import (
	"cmp"
	"math"
	"slices"
	"strconv"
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
	keyModel           = 1024
	keyCitation        = 1026
	keyGeographic      = 2048
	keyGeogCitation    = 2049
	keyDatum           = 2050
	keyMeridian        = 2051
	keyAngularUnit     = 2054
	keyAngularUnitSize = 2055
	keyEllipsoid       = 2056
	keySemiMajor       = 2057
	keySemiMinor       = 2058
	keyInverseFlat     = 2059
	keyMeridianLon     = 2061
	keyProjected       = 3072
	keyProjCitation    = 3073
	keyProjection      = 3074
	keyMethod          = 3075
	keyLinearUnit      = 3076
	keyLinearUnitSize  = 3077
	keyParallel1       = 3078
	keyParallel2       = 3079
	keyOriginLon       = 3080
	keyOriginLat       = 3081
	keyFalseEasting    = 3082
	keyFalseNorthing   = 3083
	keyFalseOriginLon  = 3084
	keyFalseOriginLat  = 3085
	keyFalseOriginX    = 3086
	keyFalseOriginY    = 3087
	keyCentreLon       = 3088
	keyCentreLat       = 3089
	keyCentreX         = 3090
	keyCentreY         = 3091
	keyScale           = 3092
	keyCentreScale     = 3093
	keyAzimuth         = 3094
	keyPoleLon         = 3095
	keySkew            = 3096
	keyVertical        = 4096
	keyVerticalUnit    = 4099

	modelProjected, modelGeographic = 1, 2
	userDefined                     = 32767
	metreUnit, degreeUnit           = 9001, 9102

	// esriPrefix starts a citation that holds WKT, where ESRI and GDAL put what keys cannot say.
	esriPrefix = "ESRI PE String = "
)

// FromGeoKeys returns the system that keys state, or nil for none. Where they spell out a datum or
// a projection that it cannot put into words, the system has no Definition and does not convert.
func FromGeoKeys(keys GeoKeys) (*System, error) {
	s, err := keys.system()
	return s.withHeightUnit(keys.HeightUnit()), err
}

func (k GeoKeys) system() (*System, error) {
	model, projected, geographic := k.Codes[keyModel], k.Codes[keyProjected], k.Codes[keyGeographic]
	if isCode(projected) {
		return k.coded(projected, k.unit())
	}
	for _, key := range []int{keyProjCitation, keyCitation, keyGeogCitation} {
		if _, wkt, found := strings.Cut(k.Texts[key], esriPrefix); found {
			return Parse(strings.TrimRight(wkt, "|"))
		}
	}
	isProjected := model == modelProjected || k.Codes[keyMethod] != 0
	switch {
	case !isProjected && isCode(geographic):
		return k.coded(geographic, 0)
	case !isProjected && model != modelGeographic, isProjected && k.Codes[keyMethod] == 0 && !isCode(k.Codes[keyProjection]) && k.unit() == 1:
		return nil, nil
	}
	g, builtIn := k.globe()
	switch {
	case !g.shape.isValid():
		return nil, fault.New("", "the coordinate system has an impossible ellipsoid")
	case !builtIn:
		return k.undefined(g.shape, !isProjected), nil
	case !isProjected:
		return g.system(parameters{}, 1).identified(), nil
	}
	return k.projected(g), nil
}

// coded returns a system of EPSG. A unit or a shift in the keys overrides the code's.
func (k GeoKeys) coded(code int, unit float64) (*System, error) {
	s, err := fromCode("EPSG", code)
	if err != nil {
		return nil, err
	}
	g, shifted := s.withShift(k.Shift)
	if shifted = shifted && g.datum != nil && g.datum.stated && g.datum.shifts[0].accuracy < 0; !shifted {
		g = s.globe
	}
	switch {
	case !shifted && (unit == 0 || near(unit, s.unit, 1e-9)):
		return s, nil
	case s.foreign:
		return k.undefined(s.shape, s.geographic), nil
	}
	return g.system(s.parameters, cmp.Or(unit, s.unit)).identified(), nil
}

func isCode(value int) bool { return value > 0 && value < userDefined }

// unit returns the metres in the linear unit, or 0 where the keys state none that is known.
func (k GeoKeys) unit() float64 {
	if size := k.Numbers[keyLinearUnitSize]; size > 0 && size < 1e9 {
		return size
	}
	return lengthUnit(k.Codes[keyLinearUnit])
}

func (k GeoKeys) undefined(shape ellipsoid, geographic bool) *System {
	name := cmp.Or(k.Texts[keyProjCitation], k.Texts[keyCitation], k.Texts[keyGeogCitation], "a system with no name")
	return (&System{name: name, globe: globe{shape: shape}, geographic: geographic, unit: cmp.Or(k.unit(), 1)}).markForeign()
}

// globe reads the datum by its code, or else by the name that GDAL leaves in a citation.
func (k GeoKeys) globe() (g globe, builtIn bool) {
	shape, stated := tableEllipsoid(k.Codes[keyEllipsoid])
	if radius := k.Numbers[keySemiMajor]; radius != 0 {
		shape, stated = fromInverseFlattening(radius, k.Numbers[keyInverseFlat]), true
		if polar := k.Numbers[keySemiMinor]; polar != 0 {
			shape.flattening = 1 - polar/radius
		}
	}
	datum := k.Codes[keyDatum]
	if f := row("G", k.Codes[keyGeographic]); f != nil {
		datum = f.code(0)
	}
	g, builtIn = tableGlobe(datum)
	if !builtIn || stated && shape.body() != Earth {
		_, name, _ := strings.Cut(k.Texts[keyGeogCitation], "Datum = ")
		if name, _, _ = strings.Cut(name, "|"); !stated {
			shape, name = wgs84, cmp.Or(name, "not stated")
		}
		g = globeNamed(name, shape)
		builtIn = shape.body() != Earth || !isCode(datum) && !isCode(k.Codes[keyGeographic])
	}
	if f := row("M", k.Codes[keyMeridian]); f != nil {
		g.meridian = f.number(0)
	} else {
		g.meridian = cmp.Or(g.meridian, k.Numbers[keyMeridianLon])
	}
	if len(k.Shift) > 0 && builtIn {
		g, builtIn = g.withShift(k.Shift)
	}
	// Writers disagree on whether the angles of a projection follow a unit other than the degree.
	inDegrees := slices.Contains([]int{0, degreeUnit, 9122, userDefined}, k.Codes[keyAngularUnit]) && near(cmp.Or(k.Numbers[keyAngularUnitSize], degree), degree, 1e-9)
	return g, builtIn && inDegrees && math.Abs(g.meridian) <= 180
}

func (k GeoKeys) projected(g globe) *System {
	unit, given := cmp.Or(k.unit(), 1), values{}
	if p, ok := tableConversion(strconv.Itoa(k.Codes[keyProjection])); ok {
		return g.system(p, unit).identified()
	}
	holders := map[string][]int{ // the keys that may hold each parameter
		"lon_0": {keyOriginLon, keyFalseOriginLon, keyCentreLon, keyPoleLon}, "lat_0": {keyOriginLat, keyFalseOriginLat, keyCentreLat},
		"x_0": {keyFalseEasting, keyFalseOriginX, keyCentreX}, "y_0": {keyFalseNorthing, keyFalseOriginY, keyCentreY},
		"lat_1": {keyParallel1}, "lat_2": {keyParallel2}, "k": {keyScale, keyCentreScale}, "alpha": {keyAzimuth}, "gamma": {keySkew},
	}
	for name, keys := range holders {
		for _, key := range keys {
			if value, ok := k.Numbers[key]; ok {
				given[name] = cmp.Or(given[name], value)
			}
		}
	}
	given["x_0"], given["y_0"] = given["x_0"]*unit, given["y_0"]*unit
	p, ok := findVariant(func(v variant) bool { return slices.Contains(v.geoTIFF, k.Codes[keyMethod]) }).parameters(given)
	if ok {
		return g.system(p, unit).identified()
	}
	s := k.undefined(g.shape, false)
	// PROJ's names for those of GeoTIFF's common projection codes that are not built in.
	foreignMethods := map[int]method{14: "stere", 21: "ortho", 24: "sinu"}
	if p.method = foreignMethods[k.Codes[keyMethod]]; p.method != "" && g.meridian == 0 && g.datum.isNull() {
		s.datum, s.definition = g.datum, (&System{globe: g, parameters: p, unit: unit}).projString()
	}
	return s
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
	case !s.isPlain() || s.parameters.method == webMercator:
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
	} else if !s.foreign {
		return s.wkt1(), nil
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
	k.Codes[keyMethod] = p.method.variant().geoTIFF[0]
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
