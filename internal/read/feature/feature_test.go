package feature

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

func save(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func zipped(t *testing.T, members map[string]string) string {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range members {
		member, err := archive.Create(name)
		if err == nil {
			_, err = member.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func readPoints(t *testing.T, path string, options Options) *Points {
	t.Helper()
	points, err := ReadPoints(path, options)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func readPolygons(t *testing.T, path string) *Polygons {
	t.Helper()
	polygons, err := ReadPolygons(path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return polygons
}

// describe gives each point's name, place and zinc.
func describe(t *testing.T, p *Points) string {
	t.Helper()
	name, zinc := p.Attributes.Find("name"), p.Attributes.Find("zinc")
	if name < 0 || zinc < 0 {
		t.Fatalf("the columns are %q", p.Attributes.Header)
	}
	var parts []string
	for i, at := range p.XY {
		value, err := p.Attributes.Number(i, zinc)
		if err != nil {
			t.Fatal(err)
		}
		parts = append(parts, fmt.Sprintf("%s %.6f %.6f %v", p.Attributes.Rows[i].Cells[name], at.X, at.Y, value))
	}
	return strings.Join(parts, "|")
}

const cores = "Zoë -117.500000 46.250000 1.022|b -117.250000 46.750000 NaN"

var coreFiles = map[string]string{
	"plain.csv":   "name,Latitude ,Longitude,elev,zinc\nZoë,46.25,-117.5,800,1.022\nb,46.75,-117.25,,NA\n",
	"words.csv":   "name,GPS_lon_dd,GPS_lat_dd,z,zinc\nZoë,-117.5,46.25,800,1.022\nb,-117.25,46.75,,\n",
	"angles.txt":  "name\tlat\tlon\tAltitude (m)\tzinc\nZoë\t46°15'0\"N\t117°30′W\t800\t1.022\nb\tN 46 45.0\t117.25 w\t\t\n",
	"postgis.csv": "name,geom,zinc\nZoë,SRID=4326;POINT Z (-117.5 46.25 800),1.022\nb,\"SRID=4326;MULTIPOINTM((-117.25 46.75 3))\",\n",
	"cores.geojson": "\ufeff" + `{"type": "FeatureCollection", "features": [
{"type": "Feature", "properties": {"name": "Zoë", "zinc": 1.022}, "geometry": {"type": "Point", "coordinates": [-117.5, 46.25, 800]}},
{"type": "Feature", "properties": {"zinc": null, "name": "b"}, "geometry": {"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [-117.25, 46.75]}]}}]}`,
	"lines.json": `{"type": "Feature", "properties": {"name": "Zoë", "zinc": "1.022"}, "geometry": {"type": "Point", "coordinates": [-117.5, 46.25, 800]}}
{"type": "Feature", "properties": {"name": "b"}, "geometry": {"type": "MultiPoint", "coordinates": [[-117.25, 46.75, null]]}}`,
	"cores.kml": "<?xml version='1.0' encoding='ISO-8859-1'?><kml xmlns='http://www.opengis.net/kml/2.2'><Document><Folder><name>Cores</name><Placemark><name>Zo\xeb</name>" + `
<description>Sand & silt&nbsp;</description><ExtendedData><Data name="zinc"><value>1.022</value></Data></ExtendedData>
<Point><altitudeMode>absolute</altitudeMode><coordinates> -117.5, 46.25, 800 </coordinates></Point></Placemark></Folder>
<Placemark><name><![CDATA[b]]></name><Point><altitudeMode>relativeToGround</altitudeMode><coordinates>-117.25,46.75,2</coordinates></Point></Placemark></Document></kml>`,
	"cores.gpx": `<gpx><wpt lat="46.25" lon="-117.5"><ele>800</ele><name>Zoë</name><extensions><ogr:zinc>1.022</ogr:zinc></extensions></wpt>
<wpt lat="46.75" lon="-117.25"><name>b</name></wpt></gpx>`,
}

func TestEveryFormatGivesTheSamePoints(t *testing.T) {
	paths := []string{save(t, "cores.kmz", zipped(t, map[string]string{"doc.kml": coreFiles["cores.kml"], "__MACOSX/._doc.kml": "junk"}))}
	for name, content := range coreFiles {
		paths = append(paths, save(t, name, content))
	}
	for _, path := range paths {
		p := readPoints(t, path, Options{})
		if got := describe(t, p); got != cores || fmt.Sprint(p.Z) != "[800 NaN]" || !p.CRS.Equal(crs.WGS84()) || p.Warnings != nil {
			t.Errorf("%s: got %s, heights %v, in %v, with %q", filepath.Base(path), got, p.Z, p.CRS, p.Warnings)
		}
	}
}

const (
	outer, hole, island = "0 0,8 0,8 8,0 8,0 0", "2 2,2 6,6 6,6 2,2 2", "3 3,5 3,5 5,3 5,3 3"
	fieldWKT            = "wkt,name\n\"MULTIPOLYGON(((" + outer + "),(" + hole + ")),((" + island + ")))\",field\n"
)

var fieldFiles = map[string]string{
	"field.csv":    fieldWKT,
	"vertices.csv": "x y\n" + strings.ReplaceAll(outer+","+hole+","+island, ",", "\n"),
	"groups.csv":   "name,x,y\na,0,0\na,8,0\na,8,8\na,0,8\nNA,NA,NA\na,2,2\na,2,6\na,6,6\na,6,2\nb,3,3\nb,5,3\nb,5,5\nb,3,5\n",
	"field.json":   `{"type":"MultiPolygon","coordinates":[[[[0,0],[8,0],[8,8],[0,8],[0,0]],[[2,2],[2,6],[6,6],[6,2],[2,2]]],[[[3,3],[5,3],[5,5],[5,5],[3,5],[3,3]]]]}`,
	"field.kml": `<kml><Placemark><MultiGeometry><Polygon><innerBoundaryIs><LinearRing><coordinates>2,2 2,6 6,6 6,2 2,2</coordinates></LinearRing></innerBoundaryIs>
<outerBoundaryIs><LinearRing><coordinates>0,0,0 8,0,0 8,8,0 0,8,0 0,0,0</coordinates></LinearRing></outerBoundaryIs></Polygon>
<LineString><coordinates>3,3 5,3 5,5 3,5 3,3</coordinates></LineString></MultiGeometry></Placemark></kml>`,
}

func checkField(t *testing.T, path, layer string) {
	t.Helper()
	p, err := ReadPolygons(path, Options{Layer: layer})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, shape := range p.Shapes {
		for _, ring := range shape {
			got = append(got, fmt.Sprint(len(ring), ":", math.Abs(SignedArea(ring))))
		}
		got = append(got, fmt.Sprint(geo.NewRegion([]Polygon{shape}).Contains(geo.Point{X: 1, Y: 1}), geo.NewRegion([]Polygon{shape}).Contains(geo.Point{X: 4, Y: 4})))
	}
	if strings.Join(got, " ") != "4:64 4:16 true false 4:4 false true" || len(p.Attributes.Rows) != 2 || p.Warnings != nil {
		t.Errorf("%s: got %q with %q", filepath.Base(path), got, p.Warnings)
	}
}

func TestEveryFormatGivesTheSamePolygons(t *testing.T) {
	for name, content := range fieldFiles {
		checkField(t, save(t, name, content), "")
	}
}

const (
	fencedPlan = `{"fileType":"Plan","mission":{"items":[{"command":178,"params":[1,2,3,4,5,6,7]},{"command":16,"params":[0,0,0,null,47,8,50]},
{"TransectStyleComplexItem":{"Items":[{"command":16,"params":[0,0,0,null,47.5,8.5,50]}]}}]},
"geoFence":{"circles":[{"inclusion":false,"circle":{"center":[0,10],"radius":1113.2}}]}}`
	waypointList = "QGC WPL 110\n0\t1\t0\t16\t0\t0\t0\t0\t1\t1\t0\t1\n1\t0\t3\t16\t5\t0\t0\t0\t47\t8\t50\t1\n2\t0\t3\t21\t0\t0\t0\t0\t47.5\t8.5\t0\t1\n"
)

func TestGroundStationFiles(t *testing.T) {
	for _, content := range []string{fencedPlan, waypointList} {
		if p := readPoints(t, save(t, "route", content), Options{}); fmt.Sprint(p.XY) != "[{8 47} {8.5 47.5}]" || p.Z != nil {
			t.Errorf("got %v, %v", p.XY, p.Z)
		}
	}
	circle := readPolygons(t, save(t, "route.plan", fencedPlan)).Shapes[0]
	if !geo.NewRegion([]Polygon{circle}).Contains(geo.Point{X: 10.00999}) || geo.NewRegion([]Polygon{circle}).Contains(geo.Point{X: 10.0101}) {
		t.Errorf("a circle of 0.01° is %v", circle)
	}
}

func TestFilterKeepsRowNumbers(t *testing.T) {
	path := save(t, "cores.csv", "x,y,Year,depth,day\n1,1,1998.0,0-10,1998-05-01\nlost,1,2008,0-10,\n3,1,1998,10-20,1998-06-01\n4,1,2015,0-10,2015-05-01\n")
	for want, where := range map[string]map[string]string{
		"[1 3]": {"year": "1998"}, "[1]": {"year": "1998", "Depth": "0-10"}, "[4]": {"year": ">2008"}, "[1 3 4]": {"year": "!= 2008"}, "[3 4]": {"day": ">=1998-06"},
	} {
		if got := fmt.Sprint(readPoints(t, path, Options{Where: where}).Numbers); got != want {
			t.Errorf("%v: got rows %s, want %s", where, got, want)
		}
	}
}

func TestSystemOfCoordinates(t *testing.T) {
	moon, _ := crs.Parse("IAU_2015:30135")
	utm, _ := crs.Parse("UTM 11N")
	for _, c := range []struct {
		content string
		given   *crs.System
		want    string
	}{
		{"x,y\n1,2", nil, "plain metres"},
		{"x,y\n1,2", utm, "EPSG:32611"},
		{"lon,lat\n1,2", utm, "EPSG:4326"},
		{"lon,lat\n1,2", moon, "IAU_2015:30100"},
		{"lon,lat\n493000,5180000", utm, "EPSG:32611"},
		{"lon,lat,x,y\n,,1,2", utm, "EPSG:32611"},
		{`{"type":"Point","coordinates":[1,2],"crs":{"properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}}}`, moon, "IAU_2015:30100"},
		{`{"type":"Point","coordinates":[1,2],"crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::28992"}}}`, utm, "EPSG:28992"},
		{`{"type":"Point","coordinates":[493000,5180000]}`, utm, "EPSG:32611"},
	} {
		if got := readPoints(t, save(t, "points", c.content), Options{CRS: c.given}).CRS.String(); got != c.want {
			t.Errorf("%q with %v: got %s, want %s", c.content, c.given, got, c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	for content, want := range map[string]string{
		"x,y\n1,2\nNA,3\n4,\n":                         "skipped 2 rows with no coordinates, the first at line 3",
		"lon,lat\n5.71,50.9\n0,0\n5.72,50.9\n":         "skipped 1 row at longitude 0",
		"x,y\n5.71,50.9\n5.72,50.9\n":                  "look like longitude and latitude",
		"x (km),y (km)\n1,2\n":                         "is read as metres",
		"a 1 2\nb 3 4\n":                               "column 2 is taken as x",
		"wkt\nPOINT (1 2)\n\"LINESTRING (1 2,3 4)\"\n": "skipped 1 row with lines or polygons",
	} {
		if got := readPoints(t, save(t, "points", content), Options{}).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
	for content, want := range map[string]string{
		"x,y\n0,0\n9,0\n0,9\n9,9\n": "crosses itself",
		`<gpx><trk><trkseg><trkpt lat="1" lon="1"/><trkpt lat="1" lon="2"/><trkpt lat="2" lon="2"/></trkseg></trk></gpx>`: "closed 1 open line",
	} {
		if got := readPolygons(t, save(t, "area", content)).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}

func TestBadFilesSayWhy(t *testing.T) {
	t.Setenv("PATH", "")
	for _, c := range []struct {
		name, content string
		options       Options
		want          string
	}{
		{"a.csv", "u,v\n1,2", Options{}, `the columns are "u", "v"`},
		{"a.csv", "x,y\n", Options{}, "holds no points"},
		{"a.csv", "x,y\n1,2\n3,four", Options{}, `a.csv:3: column "y"`},
		{"a.csv", "lon,lat\n46.8,-117", Options{}, "look swapped"},
		{"a.csv", "lon,lat\n1,46°61'N", Options{}, "not a finite number"},
		{"a.csv", "lon,lat\n1,2", Options{X: "lat", Y: "lon"}, "looks swapped"},
		{"a.csv", "x,y\n1,-3.4e38", Options{}, "is not a place"},
		{"a.csv", "x,y,year\n1,2,1998", Options{Where: map[string]string{"year": "1989"}}, `its values are "1998"`},
		{"a.csv", "wkt\nPOINT (1 2", Options{}, "well-known text"},
		{"a.json", `{"type":"Point","coordinates":[46.8,-117]}`, Options{}, "look swapped"},
		{"a.json", "{\"type\":\"Point\",\n\"coordinates\":[1,2],}", Options{}, "a.json:2: the JSON is not valid"},
		{"a.json", `{"type":"Point","coordinates":["1","2"]}`, Options{}, "feature 1"},
		{"a.json", fieldFiles["field.json"], Options{}, "it has 0 points, 0 lines and 2 polygons"},
		{"a.kml", coreFiles["cores.kml"][:300], Options{}, "cut short"},
		{"a.kml", coreFiles["cores.kml"], Options{Layer: "Plots"}, `"Cores"`},
		{"a.gpx", `<gpx><wpt lat="1"/></gpx>`, Options{}, "needs lat and lon"},
		{"a.geojson", "// cores\n{}", Options{}, `starts with "// cores"`},
		{"a.shp", "junk", Options{}, "not a shapefile"},
		{"a.fgb", "fgb", Options{}, "ogr2ogr -t_srs EPSG:4326"},
		{"a.gpkg", "junk", Options{}, "not a GeoPackage"},
		{"a.gpkg", "SQLite format 3\x00junk", Options{}, "damaged"},
	} {
		_, err := ReadPoints(save(t, c.name, c.content), c.options)
		if bad, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(err.Error(), c.want) || filepath.Base(bad.File) != c.name {
			t.Errorf("%q: got %v, want %q", c.content, err, c.want)
		}
	}
}

// prepared returns the layer that parse fills and its rows, or nil if the input is refused.
func prepared(want wanted, parse func(*layer) error) (*layer, []int) {
	l := newLayer("fuzz", Options{}, want)
	if parse(l) != nil {
		return nil, nil
	}
	rows, err := l.prepare()
	if err != nil {
		return nil, nil
	}
	return l, rows
}

func checkLayer(t *testing.T, parse func(*layer) error) {
	t.Helper()
	if l, rows := prepared(wantPoints, parse); l != nil {
		if p, err := l.points(rows); err == nil && (len(p.XY) != len(p.Attributes.Rows) || len(p.XY) != len(p.Numbers) || math.IsNaN(p.XY[0].X)) {
			t.Fatalf("got %+v", p)
		}
	}
	if l, rows := prepared(wantPolygons, parse); l != nil {
		if p, err := l.polygons(rows); err == nil && (len(p.Shapes) != len(p.Attributes.Rows) || len(p.Shapes[0][0]) < 3) {
			t.Fatalf("got %+v", p)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Setenv("PATH", "")
	for _, files := range []map[string]string{coreFiles, fieldFiles, {"plan": fencedPlan, "wpl": waypointList}} {
		for _, content := range files {
			f.Add([]byte(content))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		checkLayer(t, func(l *layer) error { return l.parse(data) })
	})
}
