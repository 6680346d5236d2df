package mission

import (
	"path/filepath"
	"reflect"
	"testing"

	"github.com/lipp-planner/lipp/internal/testkit"
)

func mustLoad(tb testing.TB, path string) *Mission {
	tb.Helper()
	m, err := Load(path)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// checkRoundTrip loads what Marshal writes from another folder, and wants the same mission.
func checkRoundTrip(t *testing.T, m *Mission) {
	t.Helper()
	data, err := m.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	back, err := Parse(data, t.TempDir())
	if err != nil {
		t.Fatalf("%v\n%.2000s", err, data)
	}
	back.Files, back.Warnings = m.Files, m.Warnings
	if !reflect.DeepEqual(m, back) {
		t.Errorf("the mission changed on its way through\n%.2000s", data)
	}
}

func TestReferenceMissionsLoadAndRoundTrip(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testkit.Shared(t, "missions"), "*", "*.json"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no missions found", err)
	}
	for _, path := range append(paths, "../examples/first.yaml") {
		checkRoundTrip(t, mustLoad(t, path))
	}
}
