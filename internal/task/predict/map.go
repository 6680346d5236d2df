package predict

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// Map is the predictions on a grid, north up. It has a band for each column of the table.
type Map struct {
	Columns, Rows int
	Bands         []Band
	Warnings      []string

	grid raster.Grid
}

// Band is one named layer of a Map, row by row from the north-west. NaN marks a cell outside the area.
type Band = raster.Band

// GeoTIFF writes the map, on the mission's plane.
func (m *Map) GeoTIFF(w io.Writer) error { return raster.WriteGeoTIFF(w, m.grid, m.Bands...) }

// Map predicts on square cells of the given size that cover the area, or else the targets and observations.
// With size 0 the cells are centred on the targets if those form a grid, and otherwise of a size that suits the extent.
func (p *Predictor) Map(ctx context.Context, size float64) (*Map, error) {
	if !(size >= 0) || math.IsInf(size, 0) {
		return nil, fault.New("", "%g is no size", size).At("--cell").WithHint("give a number of metres above 0")
	}
	targets, _ := compile.Targets(p.mission)
	box := p.extent(targets)
	l, err := chooseLayout(targets, p.mission.Area, box, size, roundSize(max(box.Size().X, box.Size().Y, p.fields[0].LengthScale/10)/usualCells))
	if err != nil {
		return nil, err
	}
	made := &Map{Columns: l.columns, Rows: l.rows, grid: raster.Grid{Width: l.columns, Height: l.rows}}
	if plane := p.mission.PlaneCRS(); plane != "" {
		if made.grid.CRS, err = crs.Parse(plane); err != nil {
			return nil, err
		}
	}
	for i, metres := range [6]float64{l.first.X - l.width/2, l.width, 0, l.first.Y + l.height/2, 0, -l.height} {
		made.grid.Transform[i] = metres / made.grid.CRS.Unit()
	}
	for _, f := range p.fields {
		predictions, err := f.at(ctx, l.places, p.level)
		if err != nil {
			return nil, err
		}
		first := len(made.Bands)
		for i, prediction := range predictions {
			names, values := prediction.columns()
			for band, name := range names {
				if i == 0 {
					made.Bands = append(made.Bands, Band{Name: columnName(len(p.fields), f.Name, name), Values: slices.Repeat([]float64{math.NaN()}, l.columns*l.rows)})
				}
				made.Bands[first+band].Values[l.cellOf(l.places[i])] = values[band]
			}
		}
		made.Warnings = slices.Concat(made.Warnings, f.warnings(predictions, "cells"), f.borrowedCovariates(l.places))
	}
	return made, nil
}

func (p *Predictor) extent(targets []geo.Point) geo.Box {
	if len(p.mission.Area) > 0 {
		return geo.Extent(p.mission.Area)
	}
	points := slices.Clone(targets)
	for _, f := range p.fields {
		points = append(points, f.ObservedPlaces()...)
	}
	return geo.Bounds(points)
}

// borrowedCovariates warns where most cells get a covariate from some other place.
func (f *field) borrowedCovariates(cells []geo.Point) (warnings []string) {
	for _, c := range f.Trend.Covariates() {
		if !c.Mapped() && len(cells) > 2*len(c.Values) {
			warnings = append(warnings, fmt.Sprintf("the covariate %q is known only at the mission's places, so each cell takes that of the nearest; "+
				"a raster of it would give a finer map", c.Name))
		}
	}
	return warnings
}
