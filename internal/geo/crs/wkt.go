package crs

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
)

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
	s, err := root.system(strings.TrimSuffix(text, rest))
	if err != nil {
		return nil, err
	}
	id := root.horizontal().child("AUTHORITY", "ID")
	if authority, code, ok := splitCode(strings.ToUpper(id.text(0) + ":" + id.text(1))); ok {
		if known := fromKnownCode(authority, code); known != nil && s.bearsOut(known, root.horizontal().directions() != "") && (!s.foreign || root.boundShift() == nil) {
			s = known
		}
	}
	if !s.foreign && s.epsg == 0 {
		s = s.identified()
	}
	after, _ := parseNode(strings.TrimLeft(rest, ", \t\r\n"), 0)
	return s.withHeightUnit(cmp.Or(root.heightUnit(), after.heightUnit())), nil
}

// bearsOut reports whether s, as its WKT spells it out, is the system of the code that the WKT also
// gives. People edit a definition and leave the code in.
func (s *System) bearsOut(known *System, statesAxes bool) bool {
	switch {
	case known.geographic != s.geographic || !near(known.unit, s.unit, 1e-9):
		return false
	case s.foreign || known.foreign:
		return s.foreign
	case s.datum != nil && s.datum.stated && (known.datum == nil || known.datum.accuracyOf(s.datum.shifts[0].steps[0]) < 0):
		return false
	case s.geographic:
		return true
	}
	p, spelt := known.parameters, *s
	if !statesAxes {
		spelt.parameters.axes = p.axes
	}
	probe := geo.Point{X: known.meridian + p.lon0 + 1, Y: p.lat0 - math.Copysign(1, p.lat0)}
	a, b := spelt.forward()(probe), known.forward()(probe)
	return a.Distance(b)*s.unit < 1
}

// system reads the horizontal part of a system, whose definition is given.
func (n *node) system(definition string) (*System, error) {
	bound, n := n.boundShift(), n.horizontal()
	base := n
	if n.is("PROJCS", "PROJCRS", "PROJECTEDCRS") {
		base = n.child("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS")
	}
	datum := base.child("DATUM", "ENSEMBLE", "GEODETICDATUM", "TRF")
	figure := datum.child("SPHEROID", "ELLIPSOID")
	shape := fromInverseFlattening(figure.number(1, 0)*figure.unit(1), figure.number(2, 0))
	s := &System{name: n.text(0), definition: definition, geographic: base == n, unit: 1}
	if !s.geographic {
		s.unit = n.unit(1)
	}
	if !shape.isValid() || !(s.unit > 0) || s.geographic && (n.is("GEOCCS") || n.child("CS").key() == "cartesian") {
		return nil, fault.New("", "the coordinate system %.60q is neither a map projection nor longitude and latitude", s.name)
	}
	angleUnit := base.unit(degree)
	if s.geographic && !near(angleUnit, degree, 1e-12) {
		return nil, fault.New("", "the coordinate system %.60q has angles that are not degrees", s.name).
			WithHint("convert the file to EPSG:4326, with ogr2ogr or gdalwarp and -t_srs")
	}
	s.globe = globeNamed(datum.text(0), shape)
	// EPSG has a datum for each prime meridian, where ESRI has one for all.
	if twin := globeNamed(datum.text(0)+base.child("PRIMEM").text(0), shape); twin.datum != nil && twin.datum.code != 0 {
		s.globe = twin
	}
	s.meridian = base.child("PRIMEM", "PRIMEMERIDIAN").meridian()
	p, ok := parameters{}, math.Abs(s.meridian) <= 180
	if terms := datum.child("TOWGS84"); terms != nil || bound != nil {
		var stated bool
		if s.globe, stated = s.withShift(append(terms.numbers(), bound.helmertTerms()...)); !stated {
			s.datum, ok = nil, false // PROJ is told what to do, perhaps with a grid
		}
	}
	if !s.geographic && ok {
		p, ok = n.parameters(s.unit, angleUnit)
	}
	if p.method == webMercator && shape == (ellipsoid{wgs84.radius, 0}) {
		s.globe = globe{shape: wgs84}
	}
	p, turned := p.withAxes(n.directions())
	if !ok || !turned || s.geographic && p.axes != eastNorth {
		return s.markForeign(), nil
	}
	builtIn := s.system(p, s.unit)
	if s.name != "" && s.name != "unknown" {
		builtIn.name = s.name
	}
	if !builtIn.isPlain() {
		builtIn.definition = definition
	}
	return builtIn, nil
}

// meridian goes by the name where it can, since WKT 1 leaves the unit of the number in doubt.
func (n *node) meridian() float64 {
	longitude := n.number(1, 0) * n.unit(degree) / degree
	if longitude == 0 {
		return 0
	} else if named := meridianNamed(n.key()); !math.IsNaN(named) {
		return named
	}
	return longitude
}

func (n *node) numbers() (numbers []float64) {
	for i := 0; n.text(i) != ""; i++ {
		numbers = append(numbers, n.number(i, 0))
	}
	return numbers
}

// boundShift returns the BOUNDCRS by which WKT 2 gives the horizontal system a shift, or nil.
func (n *node) boundShift() *node {
	if n.is("COMPOUNDCRS") && len(n.children) > 0 {
		n = n.children[0]
	}
	if n.is("BOUNDCRS") {
		return n
	}
	return nil
}

// helmertTerms returns the terms of a BOUNDCRS, or nil if it is no Helmert shift to WGS 84.
func (n *node) helmertTerms() []float64 {
	shift := n.child("ABRIDGEDTRANSFORMATION")
	method, target := shift.child("METHOD").key(), n.child("TARGETCRS").child("GEOGCRS", "GEODCRS").key()
	turn := map[string]float64{"geocentric": 1, "positionve": 1, "coordinate": -1}[method[:min(10, len(method))]]
	if turn == 0 || target != "wgs84" {
		return nil
	}
	terms := make([]float64, 7)
	names := []string{"xaxistranslation", "yaxistranslation", "zaxistranslation", "xaxisrotation", "yaxisrotation", "zaxisrotation", "scaledifference"}
	for _, parameter := range shift.all("PARAMETER") {
		switch i, value := slices.Index(names, parameter.key()), parameter.number(1, 0); {
		case i < 0:
			return nil
		case i < 3:
			terms[i] = value
		case i < 6:
			terms[i] = turn * value
		default: // the abridged form gives the scale itself
			terms[i] = math.Round((value-1)*1e14) / 1e8
		}
	}
	return terms
}

// directions returns the first letters of the two axes' directions, or "" where they say nothing.
func (n *node) directions() string {
	axes := n.all("AXIS")
	if len(axes) < 2 || strings.EqualFold(axes[0].text(1), axes[1].text(1)) { // both point along meridians at a pole
		return ""
	}
	letter := func(axis *node) string {
		return map[string]string{"east": "e", "north": "n", "west": "w", "south": "s"}[strings.ToLower(axis.text(1))]
	}
	return letter(axes[0]) + letter(axes[1])
}

// wktParameters holds PROJ's name for each parameter, and then its names in all dialects.
var wktParameters = [][]string{
	{"lon_0", "centralmeridian", "longitudeofnaturalorigin", "longitudeoforigin", "longitudeofcenter", "longitudeoffalseorigin", "longitudeofprojectioncentre"},
	{"lat_0", "latitudeoforigin", "latitudeofnaturalorigin", "latitudeofcenter", "latitudeoffalseorigin", "latitudeofprojectioncentre"},
	{"lat_1", "standardparallel1", "latitudeofstandardparallel", "latitudeof1ststandardparallel", "pseudostandardparallel1", "latitudeofpseudostandardparallel"},
	{"lat_2", "standardparallel2", "latitudeof2ndstandardparallel"},
	{"alpha", "azimuth", "azimuthofinitialline", "azimuthatprojectioncentre", "colatitudeofconeaxis"},
	{"gamma", "rectifiedgridangle", "anglefromrectifiedtoskewgrid", "xyplanerotation"},
	{
		"k", "scalefactor", "scalefactoratnaturalorigin", "scalefactoroninitialline", "scalefactoratprojectioncentre",
		"scalefactoronpseudostandardparallel", "ellipsoidscalingfactor",
	},
	{"x_0", "falseeasting", "eastingatfalseorigin", "eastingatprojectioncentre"},
	{"y_0", "falsenorthing", "northingatfalseorigin", "northingatprojectioncentre"},
	{"h_0", "height", "projectionplaneoriginheight"},
}

// parameters reads a projection, and reports whether it is built in. The units are those of WKT 1, whose parameters state none.
func (n *node) parameters(lengthUnit, angleUnit float64) (parameters, bool) {
	holder, given := cmp.Or(n.child("CONVERSION"), n), values{}
	for _, parameter := range holder.all("PARAMETER") {
		name, value := parameter.key(), parameter.number(1, 0)
		for _, spellings := range wktParameters {
			if slices.Contains(spellings[1:], name) {
				name = spellings[0]
			}
		}
		switch radians := parameter.unit(angleUnit); name {
		case "x_0", "y_0", "h_0":
			value *= parameter.unit(lengthUnit)
		case "lon_0", "lat_0", "lat_1", "lat_2", "alpha", "gamma":
			if !near(radians, degree, 1e-12) {
				value = math.Round(value*radians/degree*1e11) / 1e11
			}
		}
		given[name] = value
	}
	v := variantByName(holder.child("PROJECTION", "METHOD").key())
	if v.method == mercator && (strings.Contains(n.key(), "pseudomercator") || strings.Contains(n.key(), "webmercator") ||
		strings.Contains(n.child("EXTENSION").text(1), "@null")) {
		v.method = webMercator
	}
	if holder.child("PROJECTION").key() == "behrmann" {
		v, given["lat_1"] = equalAreaCylinder.variant(), 30
	}
	if _, isESRI := given["xscale"]; isESRI && v.method == krovak { // which turns the axes by parameters
		switch [3]float64{given.take("xscale", 1), given.take("yscale", 1), given.take("gamma", 0)} {
		case [3]float64{1, 1, 0}:
			v.axes = southWest
		case [3]float64{-1, 1, 90}:
		default:
			return parameters{}, false
		}
	} else if v.method == krovak && n.directions() == "" { // as PROJ reads it
		v.axes = southWest
	}
	return v.parameters(given)
}
