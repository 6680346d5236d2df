package fit

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
)

// Quantity names what was fitted, as in "log(zinc)".
func (r *Result) Quantity() string {
	name := format.Text(cmp.Or(r.Name, "value"))
	if r.Transform != "" {
		return r.Transform + "(" + name + ")"
	}
	return name
}

// Text writes the comparison of the kernels, what the chosen one is worth, and last the line to put in a mission.
func (r *Result) Text(w io.Writer) error {
	number, length := format.Number, "length"
	if r.InMetres {
		length += " (m)"
	}
	rows := [][]string{{"kernel", "variance", length, "nugget", "noise", "probability", "leave-one-out error"}}
	for _, k := range r.Kernels {
		f := k.Field
		row := []string{f.Kernel, number(f.Variance), number(f.LengthScale), number(f.Nugget), number(f.NoiseVariance), fmt.Sprintf("%.0f%%", 100*k.Probability), ""}
		if k.LeaveOneOut != nil {
			row[6] = number(*k.LeaveOneOut)
		}
		rows = append(rows, row)
	}
	text := &strings.Builder{}
	fmt.Fprintf(text, "%s: %d samples at %d places; the field's mean is estimated as %s\n\n%s\n",
		r.Quantity(), r.Samples, r.Places, number(r.Mean), format.Grid("lrrrrrr", rows))
	if axes := r.Field.Anisotropy; axes != nil {
		fmt.Fprintf(text, "The field changes most slowly at %.0f° clockwise from north. Across that direction the length is %s.\n\n",
			axes.Angle, number(axes.Ratio*r.Field.LengthScale))
	}
	r.writeEffects(text)
	between := func(interval [2]float64) string { return rounded(interval[0]) + " and " + rounded(interval[1]) }
	fmt.Fprintf(text, `Predicting each sample from the other places is off by %s (root mean square); the plain mean is off by %s.
The squared errors are %.2f times what the fit expects.

With 90%% probability the variance lies between %s, the length between %s,
and nugget plus noise between %s. A map's true error may be %.2f to %.2f times the promised one.

%s

field: {%s}
`, number(*r.LeaveOneOut), number(r.Spread), r.Calibration,
		between(r.Intervals.Variance), between(r.Intervals.LengthScale), between(r.Intervals.NuggetAndNoise),
		r.Intervals.ErrorFactor[0], r.Intervals.ErrorFactor[1], strings.Join(r.Notes, "\n"), strings.Join(Keys(r.Field), ", "))
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *Result) writeEffects(w io.Writer) {
	if len(r.Effects) == 0 {
		return
	}
	rows := [][]string{{"covariate", "class", "effect", "standard error", "slope at low values", "at high values"}}
	for _, e := range r.Effects {
		row := []string{e.Covariate, e.Class, format.Number(e.Estimate), format.Number(e.StandardError), "", ""}
		if e.Bend != 0 {
			row[4], row[5] = format.Number(e.Estimate-e.Bend), format.Number(e.Estimate+e.Bend)
		}
		rows = append(rows, row)
	}
	fmt.Fprintln(w, format.Grid("llrrrr", rows))
}

// rounded keeps the two digits that the end of an interval deserves.
func rounded(value float64) string {
	if value == 0 {
		return "0"
	}
	unit := math.Pow(10, math.Floor(math.Log10(value))-1)
	return format.Number(math.Round(value/unit) * unit)
}
