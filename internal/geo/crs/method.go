package crs

import (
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
	method method
	// project is given in the first variant of each method.
	project func(ellipsoid, parameters) projection
	epsg    []int
	geoTIFF []int
	// names are those of WKT 1 as GDAL writes it, and then of WKT 2 and ESRI, between spaces.
	names string
	// atPole says that the latitude of origin may be the true parallel, as in WKT 1 and GeoTIFF.
	atPole bool
	axes   axes
}

var variants = []variant{
	{method: transverseMercator, project: newTransverseMercator, epsg: []int{9807, 1111}, geoTIFF: []int{1}, names: "Transverse_Mercator Gauss_Kruger Transverse_Mercator_3D"},
	{method: transverseMercator, epsg: []int{9808}, geoTIFF: []int{27}, names: "Transverse_Mercator_South_Orientated", axes: westSouth},
	{method: mercator, project: newMercator, epsg: []int{9804, 9805}, geoTIFF: []int{7}, names: "Mercator_1SP Mercator_2SP Mercator Mercator_variant_A Mercator_variant_B"},
	{method: webMercator, project: newWebMercator, epsg: []int{1024}, names: "Popular_Visualisation_Pseudo_Mercator Mercator_Auxiliary_Sphere"},
	{
		method: polarStereographic, project: newPolarStereographic, epsg: []int{9810, 9829}, geoTIFF: []int{15}, atPole: true,
		names: "Polar_Stereographic Polar_Stereographic_variant_A Polar_Stereographic_variant_B Stereographic_North_Pole Stereographic_South_Pole",
	},
	{method: polarStereographic, geoTIFF: []int{14}, names: "Stereographic"}, // built in only at a pole
	{
		method: equirectangular, project: newEquirectangular, epsg: []int{1028, 1029, 9823, 9842}, geoTIFF: []int{17},
		names: "Equirectangular Plate_Carree Equidistant_Cylindrical Equidistant_Cylindrical_Spherical Equidistant_Cylindrical_Ellipsoidal",
	},
	{method: equidistant, project: newEquidistant, epsg: []int{9832}, geoTIFF: []int{12}, names: "Azimuthal_Equidistant Modified_Azimuthal_Equidistant"},
	{
		method: lambertConic, project: newLambertConic, epsg: []int{9801, 9802, 1051}, geoTIFF: []int{8, 9},
		names: "Lambert_Conformal_Conic_2SP Lambert_Conformal_Conic_1SP Lambert_Conformal_Conic " +
			"Lambert_Conic_Conformal_1SP Lambert_Conic_Conformal_2SP Lambert_Conic_Conformal_2SP_Michigan",
	},
	{method: albers, project: newAlbers, epsg: []int{9822}, geoTIFF: []int{11}, names: "Albers_Conic_Equal_Area Albers_Equal_Area Albers"},
	{method: equalAreaCylinder, project: newEqualAreaCylinder, epsg: []int{9835}, geoTIFF: []int{28}, names: "Cylindrical_Equal_Area Lambert_Cylindrical_Equal_Area"},
	{method: lambertAzimuthal, project: newLambertAzimuthal, epsg: []int{9820}, geoTIFF: []int{10}, names: "Lambert_Azimuthal_Equal_Area"},
	{method: obliqueStereographic, project: newObliqueStereographic, epsg: []int{9809}, geoTIFF: []int{16}, names: "Oblique_Stereographic Double_Stereographic"},
	{
		method: hotineCentred, project: newHotine, epsg: []int{9815}, geoTIFF: []int{9815},
		names: "Hotine_Oblique_Mercator_Azimuth_Center Hotine_Oblique_Mercator_variant_B Rectified_Skew_Orthomorphic_Center",
	},
	{
		method: hotineNatural, project: newHotine, epsg: []int{9812}, geoTIFF: []int{3},
		names: "Hotine_Oblique_Mercator Hotine_Oblique_Mercator_variant_A Hotine_Oblique_Mercator_Azimuth_Natural_Origin Rectified_Skew_Orthomorphic_Natural_Origin",
	},
	{method: swissMercator, project: newSwissMercator, names: "Swiss_Oblique_Cylindrical"},
	{method: krovak, project: newKrovak, epsg: []int{9819, 1041}, names: "Krovak Krovak_North_Orientated"},
	{method: cassini, project: newCassini, epsg: []int{9806}, geoTIFF: []int{18}, names: "Cassini_Soldner Cassini"},
	{method: polyconic, project: newPolyconic, epsg: []int{9818}, geoTIFF: []int{22}, names: "Polyconic American_Polyconic"},
	{method: colombiaUrban, project: newColombiaUrban, epsg: []int{1052}, names: "Colombia_Urban IGAC_Plano_Cartesiano"},
	{method: newZealandMapGrid, project: newZealandGrid, epsg: []int{9811}, geoTIFF: []int{26}, names: "New_Zealand_Map_Grid"},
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
		return slices.ContainsFunc(strings.Fields(v.names), func(name string) bool { return NameKey(name) == key })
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
