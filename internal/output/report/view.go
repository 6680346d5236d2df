package report

import (
	"cmp"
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
	if observed := v.observations(); observed > 0 {
		parts = append(parts, format.Count(observed, "earlier sample"))
	}
	if m.MinSpacing > 0 {
		parts = append(parts, "samples at least "+readable.KnownOf(m).Length(m.MinSpacing)+" apart")
	}
	if m.Rules == mission.Strict {
		parts = append(parts, "strict rules")
	}
	return strings.Join(parts, " · ")
}

// observations counts those of the field that has the most.
func (v *View) observations() (most int) {
	for _, field := range v.Mission.AllFields() {
		most = max(most, len(field.Observations))
	}
	return most
}

// Models describes, field by field, what the errors rest on.
func (v *View) Models() (models []string) {
	for _, f := range v.Mission.AllFields() {
		parts := []string{"variance " + format.Number(f.Variance), "length scale " + readable.KnownOf(v.Mission).Length(f.LengthScale)}
		if f.Anisotropy != nil {
			parts[1] += fmt.Sprintf(" towards %s° and %s times that across", format.Number(f.Anisotropy.Angle), format.Number(f.Anisotropy.Ratio))
		}
		if f.Nugget > 0 {
			parts = append(parts, "nugget "+format.Number(f.Nugget))
		}
		parts = append(parts, "noise variance "+format.Number(f.NoiseVariance)+" a sample")
		for _, covariate := range f.Trend.Covariates() {
			parts = append(parts, "a trend in "+covariate.Name)
		}
		name := cmp.Or(f.Name, "the field")
		if f.Transform != "" {
			name = "the " + f.Transform + " of " + name
		}
		models = append(models, fmt.Sprintf("The model of %s has the %s kernel, with %s.", name, f.Kernel, strings.Join(parts, ", ")))
	}
	return models
}

// Uniform reports whether nothing is known of the fields before the plan.
func (v *View) Uniform() bool {
	return v.observations() == 0 && !slices.ContainsFunc(v.Mission.Sites, func(s mission.Site) bool { return s.Taken > 0 }) &&
		!slices.ContainsFunc(v.Mission.AllFields(), func(f mission.NamedField) bool { return f.Trend != nil })
}

// Tile is one headline figure.
type Tile struct {
	Title, Value, Note string
	// Tone is "good", "bad" or empty.
	Tone string
}

// Errors returns a tile for each field's typical error.
func (v *View) Errors() (tiles []Tile) {
	for _, e := range readable.TypicalErrors(v.Mission, v.Plan) {
		tile := Tile{Title: e.Title("Typical error"), Value: e.Text(e.After), Note: "down from " + e.Text(e.Before)}
		if e.Base() != 0 {
			tile.Note = "a factor, " + tile.Note
		}
		if e.Text(e.After) == e.Text(e.Before) {
			tile.Note = "as before"
		}
		tiles = append(tiles, tile)
	}
	return tiles
}

// Tiles returns the headline figures that follow the errors.
func (v *View) Tiles() []Tile {
	samples, sites := readable.Samples(v.Plan)
	taken := Tile{Title: "Samples", Value: strconv.Itoa(samples), Note: "at " + format.Count(sites, "site")}
	if most := v.Mission.MaxSamples; most != nil {
		taken.Note += ", of " + strconv.Itoa(*most) + " allowed"
	}
	return []Tile{taken, v.energyTile(), v.guaranteeTile()}
}

// Limit says what holds the plan back.
func (v *View) Limit() string { return readable.Limit(v.Plan) }

// Variance gives the figures that the guarantee speaks of.
func (v *View) Variance() string { return readable.Variance(v.Plan) }

// tightest returns the energy of the route that comes nearest to its budget, with the route's name as its title.
func (v *View) tightest() Gauge {
	tightest := Gauge{share: math.Inf(-1)}
	for _, route := range readable.Routes(v.Mission, v.Plan) {
		if energy, _, _, _ := route.Usages(); energy.Share() > tightest.share {
			tightest = newGauge(route.Name, energy)
		}
	}
	return tightest
}

func (v *View) energyTile() Tile {
	tightest := v.tightest()
	t := Tile{Title: "Energy used", Value: tightest.Used, Note: "of " + tightest.Limit + " (" + tightest.Percent() + ")"}
	if len(v.Plan.Routes) == 1 && v.Mission.Robots[0].Reserve > 0 {
		t.Note = "of " + tightest.Limit + ", besides the reserve"
	} else if len(v.Plan.Routes) > 1 {
		t.Title, t.Note = "Tightest energy budget", "of "+tightest.Limit+" ("+tightest.Title+")"
	}
	if tightest.Over {
		t.Tone = "bad"
	}
	return t
}

func (v *View) guaranteeTile() Tile {
	t := Tile{Title: "Guarantee"}
	switch p := v.Plan; {
	case v.Unsafe():
		t.Value, t.Note, t.Tone = "Not valid", "it breaks the mission", "bad"
	case p.Status == plan.Optimal:
		t.Value, t.Note, t.Tone = "Optimal", "proven by the planner", "good"
	case p.LowerBound > 0:
		t.Value, t.Note = "≥ "+readable.SureShare(p), "of the best possible reduction"
	default:
		t.Value, t.Note = "Valid", "keeps to every limit"
	}
	return t
}

// Unsafe reports whether the routes themselves break a rule or a limit.
func (v *View) Unsafe() bool { return readable.Broken(v.Plan) != "" }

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
	c := planmap.Caption{Title: v.Title(), Warning: v.Alarm()}
	typical := readable.TypicalErrors(v.Mission, v.Plan)
	for _, e := range typical {
		c.Lines = append(c.Lines, e.Sentence())
	}
	work := readable.Effort(v.Plan)
	if c.Headline = work; len(typical) == 1 {
		c.Headline = "Typical error " + typical[0].Text(typical[0].After)
	}
	switch routes, robots := len(v.Plan.Routes), len(v.Mission.Robots); {
	case routes == 1:
		energy := v.tightest()
		work += fmt.Sprintf(", for %s of the usable energy of %s.", energy.Percent(), energy.Limit)
	case robots == 1:
		work += ", in " + format.Count(routes, "trip") + "."
	default:
		work += ", by " + format.Count(robots, "robot") + "."
	}
	guarantee := v.Guarantee()
	c.Lines = append(append(c.Lines, work+" "+v.Limit()), guarantee[max(0, len(guarantee)-1):]...)
	return c
}

// MapData is what the map's script needs: the frame, and each site as [id, x, y].
func (v *View) MapData() any {
	sites := make([][3]any, len(v.Mission.Sites))
	for i, site := range v.Mission.Sites {
		sites[i] = [3]any{site.ID, site.X, site.Y}
	}
	return map[string]any{"frame": v.Map.Frame(), "sites": sites}
}
