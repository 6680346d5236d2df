package crs

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// method is a built-in projection, by its name in PROJ.
type method string

const (
	transverseMercator   method = "tmerc"
	mercator             method = "merc"
	webMercator          method = "webmerc"
	polarStereographic   method = "stere"
	equirectangular      method = "eqc"
	equidistant          method = "aeqd"
	lambertConic         method = "lcc"
	albers               method = "aea"
	equalAreaCylinder    method = "cea"
	lambertAzimuthal     method = "laea"
	obliqueStereographic method = "sterea"
	hotineCentred        method = "omerc"
	hotineNatural        method = "omerc +no_uoff"
	swissMercator        method = "somerc"
	krovak               method = "krovak"
	cassini              method = "cass"
	polyconic            method = "poly"
	colombiaUrban        method = "col_urban"
	newZealandMapGrid    method = "nzmg"
)

// variant is a method as formats name it. Several variants may state one method in different terms.
type variant struct {
	method  method
	epsg    []int
	geoTIFF []int
	// names are those of WKT 1 as GDAL writes it, and then of WKT 2 and ESRI, between spaces.
	names string
	// atPole says that the latitude of origin may be the true parallel, as in WKT 1 and GeoTIFF.
	atPole bool
	axes   axes
}

var variants = []variant{
	{method: transverseMercator, epsg: []int{9807, 1111}, geoTIFF: []int{1}, names: "Transverse_Mercator Gauss_Kruger Transverse_Mercator_3D"},
	{method: transverseMercator, epsg: []int{9808}, geoTIFF: []int{27}, names: "Transverse_Mercator_South_Orientated", axes: westSouth},
	{method: mercator, epsg: []int{9804, 9805}, geoTIFF: []int{7}, names: "Mercator_1SP Mercator_2SP Mercator Mercator_variant_A Mercator_variant_B"},
	{method: webMercator, epsg: []int{1024}, names: "Popular_Visualisation_Pseudo_Mercator Mercator_Auxiliary_Sphere"},
	{
		method: polarStereographic, epsg: []int{9810, 9829}, geoTIFF: []int{15}, atPole: true,
		names: "Polar_Stereographic Polar_Stereographic_variant_A Polar_Stereographic_variant_B Stereographic_North_Pole Stereographic_South_Pole",
	},
	{method: polarStereographic, geoTIFF: []int{14}, names: "Stereographic"}, // built in only at a pole
	{
		method: equirectangular, epsg: []int{1028, 1029, 9823, 9842}, geoTIFF: []int{17},
		names: "Equirectangular Plate_Carree Equidistant_Cylindrical Equidistant_Cylindrical_Spherical Equidistant_Cylindrical_Ellipsoidal",
	},
	{method: equidistant, epsg: []int{9832}, geoTIFF: []int{12}, names: "Azimuthal_Equidistant Modified_Azimuthal_Equidistant"},
	{
		method: lambertConic, epsg: []int{9801, 9802, 1051}, geoTIFF: []int{8, 9},
		names: "Lambert_Conformal_Conic_2SP Lambert_Conformal_Conic_1SP Lambert_Conformal_Conic " +
			"Lambert_Conic_Conformal_1SP Lambert_Conic_Conformal_2SP Lambert_Conic_Conformal_2SP_Michigan",
	},
	{method: albers, epsg: []int{9822}, geoTIFF: []int{11}, names: "Albers_Conic_Equal_Area Albers_Equal_Area Albers"},
	{method: equalAreaCylinder, epsg: []int{9835}, geoTIFF: []int{28}, names: "Cylindrical_Equal_Area Lambert_Cylindrical_Equal_Area"},
	{method: lambertAzimuthal, epsg: []int{9820}, geoTIFF: []int{10}, names: "Lambert_Azimuthal_Equal_Area"},
	{method: obliqueStereographic, epsg: []int{9809}, geoTIFF: []int{16}, names: "Oblique_Stereographic Double_Stereographic"},
	{
		method: hotineCentred, epsg: []int{9815}, geoTIFF: []int{9815},
		names: "Hotine_Oblique_Mercator_Azimuth_Center Hotine_Oblique_Mercator_variant_B Rectified_Skew_Orthomorphic_Center",
	},
	{
		method: hotineNatural, epsg: []int{9812}, geoTIFF: []int{3},
		names: "Hotine_Oblique_Mercator Hotine_Oblique_Mercator_variant_A Hotine_Oblique_Mercator_Azimuth_Natural_Origin Rectified_Skew_Orthomorphic_Natural_Origin",
	},
	{method: swissMercator, names: "Swiss_Oblique_Cylindrical"},
	{method: krovak, epsg: []int{9819, 1041}, names: "Krovak Krovak_North_Orientated"},
	{method: cassini, epsg: []int{9806}, geoTIFF: []int{18}, names: "Cassini_Soldner Cassini"},
	{method: polyconic, epsg: []int{9818}, geoTIFF: []int{22}, names: "Polyconic American_Polyconic"},
	{method: colombiaUrban, epsg: []int{1052}, names: "Colombia_Urban IGAC_Plano_Cartesiano"},
	{method: newZealandMapGrid, epsg: []int{9811}, geoTIFF: []int{26}, names: "New_Zealand_Map_Grid"},
}

// findVariant returns the zero variant, which is not built in, if none matches.
func findVariant(matches func(variant) bool) variant {
	if i := slices.IndexFunc(variants, matches); i >= 0 {
		return variants[i]
	}
	return variant{}
}

func variantByEPSG(code int) variant {
	return findVariant(func(v variant) bool { return slices.Contains(v.epsg, code) })
}

func variantByName(key string) variant {
	return findVariant(func(v variant) bool {
		return slices.ContainsFunc(strings.Fields(v.names), func(name string) bool { return nameKey(name) == key })
	})
}

func (m method) variant() variant { return findVariant(func(v variant) bool { return v.method == m }) }

func (m method) wktName() string {
	name, _, _ := strings.Cut(m.variant().names, " ")
	return name
}

func (m method) title() string {
	switch m {
	case "":
		return "longitude and latitude"
	case webMercator:
		return "Web Mercator"
	}
	name := strings.TrimSuffix(strings.TrimSuffix(m.wktName(), "_1SP"), "_2SP")
	return strings.NewReplacer("_", " ", "mercator", "Mercator", "lambert", "Lambert", "albers", "Albers").Replace(strings.ToLower(name))
}

// axes are the directions of x and y, by their first letters.
type axes string

const (
	eastNorth axes = ""
	westSouth axes = "ws" // South Africa
	southWest axes = "sw" // Krovak
)

// turn takes a point from east and north to these axes, or back.
func (a axes) turn(x, y float64) (float64, float64) {
	switch a {
	case westSouth:
		return -x, -y
	case southWest:
		return -y, -x
	default:
		return x, y
	}
}

// parameters place a projection. Angles are in degrees, and lengths in metres.
type parameters struct {
	method     method
	lon0, lat0 float64
	trueLat    float64 // a parallel that is true to scale; except on a cone it takes the place of scale unless 0
	secondLat  float64 // a cone's other such parallel, no less than trueLat
	scale      float64
	x0, y0     float64
	azimuth    float64 // of an oblique Mercator's central line
	skew       float64 // the angle between that line and the grid's north
	height     float64 // of the plane above the ellipsoid
	axes       axes
}

func utm(zone int, south bool) parameters {
	p := parameters{method: transverseMercator, lon0: float64(6*zone - 183), scale: 0.9996, x0: 500_000}
	if south {
		p.y0 = 10_000_000
	}
	return p
}

// values are a projection's parameters as a format gives them, by their names in PROJ.
type values map[string]float64

// take removes a value, so that those remain which the method would overlook.
func (v values) take(name string, absent float64) float64 {
	value, given := v[name]
	if delete(v, name); !given {
		return absent
	}
	return value
}

// parameters gives one spelling to the ways in which formats state the same projection. It reports
// false where the values ask for more than the built-in formulae do.
func (v variant) parameters(given values) (parameters, bool) {
	p := parameters{
		method: v.method, axes: v.axes, lon0: given.take("lon_0", 0), lat0: given.take("lat_0", 0),
		scale: cmp.Or(given.take("k", 1), 1), x0: given.take("x_0", 0), y0: given.take("y_0", 0),
	}
	ok := p.takeOwn(given, v.atPole)
	for _, overlooked := range given {
		ok = ok && overlooked == 0
	}
	return p, ok && p.scale > 0 && max(math.Abs(p.lat0), math.Abs(p.trueLat), math.Abs(p.secondLat)) <= 90 && math.Abs(p.lon0) <= 360 &&
		p.scale+math.Abs(p.x0)+math.Abs(p.y0)+math.Abs(p.height)+math.Abs(p.skew) < 1e12 && (p.axes == eastNorth || p.x0 == 0 && p.y0 == 0)
}

// takeOwn takes the values that only some methods have, and reports whether the method can work with them.
func (p *parameters) takeOwn(given values, atPole bool) bool {
	switch p.method {
	case transverseMercator:
		if p.scale < 0 { // ESRI's way to turn the axes
			p.scale, p.axes = -p.scale, westSouth
		}
		return true
	case polarStereographic:
		if p.trueLat = given.take("lat_1", 0); atPole {
			p.trueLat = cmp.Or(p.trueLat, p.lat0)
			p.lat0 = math.Copysign(90, p.trueLat)
		}
		if p.trueLat == p.lat0 {
			p.trueLat = 0
		}
		return math.Abs(p.lat0) == 90 && p.trueLat*p.lat0 >= 0 && (p.trueLat == 0 || p.scale == 1)
	case mercator, webMercator, equalAreaCylinder, equirectangular:
		p.trueLat = given.take("lat_1", 0)
		return (p.lat0 == 0 || p.method == equirectangular) && math.Abs(p.trueLat) < 90 && (p.trueLat == 0 || p.scale == 1)
	case lambertConic, albers:
		first := given.take("lat_1", p.lat0)
		second := given.take("lat_2", first)
		p.trueLat, p.secondLat = min(first, second), max(first, second)
		return math.Abs(first+second) > 1e-6 && (p.method == albers && p.scale == 1 || p.method == lambertConic && max(-p.trueLat, p.secondLat) < 90)
	case hotineCentred, hotineNatural:
		p.azimuth = math.Remainder(given.take("alpha", math.NaN()), 360)
		p.skew = math.Remainder(given.take("gamma", p.azimuth), 360)
		if near(p.azimuth, 90, 1e-4) && near(p.skew, 90, 1e-4) {
			p.method, p.azimuth, p.skew = swissMercator, 0, 0
		}
		return math.Abs(p.azimuth) < 90 && math.Abs(p.lat0) < 90
	case swissMercator, obliqueStereographic:
		return math.Abs(p.lat0) < 90
	case krovak:
		return near(given.take("alpha", krovakAxis), krovakAxis, 1e-5) && given.take("lat_1", krovakParallel) == krovakParallel &&
			p.x0 == 0 && p.y0 == 0 && p.lat0 > 0 && p.lat0 < 90
	case colombiaUrban:
		p.height = given.take("h_0", 0)
		return p.scale == 1
	case newZealandMapGrid:
		return p.lat0 == -41 && p.lon0 == 173 && p.scale == 1
	case equidistant, lambertAzimuthal, cassini, polyconic:
		return p.scale == 1
	}
	return false
}

// withAxes takes the first letters of the axes' directions, in the authority's order. As in GIS
// programs, x is the easting even where the northing comes first.
func (p parameters) withAxes(directions string) (parameters, bool) {
	switch a := axes(directions); a {
	case "", "en", "ne":
		return p, true
	case westSouth, southWest:
		p.axes = a
		return p, p.x0 == 0 && p.y0 == 0
	default:
		return p, false
	}
}

// near allows the millimetre or so by which dialects round one projection differently.
func (p parameters) near(q parameters) bool {
	const angle, length = 1e-8, 1e-3
	return p.method == q.method && p.axes == q.axes && near(p.lon0, q.lon0, angle) && near(p.lat0, q.lat0, angle) &&
		near(p.trueLat, q.trueLat, angle) && near(p.secondLat, q.secondLat, angle) && near(p.azimuth, q.azimuth, angle) && near(p.skew, q.skew, angle) &&
		near(p.scale, q.scale, 1e-10) && near(p.x0, q.x0, length) && near(p.y0, q.y0, length) && near(p.height, q.height, length)
}
