package lipp

import (
	"bytes"
	"context"
	"io"

	"github.com/lipp-planner/lipp/internal/output/report"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// ReportOptions steer [Report].
type ReportOptions struct {
	// Format is html, which is the default, for a page that needs no network. It is svg or png for the map alone.
	Format string
}

// Reported is what [Report] makes.
type Reported struct {
	// Data is the content of the file.
	Data []byte
	// Valid is false for a plan that breaks a rule of its mission or states a false figure. Warnings then say which.
	Valid    bool
	Warnings []string
}

// Report rescores a plan and draws it for people. A plan that breaks a limit gets a report that opens with a warning.
func Report(ctx context.Context, m *mission.Mission, given *plan.Plan, options ReportOptions) (*Reported, error) {
	format, err := report.FormatNamed(options.Format)
	if err != nil {
		return nil, err
	}
	m, rescored, err := rescoreOwn(ctx, m, given)
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	if err := report.Write(ctx, &file, format, m, rescored); err != nil {
		return nil, err
	}
	return &Reported{file.Bytes(), rescored.Valid(), warningsOf(rescored)}, nil
}

// WriteReport is [Report] for a plan that [Solve] or [Replan] has just made, which needs no rescoring.
func WriteReport(ctx context.Context, w io.Writer, m *mission.Mission, made *plan.Plan, options ReportOptions) error {
	format, err := report.FormatNamed(options.Format)
	if err != nil {
		return err
	}
	return report.Write(ctx, w, format, m, made)
}
