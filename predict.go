package lipp

import (
	"context"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/task/predict"
	"github.com/lipp-planner/lipp/mission"
)

type (
	// PredictOptions add a plan or thresholds to a prediction, or narrow it to one field. The zero value suits most uses.
	PredictOptions = predict.Options
	// Predictions holds a table for each field, and writes them as text or CSV.
	Predictions = predict.Tables
	// FieldPredictions is one field's predictions at the targets.
	FieldPredictions = predict.Table
	// Prediction is a field at one place.
	Prediction = predict.Prediction
	// PredictedMap is predictions on a grid, which it writes as a GeoTIFF.
	PredictedMap = predict.Map
	// MapBand is one layer of a PredictedMap.
	MapBand = predict.Band
)

// Predict kriges each field's observations, and returns its mean, variance and interval at every target.
// The mission needs no sites or robots.
func Predict(ctx context.Context, m *mission.Mission, options PredictOptions) (*Predictions, error) {
	predictor, err := newPredictor(ctx, m, options)
	if err != nil {
		return nil, err
	}
	return predictor.AtTargets(ctx)
}

// PredictMap is [Predict] on square cells of the given size, which cover every part of the area.
// With size 0 it takes the targets' grid, or else a size that suits the area.
func PredictMap(ctx context.Context, m *mission.Mission, size float64, options PredictOptions) (*PredictedMap, error) {
	predictor, err := newPredictor(ctx, m, options)
	if err != nil {
		return nil, err
	}
	return predictor.Map(ctx, size)
}

func newPredictor(ctx context.Context, m *mission.Mission, options PredictOptions) (*predict.Predictor, error) {
	if m == nil {
		return nil, fault.New("", "the mission is nil")
	}
	if options.Plan != nil {
		m = compile.MissionOf(m, options.Plan)
	}
	if err := m.ValidateField(); err != nil {
		return nil, err
	}
	return predict.New(ctx, m, options)
}
