package crs

import (
	"errors"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/base/userfile"
)

const longestDefinition = 64 << 10

// Parse reads a system from a code (EPSG:32611, IAU_2015:30100, or either as an OGC URN or URL), a
// name (wgs84, moon, mars, UTM 11N), WKT or a PROJ string.
func Parse(text string) (*System, error) {
	text = strings.TrimSpace(text)
	switch {
	case len(text) > longestDefinition || strings.ContainsRune(text, 0):
		return nil, unknown(text)
	case strings.HasPrefix(text, "+"):
		return parseProjString(text)
	case strings.HasSuffix(text, "]"):
		return parseWKT(text)
	}
	if s := fromName(format.Key(text)); s != nil {
		return s, nil
	}
	authority, code, ok := splitCode(strings.ToUpper(text))
	if !ok {
		return nil, unknown(text)
	}
	s, err := fromCode(authority, code)
	return s.withHeightUnit(heightUnitAfter(text)), err
}

func unknown(text string) error {
	return fault.New("", "%.60q is not a coordinate system", text).
		WithHint("give a code such as EPSG:32611, one of wgs84, moon, mars and UTM 11N, WKT, or a PROJ string")
}

func fromName(key string) *System {
	switch {
	case key == "wgs84", key == "earth", key == "lonlat", strings.HasSuffix(key, "crs84"), strings.HasSuffix(key, "crs84h"):
		return WGS84()
	case key == "moon":
		return fromIAU(moonCode)
	case key == "mars":
		return fromIAU(marsCode)
	case key == "webmercator":
		return fromEPSG(3857)
	}
	if s := fromZoneName(key); s != nil {
		return s
	}
	name := strings.TrimLeft(strings.TrimPrefix(key, "wgs84"), "/")
	zone, ok := ParseZone(name)
	if !ok || !strings.HasPrefix(name, "utm") || zone.side == sideUnsaid {
		return nil
	}
	s := fromEPSG(utmCode(zone.Number, zone.side != sideNorth))
	s.letterS = zone.side == sideLetterS
	return s
}

func splitCode(text string) (authority string, code int, ok bool) {
	text, _, _ = strings.Cut(text, "+")                     // a vertical system may follow
	if parts := strings.Split(text, ","); len(parts) == 3 { // as it does in the URN of a compound system
		text = parts[1]
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return r == ':' || r == '/' || r == ' ' })
	if len(parts) == 0 {
		return "", 0, false
	}
	code, err := strconv.Atoi(parts[len(parts)-1])
	if len(parts) == 1 {
		authority = "EPSG"
	}
	for _, part := range parts {
		switch part {
		case "EPSG", "ESRI":
			authority = part
		case "IAU", "IAU_2015", "IAU2015":
			authority = "IAU_2015"
		}
	}
	return authority, code, err == nil && code > 0 && authority != ""
}

// ReadBeside returns the system in the .prj file beside path, or nil when there is none.
func ReadBeside(path string) (*System, error) {
	prj, exists := userfile.Beside(path, ".prj")
	if !exists {
		return nil, nil
	}
	data, err := userfile.ReadFile(prj)
	if err != nil {
		return nil, err
	}
	return ParsePRJ(prj, data)
}

// ParsePRJ reads the content of a .prj file. It returns nil for one that names no system.
func ParsePRJ(file string, data []byte) (*System, error) {
	text, _ := userfile.Decode(file, data)
	text = strings.Trim(text, " \t\n\x00")
	if text == "" || strings.HasPrefix(text, "LOCAL_CS") && strings.Contains(strings.ToLower(text), `unit["met`) {
		return nil, nil
	}
	if s := fromArcInfo(strings.Fields(strings.ToUpper(text))); s != nil {
		return s, nil
	}
	s, err := Parse(text)
	return s, InFile(file, err)
}

// fromArcInfo reads the keyword files that still come with ESRI ASCII grids, in their usual cases.
func fromArcInfo(words []string) *System {
	values := map[string]string{}
	for i := 0; i+1 < len(words); i += 2 {
		values[words[i]] = words[i+1]
	}
	g, known := tableGlobe(map[string]int{"WGS84": wgs84Datum, "NAD83": 6269, "NAD27": 6267}[values["DATUM"]])
	zone, height := whole(values["ZONE"]), map[string]float64{"METERS": 1, "FEET": units.SurveyFoot}[values["ZUNITS"]]
	switch projection := values["PROJECTION"] + " " + values["UNITS"]; {
	case !known:
	case projection == "GEOGRAPHIC DD" && g.datum == nil:
		return WGS84().withHeightUnit(height)
	case projection == "GEOGRAPHIC DD":
		return g.system(parameters{}, 1).identified().withHeightUnit(height)
	case projection == "UTM METERS" && zone != 0 && max(zone, -zone) <= 60 && decimal(values["YSHIFT"]) == 0:
		return g.inZone(max(zone, -zone), zone < 0).withHeightUnit(height)
	}
	return nil
}

// InFile names the file that an error of this package is about, and returns the error.
func InFile(file string, err error) error {
	if bad, ok := errors.AsType[*fault.Error](err); ok && bad.File == "" {
		bad.File = file
	}
	return err
}
