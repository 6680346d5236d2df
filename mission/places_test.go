package mission

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/read/feature"
)

func ids(m *Mission) string {
	var all []string
	for _, site := range m.Sites {
		all = append(all, site.ID)
	}
	return strings.Join(all, " ")
}

func span(a, b Site) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

func TestSitesFromFilesGetIDsOrRowNumbers(t *testing.T) {
	for _, c := range []struct{ sites, file, want string }{
		{"s.csv", "x,y\n1,2\n3,4\n", "1 2"},
		{"s.csv", "Survey of May\n ID ;X;Y\n007;1,5;2\n\nno;3;4\n", "007 no"},
		{"s.csv", "name,x,y\nw,1,2\nw,3,4\n", "1 2"},
		{"{file: s.csv, where: {year: 2}}", "x,y,year\n1,2,1\n3,4,2\n5,6,2\n", "2 3"},
		{"{file: s.csv, id: tag, x: u, y: v}", "tag,u,v\np,1,2\nq,3,4\n", "p q"},
		{"[s.csv, {id: truck, x: 0, y: 0}, s.csv]", "x,y\n1,2\n3,4\n", "1 2 truck s-1 s-2"},
	} {
		m := mustLoadText(t, anyField+"sites: "+c.sites+"\n"+robotAt(`"`+strings.Fields(c.want)[0]+`"`), "s.csv", c.file)
		if ids(m) != c.want {
			t.Errorf("%s: got %s, want %s", c.sites, ids(m), c.want)
		}
	}
}

func TestFaultsInFilesNameTheirRow(t *testing.T) {
	for _, c := range []struct{ keys, file, want string }{
		{"sites: f.csv", "id,x,y\na,1,2\nb,1,2\na,3,4\n", "f.csv:4"},
		{"sites: [{id: a, x: 0, y: 0}, f.csv]", "id,x,y\nb,1,2\na,3,4\n", "f.csv:3"},
		{"sites:\n- f.csv\n- {id: c, x: 0, y: 0}\n- {id: a, x: 0, y: 0}", "id,x,y\nb,1,2\na,3,4\n", "m.yaml:5:8: sites[2].id"},
		{twoSites + "targets: f.csv", "x,y,weight\n1,2,1\n3,4,-1\n", "f.csv:3"},
		{twoSites + "edges: f.csv", "from,to,cost\na,b,1\nb,c,1\n", "f.csv:3"},
		{twoSites + "observations: {file: f.csv, value: v, transform: log}", "x,y,v\n1,2,1\n3,4,0\n", "f.csv:3"},
		{twoSites + "observations: f.csv", "x,y,zinc\n1,2,1\n", `"zinc"`},
	} {
		_, err := loadText(t, anyField+c.keys+"\n"+robotAt("a"), "f.csv", c.file)
		wantError(t, err, c.want, "hint: ")
	}
}

func TestEdgesAndObservationsFromFiles(t *testing.T) {
	m := mustLoadText(t, anyField+twoSites+robotAt("a")+"edges: e.csv\nobservations: {file: o.csv, value: Zinc, transform: sqrt, where: {depth: '< 30'}}",
		"e.csv", "From,To,Cost\na,b,2.5\nb,a,\n", "o.csv", "x,y,zinc,depth\n1,2,16,10\n3,4,NA,10\n5,6,9,50\n7,8,<2,20\n")
	if want := []Edge{{"a", "b", new(2.5)}, {"b", "a", nil}}; !reflect.DeepEqual(m.Edges, want) {
		t.Errorf("got %v", m.Edges)
	}
	if want := []Observation{{1, 2, 4}, {7, 8, 1}}; !reflect.DeepEqual(m.Observations, want) {
		t.Errorf("got %v", m.Observations)
	}
	wantWarning(t, m, "skipped 1 row")
	if len(m.Files) != 3 {
		t.Errorf("got the files %v", m.Files)
	}
}

func TestMeuseSitesFromCSVEqualTheWrittenOnes(t *testing.T) {
	written := mustLoad(t, testkit.Shared(t, "missions/large/meuse.json"))
	read := mustLoadText(t, anyField+robotAt("1")+fmt.Sprintf("sites: %q", testkit.Shared(t, "data/meuse/meuse.csv")))
	for i := range read.Sites {
		read.Sites[i].Z = 0
	}
	if !reflect.DeepEqual(read.Sites, written.Sites) {
		t.Error("the sites differ")
	}
}

func TestGridFillsOpenGround(t *testing.T) {
	m := mustLoadText(t, anyField+robotAt("g1")+`
area: {corners: [[0, 0], [30, 0], [30, 30], [0, 30]], holes: [[[12, 12], [18, 12], [18, 18], [12, 18]]]}
keep_out: [[20, 20], [40, 20], [40, 40], [20, 40]]
terrain: {elevation: {origin: [5, 5], step: [10, 10], columns: 3, rows: 3, heights: [1, 2, null, 4, 5, 6, 7, 8, 9]}}
sites: {spacing: 10}
targets: {count: 200}`)
	want := []Site{{ID: "g1", X: 5, Y: 5, Z: 1}, {ID: "g2", X: 15, Y: 5, Z: 2}, {ID: "g3", X: 5, Y: 15, Z: 4}, {ID: "g4", X: 25, Y: 15, Z: 6}, {ID: "g5", X: 5, Y: 25, Z: 7}, {ID: "g6", X: 15, Y: 25, Z: 8}}
	if !reflect.DeepEqual(m.Sites, want) {
		t.Errorf("got %+v", m.Sites)
	}
	wantNear(t, "the number of targets", float64(len(m.Targets)), 200, 25)
}

func TestRegionAgreesWithTestingEveryPolygon(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	place := func() geo.Point { return geo.Point{X: random.Float64(), Y: random.Float64()} }
	for range 200 {
		var rings []feature.Ring
		var all []Polygon
		for range 1 + random.IntN(4) {
			var ring feature.Ring
			for range 3 + random.IntN(9) {
				ring = append(ring, place())
			}
			rings, all = append(rings, ring), append(all, Polygon{ring})
		}
		zones := geo.NewRegion(all)
		for range 50 {
			p, want := place(), -1
			for i, ring := range rings {
				if geo.NewRegion([]geo.Polygon{{ring}}).Contains(p) {
					want = i
				}
			}
			if got := zones.Find(p); got != want {
				t.Fatalf("%v in %v: got %d, want %d", p, all, got, want)
			}
		}
	}
}

const asciiGrid = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -9999\n3 -9999\n1 2\n"

func TestTargetWeights(t *testing.T) {
	const zones = "wkt,priority\n\"POLYGON((0 0,20 0,20 10,0 10,0 0))\",2\n\"POLYGON((10 0,20 0,20 10,10 10,10 0))\",5\n"
	for weight, want := range map[string][]float64{
		"rank":                                   {4, 3, 2, 1},
		"0.5":                                    {0.5, 0.5, 0.5, 0.5},
		"{file: z.csv, value: priority}":         {2, 5, 0, 0},
		"{file: z.csv, value: 9, elsewhere: 1}":  {9, 9, 1, 1},
		"{file: interest.asc, elsewhere: 0.125}": {1, 2, 3, 0.125},
	} {
		m := mustLoadText(t, anyField+twoSites+robotAt("a")+"targets: {file: t.csv, weight: "+weight+"}",
			"t.csv", "x,y,rank\n5,5,4\n15,5,3\n5,15,2\n15,15,1\n", "z.csv", zones, "interest.asc", asciiGrid)
		for i, target := range m.Targets {
			wantNear(t, weight, target.Weight, want[i], 0)
		}
	}
}

func TestDistancesAreGroundMetres(t *testing.T) {
	for _, c := range []struct {
		crs, a, b, body string
		metres          float64
	}{
		{"", "lon: 10, lat: 0", "lon: 10.01, lat: 0", "Earth", 6378137 * math.Pi / 18000},
		{"", "lon: 179.995, lat: 0", "lon: -179.995, lat: 0", "Earth", 6378137 * math.Pi / 18000},
		{"crs: EPSG:4326", "x: 10, y: 0", "x: 10.01, y: 0", "Earth", 6378137 * math.Pi / 18000},
		{"crs: moon", "lon: 0, lat: -89.5", "lon: 180, lat: -89.5", "Moon", 1737400 * math.Pi / 180},
		{"crs: mars", "lon: 137, lat: 0", "lon: 138, lat: 0", "Mars", 3396190 * math.Pi / 180},
		{"crs: EPSG:32611", "x: 500000, y: 5000000", "x: 500300, y: 5000400", "Earth", 500},
		{"crs: EPSG:3857", "x: 0, y: 8399737.89", "x: 1000, y: 8399737.89", "Earth", 501.26},
		{"crs: EPSG:2227", "x: 6000000, y: 2000000", "x: 6003937, y: 2000000", "Earth", 1200},
	} {
		m := mustLoadText(t, c.crs+"\n"+anyField+"sites: [{id: a, "+c.a+"}, {id: b, "+c.b+"}]\n"+robotAt("a"))
		wantNear(t, c.crs+" "+c.a, span(m.Sites[0], m.Sites[1]), c.metres, 0.01)
		own, err := m.ToCRS([]Point{{X: m.Sites[1].X, Y: m.Sites[1].Y}})
		if err != nil || m.Body() != c.body {
			t.Fatal(c.crs, m.Body(), err)
		}
		var key string
		var x float64
		if _, err := fmt.Sscanf(c.b, "%s %f", &key, &x); err != nil {
			t.Fatal(err)
		}
		wantNear(t, c.b, own[0].X, x, 1e-6)
	}
}

func TestFilesInDifferentSystemsMeetOnOnePlane(t *testing.T) {
	m := mustLoadText(t, "crs: EPSG:32631\n"+anyField+"sites: [s.csv, {file: t.csv, crs: EPSG:3857}]\n"+robotAt("{lon: 3, lat: 0}"),
		"s.csv", "x,y\n500000,0\n", "t.csv", "x,y\n333958.4724,0\n")
	for _, site := range m.Sites {
		wantNear(t, site.ID, span(site, Site{X: 500000}), 0, 0.001)
	}
	degrees, err := m.ToLonLat([]Point{{X: 500000, Y: 0}})
	if err != nil || ids(m) != "1 t-1 start" || !m.Sites[2].NoSampling {
		t.Fatal(ids(m), err)
	}
	wantNear(t, "the longitude", degrees[0].X, 3, 1e-9)
	_, err = mustLoadText(t, sound).ToLonLat(nil)
	wantError(t, err, "no coordinate system", "crs: ")
}

func TestCoordinatesThatCannotMeetAreRefused(t *testing.T) {
	const inDegrees = "lon,lat\n5.74,50.97\n5.75,50.98\n"
	for _, c := range []struct {
		keys string
		want []string
	}{
		{"sites: d.csv\ntargets: p.csv\n" + robotAt("1"), []string{"p.csv", "d.csv", "crs: "}},
		{"sites: d.csv\n" + robotAt("{lon: 50.97, lat: 5.74}"), []string{"robots[0].start", "swapped"}},
		{"sites: d.csv\n" + robotAt("{lon: 46, lat: -117}"), []string{"robots[0].start", "swapped"}},
		{"crs: EPSG:32631\nsites: [p.csv, {file: d.csv, crs: moon}]\n" + robotAt("1"), []string{"d.csv", "Moon"}},
		{"area: [[0, 0], [1, 0], [0, 1]]\nsites: p.csv\n" + robotAt("1"), []string{"every site lies outside the area"}},
		{"terrain: {elevation: h.asc}\nsites: p.csv\n" + robotAt("1"), []string{"h.asc has no heights where"}},
		{"terrain: {elevation: h.asc}\nsites: {spacing: 10}\n" + robotAt("{x: 15, y: 15}"), []string{"robots[0].start", "no height"}},
		{"sites: {spacing: 10}\n" + robotAt("g1"), []string{"needs an area"}},
	} {
		_, err := loadText(t, anyField+c.keys, "d.csv", inDegrees, "p.csv", "x,y\n181072,333611\n", "h.asc", asciiGrid)
		wantError(t, err, c.want...)
	}
}
