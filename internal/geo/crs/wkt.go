package crs

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// node is one KEYWORD[...] of well-known text, in version 1, ESRI's dialect or version 2. Its
// methods accept nil, as a node that holds nothing.
type node struct {
	keyword  string
	values   []string
	children []*node
}

func parseNode(text string, depth int) (n *node, rest string) {
	keyword, rest, found := strings.Cut(text, "[")
	if !found || depth > 32 {
		return nil, ""
	}
	n = &node{keyword: strings.ToUpper(strings.TrimSpace(keyword))}
	for {
		rest = strings.TrimLeft(rest, ", \t\r\n")
		end := strings.IndexAny(rest, `"[],`)
		switch {
		case end < 0:
			return nil, ""
		case rest[0] == ']':
			return n, rest[1:]
		case rest[end] == '"':
			var value string
			value, rest, _ = strings.Cut(rest[end+1:], `"`)
			n.values = append(n.values, value)
		case rest[end] == '[':
			var child *node
			if child, rest = parseNode(rest, depth+1); child == nil {
				return nil, ""
			}
			n.children = append(n.children, child)
		default:
			n.values, rest = append(n.values, strings.TrimSpace(rest[:end])), rest[end:]
		}
	}
}

func (n *node) is(keywords ...string) bool { return n != nil && slices.Contains(keywords, n.keyword) }

func (n *node) all(keywords ...string) []*node {
	if n == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(n.children), func(child *node) bool { return !child.is(keywords...) })
}

func (n *node) child(keywords ...string) *node {
	if children := n.all(keywords...); len(children) > 0 {
		return children[0]
	}
	return nil
}

func (n *node) text(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

// number returns a value, NaN if it is no number, or absent if the node lacks it.
func (n *node) number(i int, absent float64) float64 {
	if n.text(i) == "" {
		return absent
	}
	value, err := strconv.ParseFloat(n.text(i), 64)
	if err != nil || math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

// key returns the node's name as lower-case letters and digits, since dialects differ in the rest.
func (n *node) key() string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, strings.TrimPrefix(n.text(0), "D_"))
}

// unit returns the metres or radians in the unit that a node or its first axis states.
func (n *node) unit(absent float64) float64 {
	keywords := []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT"}
	return n.child(keywords...).number(1, n.child("AXIS").child(keywords...).number(1, absent))
}

// horizontal unwraps a system that comes with heights or with a datum shift.
func (n *node) horizontal() *node {
	for n.is("COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS") && len(n.children) > 0 {
		n = n.children[0]
	}
	return n
}

// isNorthFirst follows GDAL in telling which systems store x and y the other way round than PROJ takes them.
func (n *node) isNorthFirst() bool {
	axes := n.all("AXIS")
	if len(axes) < 2 {
		return false
	}
	first, second := strings.ToLower(axes[0].text(1)), strings.ToLower(axes[1].text(1))
	return first == "north" && (second == "east" || second == "west" && !n.is("PROJCRS")) ||
		first == second && strings.HasPrefix(axes[0].key(), "northing")
}

func parseWKT(text string) (*System, error) {
	root, rest := parseNode(text, 0)
	if root == nil {
		return nil, fault.New("", "the WKT of the coordinate system is cut short or damaged")
	}
	// ESRI writes a vertical system after the horizontal one, which PROJ need not see.
	s, err := root.horizontal().system(strings.TrimSuffix(text, rest))
	if err != nil {
		return nil, err
	}
	if root.is("BOUNDCRS") && s.Body() == Earth && root.hasDatumShift() {
		s.definition = text
		return s.markForeign(), nil
	}
	id := root.horizontal().child("AUTHORITY", "ID")
	if authority, code, ok := splitCode(strings.ToUpper(id.text(0) + ":" + id.text(1))); ok {
		known := fromKnownCode(authority, code)
		if known != nil && known.geographic == s.geographic && near(known.unit, s.unit, 1e-9) && (known.IsBuiltIn() || s.foreign) {
			return known, nil
		}
	}
	return s, nil
}

func (n *node) hasDatumShift() bool {
	return slices.ContainsFunc(n.child("ABRIDGEDTRANSFORMATION").all("PARAMETER", "PARAMETERFILE"), func(p *node) bool {
		return p.number(1, 0) != 0 && !strings.HasPrefix(p.key(), "scale")
	})
}

// system reads a horizontal system. PROJ gets definition if it is not built in.
func (n *node) system(definition string) (*System, error) {
	base := n
	if n.is("PROJCS", "PROJCRS", "PROJECTEDCRS") {
		base = n.child("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS")
	}
	datum := base.child("DATUM", "ENSEMBLE", "GEODETICDATUM")
	figure := datum.child("SPHEROID", "ELLIPSOID")
	shape := fromInverseFlattening(figure.number(1, 0)*figure.unit(1), figure.number(2, 0))
	s := &System{name: n.text(0), definition: definition, shape: shape, geographic: base == n, unit: 1}
	if !s.geographic {
		s.unit = n.unit(1)
	}
	if !shape.isValid() || !(s.unit > 0) || s.geographic && (n.is("GEOCCS") || n.child("CS").key() == "cartesian") {
		return nil, fault.New("", "the coordinate system %.60q is neither a map projection nor longitude and latitude", s.name)
	}
	inDegrees := near(base.unit(degree), degree, 1e-12)
	if s.geographic && !inDegrees {
		return nil, fault.New("", "the coordinate system %.60q has angles that are not degrees", s.name).
			WithHint("convert the file to EPSG:4326, with ogr2ogr or gdalwarp and -t_srs")
	}
	p, ok := parameters{}, true
	if !s.geographic {
		p, ok = n.parameters(s.unit)
	}
	if p.method == webMercator && shape.radius == wgs84.radius && datum.key() == "wgs1984majorauxiliarysphere" {
		return fromEPSG(3857), nil
	}
	if !ok || !inDegrees || base.child("PRIMEM").number(1, 0) != 0 || n.hasReversedAxis() || !isBuiltInDatum(datum, shape) {
		return s.markForeign(), nil
	}
	builtIn := newBuiltIn(shape, p, s.unit)
	if s.name != "" && s.name != "unknown" {
		builtIn.name = s.name
	}
	return builtIn, nil
}

func (n *node) hasReversedAxis() bool {
	axes := n.all("AXIS")
	if len(axes) < 2 || strings.EqualFold(axes[0].text(1), axes[1].text(1)) { // both point along meridians at a pole
		return false
	}
	return slices.ContainsFunc(axes, func(axis *node) bool {
		return strings.EqualFold(axis.text(1), "west") || strings.EqualFold(axis.text(1), "south")
	})
}

func isBuiltInDatum(datum *node, shape ellipsoid) bool {
	if shape.body() != Earth {
		return true
	}
	for i := range 7 {
		if datum.child("TOWGS84").number(i, 0) != 0 {
			return false
		}
	}
	key := strings.TrimSuffix(datum.key(), "ensemble")
	return shape.near(wgs84) && (strings.HasPrefix(key, "unknown") || slices.Contains([]string{
		"wgs84", "wgs1984", "worldgeodeticsystem1984",
		"northamerican1983", "northamericandatum1983", "nad19832011", "nad83nationalspatialreferencesystem2011",
		"etrs1989", "europeanterrestrialreferencesystem1989",
		"gda1994", "geocentricdatumofaustralia1994", "gda2020", "geocentricdatumofaustralia2020",
		"sirgas2000", "sistemadereferenciageocentricoparalasamericas2000", "nzgd2000", "newzealandgeodeticdatum2000",
	}, key))
}

// parameters reads a projection, and reports whether it is built in.
func (n *node) parameters(unit float64) (parameters, bool) {
	holder := n
	if conversion := n.child("CONVERSION"); conversion != nil {
		holder = conversion
	}
	var p parameters
	for _, parameter := range holder.all("PARAMETER") {
		value := parameter.number(1, 0)
		angle := value
		if radians := parameter.unit(degree); !near(radians, degree, 1e-12) {
			angle *= radians / degree
		}
		switch parameter.key() {
		case "centralmeridian", "longitudeofnaturalorigin", "longitudeoforigin", "longitudeofcenter":
			p.lon0 = angle
		case "latitudeoforigin", "latitudeofnaturalorigin", "latitudeofcenter":
			p.lat0 = angle
		case "standardparallel1", "latitudeofstandardparallel", "latitudeof1ststandardparallel":
			p.trueLat = angle
		case "scalefactor", "scalefactoratnaturalorigin":
			p.scale = value
		case "falseeasting":
			p.x0 = value * parameter.unit(unit)
		case "falsenorthing":
			p.y0 = value * parameter.unit(unit)
		default:
			if value != 0 {
				return p, false
			}
		}
	}
	switch key := holder.child("PROJECTION", "METHOD").key(); {
	case key == "mercatorauxiliarysphere", key == "popularvisualisationpseudomercator",
		strings.HasPrefix(key, "mercator") && (strings.Contains(n.key(), "pseudomercator") || strings.Contains(n.key(), "webmercator") ||
			strings.Contains(n.child("EXTENSION").text(1), "@null")):
		p.method = webMercator
	case key == "transversemercator", key == "gausskruger":
		p.method = transverseMercator
	case strings.HasPrefix(key, "mercator"):
		p.method = mercator
	case key == "polarstereographic", key == "polarstereographicvarianta", key == "polarstereographicvariantb",
		key == "stereographicnorthpole", key == "stereographicsouthpole":
		p = p.atPole()
	case key == "stereographic":
		p.method = polarStereographic // settled refuses it away from a pole
	case key == "equirectangular", key == "platecarree", strings.HasPrefix(key, "equidistantcylindrical"):
		p.method = equirectangular
	case key == "azimuthalequidistant", key == "modifiedazimuthalequidistant":
		p.method = equidistant
	}
	return p.settled()
}

// atPole makes p polar stereographic. WKT 1 and GeoTIFF give its true parallel as the latitude of origin.
func (p parameters) atPole() parameters {
	p.method = polarStereographic
	if p.trueLat == 0 {
		p.trueLat = p.lat0
	}
	p.lat0 = math.Copysign(90, p.trueLat)
	return p
}
