package crs

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/read/table"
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
	if authority, code, ok := splitCode(strings.ToUpper(terms["init"])); ok && terms["units"] == "" {
		return fromCode(authority, code)
	}
	name := terms.text("proj")
	shape, datumIsBuiltIn := terms.shape()
	unit := terms.unit()
	if name == "" || !shape.isValid() || unit <= 0 {
		return nil, unknown(text)
	}
	if name == "merc" && terms["nadgrids"] == "@null" && shape == (ellipsoid{wgs84.radius, 0}) { // Web Mercator's usual spelling
		delete(terms, "nadgrids")
		name, shape, datumIsBuiltIn = string(webMercator), wgs84, true
	}
	geographic := name == "longlat" || name == "latlong" || name == "lonlat" || name == "latlon"
	p, projectionIsBuiltIn := terms.parameters(name)
	for _, harmless := range []string{"no_defs", "type", "wktext", "vunits"} {
		delete(terms, harmless)
	}
	switch {
	case !datumIsBuiltIn || len(terms) > 0:
	case geographic:
		return newBuiltIn(shape, parameters{}, 1), nil
	case projectionIsBuiltIn:
		return newBuiltIn(shape, p, unit), nil
	}
	definition := strings.Join(strings.Fields(text), " ")
	s := &System{name: definition, definition: definition, shape: shape, geographic: geographic, unit: unit}
	if !strings.Contains(definition, "+type=crs") {
		s.definition += " +type=crs"
	}
	return s.markForeign(), nil
}

// shape returns the ellipsoid, which for a datum that is not built in tells only the body.
func (t projTerms) shape() (shape ellipsoid, builtIn bool) {
	if strings.Trim(t["towgs84"], "0,.") == "" {
		delete(t, "towgs84")
	}
	datum, named := t.text("datum"), t.text("ellps")
	if radius := t.number("R", "a"); radius != 0 {
		shape = fromInverseFlattening(radius, t.number("rf"))
		if polar := t.number("b"); polar != 0 {
			shape.flattening = 1 - polar/radius
		}
		return shape, shape.body() != Earth || shape.near(wgs84)
	}
	switch cmp.Or(datum, named) {
	case "WGS84":
		return wgs84, true
	case "NAD83", "GRS80", "":
		return grs80, true
	}
	return wgs84, false
}

func (t projTerms) unit() float64 {
	if unit := t.number("to_meter"); unit != 0 {
		return unit
	}
	return map[string]float64{"": 1, "m": 1, "km": 1000, "ft": foot, "us-ft": surveyFoot, "yd": 3 * foot}[t.text("units")]
}

func (t projTerms) parameters(name string) (parameters, bool) {
	if name == "utm" {
		zone := t.number("zone")
		return utm(int(zone), t.text("south") != ""), zone >= 1 && zone <= 60
	}
	return parameters{
		method: method(name), lon0: t.number("lon_0"), lat0: t.number("lat_0"), trueLat: t.number("lat_ts"),
		scale: t.number("k_0", "k"), x0: t.number("x_0"), y0: t.number("y_0"),
	}.settled()
}

// projString spells out a built-in system.
func (s *System) projString() string {
	p := s.parameters
	terms := []string{"+proj=" + cmp.Or(string(p.method), "longlat")}
	for _, term := range []struct {
		key          string
		value, usual float64
	}{{"lat_0", p.lat0, 0}, {"lon_0", p.lon0, 0}, {"lat_ts", p.trueLat, 0}, {"k", p.scale, 1}, {"x_0", p.x0, 0}, {"y_0", p.y0, 0}, {"to_meter", s.unit, 1}} {
		if term.value != term.usual && !s.geographic {
			terms = append(terms, "+"+term.key+"="+table.Float(term.value))
		}
	}
	return strings.Join(append(terms, s.shape.projString(), "+type=crs"), " ")
}

func (e ellipsoid) projString() string {
	switch {
	case e.near(wgs84):
		return "+datum=WGS84"
	case e.flattening == 0:
		return "+R=" + table.Float(e.radius)
	}
	return fmt.Sprintf("+a=%s +rf=%s", table.Float(e.radius), table.Float(1/e.flattening))
}
