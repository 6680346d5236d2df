package crs

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
)

// projTerms are the "+key=value" terms of a PROJ string. Reading a term removes it, so that what
// remains is what the built-in projections would overlook.
type projTerms map[string]string

func (t projTerms) text(key string) string {
	value := t[key]
	delete(t, key)
	return value
}

// number returns the first of keys that holds a plain number, or 0.
func (t projTerms) number(keys ...string) float64 {
	for _, key := range keys {
		if value, err := strconv.ParseFloat(t[key], 64); err == nil && math.Abs(value) < math.MaxFloat64 {
			delete(t, key)
			return value
		}
	}
	return 0
}

func parseProjString(text string) (*System, error) {
	terms := projTerms{}
	for field := range strings.FieldsSeq(text) {
		key, value, _ := strings.Cut(strings.TrimPrefix(field, "+"), "=")
		terms[key] = cmp.Or(value, "true")
	}
	height := cmp.Or(terms.number("vto_meter"), projUnit(terms.text("vunits")))
	for _, harmless := range []string{"no_defs", "type", "wktext", "geoidgrids", "geoid_crs"} {
		delete(terms, harmless)
	}
	s, err := terms.system(text)
	return s.withHeightUnit(height), err
}

func (t projTerms) system(text string) (*System, error) {
	if authority, code, ok := splitCode(strings.ToUpper(t["init"])); ok && t["units"] == "" {
		return fromCode(authority, code)
	}
	name := t.text("proj")
	g, globeIsBuiltIn := t.globe()
	unit := cmp.Or(t.number("to_meter"), projUnit(cmp.Or(t.text("units"), "m")))
	if name == "" || !g.shape.isValid() || unit <= 0 {
		return nil, unknown(text)
	}
	if name == "merc" && t["nadgrids"] == "@null" && g.shape == (ellipsoid{wgs84.radius, 0}) { // Web Mercator's usual spelling
		delete(t, "nadgrids")
		name, g = string(webMercator), globe{shape: wgs84}
	}
	definition := strings.Join(strings.Fields(text), " ")
	s := &System{globe: g, name: definition, definition: definition, unit: unit}
	if !strings.Contains(definition, "+type=crs") {
		s.definition += " +type=crs"
	}
	projectionIsBuiltIn := true
	if s.geographic = name == "longlat" || name == "latlong" || name == "lonlat" || name == "latlon"; s.geographic {
		s.unit = 1
	} else {
		s.parameters, projectionIsBuiltIn = t.parameters(name)
	}
	switch {
	case !globeIsBuiltIn || t["nadgrids"] != "":
		s.datum = nil // PROJ knows more of it
		return s.markForeign(), nil
	case !projectionIsBuiltIn || len(t) > 0:
		return s.markForeign(), nil
	case s.isPlain():
		return g.system(s.parameters, s.unit), nil
	}
	s.name = g.system(s.parameters, s.unit).name
	return s.identified(), nil
}

// projUnit returns the metres in a unit by its name in PROJ, or 0. projDatum and projEllipsoid give EPSG's codes likewise.
func projUnit(name string) float64 {
	return map[string]float64{"m": 1, "km": 1000, "cm": 0.01, "mm": 0.001, "ft": units.Foot, "us-ft": units.SurveyFoot, "yd": 3 * units.Foot, "link": 0.66 * units.Foot}[name]
}

func projDatum(name string) int {
	return map[string]int{
		"WGS84": wgs84Datum, "NAD83": 6269, "NAD27": 6267, "GGRS87": 6121, "potsdam": 6314, "carthage": 6223,
		"hermannskogel": 6312, "ire65": 6299, "nzgd49": 6272, "OSGB36": 6277,
	}[name]
}

func projEllipsoid(name string) int {
	return map[string]int{
		"GRS80": 7019, "airy": 7001, "mod_airy": 7002, "aust_SA": 7003, "bessel": 7004, "bess_nam": 7046, "clrk66": 7008, "clrk80": 7012,
		"clrk80ign": 7011, "evrst30": 7015, "evrstSS": 7016, "evrst48": 7018, "evrst69": 7056, "helmert": 7020, "intl": 7022, "krass": 7024,
		"GRS67": 7036, "WGS72": 7043, "WGS66": 7025,
	}[name]
}

// globe reads the ellipsoid, the datum and the prime meridian. Where they are not built in, the result tells only the body.
func (t projTerms) globe() (g globe, builtIn bool) {
	datum, named := t.text("datum"), t.text("ellps")
	g, builtIn = globe{shape: wgs84}, true
	switch radius := t.number("R", "a"); {
	case radius != 0:
		shape := fromInverseFlattening(radius, t.number("rf"))
		if polar := t.number("b"); polar != 0 {
			shape.flattening = 1 - polar/radius
		}
		g, builtIn = globeNamed("", shape), datum == "" || datum == "WGS84" && shape.near(wgs84)
	case datum != "":
		if g, builtIn = tableGlobe(projDatum(datum)); !builtIn {
			return globe{shape: wgs84}, false
		}
	case named != "" && named != "WGS84":
		shape, known := tableEllipsoid(projEllipsoid(named))
		if !known {
			return g, false
		}
		g = globeNamed("", shape)
	}
	if g.meridian = t.number("pm"); t["pm"] != "" {
		g.meridian = meridianNamed(t.text("pm"))
	}
	if listed := t.text("towgs84"); listed != "" && builtIn {
		g, builtIn = g.withShift((&node{values: strings.Split(listed, ",")}).numbers())
	}
	return g, builtIn && math.Abs(g.meridian) <= 180
}

func (t projTerms) parameters(name string) (parameters, bool) {
	if name == "utm" {
		zone := t.number("zone")
		return utm(int(zone), t.text("south") != ""), zone >= 1 && zone <= 60
	}
	v, given := variant{method: method(name)}, values{}
	spellings := map[string]string{"k_0": "k", "lat_ts": "lat_1"}
	switch name {
	case "etmerc":
		v.method = transverseMercator
	case "lcc", "aea":
		spellings = map[string]string{"k_0": "k", "lat_1": "lat_1", "lat_2": "lat_2"}
		if given["lat_1"] = 0; name == "aea" {
			given["lat_2"] = 0
		} else if t["lat_2"] == "" && t["lat_0"] == "" {
			given["lat_0"] = decimal(t["lat_1"])
		}
	case "omerc":
		if spellings["lonc"] = "lon_0"; t.text("no_uoff")+t.text("no_off") != "" {
			v.method = hotineNatural
		}
	case "krovak":
		if given = (values{"lat_0": 49.5, "lon_0": 24 + 5.0/6, "k": 0.9999}); t.text("czech") != "" {
			v.axes = westSouth
		}
	}
	for _, key := range []string{"lon_0", "lat_0", "k", "x_0", "y_0", "alpha", "gamma", "h_0", "k_0", "lat_ts", "lat_1", "lat_2", "lonc"} {
		if value, err := strconv.ParseFloat(t[key], 64); err == nil && (spellings[key] != "" || key != "lat_1") {
			given[cmp.Or(spellings[key], key)] = value
			delete(t, key)
		}
	}
	p, ok := v.parameters(given)
	p, turned := p.withAxes(strings.TrimSuffix(t.text("axis"), "u"))
	return p, ok && turned
}

// projString spells out a plain system.
func (s *System) projString() string {
	p := s.parameters
	terms := []string{"+proj=" + cmp.Or(string(p.method), "longlat")}
	for _, term := range []struct {
		key          string
		value, usual float64
	}{{"lat_0", p.lat0, 0}, {"lon_0", p.lon0, 0}, {"lat_ts", p.trueLat, 0}, {"k", p.scale, 1}, {"x_0", p.x0, 0}, {"y_0", p.y0, 0}, {"to_meter", s.unit, 1}} {
		if term.value != term.usual && !s.geographic {
			terms = append(terms, "+"+term.key+"="+format.Float(term.value))
		}
	}
	return strings.Join(append(terms, s.shape.projString(), "+type=crs"), " ")
}

func (e ellipsoid) projString() string {
	switch {
	case e.near(wgs84):
		return "+datum=WGS84"
	case e.flattening == 0:
		return "+R=" + format.Float(e.radius)
	}
	return fmt.Sprintf("+a=%s +rf=%s", format.Float(e.radius), format.Float(1/e.flattening))
}
