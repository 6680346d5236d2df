// Package predict gives the field's mean and variance at a mission's targets, as tables and maps.
package predict

import (
	"context"
	"math"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/compile"
	"github.com/lipp-planner/lipp/mission"
)

// Field is a mission's field given its observations, and perhaps a plan's samples.
type Field struct {
	mission    *mission.Mission
	now, after *gp.Kriging
}

// New conditions the field. Planned holds a plan's samples at each site, or is nil.
func New(ctx context.Context, m *mission.Mission, planned []int) (*Field, error) {
	f := &Field{mission: m}
	var err error
	if f.now, err = compile.Kriging(ctx, m, &m.AllFields()[0], nil); err == nil && planned != nil {
		f.after, err = compile.Kriging(ctx, m, &m.AllFields()[0], planned)
	}
	return f, err
}

// Prediction is the field at one place. Mean and the variances are on the transformed scale.
type Prediction struct {
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
	// VarianceAfter is nil without a plan.
	VarianceAfter *float64 `json:"variance_after,omitempty"`
	// Median is on the measured scale, and nil without a transform.
	Median *float64 `json:"median,omitempty"`
}

// Table is the predictions at the targets, in their order and in the user's own coordinates.
type Table struct {
	// Kriging is simple or ordinary.
	Kriging     string       `json:"kriging"`
	FieldMean   float64      `json:"field_mean"`
	Transform   string       `json:"transform,omitempty"`
	Predictions []Prediction `json:"predictions"`
}

// AtTargets predicts at the mission's targets.
func (f *Field) AtTargets(ctx context.Context) (*Table, error) {
	m := f.mission
	targets, _ := compile.Targets(m)
	predictions, err := f.at(ctx, targets)
	if err != nil {
		return nil, err
	}
	onPlane := make([]mission.Point, len(targets))
	for i, target := range targets {
		onPlane[i] = mission.Point(target)
	}
	own, err := m.ToCRS(onPlane)
	if err != nil {
		return nil, err
	}
	for i, p := range own {
		if p != onPlane[i] {
			// The way onto the plane and back leaves noise in the last digits.
			const places = 1e9
			predictions[i].X, predictions[i].Y = math.Round(p.X*places)/places, math.Round(p.Y*places)/places
		}
	}
	table := &Table{Kriging: "simple", FieldMean: f.now.Mean(), Transform: m.Transform, Predictions: predictions}
	if m.Field.Mean == nil && len(m.Observations) > 0 {
		table.Kriging = "ordinary"
	}
	return table, nil
}

func (f *Field) at(ctx context.Context, places []geo.Point) ([]Prediction, error) {
	means, variances, err := f.now.Predict(ctx, places)
	var after []float64
	if err == nil && f.after != nil {
		_, after, err = f.after.Predict(ctx, places)
	}
	if err != nil {
		return nil, err
	}
	predictions := make([]Prediction, len(places))
	back, transformed := inverses[f.mission.Transform]
	for i, place := range places {
		predictions[i] = Prediction{X: place.X, Y: place.Y, Mean: means[i], Variance: variances[i]}
		if after != nil {
			predictions[i].VarianceAfter = &after[i]
		}
		if transformed {
			predictions[i].Median = new(min(back.median(means[i]), math.MaxFloat64))
		}
	}
	return predictions, nil
}

// inverse takes a prediction back to the measured scale, where it is no longer symmetric.
type inverse struct {
	median                     func(mean float64) float64
	medianFormula, meanFormula string
}

var inverses = map[string]inverse{
	"log":   {math.Exp, "exp(mean)", "exp(mean + variance/2)"},
	"log10": {func(mean float64) float64 { return math.Pow(10, mean) }, "10^mean", "10^(mean + 1.1513 × variance)"},
	"log1p": {math.Expm1, "exp(mean) - 1", "exp(mean + variance/2) - 1"},
	"sqrt":  {func(mean float64) float64 { return max(0, mean) * max(0, mean) }, "mean²", "mean² + variance"},
}

// BackTransform says how values on a transformed scale map back; it is empty without a transform.
func BackTransform(transform string) string {
	back, transformed := inverses[transform]
	if !transformed {
		return ""
	}
	return "Mean and variance are of the " + transform + " of the values. On the measured scale the median is " +
		back.medianFormula + ",\nand the expected value is " + back.meanFormula + "."
}
