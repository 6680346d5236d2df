package lipp

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/fit"
	"github.com/lipp-planner/lipp/internal/output/chart"
	"github.com/lipp-planner/lipp/mission"
)

type (
	// FitOptions narrow a fit to some kernels, give the sampling error, or rule out anisotropy. The zero value suits most data.
	FitOptions = fit.Options
	// Fitted is a fitted field, with what it is worth. Its Field is ready for a mission.
	Fitted = fit.Result
	// FittedKernel is the fit of one kernel.
	FittedKernel = fit.Candidate
	// FitIntervals says how unsure a fit is.
	FitIntervals = fit.Intervals
	// CovariateEffect is what a fit found of one covariate or class.
	CovariateEffect = fit.Effect
	// VariogramBin is one point of a sample variogram.
	VariogramBin = fit.Bin
)

// Fit estimates each of a mission's fields from its observations, in the order of [mission.Mission.AllFields].
// It uses the covariates of each field's trend, and none of the field's figures, so the mission may be
// a whole one or come from [mission.LoadSurveys]. Data that cannot be fitted give a [*mission.Error].
func Fit(ctx context.Context, m *mission.Mission, options FitOptions) ([]*Fitted, error) {
	if m == nil {
		return nil, fault.New("", "the mission is nil")
	}
	var all []*Fitted
	for _, field := range m.AllFields() {
		fitted, err := fit.Field(ctx, m, field, options)
		if cause, ok := errors.AsType[*mission.Error](err); ok && len(m.Fields) > 0 {
			cause.Message = field.Name + ": " + cause.Message
		}
		if err != nil {
			return nil, err
		}
		all = append(all, fitted)
	}
	return all, nil
}

// Fits shows what [Fit] returned.
type Fits []*Fitted

// WriteText writes each fit for people.
func (fits Fits) WriteText(w io.Writer) error {
	for i, fitted := range fits {
		if i > 0 {
			fmt.Fprintln(w)
		}
		if err := fitted.Text(w); err != nil {
			return err
		}
	}
	return nil
}

// WriteSVG draws each fit's variogram.
func (fits Fits) WriteSVG(w io.Writer) error { return chart.Variograms(fits).SVG(w) }

// WritePNG draws the picture of WriteSVG.
func (fits Fits) WritePNG(w io.Writer) error { return chart.Variograms(fits).PNG(w) }
