package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

func TestValuesKnowTheirPlaceInBothSyntaxes(t *testing.T) {
	const inJSON = "{\"a\": 1,\n \"list\": [[], {\"é\": null,\n     \"deep\": \"x\\ty\"}]}"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(inJSON)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{inJSON, "\ufeff" + inJSON, wide, inJSON + " # a comment", "a: 1\nlist: [[], {é: ~,\n     deep:   \"x\\ty\"}]"} {
		root, err := Parse("f", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		deep := root.Find("list[1].deep")
		if got := deep.Fault("is %q", deep.Text()).Error(); got != `f:3:14: list[1].deep: is "x\ty"` {
			t.Errorf("%q: got %s", text, got)
		}
		if root.Find("list[1].é").Given() || root.Get("b").Given() || root.Get("list").Len() != 2 || root.Find("list[7].x").Path() != "list" {
			t.Errorf("%q: what is absent is found", text)
		}
	}
}

func TestNumbersAreDecimalAndFinite(t *testing.T) {
	for text, want := range map[string]float64{"010": 10, "+1.": 1, "-.5e1": -5, "'2'": 2, "0x10": -1, "1_0": -1, ".inf": -1, "NaN": -1, "1e999": -1, "''": -1} {
		root, err := Parse("f", []byte("a: "+text))
		if err != nil {
			t.Fatal(err)
		}
		if got, ok := root.Get("a").Number(); ok != (want != -1) || ok && got != want {
			t.Errorf("%s: got %v, %v", text, got, ok)
		}
	}
}

func TestBrokenDocumentsAreRefused(t *testing.T) {
	bomb, merges := "a0: &a0 [x, x, x, x, x, x, x, x]\n", "a0: &a0 {x: 1}\n"
	for i := 1; i < 12; i++ {
		aliases := strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 8)
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, aliases)
		merges += fmt.Sprintf("a%d: &a%[1]d {<<: [%s]}\n", i, aliases)
	}
	for _, c := range [][3]string{
		{"f.json", "{\"a\": 1,\n}", "f.json:2:1: not valid JSON: expected a key in double quotes, found '}'\nhint: remove the comma"},
		{"f.json", `{"a": [1, 2`, "cut short"},
		{"f.json", `{"a": "C:\data"}`, "backslash"},
		{"f.json", "{} // done", "no comments"},
		{"f.json", strings.Repeat("[", 1000), "nested"},
		{"f.yaml", strings.Repeat("[", 100) + strings.Repeat("]", 100), "nested"},
		{"f.yaml", " \n", "empty"},
		{"f.yaml", "# a\n", "nothing but comments"},
		{"f.yaml", "a: 1\nb: caf\xe9\n", "f.yaml:2:7: byte 0xE9"},
		{"f.yaml", "a: &a [*a]", "f.yaml:1"},
		{"f.yaml", "a: {<<: 1}", "merges"},
		{"f.yaml", "[a]: 1", "must be a word"},
		{"f.yaml", bomb, "aliases"},
		{"f.yaml", merges, "aliases"},
		{"f.yaml", "a: " + strings.Repeat("x", MaxYAMLBytes), "too large"},
	} {
		_, err := Parse(c[0], []byte(c[1]))
		if bad := (*fault.Error)(nil); !errors.As(err, &bad) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.40q: got %v, want %q", c[1], err, c[2])
		}
	}
}

// plain rebuilds what encoding/json makes of a document, and asks each value for its place on the way.
func plain(v Value) any {
	_ = v.Fault("")
	switch v.Kind() {
	case List:
		list := []any{}
		for _, item := range v.Items() {
			list = append(list, plain(item))
		}
		return list
	case Object:
		object := map[string]any{}
		for key, value := range v.Members() {
			object[key.Text()] = plain(value)
		}
		return object
	case Quoted:
		return v.Text()
	case Bare:
		if number, ok := v.Number(); ok {
			return number
		}
		return v.Text() == "true"
	default:
		return nil
	}
}

func FuzzParseAgreesWithEncodingJSON(f *testing.F) {
	f.Add([]byte(`{"a": [1, -2.5e3, true, false, null, "x\n\u00e9"], "b": {}}`))
	f.Add([]byte("a: &x {b: [1, 'c']}\nd:\n  <<: *x\n  e: !!str 1\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if root, err := Parse("f.yaml", data); err == nil && len(root.tree.nodes) < 2000 {
			plain(root)
		}
		var want any
		if json.Unmarshal(data, &want) != nil || !utf8.Valid(data) || strings.Count(string(data), "[")+strings.Count(string(data), "{") >= maxDepth {
			return
		}
		root, err := Parse("f.json", data)
		if err != nil {
			t.Fatal(err)
		}
		if got := plain(root); !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}
