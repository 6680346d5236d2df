package mission

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// Every value of a mission in turn is replaced by each of some awkward ones. The result loads and round-trips, or is an Error.
func TestAwkwardValuesNeverPanic(t *testing.T) {
	sample, err := os.ReadFile("testdata/version1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "h.asc"), []byte(asciiGrid), 0o600); err != nil {
		t.Fatal(err)
	}
	value := regexp.MustCompile(`(?:: |\[|, )(-?[\w.]+(?: \w+)?|\{[^{}]*\}|\[[^\[\]]*\])[,\]}\n]`)
	for _, text := range []string{
		string(sample),
		anyField + "crs: moon\narea: [[5, 50], [5.01, 50], [5, 50.01]]\nsites: [{count: 9}, {x: 5, y: 50, z: 1}]\nunload: [{lon: 5, lat: 50.001}]\n" + robotAt("g1"),
		anyField + "terrain: {elevation: {file: h.asc, height_unit: 2}}\nsites: [{x: 5, y: 5}]\ntargets: {spacing: 5, weight: {file: h.asc, elsewhere: 1}}\n" + robotAt("{x: 6, y: 6}"),
		anyField + "crs: EPSG:32631\nplane: EPSG:32631\nterrain: {elevation: {file: h.asc, origin: [5, 5], step: [9, 9], columns: 2, rows: 1}}\nsites: {count: 4}\n" + robotAt("g1"),
	} {
		for _, match := range value.FindAllStringSubmatchIndex(text, -1) {
			for _, awkward := range []string{"0", "-1", "1e308", "-1e29", "1e-320", "~", "[]", "{}", "''", "[[]]", "x"} {
				changed := text[:match[2]] + awkward + text[match[3]:]
				m, err := Parse([]byte(changed), dir)
				if err == nil {
					checkRoundTrip(t, m)
				} else if _, ok := errors.AsType[*Error](err); !ok {
					t.Errorf("got %v", err)
				}
				if t.Failed() {
					t.Fatal(changed)
				}
			}
		}
	}
}
