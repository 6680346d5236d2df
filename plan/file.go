package plan

import (
	"encoding/json"
	"io"
	"reflect"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/read/document"
)

const example = "routes: [{stops: [{site: base}, {site: a, samples: 2}, {site: base}]}]"

// Load reads a plan in JSON or YAML. It needs only the routes, with each stop's site.
// Bad input gives a *mission.Error.
func Load(path string) (*Plan, error) {
	data, err := userfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is [Load] for a plan in memory. The name stands for its file in errors.
func Parse(name string, data []byte) (*Plan, error) {
	root, err := document.Parse(name, data)
	if err != nil {
		return nil, err
	}
	if err := recognise(root); err != nil {
		return nil, err
	}
	d := decoder{zeros: map[string]bool{}, keys: map[reflect.Type][]string{}}
	p := &Plan{Version: Version}
	if err := d.decode(root, "", reflect.ValueOf(p).Elem()); err != nil {
		return nil, err
	}
	if p.Version < 1 {
		return nil, root.Get("version").Fault("there is no plan format %d", p.Version).WithHint("write version: %d", Version)
	}
	if !slices.Contains([]Status{"", Optimal, Feasible, Invalid}, p.Status) {
		return nil, root.Get("status").Fault("%.60q is no status", p.Status).WithHint("write optimal or feasible, or leave the key out")
	}
	p.zeros = d.zeros
	return p, nil
}

// recognise refuses a document that is not a plan of a known format, before its keys could mislead.
func recognise(root document.Value) error {
	if version, _ := root.Get("version").Number(); version > Version {
		return root.Get("version").Fault("plan format %g is newer than this lipp, which reads format %d", version, Version).WithHint("upgrade lipp")
	}
	status := root.Get("status").Text()
	switch {
	case root.Kind() != document.Object:
		return root.Fault("this is not a plan: it holds %s", root.Describe()).WithHint("a plan looks like %s", example)
	case root.Get("robots").Given() && !root.Get("routes").Given():
		return root.Fault("this is a mission, not a plan").WithHint("give the mission first and then the plan, which lipp plan -o saves")
	case status == string(Infeasible) || status == "error":
		return root.Get("status").Fault("this file records that planning failed, and holds no plan").WithHint("mend the mission, and plan again")
	}
	return nil
}

// Write writes the plan as JSON.
func (p *Plan) Write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(p)
}
