package mission

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMissingHeightsMakeNoCliff(t *testing.T) {
	for _, c := range []struct{ sites, file, start, want, warning string }{
		{"s.csv", "id,x,y,elevation\na,0,0,1510\nb,100,0,\nc,200,0,1520", "a", "[1510 1515 1520]", `estimated from the nearest that have one: "b"`},
		{"s.csv", "id,x,y,z\na,0,0,1510\nb,100,0,0\nc,200,0,1520", "a", "[1510 1515 1520]", "exactly 0"},
		{"s.csv", "id,x,y,z\na,0,0,2\nb,100,0,0\nc,200,0,9", "a", "[2 0 9]", ""},
		{"s.csv", "id,x,y,z\na,0,0,10\nc,200,0,20", "{x: 100, y: 50}", "[10 20 15]", `"start"`},
		{"[s.csv, {id: b, x: 100, y: 0}]", "id,x,y,z\na,0,0,10\nc,200,0,20", "a", "[10 20 15]", `"b"`},
		{"{file: s.csv, height_unit: feet}", "id,x,y,z\na,0,0,1000", "a", "[305]", ""},
		{"[{id: a, x: 0, y: 0, z: 1510}, {id: b, x: 100, y: 0}]", "", "a", "[1510 1510]", "estimated"},
		{"[{id: a, x: 0, y: 0, z: 50}, {id: b, x: 900, y: 0}]", "", "a", "[50 0]", "with no z"},
		{"[{id: a, x: 0, y: 0, z: 5}, {id: b, x: 1, y: 0}]", "", "a", "[5 0]", ""},
	} {
		folder := t.TempDir()
		if err := os.WriteFile(filepath.Join(folder, "s.csv"), []byte(c.file), 0o600); err != nil {
			t.Fatal(err)
		}
		m, err := Parse([]byte(anyField+"sites: "+c.sites+"\n"+robotAt(c.start)), folder)
		if err != nil {
			t.Fatal(err)
		}
		var heights []float64
		for _, site := range m.Sites {
			heights = append(heights, site.Z)
		}
		warnings := strings.Join(m.Warnings, "\n")
		if got := fmt.Sprintf("%.0f", heights); got != c.want || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("%s, %q: got %s with %q", c.sites, c.file, got, warnings)
		}
	}
}
