package crs

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
)

const esriUTM = `PROJCS["WGS_1984_UTM_Zone_11N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],
PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],
PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-117.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]`

func mustParse(t *testing.T, text string) *System {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func converted(t *testing.T, from, to *System, points ...geo.Point) []geo.Point {
	t.Helper()
	points = slices.Clone(points)
	if err := Transform(from, to, points); err != nil {
		t.Fatal(err)
	}
	return points
}

func apart(a, b geo.Point) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

var spellings = map[string][]string{
	"EPSG:4326":      {"wgs84", "WGS 84", "4326", "urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4258", "+proj=longlat +datum=WGS84 +no_defs"},
	"EPSG:32611":     {" epsg:32611 ", "UTM 11N", "WGS 84 / UTM zone 11N", "urn:ogc:def:crs:EPSG::32611", "http://www.opengis.net/def/crs/EPSG/0/32611", "EPSG:32611+5703", "+proj=utm +zone=11 +datum=WGS84", "+init=epsg:32611", esriUTM, esriUTM + `,VERTCS["NAVD_1988"]`},
	"EPSG:3857":      {"ESRI:102100", "EPSG:900913", "Web Mercator", "+proj=merc +a=6378137 +b=6378137 +lat_ts=0 +lon_0=0 +x_0=0 +y_0=0 +k=1 +units=m +nadgrids=@null +wktext +no_defs"},
	"IAU_2015:30100": {"Moon", "IAU:2015:30100", "urn:ogc:def:crs:IAU:2015:30100", "+proj=longlat +R=1737400"},
	"IAU_2015:49900": {"mars", "IAU_2015:49902"},
	"EPSG:28992":     {"28992"},
	"EPSG:27700":     {esriBritish, "EPSG:7405", "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +datum=OSGB36"},
	greekGrid:        {greekGrid + ",0,0,0,0"},
	"EPSG:5070":      {"ESRI:102039", "+proj=aea +lat_0=23 +lon_0=-96 +lat_1=45.5 +lat_2=29.5 +datum=NAD83"},
}

func TestSpellingsWithoutPROJ(t *testing.T) {
	t.Setenv("PATH", "")
	for code, texts := range spellings {
		want := mustParse(t, code)
		for _, text := range texts {
			if got := mustParse(t, text); !got.Equal(want) || !mustParse(t, got.Definition()).Equal(want) {
				t.Errorf("%.60s gives %s, want %s", text, got.Definition(), code)
			}
		}
		for other := range spellings {
			if other != code && want.Equal(mustParse(t, other)) {
				t.Errorf("%s equals %s", code, other)
			}
		}
	}
}

func TestKnownPoints(t *testing.T) {
	t.Setenv("PATH", "")
	for _, c := range []struct {
		code         string
		lonLat, want geo.Point
	}{
		{"EPSG:32631", geo.Point{X: 3, Y: 0}, geo.Point{X: 500000, Y: 0}},
		{"EPSG:32631", geo.Point{X: 3, Y: 90}, geo.Point{X: 500000, Y: 0.9996 * 10001965.729}}, // the quarter meridian
		{"EPSG:3857", geo.Point{X: 180, Y: 85.0511287798066}, geo.Point{X: 20037508.343, Y: 20037508.343}},
		{"EPSG:5042", geo.Point{X: 0, Y: -90}, geo.Point{X: 2e6, Y: 2e6}},
		{"IAU_2015:30135", geo.Point{X: 90, Y: 0}, geo.Point{X: 2 * 1737400, Y: 0}},
	} {
		s := mustParse(t, c.code)
		if got := converted(t, s.LonLat(), s, c.lonLat)[0]; apart(got, c.want) > 0.001 {
			t.Errorf("%s of %v is %v, want %v", c.code, c.lonLat, got, c.want)
		}
	}
}

func TestForeignSystemPlansWithoutPROJ(t *testing.T) {
	t.Setenv("PATH", "")
	for code, unit := range map[string]float64{"EPSG:8857": 1, "EPSG:3139": lengthUnit(9098), "+proj=robin +units=ft": units.Foot} {
		s, points := mustParse(t, code), []geo.Point{{X: 1000, Y: 2000}}
		frame, err := NewFrame(s, points)
		if err == nil {
			err = frame.From(s, points)
		}
		if err != nil || points[0] != (geo.Point{X: 1000 * unit, Y: 2000 * unit}) {
			t.Errorf("%s: got %v, %v", code, points, err)
		}
		if err := frame.To(WGS84(), points); err == nil || !strings.Contains(err.Error(), "needs PROJ's cs2cs") {
			t.Errorf("%s: got %v", code, err)
		}
	}
}

func TestFrameIsTrueToScale(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name, code       string
		centre           geo.Point
		radius, mostOver float64
	}{
		{"farm", "EPSG:4326", geo.Point{X: -117.08, Y: 46.78}, 1000, 1e-7},
		{"antimeridian", "EPSG:4326", geo.Point{X: 180, Y: -17}, 50_000, 1e-4},
		{"north pole", "EPSG:4326", geo.Point{X: 0, Y: 90}, 50_000, 1e-4},
		{"Web Mercator", "EPSG:3857", geo.Point{X: 10, Y: 60}, 5000, 1e-6},
		{"Antarctic grid at the pole", "EPSG:3031", geo.Point{X: 0, Y: -90}, 5000, 1e-6},
		{"lunar south pole", "moon", geo.Point{X: 0, Y: -90}, 100_000, 1e-3},
		{"lunar sea", "moon", geo.Point{X: -30, Y: 25}, 500_000, 0.015},
		{"Mars map", "IAU_2015:49910", geo.Point{X: 77, Y: 18}, 20_000, 1e-5},
	} {
		s := mustParse(t, c.code)
		lonLat := make([]geo.Point, 60)
		for i := range lonLat {
			sin, cos := math.Sincos(random.Float64() * 2 * math.Pi)
			reach := c.radius * math.Sqrt(random.Float64())
			lon, lat := s.shape.reach(c.centre.Y*degree, reach*cos, reach*sin)
			lonLat[i] = geo.Point{X: math.Remainder(c.centre.X+lon/degree, 360), Y: lat / degree}
		}
		points := converted(t, s.LonLat(), s, lonLat...)
		frame, err := NewFrame(s, points)
		if err == nil {
			err = frame.From(s, points)
		}
		if err != nil {
			t.Fatal(err)
		}
		stretch := frame.Stretch(points)
		for i := range points {
			for j := range i {
				if over := apart(points[i], points[j])/s.shape.distance(lonLat[i], lonLat[j]) - 1; over < -1e-8 || over > min(c.mostOver, 1.02*stretch+1e-8) {
					t.Fatalf("%s: a distance is off by %g, and Stretch is %g", c.name, over, stretch)
				}
			}
		}
		if err := FrameOf(mustParse(t, frame.System().Definition())).To(s.LonLat(), points); err != nil {
			t.Fatal(err)
		}
		for i := range points {
			if off := s.shape.distance(points[i], lonLat[i]); !(off < 1e-4) {
				t.Fatalf("%s: a point comes back %g m away", c.name, off)
			}
		}
	}
}

func TestUTMIsItsOwnFrame(t *testing.T) {
	s := mustParse(t, "UTM 17S")
	if frame, err := NewFrame(s, []geo.Point{{X: 794599, Y: 8935384}}); err != nil || frame.System() != s {
		t.Errorf("got %v, %v", frame, err)
	}
}

func TestBadInput(t *testing.T) {
	t.Setenv("PATH", "")
	parse := func(text string) error { _, err := Parse(text); return err }
	utm := mustParse(t, "UTM 11N")
	for _, c := range []struct {
		err  error
		want string
	}{
		{parse("-I"), "is not a coordinate system"},
		{parse("UTM 61N"), "is not a coordinate system"},
		{parse("EPSG:99999"), "PROJ is not installed"},
		{parse(esriUTM[:len(esriUTM)-1]), "cut short"},
		{parse(`VERT_CS["NAVD88"]`), "neither a map projection"},
		{Transform(WGS84(), utm, []geo.Point{{X: 46.8, Y: -117}}), "look swapped"},
		{Transform(WGS84(), utm, []geo.Point{{X: 493000, Y: 5180000}}), "name their system"},
		{Transform(WGS84(), utm, []geo.Point{{X: -27, Y: 0}}), "lies outside"},
		{Transform(utm, WGS84(), []geo.Point{{X: 5e7, Y: 5e7}}), "lies outside"},
		{Transform(mustParse(t, "moon"), utm, []geo.Point{{}}), "on the Moon"},
		{Transform(nil, utm, []geo.Point{{}}), "plain metres"},
	} {
		if _, ok := errors.AsType[*fault.Error](c.err); !ok || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want %q", c.err, c.want)
		}
	}
}

func TestLooksSwapped(t *testing.T) {
	field := []geo.Point{{X: 5.72, Y: 50.95}, {X: 5.76, Y: 50.99}}
	for p, want := range map[geo.Point]bool{{X: 50.97, Y: 5.74}: true, {X: 5.74, Y: 50.97}: false, {X: -70, Y: 10}: false} {
		if LooksSwapped([]geo.Point{p}, field) != want {
			t.Errorf("%v: want %v", p, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Setenv("PATH", "")
	for _, texts := range spellings {
		for _, text := range texts {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := ParsePRJ("fuzz.prj", []byte(text))
		if err != nil || s == nil {
			return
		}
		if again, err := Parse(s.Definition()); err != nil || !again.Equal(s) || s.Definition()[0] == '-' {
			t.Fatalf("the definition %q reads back as %v, %v", s.Definition(), again, err)
		}
		points := []geo.Point{{X: 10, Y: 20}}
		if frame, err := NewFrame(s, points); err == nil && frame.From(s, points) == nil && !isFinite(points[0]) {
			t.Fatalf("got %v", points)
		}
	})
}
