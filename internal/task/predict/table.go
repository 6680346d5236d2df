package predict

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// columns returns the names and the values of what a prediction holds beside its place.
// Scripts read them by position, so new ones go last.
func (p *Prediction) columns() (names []string, values []float64) {
	add := func(name string, value *float64) {
		if value != nil {
			names, values = append(names, name), append(values, *value)
		}
	}
	add("mean", &p.Mean)
	add("variance", &p.Variance)
	add("variance_after", p.VarianceAfter)
	add("median", p.Median)
	add("lower", &p.Lower)
	add("upper", &p.Upper)
	add("probability", p.Probability)
	return names, values
}

// columnName puts the field's name before a column's, where there are several fields.
func columnName(fields int, field, column string) string {
	if fields > 1 {
		return field + "_" + column
	}
	return column
}

// rows returns the header and a row for each target, with the fields side by side.
func rows(fields []Table, coordinate, number func(float64) string) [][]string {
	targets := fields[0].Predictions
	rows := [][]string{{"x", "y"}}
	for _, p := range targets {
		rows = append(rows, []string{coordinate(p.X), coordinate(p.Y)})
	}
	for _, f := range fields {
		for i, p := range f.Predictions {
			names, values := p.columns()
			for c, value := range values {
				if rows[i+1] = append(rows[i+1], number(value)); i == 0 {
					rows[0] = append(rows[0], columnName(len(fields), f.Name, names[c]))
				}
			}
		}
	}
	if slices.ContainsFunc(targets, func(p Prediction) bool { return p.ID != "" }) {
		rows[0] = append(rows[0], "id")
		for i, p := range targets {
			rows[i+1] = append(rows[i+1], p.ID)
		}
	}
	return rows
}

// CSV writes all fields in one table, with every digit.
func (t *Tables) CSV(w io.Writer) error {
	writer := table.NewWriter(w)
	for _, row := range rows(t.Fields, format.Float, format.Float) {
		writer.Row(row...)
	}
	return writer.Flush()
}

// Text writes each field's table for reading, and under it how it was made.
func (t *Tables) Text(w io.Writer) error {
	text := &strings.Builder{}
	for i, f := range t.Fields {
		if i > 0 {
			text.WriteString("\n")
		}
		if label := f.Name; len(t.Fields) > 1 || f.Unit != "" {
			if f.Unit != "" {
				label += " (" + f.Unit + ")"
			}
			fmt.Fprintf(text, "%s\n\n", format.Text(label))
		}
		rows := rows(t.Fields[i:i+1], func(value float64) string { return strconv.FormatFloat(value, 'g', 9, 64) }, format.Number)
		fmt.Fprintf(text, "%s\n%s Variances are the field's, without a sample's nugget and noise.\n", format.Grid(strings.Repeat("r", len(rows[0])), rows), f.method())
		fmt.Fprintf(text, "The field lies between lower and upper with a probability of %s%%.", format.Decimal(100*f.Level, 4))
		if f.Threshold != nil {
			fmt.Fprintf(text, " The column probability is that of exceeding %s.", format.Number(*f.Threshold))
		}
		if text.WriteString("\n"); f.Transform != "" {
			fmt.Fprintln(text, BackTransform(f.Transform))
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (t *Table) method() string {
	switch mean := format.Number(t.FieldMean); t.Kriging {
	case "universal":
		return "Universal kriging, with the mean " + mean + " where the covariates are average."
	case "ordinary":
		return "Ordinary kriging, with the estimated mean " + mean + "."
	default:
		return "Simple kriging, with the given mean " + mean + "."
	}
}

// backFormulas gives the median and the expected value on the measured scale, where a prediction is no longer symmetric.
var backFormulas = map[string][2]string{
	"log":   {"exp(mean)", "exp(mean + variance/2)"},
	"log10": {"10^mean", "10^(mean + 1.1513 × variance)"},
	"log1p": {"exp(mean) - 1", "exp(mean + variance/2) - 1"},
	"sqrt":  {"mean²", "mean² + variance"},
}

// BackTransform says how values on a transformed scale map back; it is empty without a transform.
func BackTransform(transform string) string {
	formulas, transformed := backFormulas[transform]
	if !transformed {
		return ""
	}
	return "Mean and variance are of the " + transform + " of the values. On the measured scale, that of lower and upper,\nthe median is " +
		formulas[0] + " and the expected value is " + formulas[1] + "."
}
