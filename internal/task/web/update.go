package web

import (
	"context"
	"fmt"
	"html/template"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/output/planmap"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/output/report"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/plan"
)

// update is one line of the answer to POST /api/plans.
type update struct {
	// ID names the plan and its mission in the downloads' route.
	ID        int                      `json:"id"`
	Done      bool                     `json:"done"`
	Plan      *plan.Plan               `json:"plan"`
	Baselines []baselinePlan           `json:"baselines,omitempty"`
	HTML      map[string]template.HTML `json:"html,omitempty"`
}

func (s *Server) updateOf(ctx context.Context, v *variant, p *problem.Problem, now state, html bool) (*update, error) {
	made, _ := compile.Plan(v.mission, p, now.result)
	if !made.Valid() {
		return nil, fmt.Errorf("a bug in lipp: the search found a plan that breaks a rule (%s)", made.Breaches[0])
	}
	made.Method = string(solve.Auto)
	// On its way a search may be short of the precision, which is no cause for a warning yet.
	if now.done || problem.Within(made.TypicalError, v.precision) {
		compile.NotePrecision(made, v.precision, now.result)
	}
	u := &update{ID: s.keep(&result{v.mission, made}), Done: now.done, Plan: made, Baselines: now.baselines}
	if html {
		return u, s.draw(ctx, v, u)
	}
	return u, nil
}

// draw adds the parts of the page that a plan changes.
func (s *Server) draw(ctx context.Context, v *variant, u *update) error {
	overlay := planmap.Overlay{Off: v.off}
	for _, b := range u.Baselines {
		if b.Plan != nil {
			overlay.Baselines = append(overlay.Baselines, planmap.Baseline{Name: b.name, Route: b.Plan.Routes[0]})
		}
	}
	m, p := readable.WithoutPiles(v.mission, u.Plan)
	drawn, err := s.basemap.Draw(ctx, m, p, overlay)
	if err != nil {
		return err
	}
	u.HTML = map[string]template.HTML{}
	u.HTML["surface"], u.HTML["lines"] = drawn.Layers()
	view := &report.View{Mission: m, Plan: p, Map: drawn}
	for _, part := range []string{"summary", "legend", "routes"} {
		if u.HTML[part], err = view.Part(part); err != nil {
			return err
		}
	}
	u.HTML["comparison"], err = render("comparison", comparison(v.mission, u))
	return err
}
