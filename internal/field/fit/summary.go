package fit

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/output/chart"
	"github.com/lipp-planner/lipp/mission"
)

// Summary is a Result as users see it.
type Summary struct {
	Score
	Transform string `json:"transform,omitempty"`
	// Mean is not in Field, so that a mission with observations allows for its error.
	Mean        float64  `json:"mean"`
	Spread      float64  `json:"standard_deviation"`
	Calibration float64  `json:"loo_mean_squared_z"`
	Samples     int      `json:"samples"`
	Places      int      `json:"places"`
	Approximate bool     `json:"approximate_likelihood"`
	Kernels     []Score  `json:"kernels"`
	Variogram   []Bin    `json:"variogram"`
	Warnings    []string `json:"warnings,omitempty"`

	result *Result
	// quantity names what was fitted, and metres says that lengths are known to be in metres.
	quantity string
	metres   bool
}

// Score is one Candidate in a Summary.
type Score struct {
	Field         mission.Field `json:"field"`
	LeaveOneOut   *float64      `json:"loo_rmse,omitempty"`
	LogLikelihood float64       `json:"log_likelihood"`
}

func (c *Candidate) score() Score {
	score := Score{
		Field:         mission.Field{Kernel: c.Kernel.Shape.String(), Variance: c.Kernel.Variance, LengthScale: c.Kernel.Length, NoiseVariance: c.Noise},
		LogLikelihood: c.LogLikelihood,
	}
	if !math.IsNaN(c.LeaveOneOut) {
		score.LeaveOneOut = &c.LeaveOneOut
	}
	return score
}

// Summary describes the fit to the observations of m, which came from the named column.
func (r *Result) Summary(m *mission.Mission, column string) *Summary {
	s := &Summary{
		Score: r.score(), Transform: m.Transform, Mean: r.Mean, Spread: r.Spread, Calibration: r.Calibration,
		Samples: r.Samples, Places: r.Places, Approximate: r.Approximate, Variogram: append([]Bin{}, r.Variogram...), Warnings: r.Warnings,
		result: r, quantity: format.Text(cmp.Or(column, "value")), metres: m.PlaneCRS() != "",
	}
	if m.Transform != "" {
		s.quantity = m.Transform + "(" + s.quantity + ")"
	}
	for i := range r.Candidates {
		s.Kernels = append(s.Kernels, r.Candidates[i].score())
	}
	if stretch := stretchOf(m); stretch > 0.05 {
		s.Warnings = append(slices.Clip(s.Warnings), "the samples spread so far over the globe that distances near their rim are off by up to "+
			format.PercentUp(stretch)+" on a plane: fit the region that you will sample, with --where")
	}
	return s
}

// stretchOf returns the largest error of scale at the observations, as a share.
func stretchOf(m *mission.Mission) float64 {
	plane, err := crs.Parse(m.PlaneCRS())
	if err != nil || plane == nil {
		return 0
	}
	points := make([]geo.Point, len(m.Observations))
	for i, observation := range m.Observations {
		points[i] = geo.Point{X: observation.X, Y: observation.Y}
	}
	return crs.FrameOf(plane).Stretch(points)
}

func (s *Summary) withUnit(label string) string {
	if s.metres {
		return label + " (m)"
	}
	return label
}

// Text writes the comparison of the kernels, what the best one is worth, and the line to put in a mission.
func (s *Summary) Text(w io.Writer) error {
	number := format.Number
	rows := [][]string{{"kernel", "variance", s.withUnit("length"), "noise", "log-likelihood", "leave-one-out error"}}
	for _, k := range s.Kernels {
		row := []string{k.Field.Kernel, number(k.Field.Variance), number(k.Field.LengthScale), number(k.Field.NoiseVariance), fmt.Sprintf("%.1f", k.LogLikelihood), ""}
		if k.LeaveOneOut != nil {
			row[5] = number(*k.LeaveOneOut)
		}
		rows = append(rows, row)
	}
	note := ""
	if s.Approximate {
		note = "With so many places the likelihood is taken over neighbourhoods. The error below is exact.\n"
	}
	_, err := fmt.Fprintf(w, `%s: %d samples at %d places; the field's mean is estimated as %s

%s
%sPredicting each sample from the others is off by %s (root mean square); the plain mean is off by %s.
The squared errors are %.2f times what the fit expects.

field: {kernel: %s, variance: %s, length_scale: %s, noise_variance: %s}
`, s.quantity, s.Samples, s.Places, number(s.Mean), format.Grid("lrrrrr", rows), note, number(*s.LeaveOneOut), number(s.Spread), s.Calibration,
		rows[1][0], rows[1][1], rows[1][2], rows[1][3])
	return err
}

// Figure draws the sample variogram with each kernel's curve.
func (s *Summary) Figure() *chart.Figure {
	const steps = 100
	measured := chart.Series{Name: "samples", Colour: chart.Black, Line: chart.NoLine, Marker: chart.Circle}
	furthest := s.Field.LengthScale
	for _, bin := range s.Variogram {
		measured.X, measured.Y, furthest = append(measured.X, bin.Distance), append(measured.Y, bin.Semivariance), 1.04*bin.Distance
	}
	panel := chart.Panel{
		Title: "Variogram of " + s.quantity,
		X:     chart.Axis{Label: s.withUnit("Distance between samples"), FromZero: true},
		Y:     chart.Axis{Label: "Semivariance", FromZero: true},
	}
	for rank, c := range s.result.Candidates {
		curve := chart.Series{Name: c.Kernel.Shape.String(), Colour: chart.Palette[c.Kernel.Shape], Line: chart.Dashed}
		if rank == 0 {
			curve.Name, curve.Line, curve.Bold = curve.Name+" (chosen)", chart.Solid, true
		}
		for step := range steps + 1 {
			distance := furthest * float64(step) / steps
			curve.X, curve.Y = append(curve.X, distance), append(curve.Y, c.Noise+c.Kernel.Variance-c.Kernel.At(distance))
		}
		panel.Series = append(panel.Series, curve)
	}
	panel.Series = append(panel.Series, measured)
	return &chart.Figure{
		Panels: []chart.Panel{panel}, Width: 460, Height: 300,
		Caption: fmt.Sprintf("%d samples. Curves maximise the likelihood, which counts near pairs most.", s.Samples),
	}
}
