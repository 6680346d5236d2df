package readable

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Scale turns a field's standard deviation into the terms of the measured value: its unit or, under a log, a factor.
type Scale struct{ Name, Unit, Transform string }

// Scales returns that of each of a mission's fields.
func Scales(m *mission.Mission) (scales []Scale) {
	for _, field := range m.AllFields() {
		scales = append(scales, Scale{format.Text(field.Name), format.Text(field.Unit), field.Transform})
	}
	return scales
}

// Overall returns the Scale of a plan's one typical error: that of a lone field, or else plain numbers.
func Overall(m *mission.Mission) Scale {
	if scales := Scales(m); len(scales) == 1 {
		return scales[0]
	}
	return Scale{}
}

// Base returns that of the field's logarithm, or 0 when errors are not factors.
func (s Scale) Base() float64 {
	return map[string]float64{"log": math.E, "log1p": math.E, "log10": 10}[s.Transform]
}

// Value returns a standard deviation as it is shown.
func (s Scale) Value(deviation float64) float64 {
	const mostFactor = 1e30 // keeps a map's colour scale finite
	if s.Base() == 0 {
		return deviation
	}
	return min(math.Pow(s.Base(), deviation), mostFactor)
}

// Text writes a standard deviation briefly: "4.12 mg/kg", or "×1.24" for a factor.
func (s Scale) Text(deviation float64) string {
	number := format.Number(s.Value(deviation))
	switch {
	case s.Base() != 0:
		return "×" + number
	case s.Unit != "" && s.Transform == "":
		return number + " " + s.Unit
	}
	return number
}

// Title names what the error is of: "Typical error", "Typical error of zinc" or "Typical error of sqrt(zinc)".
func (s Scale) Title(noun string) string {
	name := s.Name
	if name == "" && (s.Transform == "sqrt" || s.Transform == "log1p") {
		name = "the value"
	}
	switch {
	case name == "":
		return noun
	case s.Transform == "sqrt":
		return noun + " of the square root of " + name
	case s.Transform == "log1p":
		return noun + " of 1 + " + name
	}
	return noun + " of " + name
}

// Heading is Title with the unit, for a column, an axis or a colour scale.
func (s Scale) Heading(noun string) string {
	switch {
	case s.Base() != 0:
		return s.Title(noun) + " (factor)"
	case s.Transform == "":
		return Unit{Name: s.Unit}.Heading(s.Title(noun))
	}
	return s.Title(noun)
}

// TypicalError is that of one field, as a standard deviation on its transformed scale.
type TypicalError struct {
	Scale
	Before, After float64
}

// TypicalErrors returns what a plan does for each of the mission's fields.
func TypicalErrors(m *mission.Mission, p *plan.Plan) []TypicalError {
	var all []TypicalError
	for i, scale := range Scales(m) {
		typical := TypicalError{scale, p.PriorTypicalError, p.TypicalError}
		if i < len(p.Fields) {
			typical.Before, typical.After = p.Fields[i].PriorTypicalError, p.Fields[i].TypicalError
		}
		all = append(all, typical)
	}
	return all
}

// Sentence says how the error changes. Under a log it also gives the figures that a plan's file and --precision use.
func (e TypicalError) Sentence() string {
	if e.Base() == 0 {
		return fmt.Sprintf("%s goes from %s to %s.", e.Title("The typical error"), e.Text(e.Before), e.Text(e.After))
	}
	return fmt.Sprintf("%s goes from a factor of %s to %s (%s to %s on the %s scale).", e.Title("The typical error"),
		format.Number(e.Value(e.Before)), format.Number(e.Value(e.After)), format.Number(e.Before), format.Number(e.After), e.Transform)
}
