package crs

import (
	"math"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
)

const (
	esriBritish = `PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],
PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],
PARAMETER["False_Northing",-100000.0],PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]`
	greekGrid = "+proj=tmerc +lon_0=24 +k=0.9996 +x_0=500000 +ellps=GRS80 +towgs84=-199.87,74.79,246.62"
)

// The expected coordinates are those of cs2cs 9.1.1 without grid files.
func TestNationalGridsWithoutPROJ(t *testing.T) {
	t.Setenv("PATH", "")
	for _, c := range []struct {
		system       string
		lonLat, want geo.Point
	}{
		{"EPSG:2154", geo.Point{X: 4.8, Y: 45.7}, geo.Point{X: 840054.618, Y: 6512755.074}},
		{"EPSG:2227", geo.Point{X: -121.9, Y: 37.3}, geo.Point{X: 6154464.562, Y: 1934750.517}},
		{"EPSG:5070", geo.Point{X: -93.6, Y: 42}, geo.Point{X: 197418.004, Y: 2113405.347}},
		{"EPSG:3035", geo.Point{X: 16.4, Y: 48.2}, geo.Point{X: 4796297.431, Y: 2807999.154}},
		{"EPSG:27700", geo.Point{X: -1.5, Y: 52.5}, geo.Point{X: 434039.457, Y: 289239.281}},
		{"EPSG:28992", geo.Point{X: 5.74, Y: 50.97}, geo.Point{X: 179782.133, Y: 331205.791}},
		{"EPSG:2056", geo.Point{X: 8.5, Y: 47.3}, geo.Point{X: 2680270.551, Y: 1239333.170}},
		{"EPSG:31467", geo.Point{X: 9.2, Y: 50.1}, geo.Point{X: 3514383.826, Y: 5551549.403}},
		{"EPSG:27572", geo.Point{X: 2, Y: 47}, geo.Point{X: 574407.684, Y: 2222291.959}},
		{"EPSG:5514", geo.Point{X: 15, Y: 50}, geo.Point{X: -703011.882, Y: -1058147.274}},
		{"EPSG:5513", geo.Point{X: 15, Y: 50}, geo.Point{X: 1058147.274, Y: 703011.882}},
		{"EPSG:2053", geo.Point{X: 28.5, Y: -26}, geo.Point{X: 50059.251, Y: 2876930.325}},
		{"EPSG:3375", geo.Point{X: 102, Y: 3}, geo.Point{X: 444842.251, Y: 331943.679}},
		{"EPSG:29873", geo.Point{X: 116, Y: 5}, geo.Point{X: 700674.052, Y: 553936.257}},
		{"EPSG:5880", geo.Point{X: -47, Y: -15}, geo.Point{X: 5752727.968, Y: 8329108.522}},
		{"EPSG:2039", geo.Point{X: 35, Y: 32}, geo.Point{X: 200137.812, Y: 656336.668}},
		{"EPSG:28191", geo.Point{X: 35, Y: 32}, geo.Point{X: 150136.950, Y: 156334.862}},
		{"EPSG:27200", geo.Point{X: 174, Y: -38}, geo.Point{X: 2598008.851, Y: 6355502.738}},
		{"EPSG:6247", geo.Point{X: -74.1, Y: 4.6}, geo.Point{X: 97506.911, Y: 100417.266}},
		{"EPSG:6933", geo.Point{X: 20, Y: 40}, geo.Point{X: 1929725.605, Y: 4707084.171}},
	} {
		s := mustParse(t, c.system)
		got, back := converted(t, WGS84(), s, c.lonLat)[0], converted(t, s, WGS84(), c.want)[0]
		if apart(got, c.want) > 0.002 || wgs84.distance(back, c.lonLat) > 0.02 {
			t.Errorf("%s: got %.3f and back %.8f", c.system, got, back)
		}
	}
}

func TestTieToWGS84(t *testing.T) {
	t.Setenv("PATH", "")
	unknown, england := math.Inf(1), geo.Point{X: -1.5, Y: 52.5}
	for _, c := range []struct {
		system string
		at     geo.Point
		metres float64
		says   string
	}{
		{"EPSG:32630", england, 0, ""},
		{"+proj=utm +zone=30 +ellps=WGS84", england, 0, ""},
		{"EPSG:25830", england, 1, ""},
		{"EPSG:27700", england, 2, "about 2 m"},
		{esriBritish, england, 2, "about 2 m"},
		{"EPSG:4314", geo.Point{X: 7, Y: 51}, 3, "about 3 m"},
		{"EPSG:4314", geo.Point{X: 14.5, Y: 52}, 2, "about 2 m"},
		{"EPSG:28992", england, unknown, "beyond the region"},
		{greekGrid, geo.Point{X: 24, Y: 38}, unknown, "states no accuracy"},
		{"+proj=utm +zone=30 +ellps=intl", england, unknown, "none is applied"},
		{strings.Replace(esriBritish, "D_OSGB_1936", "D_Farm", 1), england, unknown, `"D_Farm"`},
		{strings.Replace(esriBritish, "D_OSGB_1936", "D_WGS_1984", 1), england, unknown, "none is applied"}, // on Airy's ellipsoid
		{strings.Replace(esriUTM, "D_WGS_1984", "D_Farm", 1), england, unknown, "none is applied"},
	} {
		tie := mustParse(t, c.system).TieAt([]geo.Point{c.at})
		if tie.Error != c.metres || !strings.Contains(tie.Warning, c.says) || (tie.Warning == "") != (c.says == "") {
			t.Errorf("%.70s: got %v", c.system, tie)
		}
	}
}

func TestCodeInWKTCountsOnlyIfTrue(t *testing.T) {
	t.Setenv("PATH", "")
	coded := strings.TrimSuffix(esriBritish, "]") + `,AUTHORITY["EPSG","27700"]]`
	withShift := func(terms string) string {
		return strings.Replace(coded, "299.3249646]", "299.3249646],TOWGS84["+terms+"]", 1)
	}
	for text, isCode := range map[string]bool{
		esriBritish: true, coded: true, withShift("446.448,-125.157,542.06,0.15,0.247,0.842,-20.489"): true,
		withShift("300,-100,400"): false, strings.Replace(coded, "400000.0", "300000.0", 1): false,
	} {
		if got := mustParse(t, text); (got.Definition() == "EPSG:27700") != isCode || !got.IsBuiltIn() {
			t.Errorf("%s gives %s", text, got.Definition())
		}
	}
}

func TestShiftInEachFormat(t *testing.T) {
	t.Setenv("PATH", "")
	const turning = "+proj=tmerc +lon_0=24 +k=0.9996 +x_0=500000 +ellps=GRS80 +towgs84=-199.87,74.79,246.62,1,2,3,4"
	want := mustParse(t, turning)
	fromKeys, err := FromGeoKeys(GeoKeys{
		Codes:   map[int]int{keyModel: modelProjected, keyProjected: userDefined, keyEllipsoid: 7019, keyMethod: 1, keyLinearUnit: metreUnit},
		Numbers: map[int]float64{keyOriginLon: 24, keyScale: 0.9996, keyFalseEasting: 500000},
		Shift:   []float64{-199.87, 74.79, 246.62, 1, 2, 3, 4},
	})
	if err != nil {
		t.Fatal(err)
	}
	written, _ := want.GeoKeys()
	reread, _ := FromGeoKeys(written)
	bound := `BOUNDCRS[SOURCECRS[` + mustParse(t, strings.Split(turning, " +towgs84")[0]).wkt1() + `],TARGETCRS[GEOGCRS["WGS 84"]],
		ABRIDGEDTRANSFORMATION["x",METHOD["Coordinate Frame rotation (geog2D domain)"],PARAMETER["X-axis translation",-199.87],
		PARAMETER["Y-axis translation",74.79],PARAMETER["Z-axis translation",246.62],PARAMETER["X-axis rotation",-1],
		PARAMETER["Y-axis rotation",-2],PARAMETER["Z-axis rotation",-3],PARAMETER["Scale difference",1.000004]]]`
	for i, got := range []*System{fromKeys, reread, mustParse(t, fromKeys.Definition()), mustParse(t, bound)} {
		if !got.Equal(want) || got.Equal(mustParse(t, greekGrid)) {
			t.Errorf("spelling %d gives %s", i, got.Definition())
		}
	}
}

func TestGeoKeysThatSpellOutANationalGrid(t *testing.T) {
	t.Setenv("PATH", "")
	s, err := FromGeoKeys(GeoKeys{
		Codes: map[int]int{keyModel: modelProjected, keyGeographic: 4269, keyMethod: 11, keyLinearUnit: metreUnit, keyVertical: 6360},
		Numbers: map[int]float64{
			keyParallel1: 29.5, keyParallel2: 45.5, keyOriginLat: 23, keyOriginLon: -96, keyFalseEasting: 0, keyFalseNorthing: 0,
		},
	})
	if err != nil || s.Definition() != "EPSG:5070" || s.HeightUnit() != units.SurveyFoot {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestHeightUnit(t *testing.T) {
	t.Setenv("PATH", "")
	for text, want := range map[string]float64{
		"EPSG:26911": 0, "EPSG:26911+6360": units.SurveyFoot, "EPSG:26911+EPSG:8228": units.Foot, "EPSG:2227+5703": 1, "EPSG:7405": 1, "EPSG:8716": units.SurveyFoot,
		"urn:ogc:def:crs,crs:EPSG::26911,crs:EPSG::6360": units.SurveyFoot, "+proj=utm +zone=11 +datum=WGS84 +vunits=ft": units.Foot,
		esriUTM: 0, esriUTM + `,VERTCS["NAVD_1988",VDATUM["x"],UNIT["Foot",0.3048]]`: units.Foot,
		`COMPD_CS["x",` + esriUTM + `,VERT_CS["x",VERT_DATUM["x",2005],UNIT["foot",0.3048],AXIS["Up",UP]]]`:     units.Foot,
		`COMPOUNDCRS["x",` + esriUTM + `,VERTCRS["x",CS[vertical,1],AXIS["up",up,LENGTHUNIT["foot",0.3048]]]]`:  units.Foot,
		"Projection UTM\nZone 11\nDatum NAD83\nZunits FEET\nUnits METERS\nXshift 0.0\nYshift 0.0\nParameters\n": units.SurveyFoot,
	} {
		if s, err := ParsePRJ("x.prj", []byte(text)); err != nil || s.HeightUnit() != want || s.IsGeographic() {
			t.Errorf("%s: got %v, %v", text, s.HeightUnit(), err)
		}
	}
}

func TestZones(t *testing.T) {
	t.Setenv("PATH", "")
	for _, c := range []struct {
		zone, like string
		northing   float64
		want       string
		guess      bool
	}{
		{"11N", "", 5e6, "EPSG:32611", false},
		{"11 T", "", 5e6, "EPSG:32611", false},
		{"56H", "", 6e6, "EPSG:32756", false},
		{"17S", "", 8.9e6, "EPSG:32717", false},
		{"11S", "", 3.76e6, "EPSG:32611", true},
		{"19S", "", 3.93e6, "EPSG:32719", true},
		{"11 south", "", 3.76e6, "EPSG:32711", false},
		{"11", "", 5e6, "EPSG:32611", true},
		{"11", "EPSG:26910", 5e6, "EPSG:26911", false},
		{"11S", "EPSG:32610", 3.76e6, "EPSG:32611", false},
		{"55", "EPSG:28356", 6e6, "EPSG:28355", false},
		{"30U", "EPSG:27700", 5.8e6, "EPSG:32630", false},
	} {
		zone, ok := ParseZone(c.zone)
		like, _ := Parse(c.like)
		if got, guess := zone.System(c.northing, like); !ok || got.Definition() != c.want || (guess != "") != c.guess {
			t.Errorf("%v: got %s, %q", c, got, guess)
		}
	}
	for _, text := range []string{"", "0", "61", "11I", "-11N", "A"} {
		if _, ok := ParseZone(text); ok {
			t.Errorf("%q passes for a zone", text)
		}
	}
}

func FuzzGeoKeys(f *testing.F) {
	f.Setenv("PATH", "")
	f.Add(8, 4277, 0, 45.0, 50.0, 3.0, 1.0, 100.0)
	f.Add(9815, userDefined, 7004, 46.0, 0.0, 7.0, 90.0, 0.0)
	f.Fuzz(func(t *testing.T, method, geographic, figure int, lat, parallel, lon, other, shift float64) {
		s, err := FromGeoKeys(GeoKeys{
			Codes:   map[int]int{keyModel: modelProjected, keyMethod: method, keyGeographic: geographic, keyEllipsoid: figure},
			Numbers: map[int]float64{keyOriginLat: lat, keyParallel1: parallel, keyOriginLon: lon, keyAzimuth: other},
			Shift:   []float64{shift, 0, 0},
		})
		if err != nil || !s.IsBuiltIn() {
			return
		}
		if again, err := Parse(s.Definition()); err != nil || !again.Equal(s) {
			t.Fatalf("the definition %q reads back as %v, %v", s.Definition(), again, err)
		}
	})
}

func TestZonesNamedWithTheirDatum(t *testing.T) {
	for name, code := range map[string]string{
		"NAD83 / UTM zone 11N": "EPSG:26911", "NAD27 UTM 14": "EPSG:26714", "ETRS89 / UTM zone 32N": "EPSG:25832", "ED50 / UTM 30N": "EPSG:23030",
		"SIRGAS 2000 / UTM zone 23S": "EPSG:31983", "GDA94 / MGA zone 55": "EPSG:28355", "GDA2020 / MGA zone 56": "EPSG:7856",
	} {
		if got := mustParse(t, name).String(); got != code {
			t.Errorf("%s is %s, not %s", name, got, code)
		}
	}
	for _, name := range []string{"NAD83 / UTM zone 11S", "NAD83 / UTM zone 40N", "SIRGAS 2000 / UTM zone 20"} {
		if s, err := Parse(name); err == nil {
			t.Errorf("%s is taken as %s", name, s)
		}
	}
}
