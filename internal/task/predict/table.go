package predict

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// columns returns the names and the values of what a prediction holds beside its place.
func (p *Prediction) columns() (names []string, values []float64) {
	names, values = []string{"mean", "variance"}, []float64{p.Mean, p.Variance}
	if p.VarianceAfter != nil {
		names, values = append(names, "variance_after"), append(values, *p.VarianceAfter)
	}
	if p.Median != nil {
		names, values = append(names, "median"), append(values, *p.Median)
	}
	return names, values
}

// rows returns the header and a row for each prediction.
func (t *Table) rows(coordinate, number func(float64) string) [][]string {
	rows := [][]string{{"x", "y"}}
	for i, p := range t.Predictions {
		names, values := p.columns()
		if i == 0 {
			rows[0] = append(rows[0], names...)
		}
		row := []string{coordinate(p.X), coordinate(p.Y)}
		for _, value := range values {
			row = append(row, number(value))
		}
		rows = append(rows, row)
	}
	return rows
}

// CSV writes the table with every digit.
func (t *Table) CSV(w io.Writer) error {
	writer := table.NewWriter(w)
	for _, row := range t.rows(format.Float, format.Float) {
		writer.Row(row...)
	}
	return writer.Flush()
}

// Text writes the table for reading, and under it how it was made.
func (t *Table) Text(w io.Writer) error {
	rows := t.rows(func(value float64) string { return strconv.FormatFloat(value, 'g', 9, 64) }, format.Number)
	method := "Simple kriging, with the given mean"
	if t.Kriging == "ordinary" {
		method = "Ordinary kriging, with the estimated mean"
	}
	_, err := fmt.Fprintf(w, "%s\n%s %s. Variances are the field's, without a sample's noise.\n",
		format.Grid(strings.Repeat("r", len(rows[0])), rows), method, format.Number(t.FieldMean))
	if note := BackTransform(t.Transform); err == nil && note != "" {
		_, err = fmt.Fprintln(w, note)
	}
	return err
}
