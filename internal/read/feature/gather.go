package feature

import (
	"cmp"

	"github.com/lipp-planner/lipp/internal/read/table"
)

// gatherer fills a layer from a format in degrees whose features each name their own attributes. It keeps the
// first error and takes nothing more after it, so that a reader checks once, in finish.
type gatherer struct {
	*layer
	header  []string
	columns map[string]int
	rows    []table.Row
	err     error
}

func (l *layer) gather() *gatherer { return &gatherer{layer: l, columns: map[string]int{}} }

func (f *gatherer) fail(err error) { f.err = cmp.Or(f.err, err) }

// begin starts a feature, and returns its geometry to fill. Its line is 0 in a format whose features are counted instead.
func (f *gatherer) begin(line int) *geometry {
	if f.err != nil {
		return &geometry{}
	}
	f.rows, f.geometries = append(f.rows, table.Row{Line: cmp.Or(line, len(f.rows)+1)}), append(f.geometries, geometry{})
	f.fail(table.CheckSize(f.File, len(f.rows), len(f.header), len(f.rows)*len(f.header)))
	return &f.geometries[len(f.rows)-1]
}

// set gives the feature last begun an attribute, unless it already has that one.
func (f *gatherer) set(name, value string) {
	if f.err != nil {
		return
	}
	name = table.Clean(name)
	column, known := f.columns[name]
	if !known {
		column = len(f.header)
		f.columns[name], f.header = column, append(f.header, name)
	}
	cells := &f.rows[len(f.rows)-1].Cells
	*cells = append(*cells, make([]string, max(0, column+1-len(*cells)))...)
	if (*cells)[column] == "" {
		(*cells)[column] = table.Clean(value)
	}
}

// finish gives the layer its attributes. rowName is empty if the features began with lines.
func (f *gatherer) finish(rowName string) error {
	if f.Degrees = true; f.err == nil {
		f.Attributes, f.err = table.New(f.File, rowName, f.header, f.rows)
	}
	return f.err
}
