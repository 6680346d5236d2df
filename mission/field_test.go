package mission

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// forgetCovariateFiles removes from a copy of a mission what Marshal replaces with values.
func forgetCovariateFiles(m *Mission) {
	forget := func(f *Field) {
		if f.Trend != nil {
			f.Trend = new(slices.Clone(*f.Trend))
		}
		for i := range f.Trend.Covariates() {
			c := &(*f.Trend)[i]
			c.File, c.Value, c.CRS, c.source = "", "", "", nil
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

func parseWithFieldFiles(t *testing.T, text string) (*Mission, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range fieldFiles {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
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
