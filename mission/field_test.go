package mission

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/read/raster"
)

// forgetCovariateFiles removes from a copy of a mission what Marshal replaces with values.
func forgetCovariateFiles(m *Mission) {
	forget := func(f *Field) {
		if f.Trend != nil {
			f.Trend = new(slices.Clone(*f.Trend))
		}
		for i := range f.Trend.Covariates() {
			c := &(*f.Trend)[i]
			*c = Covariate{Name: c.Name, Classes: c.Classes, PriorSD: c.PriorSD, Bend: c.Bend, Values: c.Values, Labels: c.Labels}
		}
	}
	forget(&m.Field)
	m.Fields = slices.Clone(m.Fields)
	for i := range m.Fields {
		forget(&m.Fields[i].Field)
	}
}

const someProcess = "kernel: exponential, variance: 4, length_scale: 30, noise_variance: 0.1"

var fieldFiles = map[string]string{
	"cores.csv": "x,y,Zinc (mg/kg),ph,wet,soil\n5,5,10,6.1,0.1,clay\n15,5,20,6.5,0.3,sand\n25,15,30,7,0.2,clay\n5,15,25,6,0.9,sand\n25,5,12,5.5,,clay\n",
	"later.csv": "x,y,zn\n10,10,18\n",
	"sites.csv": "id,x,y,wet,soil\na,5,5,0.1,clay\nb,20,10,0.6,peat\n",
	"typo.csv":  "x,y,wet\n1,1,0.5\n2,2,O.7\n",
	"ec.asc":    "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n4 5 6\n1 2 3\n",
	"far.asc":   "ncols 1\nnrows 1\nxllcorner 900\nyllcorner 0\ncellsize 10\n4\n",
	"soils.csv": "wkt,type\n\"POLYGON((0 0,12 0,12 20,0 20,0 0))\",loam\n\"POLYGON((12 0,30 0,30 20,12 20,12 0))\",silt\n",
}

func writeFieldFiles(tb testing.TB) (dir string) {
	tb.Helper()
	dir = tb.TempDir()
	for name, content := range fieldFiles {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	var bands bytes.Buffer
	grid := raster.Grid{Width: 3, Height: 2, Transform: [6]float64{0, 10, 0, 20, 0, -10}}
	if err := errors.Join(
		raster.WriteGeoTIFF(&bands, grid, raster.Band{Values: make([]float64, 6)}, raster.Band{Values: []float64{40, 50, 60, 10, 20, 30}}),
		os.WriteFile(filepath.Join(dir, "bands.tif"), bands.Bytes(), 0o600),
	); err != nil {
		tb.Fatal(err)
	}
	return dir
}

func parseWithFieldFiles(t *testing.T, text string) (*Mission, error) {
	t.Helper()
	dir := writeFieldFiles(t)
	if !strings.Contains(text, "sites:") {
		text += "\nsites: sites.csv"
	}
	text = strings.ReplaceAll(text, "PROCESS", someProcess) + "\nrobots: [{start: {x: 1, y: 1}, mass: 1, sample_mass: 1, energy_budget: 99}]"
	m, err := Parse([]byte(text), dir)
	if err == nil {
		for _, written := range [][]byte{[]byte(text), checkRoundTrip(t, m)} {
			if err := schemaVerdict(t, written); err != nil {
				t.Errorf("%v\n%s", err, written)
			}
		}
	}
	return m, err
}

func TestSeveralFieldsKeepTheirKeys(t *testing.T) {
	m, err := parseWithFieldFiles(t, `
targets: [{id: north, x: 3, y: 9}, {x: 4, y: 4}, sites.csv]
fields:
  - name: zinc
    kernel: matern32
    variance: 0.25
    length_scale: 40
    noise_variance: 0
    nugget: 0.05
    threshold: 20
    anisotropy: {angle: 30, ratio: 0.5}
    observations: [{file: cores.csv, transform: log}, {file: later.csv, value: zn, transform: log}]
  - {name: ph, weight: 3, trend: [x], observations: cores.csv, PROCESS}`)
	if err != nil {
		t.Fatal(err)
	}
	zinc, ph := m.AllFields()[0], m.AllFields()[1]
	if zinc.Weight != 4 || zinc.Unit != "mg/kg" || zinc.Nugget != 0.05 || *zinc.Anisotropy != (Anisotropy{30, 0.5}) ||
		len(zinc.Observations) != 6 || zinc.Observations[5].Value != math.Log(18) {
		t.Errorf("zinc is %+v", zinc)
	}
	if ph.Weight != 3 || ph.Transform != "" || ph.Observations[1].Value != 6.5 || (*ph.Trend)[0].At([]Point{{X: 7, Y: 8}})[0] != 7 {
		t.Errorf("ph is %+v", ph)
	}
	if !slices.Equal(m.TargetIDs, []string{"north", "", "a", "b"}) {
		t.Errorf("the targets' ids are %q", m.TargetIDs)
	}
}

func TestCovariatesComeFromColumnsAndMaps(t *testing.T) {
	// The places are an observation, a site, and one that the mission does not have.
	places := []Point{{X: 15, Y: 5}, {X: 20, Y: 10}, {X: 24, Y: 15}}
	for _, c := range []struct{ trend, more, want, warning string }{
		{"wet", "", "0.3 0.6 0.2", "no value at 1 of the 5 observations"},
		{"wet", "sites: [{x: 20, y: 10, wet: 0.7}, {x: 0, y: 0, sample: false}]", "0.3 0.7 0.2", "left out"},
		{"soil", "", "sand peat clay", `cannot estimate the trend on "soil"`},
		{"{file: bands.tif, band: 2}", "", "20 40 59", ""},
		{"soil", "sites: [{x: 20, y: 10, soil: Clay}]", "sand Clay clay", "count as two"},
		{"ec.asc", "", "2 4 5.9", ""},
		{"{file: ec.asc, classes: true, prior_sd: 1}", "sites: [{x: 21, y: 11}]", "2 3 6", ""},
		{"elevation", "terrain: {elevation: ec.asc}", "2 4 5.9", "rolling_resistance"},
		{"{file: soils.csv, value: type}", "", "silt silt silt", ""},
		{"{file: cores.csv, value: wet}", "sites: [{x: 21, y: 11}]", "0.3 0.3 0.2", ""},
	} {
		m, err := parseWithFieldFiles(t, "observations: {file: cores.csv, value: ph}\nfield: {PROCESS, trend: ["+c.trend+"]}\n"+c.more)
		if err != nil {
			t.Errorf("%s: %v", c.trend, err)
			continue
		}
		covariate := (*m.Field.Trend)[0]
		var got []string
		for _, value := range covariate.At(places) {
			if got = append(got, fmt.Sprintf("%.4g", value)); covariate.Classes {
				got[len(got)-1] = covariate.Labels[int(value)]
			}
		}
		warnings := strings.Join(m.Warnings, "\n")
		if strings.Join(got, " ") != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %v with the warnings %q, want %s with %q", c.trend, got, warnings, c.want, c.warning)
		}
	}
}

func TestTrendWithoutObservationsGetsAPrior(t *testing.T) {
	m, err := parseWithFieldFiles(t, "field: {PROCESS, trend: [wet]}")
	if err != nil {
		t.Fatal(err)
	}
	// The field's standard deviation is 2, and that of wet 0.25.
	if sd := (*m.Field.Trend)[0].PriorSD; math.Abs(sd-8) > 1e-12 || len(m.Warnings) != 1 {
		t.Errorf("the prior is %v, with the warnings %q", sd, m.Warnings)
	}
}

func TestBadFieldsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"field: {PROCESS}\nfields: [{name: a, PROCESS}]": "not both",
		"fields: []":          "empty",
		"fields: [{PROCESS}]": `"name" is missing`,
		"fields: [{name: a, PROCESS}, {name: a, PROCESS}]":                                                             "duplicate name",
		"fields: [{name: a, weight: 0, PROCESS}]":                                                                      "above 0",
		"fields: [{name: a, nugget: -1, PROCESS}]":                                                                     "fields[0].nugget",
		"fields: [{name: ph, PROCESS}]\nobservations: cores.csv":                                                       "its own observations",
		"field: {PROCESS, anisotropy: {angle: 0, ratio: 2}}":                                                           "anisotropy.ratio",
		"field: {PROCESS, threshold: 2}":                                                                               "without observations",
		"field: {PROCESS, mean: 1, trend: [x]}":                                                                        "no one mean",
		"field: {PROCESS, trend: [x, x]}":                                                                              "twice",
		"field: {PROCESS, trend: [dry]}":                                                                               "sites.csv has no such column",
		"field: {PROCESS, trend: [{value: wet}]}":                                                                      "names none",
		"field: {PROCESS, trend: [far.asc]}":                                                                           "no value at 2 of the 2 sites",
		"field: {PROCESS, trend: [wet]}\nsites: typo.csv":                                                              `"O.7" is not a number`,
		"field: {PROCESS, trend: [wet]}\nsites: [{x: 1, y: 2}]":                                                        "no such key",
		"field: {PROCESS}\nsites: [{x: 1, y: 2, wet: 1}]":                                                              "wet",
		"field: {PROCESS, trend: [wet]}\ntargets: {spacing: 5}\nsites: [sites.csv, typo.csv]":                          "a grid has no columns",
		"field: {PROCESS}\nobservations: [{file: cores.csv, value: ph, transform: log}, {file: later.csv, value: zn}]": "same transform",
	} {
		_, err := parseWithFieldFiles(t, text)
		if err == nil || !strings.Contains(fmt.Sprint(err, " ", err.(*Error).Hint), want) { //nolint:errorlint // Parse promises this type.
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}

const everyFieldKey = `sites: [{x: 5, y: 5, dry: 2}, {x: 9, y: 9, dry: 3}]
targets: [{id: t, x: 7, y: 7, dry: 1}]
fields:
  - {name: a, unit: ppm, weight: 2, nugget: 0.1, threshold: 6, anisotropy: {angle: 30, ratio: 0.5}, ` + someProcess + `,
     observations: [{file: cores.csv, value: ph}, {x: 1, y: 2, value: 6}],
     trend: [x, ec.asc, {file: soils.csv, value: type, prior_sd: 1}, {name: p, classes: true, points: [{x: 0, y: 0, value: 1}, {x: 30, y: 20, value: b}]}]}
  - {name: b, trend: [{name: dry, bend: {at: 1, width: 2, prior_sd: 3}}], observations: {points: [{x: 1, y: 1, value: 2, dry: 4}]}, ` + someProcess + `}
`

// loadsWholeOrIsRefused wants a mission that survives Marshal, or else an Error.
func loadsWholeOrIsRefused(t *testing.T, text, dir string) {
	t.Helper()
	m, err := ParseField([]byte(text), dir)
	if _, refused := errors.AsType[*Error](err); refused {
		return
	} else if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	written, err := m.Marshal()
	if err == nil {
		m, err = ParseField(written, dir)
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	if again, _ := m.Marshal(); string(again) != string(written) {
		t.Fatalf("the mission changed on its way through\n%s", text)
	}
}

func TestAwkwardValuesInFieldsNeverPanic(t *testing.T) {
	dir := writeFieldFiles(t)
	if _, err := ParseField([]byte(everyFieldKey), dir); err != nil {
		t.Fatal(err)
	}
	value := regexp.MustCompile(`(?:: |\[)(-?[\w.]+|\{[^{}]*\}|\[[^\[\]]*\])[,\]}\n]`)
	for _, match := range value.FindAllStringSubmatchIndex(everyFieldKey, -1) {
		for _, awkward := range []string{"0", "-1", "1e308", "1e-320", "~", "[]", "{}", "''", "x"} {
			loadsWholeOrIsRefused(t, everyFieldKey[:match[2]]+awkward+everyFieldKey[match[3]:], dir)
		}
	}
}

func FuzzFields(f *testing.F) {
	f.Add(everyFieldKey)
	dir := writeFieldFiles(f)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\`) {
			t.Skip("it could name a file outside the test's folder")
		}
		loadsWholeOrIsRefused(t, text, dir)
	})
}

func TestParseCovariate(t *testing.T) {
	for text, want := range map[string]string{
		"dist.m":                  `"dist.m"`,
		"class:soil":              `{"name":"soil","classes":true}`,
		"maps/ec.tif":             `{"name":"ec","file":"maps/ec.tif"}`,
		"class:C:/soils.shp:code": `{"name":"code","file":"C:/soils.shp","value":"code","classes":true}`,
		"C:/ec.tif":               `{"name":"ec","file":"C:/ec.tif"}`,
		"scene.tif:4":             `{"name":"scene_4","file":"scene.tif","band":4}`,
		"C:N":                     `"C:N"`,
	} {
		if got, _ := ParseCovariate(text).MarshalJSON(); string(got) != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}
