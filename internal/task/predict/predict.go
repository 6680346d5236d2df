// Package predict gives each field's mean and variance at a mission's targets, as tables and maps.
package predict

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Options say what to predict. The zero value gives every field's mean, variance and 90% interval.
type Options struct {
	// Plan adds the variance once its samples are in.
	Plan *plan.Plan
	// Field keeps only the field of this name.
	Field string
	// Thresholds adds, for each field named, the probability that it exceeds a value on the measured scale.
	// The name may be empty where there is one field. The default is each field's own Threshold.
	Thresholds map[string]float64
	// Level is the probability that an interval holds the truth; 0 means 0.9.
	Level float64
}

// Predictor is a mission's fields given their observations, and perhaps a plan's samples.
type Predictor struct {
	mission *mission.Mission
	fields  []*field
	level   float64
}

type field struct {
	mission.NamedField
	now, after *gp.Kriging
}

// New conditions the fields of a valid mission.
func New(ctx context.Context, m *mission.Mission, options Options) (*Predictor, error) {
	p := &Predictor{mission: m, level: cmp.Or(options.Level, 0.9)}
	if !(p.level > 0 && p.level < 1) {
		return nil, fault.New("", "%g is no probability", p.level).At("--level").WithHint("give a number between 0 and 1, such as 0.95")
	}
	planned, err := plannedCounts(m, options.Plan)
	if err != nil {
		return nil, err
	}
	if err := p.chooseFields(&options); err != nil {
		return nil, err
	}
	for _, f := range p.fields {
		if f.now, err = compile.Kriging(ctx, m, &f.NamedField, nil); err == nil && planned != nil {
			f.after, err = compile.Kriging(ctx, m, &f.NamedField, planned)
		}
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Predictor) chooseFields(options *Options) error {
	var names []string
	for _, f := range p.mission.AllFields() {
		if options.Field == "" || options.Field == f.Name {
			p.fields = append(p.fields, &field{NamedField: f})
		}
		names = append(names, f.Name)
	}
	unknown := func(flag, name string) error {
		return fault.New("", "there is no field %q to predict", name).At("%s", flag).WithHint("the mission's fields are named %s", format.List(names))
	}
	if p.fields == nil {
		return unknown("--field", options.Field)
	}
	for _, name := range slices.Sorted(maps.Keys(options.Thresholds)) {
		at := slices.IndexFunc(p.fields, func(f *field) bool { return f.Name == name || name == "" })
		if at < 0 {
			return unknown("--threshold", name)
		} else if name == "" && len(p.fields) > 1 {
			return fault.New("", "which field is the threshold for?").At("--threshold").WithHint("name it, as in --threshold %s=%g", names[0], options.Thresholds[name])
		}
		f := p.fields[at]
		f.Threshold = new(options.Thresholds[name])
		if level := f.Transformed(*f.Threshold); math.IsNaN(level) || math.IsInf(level, 0) {
			return fault.New("", "%g has no %s", *f.Threshold, cmp.Or(f.Transform, "use")).At("--threshold").WithHint("give a finite value on the measured scale")
		}
	}
	return nil
}

// plannedCounts returns a plan's samples at each site, or nil without a plan.
func plannedCounts(m *mission.Mission, given *plan.Plan) ([]int, error) {
	if given == nil {
		return nil, nil
	}
	index, counts := make(map[string]int, len(m.Sites)), make([]int, len(m.Sites))
	for i, site := range m.Sites {
		index[site.ID] = i
	}
	for _, route := range given.Routes {
		for _, stop := range route.Stops {
			site, known := index[stop.Site]
			if !known {
				return nil, fault.New("", "the plan's site %.60q is not in the mission", stop.Site).WithHint("give the mission that the plan was made for")
			}
			counts[site] += max(0, stop.Samples)
		}
	}
	return counts, nil
}

// Prediction is a field at one place. It describes the smooth field, without the nugget and the noise of a sample.
type Prediction struct {
	// ID is the target's, if it has one.
	ID string  `json:"id,omitempty"`
	X  float64 `json:"x"`
	Y  float64 `json:"y"`
	// Mean and the variances are on the transformed scale. VarianceAfter is nil without a plan.
	Mean          float64  `json:"mean"`
	Variance      float64  `json:"variance"`
	VarianceAfter *float64 `json:"variance_after,omitempty"`
	// Median and the interval from Lower to Upper are on the measured scale. Median is nil without a transform.
	Median *float64 `json:"median,omitempty"`
	Lower  float64  `json:"lower"`
	Upper  float64  `json:"upper"`
	// Probability is that of exceeding the threshold; nil without one.
	Probability *float64 `json:"probability,omitempty"`
}

// Table is one field's predictions at the targets, in their order and in the user's own coordinates.
type Table struct {
	Name string `json:"name,omitempty"`
	Unit string `json:"unit,omitempty"`
	// Kriging is simple, ordinary or universal.
	Kriging   string  `json:"kriging"`
	FieldMean float64 `json:"field_mean"`
	Transform string  `json:"transform,omitempty"`
	// Level is the probability of each interval.
	Level       float64      `json:"level"`
	Threshold   *float64     `json:"threshold,omitempty"`
	Predictions []Prediction `json:"predictions"`
}

// Tables holds a table for each field.
type Tables struct {
	Fields []Table `json:"fields"`
	// CRS defines the system of the predictions' X and Y; empty when there is none.
	CRS      string   `json:"crs,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// AtTargets predicts at the mission's targets.
func (p *Predictor) AtTargets(ctx context.Context) (*Tables, error) {
	targets, _ := compile.Targets(p.mission)
	own, err := p.mission.ToCRS(targets)
	if err != nil {
		return nil, err
	}
	for i, point := range own {
		if point != targets[i] {
			// The way onto the plane and back leaves noise in the last digits.
			const places = 1e9
			own[i] = geo.Point{X: math.Round(point.X*places) / places, Y: math.Round(point.Y*places) / places}
		}
	}
	tables, ids := &Tables{CRS: p.mission.CRS()}, targetIDs(p.mission)
	for _, f := range p.fields {
		predictions, err := f.at(ctx, targets, p.level)
		if err != nil {
			return nil, err
		}
		for i := range predictions {
			if predictions[i].X, predictions[i].Y = own[i].X, own[i].Y; ids != nil {
				predictions[i].ID = ids[i]
			}
		}
		tables.Fields = append(tables.Fields, Table{f.Name, f.Unit, f.method(), f.now.Mean(), f.Transform, p.level, f.Threshold, predictions})
		tables.Warnings = append(tables.Warnings, f.warnings(predictions, "targets")...)
	}
	return tables, nil
}

func targetIDs(m *mission.Mission) (ids []string) {
	if m.Targets != nil {
		return m.TargetIDs
	}
	for _, site := range m.Sites {
		if !site.NoSampling {
			ids = append(ids, site.ID)
		}
	}
	return ids
}

func (f *field) method() string {
	switch {
	case len(f.Trend.Covariates()) > 0:
		return "universal"
	case f.Mean == nil && len(f.Observations) > 0:
		return "ordinary"
	}
	return "simple"
}

func (f *field) at(ctx context.Context, places []geo.Point, level float64) ([]Prediction, error) {
	means, variances, err := f.now.Predict(ctx, places)
	var after []float64
	if err == nil && f.after != nil {
		_, after, err = f.after.Predict(ctx, places)
	}
	if err != nil {
		return nil, err
	}
	measured := func(value float64) float64 { return min(f.Measured(value), math.MaxFloat64) }
	predictions, deviations := make([]Prediction, len(places)), distuv.UnitNormal.Quantile((1+level)/2)
	for i, place := range places {
		reach := deviations * math.Sqrt(variances[i])
		p := Prediction{X: place.X, Y: place.Y, Mean: means[i], Variance: variances[i], Lower: measured(means[i] - reach), Upper: measured(means[i] + reach)}
		if after != nil {
			p.VarianceAfter = &after[i]
		}
		if f.Transform != "" {
			p.Median = new(measured(means[i]))
		}
		if f.Threshold != nil {
			p.Probability = new(gp.Exceeds(means[i], variances[i], f.Transformed(*f.Threshold)))
		}
		predictions[i] = p
	}
	return predictions, nil
}

// warnings are about predictions at the places, which are "targets" or "cells".
func (f *field) warnings(predictions []Prediction, places string) []string {
	name := cmp.Or(f.Name, "the field")
	if len(f.Observations) == 0 {
		if f.Mean == nil {
			return []string{name + " has no observations and no mean, so its mean is given as 0"}
		}
		return nil
	}
	if slices.ContainsFunc(f.Observations, func(o mission.Observation) bool { return f.Measured(o.Value) < 0 }) {
		return nil
	}
	negative, least := 0, 0.0
	for _, p := range predictions {
		// Rounding may leave a trace below 0 where all nearby values are 0.
		if value := f.Measured(p.Mean); value < -1e-9*math.Sqrt(f.Variance) {
			negative, least = negative+1, min(least, value)
		}
	}
	if negative == 0 {
		return nil
	}
	remedy := "log"
	if slices.ContainsFunc(f.Observations, func(o mission.Observation) bool { return f.Measured(o.Value) == 0 }) {
		remedy = "sqrt"
	}
	return []string{fmt.Sprintf("%s is predicted to be negative at %d of %d %s, down to %s, though no observation is; "+
		"if it cannot be, fit and predict with the transform %s", name, negative, len(predictions), places, format.Number(least), remedy)}
}
