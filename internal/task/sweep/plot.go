package sweep

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/output/chart"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/plan"
)

// WriteSVG draws each field's typical error against the value.
func (r *Result) WriteSVG(w io.Writer) error { return r.plot().SVG(w) }

// WritePNG draws the picture of WriteSVG.
func (r *Result) WritePNG(w io.Writer) error { return r.plot().PNG(w) }

func (r *Result) plot() *chart.Figure {
	figure := &chart.Figure{Width: 460, Height: 280}
	for field, scale := range readable.Scales(r.axis.mission) {
		figure.Panels = append(figure.Panels, r.panel(field, scale))
	}
	if len(figure.Panels) > 1 {
		figure.Width, figure.Height, figure.Columns = 0, 0, 3
	}
	return figure
}

func (r *Result) panel(field int, scale readable.Scale) chart.Panel {
	best := chart.Series{Name: "Optimal plan", Colour: chart.Blue, Marker: chart.Circle, Bold: true}
	before := chart.Series{Name: "Before any sample", Colour: chart.Black, Line: chart.Dotted}
	bound := chart.Series{Name: "No plan goes below", Colour: chart.Grey, Line: chart.Dashed}
	own := chart.Series{Name: "The mission as it is", Colour: chart.Black, Line: chart.NoLine, Marker: chart.Square, Bold: true}
	least := chart.Series{Colour: chart.Vermilion, Line: chart.NoLine, Marker: chart.Diamond, Bold: true}
	add := func(series *chart.Series, value, deviation float64) {
		series.X, series.Y = append(series.X, r.axis.shown(value)), append(series.Y, scale.Value(deviation))
	}
	title := r.title()
	panel := chart.Panel{
		X: chart.Axis{Label: strings.ToUpper(title[:1]) + title[1:]},
		Y: chart.Axis{Label: scale.Heading("Typical error"), FromZero: scale.Base() == 0, Include: []float64{scale.Value(0)}},
	}
	proven := true
	for _, point := range r.Points {
		if panel.X.Include = append(panel.X.Include, r.axis.shown(point.Value)); point.Figures == nil {
			continue
		}
		typical := r.typicalErrors(point)[field]
		add(&best, point.Value, typical.After)
		add(&before, point.Value, typical.Before)
		add(&bound, point.Value, typical.After*math.Sqrt(1-point.Gap))
		if proven = proven && point.Status == plan.Optimal; r.isOwn(point) {
			add(&own, point.Value, typical.After)
		}
	}
	if !proven {
		best.Name = "Best plan found"
	}
	// With several fields the bound is on their weighted sum, and not on any one.
	if proven || len(r.axis.mission.Fields) > 1 {
		bound.X = nil
	}
	if r.axis.counts() && slices.Max(panel.X.Include)-slices.Min(panel.X.Include) < 7 {
		panel.X.Ticks = panel.X.Include
	}
	if r.Least != nil && r.Least.Value != nil {
		least.Name = r.rounded(*r.Least.Value, math.Ceil) + " reaches " + r.Least.wanted()
		add(&least, *r.Least.Value, readable.TypicalErrors(r.axis.mission, r.Least.Plan)[field].After)
	}
	panel.Series = slices.DeleteFunc([]chart.Series{best, before, bound, own, least}, func(s chart.Series) bool { return s.X == nil })
	return panel
}
