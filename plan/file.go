package plan

import (
	"encoding/json"
	"io"
	"os"

	"github.com/lipp-planner/lipp/internal/fault"
)

// Load reads a plan file.
func Load(path string) (*Plan, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fault.New(path, "%v", err)
	}
	return Parse(path, data)
}

// Parse reads a plan. The name stands for its file in errors.
func Parse(name string, data []byte) (*Plan, error) {
	var p Plan
	if err := json.Unmarshal(data, &p); err != nil {
		return nil, fault.New(name, "%v", err)
	}
	return &p, nil
}

// Write writes the plan as JSON.
func (p *Plan) Write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(p)
}
