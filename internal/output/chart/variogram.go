package chart

import (
	"fmt"

	"github.com/lipp-planner/lipp/internal/field/evidence"
	"github.com/lipp-planner/lipp/internal/field/fit"
	"github.com/lipp-planner/lipp/mission"
)

// Variograms draws each fit's sample variogram with its kernels' curves, side by side.
func Variograms(fits []*fit.Result) *Figure {
	figure := &Figure{Width: 460, Height: 300, Caption: "The curves follow the likelihood, which counts near pairs most."}
	for _, r := range fits {
		figure.Panels = append(figure.Panels, variogram(r))
	}
	return figure
}

func variogram(r *fit.Result) Panel {
	const steps = 100
	measured := Series{Name: "samples", Colour: Black, Line: NoLine, Marker: Circle}
	furthest := r.Field.LengthScale
	for _, bin := range r.Variogram {
		measured.Add(bin.Distance, bin.Semivariance)
		furthest = 1.04 * bin.Distance
	}
	panel := Panel{
		Title: "Variogram of " + r.Quantity(),
		X:     Axis{Label: "Distance between samples", FromZero: true},
		Y:     Axis{Label: "Semivariance", FromZero: true},
	}
	if r.Field.Trend != nil {
		panel.Title += ", less its trend"
	}
	if axes := r.Field.Anisotropy; axes != nil {
		panel.X.Label = fmt.Sprintf("Equivalent distance along the main axis, at %.0f°", axes.Angle)
	}
	if r.InMetres {
		panel.X.Label += " (m)"
	}
	for rank, c := range r.Kernels {
		c.Field.Trend = nil
		known := evidence.Of(&mission.NamedField{Field: c.Field}, nil)
		curve := Series{Name: c.Field.Kernel, Colour: Palette[known.Kernel.Shape], Line: Dashed}
		if rank == 0 {
			curve.Name, curve.Line, curve.Bold = curve.Name+" (chosen)", Solid, true
		}
		for step := range steps + 1 {
			distance := furthest * float64(step) / steps
			curve.Add(distance, known.Nugget+known.Noise+known.Kernel.Variance-known.Kernel.At(distance))
		}
		panel.Series = append(panel.Series, curve)
	}
	panel.Series = append(panel.Series, measured)
	return panel
}
