package report

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/output/planmap"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// View is a plan as the templates see it.
type View struct {
	Mission *mission.Mission
	Plan    *plan.Plan
	Map     *planmap.Map
}

// Title returns the name of a mission's file, with its folder where the name alone says nothing.
func Title(m *mission.Mission) string {
	if len(m.Files) == 0 {
		return "mission"
	}
	name := filepath.Base(m.Files[0])
	if path, err := filepath.Abs(m.Files[0]); err == nil && strings.HasPrefix(name, "mission.") {
		return filepath.Base(filepath.Dir(path)) + "/" + name
	}
	return name
}

// Title returns the name of the mission's file.
func (v *View) Title() string { return Title(v.Mission) }

// Outline describes the mission in a few words.
func (v *View) Outline() string {
	m := v.Mission
	parts := []string{format.Count(len(m.Robots), "robot"), format.Count(len(m.Sites), "site")}
	if len(m.Observations) > 0 {
		parts = append(parts, format.Count(len(m.Observations), "earlier sample"))
	}
	if m.Rules == mission.Strict {
		parts = append(parts, "strict rules")
	}
	return strings.Join(parts, " · ")
}

// Field describes the model that the variances rest on.
func (v *View) Field() string {
	f, scale := v.Mission.Field, ""
	if v.Mission.Transform != "" {
		scale = " Uncertainty is that of the " + v.Mission.Transform + " of the measured value."
	}
	return fmt.Sprintf("The field is modelled with the %s kernel: variance %s, length scale %s, and noise variance %s a sample.%s",
		f.Kernel, format.Number(f.Variance), readable.KnownOf(v.Mission).Length(f.LengthScale), format.Number(f.NoiseVariance), scale)
}

// Uniform reports whether nothing is known of the field before the plan.
func (v *View) Uniform() bool {
	return len(v.Mission.Observations) == 0 && !slices.ContainsFunc(v.Mission.Sites, func(s mission.Site) bool { return s.Taken > 0 })
}

// Tile is one headline figure.
type Tile struct {
	Title, Value, Note string
	// Tone is "good", "bad" or empty.
	Tone string
}

// Tiles returns the headline figures.
func (v *View) Tiles() []Tile {
	p := v.Plan
	samples, sites := v.samples()
	return []Tile{
		{Title: "Variance removed", Value: Reduction(v.Plan), Note: "from " + format.Number(p.PriorVariance) + " to " + format.Number(p.PosteriorVariance)},
		{Title: "Samples", Value: strconv.Itoa(samples), Note: "at " + format.Count(sites, "site")},
		v.energyTile(), v.guaranteeTile(),
	}
}

// Reduction writes the share of the variance that a plan removes.
func Reduction(p *plan.Plan) string {
	if p.PriorVariance <= 0 {
		return format.Percent(0)
	}
	return format.Percent(max(0, 1-p.PosteriorVariance/p.PriorVariance))
}

func (v *View) samples() (samples, sites int) {
	sampled := map[string]bool{}
	for _, route := range v.Plan.Routes {
		for _, stop := range route.Stops {
			if stop.Samples > 0 {
				samples, sampled[stop.Site] = samples+stop.Samples, true
			}
		}
	}
	return samples, len(sampled)
}

// energyTile is about the robot that comes nearest to its budget.
func (v *View) energyTile() Tile {
	tightest, name := Gauge{share: math.Inf(-1)}, ""
	for i := range v.Plan.Routes {
		if g := v.energyGauge(i); g.share > tightest.share {
			tightest, name = g, v.Plan.Routes[i].Robot
		}
	}
	t := Tile{Title: "Energy used", Value: tightest.Used, Note: "of " + tightest.Limit + " (" + tightest.Percent() + ")"}
	if len(v.Plan.Routes) == 1 && v.Mission.Robots[0].Reserve > 0 {
		t.Note = "of " + tightest.Limit + ", besides the reserve"
	} else if len(v.Plan.Routes) > 1 {
		t.Title, t.Note = "Tightest energy budget", "of "+tightest.Limit+", by "+name
	}
	if tightest.Over {
		t.Tone = "bad"
	}
	return t
}

func (v *View) guaranteeTile() Tile {
	const least = 1e-9 // keeps a plan without a proof from showing as 100%
	t := Tile{Title: "Guarantee"}
	switch p := v.Plan; {
	case v.Unsafe():
		t.Value, t.Note, t.Tone = "Not valid", "it breaks the mission", "bad"
	case p.Status == plan.Optimal:
		t.Value, t.Note, t.Tone = "Optimal", "proven by the planner", "good"
	case p.LowerBound > 0:
		t.Value, t.Note = "≥ "+format.PercentDown(min(p.SureShare(), 1-least)), "of the best possible reduction"
	default:
		t.Value, t.Note = "Valid", "keeps to every limit"
	}
	return t
}

// ruleFigure marks a breach that is only a false figure in a plan's file.
const ruleFigure = "figure"

// Unsafe reports whether the routes themselves break a rule or a limit.
func (v *View) Unsafe() bool {
	for _, breach := range v.Plan.Breaches {
		if breach.Rule != ruleFigure {
			return true
		}
	}
	return false
}

// Guarantee says what is proven about the plan, a sentence or two at a time.
func (v *View) Guarantee() []string {
	if v.Unsafe() {
		return nil
	}
	lines := strings.Split(readable.Guarantee(v.Plan), "\n")
	if v.Plan.Status == plan.Optimal {
		return lines[:1]
	}
	return lines
}

// Alarm is the heading over the plan's breaches, and empty without any.
func (v *View) Alarm() string {
	switch {
	case v.Plan.OverBudget:
		return "Do not drive this plan: it is over the energy budget."
	case v.Unsafe():
		return "Do not drive this plan: it breaks the mission’s rules."
	case !v.Plan.Valid():
		return "The plan’s file gives figures that are not so for this mission. These are the true ones."
	}
	return ""
}

func (v *View) caption() planmap.Caption {
	samples, sites := v.samples()
	work := format.Count(samples, "sample") + " at " + format.Count(sites, "site")
	if len(v.Plan.Routes) == 1 {
		energy := v.energyGauge(0)
		work += fmt.Sprintf(", for %s of the usable energy of %s.", energy.Percent(), energy.Limit)
	} else {
		work += ", by " + format.Count(len(v.Plan.Routes), "robot") + "."
	}
	guarantee := v.Guarantee()
	return planmap.Caption{
		Title: v.Title(), Headline: Reduction(v.Plan) + " less variance", Warning: v.Alarm(),
		Lines: append([]string{work}, guarantee[max(0, len(guarantee)-1):]...),
	}
}

// MapData is what the map's script needs: the frame, and each site as [id, x, y].
func (v *View) MapData() any {
	sites := make([][3]any, len(v.Mission.Sites))
	for i, site := range v.Mission.Sites {
		sites[i] = [3]any{site.ID, site.X, site.Y}
	}
	return map[string]any{"frame": v.Map.Frame(), "sites": sites}
}
