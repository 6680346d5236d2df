package feature

import (
	"fmt"
	"testing"
)

func TestEveryFormatGivesTheSameLines(t *testing.T) {
	const asJSON = `{"type":"Feature","properties":{"name":"lane"},"geometry":{"type":"MultiLineString","coordinates":[[[1,2],[3,4]],[[5,6],[7,8],[7,8]]]}}`
	for name, content := range map[string]string{
		"a.geojson":    asJSON,
		"a.zip":        zipped(t, map[string]string{"roads.geojson": asJSON}),
		"wkt.csv":      "name,wkt\nlane,\"LINESTRING (1 2,3 4)\"\nlane,\"LINESTRING (5 6,7 8)\"\n",
		"vertices.csv": "road,name,lon,lat\n1,lane,1,2\n1,lane,3,4\n2,lane,5,6\n2,lane,7,8\n",
		"a.kml": `<kml><Placemark><name>lane</name><MultiGeometry><LineString><coordinates>1,2 3,4</coordinates></LineString>
<LineString><coordinates>5,6 7,8</coordinates></LineString></MultiGeometry></Placemark></kml>`,
		"a.gpx": `<gpx><trk><name>lane</name><trkseg><trkpt lon="1" lat="2"/><trkpt lon="3" lat="4"/></trkseg>
<trkseg><trkpt lon="5" lat="6"/><trkpt lon="7" lat="8"/></trkseg></trk></gpx>`,
	} {
		lines, err := ReadLines(save(t, name, content), Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(lines.Paths, lines.Attributes.Rows[1].Cells[lines.Attributes.Find("name")])
		if got != "[[{1 2} {3 4}] [{5 6} {7 8}]]lane" || lines.Warnings != nil {
			t.Errorf("%s: got %s with %q", name, got, lines.Warnings)
		}
	}
}
