package web

import (
	"context"
	"embed"
	"html/template"
	"math"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/output/planmap"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/output/report"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

//go:embed page/*.html
var pages embed.FS

//go:embed page/live.css
var style string

//go:embed page/setting.js
var settingScript string

//go:embed page/live.js
var script string

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.ParseFS(pages, "page/*.html"))
})

func render(name string, data any) (template.HTML, error) {
	var text strings.Builder
	err := templates().ExecuteTemplate(&text, name, data)
	return template.HTML(text.String()), err
}

func fixed(kind string, content []byte) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", kind+"; charset=utf-8")
		_, _ = w.Write(content) // a client that has left needs no word
	})
}

// renderPage returns the page with the map, but no plan yet.
func (s *Server) renderPage(ctx context.Context) ([]byte, error) {
	empty := &plan.Plan{}
	drawn, err := s.basemap.Draw(ctx, s.mission, empty, planmap.Overlay{})
	if err != nil {
		return nil, err
	}
	view := &report.View{Mission: s.mission, Plan: empty, Map: drawn}
	chart, err := view.Part("map")
	if err != nil {
		return nil, err
	}
	copters := slices.DeleteFunc(slices.Clone(s.mission.Robots), func(r mission.Robot) bool { return r.Vehicle != "copter" })
	page, err := render("live.html", map[string]any{
		"View": view, "Map": chart, "Mission": s.description(), "Routes": len(s.problem.Robots), "Copters": len(copters), "Placed": s.mission.CRS() != "",
	})
	return []byte(page), err
}

// description is the answer to GET /api/mission: what can be changed, as it is in the file.
type description struct {
	Name       string             `json:"name"`
	Robots     []robotDescription `json:"robots"`
	Sites      []siteDescription  `json:"sites"`
	MaxSamples *int               `json:"max_samples"`
	MinSpacing float64            `json:"min_spacing"`
	// PriorTypicalError is that before any sample. People see errors in ErrorUnit or, with an ErrorBase, as powers of that.
	PriorTypicalError float64 `json:"prior_typical_error"`
	ErrorUnit         string  `json:"error_unit,omitempty"`
	ErrorBase         float64 `json:"error_base,omitempty"`
	// FreeStart is set when a start may be any place, and not only a site.
	FreeStart bool     `json:"free_start"`
	Formats   []format `json:"formats"`
}

type robotDescription struct {
	Name         string   `json:"name"`
	Start        string   `json:"start"`
	Mass         float64  `json:"mass"`
	SampleMass   float64  `json:"sample_mass"`
	EnergyBudget float64  `json:"energy_budget"`
	Reserve      float64  `json:"reserve"`
	MaxPayload   *float64 `json:"max_payload"`
	// WattHour is the energy that makes one, and 0 when the mission gives no units.
	WattHour float64 `json:"watt_hour,omitempty"`
	// EnergyUnit and MassUnit are those that people see.
	EnergyUnit readable.Unit `json:"energy_unit"`
	MassUnit   readable.Unit `json:"mass_unit"`
	// Pile marks samples that a replan must still fetch, which have no route to export.
	Pile bool `json:"pile,omitempty"`
}

type siteDescription struct {
	ID         string  `json:"id"`
	X          float64 `json:"x"`
	Y          float64 `json:"y"`
	Sample     bool    `json:"sample"`
	MustSample bool    `json:"must_sample,omitempty"`
}

func (s *Server) description() description {
	m, scale := s.mission, readable.Overall(s.mission)
	d := description{
		Name: report.Title(m), FreeStart: m.Edges == nil, Formats: s.formats(),
		MaxSamples: m.MaxSamples, MinSpacing: m.MinSpacing, ErrorBase: scale.Base(),
	}
	if scale.Transform == "" {
		d.ErrorUnit = scale.Unit
	}
	if weight := compile.TotalWeight(m); weight > 0 {
		d.PriorTypicalError = math.Sqrt(s.problem.Objective.Prior() / weight)
	}
	for i, r := range m.Robots {
		shown := readable.UnitsOf(m, i, &plan.Route{})
		robot := robotDescription{r.Name, r.Start, r.Mass, r.SampleMass, r.EnergyBudget, r.Reserve, r.MaxPayload, 0, shown.Energy, shown.Mass, r.IsPile()}
		if r.Joules > 0 {
			robot.WattHour = units.WattHour / r.Joules
		}
		d.Robots = append(d.Robots, robot)
	}
	for _, site := range m.Sites {
		d.Sites = append(d.Sites, siteDescription{site.ID, site.X, site.Y, !site.NoSampling, site.MustSample})
	}
	return d
}
