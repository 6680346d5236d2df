package lipp

import (
	"context"
	"slices"

	"github.com/lipp-planner/lipp/internal/output/export"
	"github.com/lipp-planner/lipp/internal/output/export/preflight"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// ExportOptions steer [Export]. Only Format is needed: geojson, kml, gpx, csv (the field sheet), or qgc or wpl (vehicle files).
// Each other field is like the flag of lipp export: Robot, Trip, Hold, Altitude, SampleHeight, Autopilot, Sampler, InTurn and FenceCorners.
type ExportOptions = export.Options

// ExportedFile is one file of an export. Its Suffix, such as "-scout" or "-trip2", tells vehicle files apart.
// It is safe in a file's name, and empty for a lone file. Data is the content.
type ExportedFile = export.File

// UnsafeError says why a vehicle file must not be run. Its fields are Vehicle, Problem and Hint.
type UnsafeError = preflight.Failure

// Exported is what [Export] makes.
type Exported struct {
	Files []ExportedFile
	// Extension suits the files' names, as in ".kml".
	Extension string
	// Valid is false for a plan that breaks a rule of its mission or states a false figure. Warnings then say which.
	Valid    bool
	Warnings []string
}

// Export rescores a plan and returns it as files for maps, field crews or vehicles.
// A plan that breaks a limit gets no vehicle file. Each such file is also followed as its autopilot would follow it,
// and if one is not safe there are none: the error is then an [*UnsafeError].
func Export(ctx context.Context, m *mission.Mission, given *plan.Plan, options ExportOptions) (*Exported, error) {
	format, err := export.Choose(options.Format, "")
	if err != nil {
		return nil, err
	}
	m, rescored, err := rescoreOwn(ctx, m, given)
	if err != nil {
		return nil, err
	}
	files, more, err := format.Files(m, rescored, options)
	if err != nil {
		return nil, err
	}
	warnings := warningsOf(rescored)
	more = slices.DeleteFunc(more, func(warning string) bool { return slices.Contains(warnings, warning) })
	return &Exported{files, format.Extension, rescored.Valid(), append(warnings, more...)}, nil
}
