package crs

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

// throughPROJ returns s as a system that only cs2cs converts.
func throughPROJ(s *System) *System {
	copied := *s
	return copied.markForeign()
}

// placesFor returns longitudes and latitudes all over the part of the world that s is meant for.
func placesFor(s *System) []geo.Point {
	p, random := s.parameters, rand.New(rand.NewPCG(3, 4))
	lonSpan, south, north := 179.9, -84.0, 84.0
	switch p.method {
	case transverseMercator:
		lonSpan = 9
	case polarStereographic:
		south, north = min(p.lat0, p.lat0/2), max(p.lat0, p.lat0/2)
	case equidistant:
		lonSpan, south, north = 60, max(-90, p.lat0-40), min(90, p.lat0+40)
	}
	places := []geo.Point{{X: p.lon0, Y: south}, {X: p.lon0, Y: north}}
	for range 200 {
		places = append(places, geo.Point{X: math.Remainder(p.lon0+lonSpan*(2*random.Float64()-1), 360), Y: south + (north-south)*random.Float64()})
	}
	return places
}

// TestBuiltInMatchesCS2CS goes far beyond the areas of use, and to other bodies.
func TestBuiltInMatchesCS2CS(t *testing.T) {
	testkit.Tool(t, "cs2cs")
	definitions := []string{
		"EPSG:32660", "EPSG:32701", "EPSG:3857", "EPSG:3395", "EPSG:4087", "EPSG:3031", "EPSG:3976", "EPSG:3413", "EPSG:3995", "EPSG:5041", "EPSG:32761",
		"IAU_2015:30110", "IAU_2015:30115", "IAU_2015:30130", "IAU_2015:30135", "IAU_2015:49935",
		"+proj=aeqd +lat_0=46.78 +lon_0=-117.08 +datum=WGS84", "+proj=aeqd +lat_0=-90 +datum=WGS84", "+proj=aeqd +lat_0=25 +lon_0=170 +R=1737400",
		"+proj=tmerc +lat_0=31 +lon_0=-110 +k=0.9999 +x_0=213360 +datum=WGS84 +units=ft",
	}
	for _, definition := range definitions {
		t.Run(definition, func(t *testing.T) {
			t.Parallel()
			s := mustParse(t, definition)
			if !s.IsBuiltIn() {
				t.Fatal("not built in")
			}
			places := placesFor(s)
			theirs, ours := converted(t, s.LonLat(), throughPROJ(s), places...), converted(t, s.LonLat(), s, places...)
			back, worst := converted(t, s, s.LonLat(), theirs...), 0.0
			for i := range places {
				worst = max(worst, apart(ours[i], theirs[i])*s.unit, s.shape.distance(back[i], places[i]))
			}
			if t.Logf("off by at most %.6f m", worst); !(worst <= 0.001) {
				t.Fail()
			}
		})
	}
}

func TestDialectsOfWKT(t *testing.T) {
	testkit.Tool(t, "projinfo")
	for _, code := range []string{"EPSG:4326", "EPSG:32717", "EPSG:26911", "EPSG:3857", "EPSG:3031", "EPSG:5041", "IAU_2015:30100", "IAU_2015:30135", "IAU_2015:49910", "EPSG:2263"} {
		t.Run(code, func(t *testing.T) {
			t.Parallel()
			want := mustParse(t, code)
			output, err := runPROJ("projinfo", nil, "--single-line", "-o", "WKT1:GDAL,WKT1:ESRI,WKT2:2015,WKT2:2019", code)
			if err != nil {
				t.Fatal(err)
			}
			dialects := 0
			for wkt := range strings.Lines(output) {
				if !strings.Contains(wkt, "]") {
					continue
				}
				dialects++
				// Hide the code, so that the parameters have to be read.
				got := mustParse(t, strings.NewReplacer(`"EPSG"`, `"X"`, `"IAU"`, `"X"`, `"IAU_2015"`, `"X"`).Replace(wkt))
				if want.IsBuiltIn() && !got.Equal(want) || !near(got.Unit(), want.Unit(), 1e-12) {
					t.Errorf("%s gives %s", wkt, got.Definition())
				}
			}
			if dialects != 4 {
				t.Errorf("projinfo gave %s", output)
			}
		})
	}
}

func TestOtherSystemsConvert(t *testing.T) {
	testkit.Tool(t, "cs2cs")
	for _, c := range []struct {
		code       string
		at, lonLat geo.Point
	}{
		{"EPSG:28992", geo.Point{X: 155000, Y: 463000}, geo.Point{X: 5.38720, Y: 52.15517}}, // Amersfoort
		{"EPSG:3035", geo.Point{X: 4321000, Y: 3210000}, geo.Point{X: 10, Y: 52}},           // northing first
		{"EPSG:2263", geo.Point{X: 984250, Y: 0}, geo.Point{X: -74, Y: 40 + 1.0/6}},         // feet
		{"EPSG:4277", geo.Point{X: 0, Y: 51.4773}, geo.Point{X: -0.00162, Y: 51.47782}},     // another datum, looked up
		{"IAU_2015:30120", geo.Point{X: 0, Y: 1737400 * degree}, geo.Point{X: 0, Y: 1}},     // sinusoidal
		{"IAU_2015:49901", geo.Point{X: 10, Y: 0}, geo.Point{X: -10, Y: 0}},                 // longitudes grow westward
		{"+proj=laea +lat_0=9 +lon_0=8 +ellps=WGS84", geo.Point{}, geo.Point{X: 8, Y: 9}},   // no code
	} {
		t.Run(c.code, func(t *testing.T) {
			t.Parallel()
			s := mustParse(t, c.code)
			got := converted(t, s, s.LonLat(), c.at)[0]
			if back := converted(t, s.LonLat(), s, got)[0]; apart(got, c.lonLat) > 5e-5 || apart(back, c.at) > 0.005 {
				t.Errorf("got %v and then %v", got, back)
			}
		})
	}
	if _, err := Parse("EPSG:99999"); err == nil || !strings.Contains(err.Error(), "there is no coordinate system") {
		t.Errorf("got %v", err)
	}
}
