package lipp

import (
	"context"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/export"
	"github.com/lipp-planner/lipp/internal/problem/compile"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// ExportOptions steer [Export]. Only Format is needed.
type ExportOptions struct {
	// Format is geojson, kml, gpx, csv (the field sheet), or qgc or wpl (vehicle files).
	Format string
	// Robot names the only robot to export; when empty, all are.
	Robot string
	// Hold is how long a vehicle stays for each sample; 0 means its sample time.
	Hold time.Duration
	// Altitude is the metres above the ground at which a copter flies; 0 means 30.
	Altitude float64
	// Autopilot is ardupilot, which is the default, or px4.
	Autopilot string
}

// ExportedFile is one file of an export. Its Suffix, such as "-scout", tells a team's vehicle files apart.
// It is safe in a file's name, and empty for a lone file. Data is the content.
type ExportedFile = export.File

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
// A plan that breaks a limit gets no vehicle file.
func Export(ctx context.Context, m *mission.Mission, given *plan.Plan, options ExportOptions) (*Exported, error) {
	format, err := export.Choose(options.Format, "")
	if err != nil {
		return nil, err
	}
	m = compile.MissionOf(m, given)
	rescored, warnings, err := rescoreOwn(ctx, m, given)
	if err != nil {
		return nil, err
	}
	files, more, err := format.Files(m, rescored, export.Options{
		Robot: options.Robot, Hold: options.Hold.Seconds(), Altitude: options.Altitude, Autopilot: options.Autopilot,
	})
	if err != nil {
		return nil, err
	}
	return &Exported{files, format.Extension, rescored.Valid(), append(warnings, more...)}, nil
}

// rescoreOwn is Check for a plan that must be the mission's own. Each breach is also a warning.
func rescoreOwn(ctx context.Context, m *mission.Mission, given *plan.Plan) (rescored *plan.Plan, warnings []string, err error) {
	if given == nil {
		return nil, nil, fault.New("", "the plan is nil")
	}
	p, err := compileValid(ctx, m)
	if err != nil {
		return nil, nil, err
	}
	if _, err := compile.Solution(p, given); err != nil {
		return nil, nil, err
	}
	rescored = compile.Rescore(m, p, given)
	warnings = append(warnings, rescored.Warnings...)
	for _, breach := range rescored.Breaches {
		warnings = append(warnings, "the plan fails its check: "+breach.String())
	}
	return rescored, warnings, nil
}
