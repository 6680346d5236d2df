package mission

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v4"

	"github.com/lipp-planner/lipp/internal/field/gp"
)

var compiledSchema = sync.OnceValues(func() (*jsonschema.Schema, error) {
	parsed, err := jsonschema.UnmarshalJSON(strings.NewReader(Schema()))
	if err != nil {
		return nil, err
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("schema.json", parsed); err != nil {
		return nil, err
	}
	return compiler.Compile("schema.json")
})

// schemaVerdict returns what the schema holds against a mission in YAML or JSON.
func schemaVerdict(t *testing.T, data []byte) error {
	t.Helper()
	compiled, err := compiledSchema()
	if err != nil {
		t.Fatal(err)
	}
	parsed, err := jsonschema.UnmarshalJSON(bytes.NewReader(asJSON(t, data)))
	if err != nil {
		t.Fatal(err)
	}
	return compiled.Validate(parsed)
}

func asJSON(t *testing.T, data []byte) []byte {
	t.Helper()
	var value any
	if err := yaml.Unmarshal(data, &value); err != nil {
		t.Fatal(err)
	}
	converted, err := json.MarshalIndent(value, "", " ")
	if err != nil {
		t.Fatal(err)
	}
	return converted
}

type schemaObject struct {
	Required   []string                           `json:"required"`
	Properties map[string]struct{ Enum []string } `json:"properties"`
	Defs       map[string]schemaObject            `json:"$defs"`
}

var allShapes = map[string]*shape{
	"mission": &missionShape, "field": &fieldShape, "robot": &robotShape, "flight": &flightShape, "under_way": &underWayShape, "edge": &edgeShape, "place": &placeShape,
	"site": &siteShape, "site_file": &siteFileShape, "site_grid": &siteGridShape,
	"target": &targetShape, "target_file": &targetFileShape, "target_grid": &targetGridShape, "weight_map": &weightMapShape,
	"outline": &outlineShape, "polygon_file": &polygonFileShape, "terrain": &terrainShape, "elevation": &elevationShape,
	"flow": &flowShape, "resistance_file": &resistanceFileShape, "resistance_zone": &resistanceZoneShape,
	"named_field": &namedFieldShape, "anisotropy": &anisotropyShape, "bend": &bendShape, "covariate": &covariateShape, "covariate_point": &covariatePointShape,
	"observation": &observationShape, "survey_file": &surveyFileShape, "survey_list": &surveyListShape,
}

func TestSchemaHasTheLoadersKeysAndChoices(t *testing.T) {
	var root schemaObject
	if err := json.Unmarshal([]byte(Schema()), &root); err != nil {
		t.Fatal(err)
	}
	objects := maps.Clone(root.Defs)
	objects["mission"] = root
	maps.DeleteFunc(objects, func(_ string, object schemaObject) bool { return object.Properties == nil })
	same := func(what string, inSchema, inLoader []string) {
		if !slices.Equal(slices.Sorted(slices.Values(inSchema)), slices.Sorted(slices.Values(inLoader))) {
			t.Errorf("%s: the schema has %v, the loader %v", what, inSchema, inLoader)
		}
	}
	same("objects", slices.Collect(maps.Keys(objects)), slices.Collect(maps.Keys(allShapes)))
	for name, s := range allShapes {
		same(name, slices.Collect(maps.Keys(objects[name].Properties)), s.keys)
		same(name+", required", objects[name].Required, s.keys[:s.required])
	}
	same("kernels", objects["field"].Properties["kernel"].Enum, gp.ShapeNames)
	same("vehicles", objects["robot"].Properties["vehicle"].Enum, vehicles)
	same("transforms", objects["survey_file"].Properties["transform"].Enum, transforms)
}

func TestExamplesPassTheSchemaAndRoundTrip(t *testing.T) {
	var paths []string
	for _, pattern := range []string{"../examples/*.yaml", "../examples/*/*.yaml", "testdata/*.yaml"} {
		found, err := filepath.Glob(pattern)
		if err != nil || found == nil {
			t.Fatal("nothing matches", pattern, err)
		}
		paths = append(paths, found...)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		m := mustLoad(t, path)
		for _, text := range [][]byte{data, checkRoundTrip(t, m)} {
			if err := schemaVerdict(t, text); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
		if m.Warnings != nil {
			t.Errorf("%s warns: %q", path, m.Warnings)
		}
	}
}

func TestManualNamesEveryKey(t *testing.T) {
	manual, err := os.ReadFile("../docs/mission.md")
	if err != nil {
		t.Fatal(err)
	}
	for name, s := range allShapes {
		for _, key := range s.keys {
			if !bytes.Contains(manual, []byte("`"+key+"`")) {
				t.Errorf("docs/mission.md lacks the key %s of %s", key, name)
			}
		}
	}
}
