package plan_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Plans that users have saved must stay readable, so testdata/version1.json is never regenerated.
func TestVersion1(t *testing.T) {
	saved, err := plan.Load("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	var written bytes.Buffer
	if err := saved.Write(&written); err != nil {
		t.Fatal(err)
	}
	original, err := os.ReadFile("testdata/version1.json")
	var got, want any
	if err := errors.Join(err, json.Unmarshal(written.Bytes(), &got), json.Unmarshal(original, &want)); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("it was written back as\n%s", &written)
	}
	checked, err := lipp.Check(t.Context(), savedMission(t), saved)
	if err != nil || !checked.Valid() {
		t.Errorf("checking gives %v, %+v", err, checked)
	}
}

func savedMission(tb testing.TB) *mission.Mission {
	tb.Helper()
	m, err := mission.Load("testdata/version1.yaml")
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func TestByHand(t *testing.T) {
	for _, text := range []string{
		"routes: [{stops: [{site: 007}, {site: no, samples: 2}]}]",
		`{"routes": [{"stops": [{"site": "007", "samples": null}, {"site": "no", "samples": 2.0}]}]}`,
		"\ufeffroutes:\r\n- stops:\r\n  - site: '007'\r\n  - site: no # north\r\n    samples: '2'\r\n",
	} {
		p, err := plan.Parse("plan", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if want := []plan.Stop{{Site: "007"}, {Site: "no", Samples: 2}}; !reflect.DeepEqual(p.Routes[0].Stops, want) {
			t.Errorf("%q gives %+v", text, p.Routes[0].Stops)
		}
	}
}

var badPlans = []struct {
	text string
	line int
	want string
}{
	{"[1, 2]", 1, "not a plan"},
	{"version: 1", 1, `"routes" is missing`},
	{"tours: []\nversion: 2", 2, "format 2 is newer"},
	{"routes: []\nversion: 0", 2, "no plan format 0"},
	{"routes: []\nstatus: best", 2, "no status"},
	{"{\n\"status\": \"infeasible\", \"reason\": \"far\"}", 2, "planning failed"},
	{"routes:\n  stops: []", 2, "expected a list"},
	{"routes:\n- stops:\n  - base", 3, "expected keys and values"},
	{"routes:\n- stops:\n  - samples: 1", 3, `"site" is missing`},
	{"routes:\n- stops:\n  - site: [a]", 3, "expected a name"},
	{"routes:\n- stops:\n  - site: a\n    site: b", 4, "given twice"},
	{"routes:\n- stops:\n  - site: a\n    count: 2", 4, "unknown key"},
	{"routes:\n- stops:\n  - site: a\n    samples: 1.5", 4, "whole number"},
	{"routes:\n- stops:\n  - site: a\n    samples: 1e19", 4, "whole number"},
	{"routes:\n- stops:\n  - site: a\n    samples: two", 4, "expected a number"},
	{"routes:\n- stops:\n  - site: a\n    line: [[1, 2]]", 4, "expected a point"},
	{"{\"routes\": [],\n\"gap\": NaN}", 2, "expected a number"},
	{"routes: []\nover_budget: maybe", 2, "true or false"},
}

func TestBadPlans(t *testing.T) {
	for _, test := range badPlans {
		_, err := plan.Parse("plan.yaml", []byte(test.text))
		bad, ok := errors.AsType[*mission.Error](err)
		if !ok || bad.File != "plan.yaml" || bad.Line != test.line || bad.Hint == "" || !strings.Contains(bad.Message, test.want) {
			t.Errorf("%q gives %v; want %q on line %d, with a hint", test.text, err, test.want, test.line)
		}
	}
}

// Whatever is read must survive checking, and a plan that passes must be readable once written.
func FuzzParse(f *testing.F) {
	for _, test := range badPlans {
		f.Add([]byte(test.text))
	}
	f.Add([]byte("routes: [{stops: [{site: base}, {site: mid, samples: 2, leave: [{robot: mule, samples: 2}]}]}, {stops: [{site: mid, collect: [{robot: scout, samples: 2}]}]}]"))
	m := savedMission(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := plan.Parse("plan", data)
		if err != nil {
			if _, ok := errors.AsType[*mission.Error](err); !ok {
				t.Fatalf("got %T: %v", err, err)
			}
			return
		}
		checked, err := lipp.Check(t.Context(), m, p)
		if err != nil {
			t.Fatal(err)
		}
		var written bytes.Buffer
		if err := checked.Write(&written); err != nil {
			t.Fatal(err)
		}
		if _, err := plan.Parse("plan.json", written.Bytes()); err != nil && checked.Valid() {
			t.Fatal(err)
		}
	})
}
