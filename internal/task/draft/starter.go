// Package draft writes a first, commented mission from a user's raw files.
package draft

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/field/fit"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/mission"
)

// Request is what the user gave. Paths are relative to the working folder, and quantities are as typed.
type Request struct {
	// Files have no stated role.
	Files                  []string
	Area, Sites, Elevation string
	KeepOut                []string
	Survey                 mission.Survey
	CRS, Spacing           string
	Vehicle, Start, End    string
	// Robot holds values that replace the preset's, by their keys.
	Robot map[string]string
	// Folder is where the mission will be saved.
	Folder string
}

// Result is a mission's text, which has been loaded once to make sure of it.
type Result struct {
	Text    []byte
	Mission *mission.Mission
	// Notes say what was decided for the user, and Warnings what they should look into.
	Notes, Warnings []string
}

// draft is the mission while its open choices are settled one by one. Each step loads the text so far.
type draft struct {
	Request
	field, fieldSource    string
	grid                  string
	startIsGuess          bool
	notes, warnings       []string
	areaLayer, sitesLayer string
	// moreTiles follow Elevation in the map.
	moreTiles []string
	// noColumn is why a file of points was not taken as the observations.
	noColumn error
}

// usualSites is enough to leave the planner a choice, and few enough to plan in seconds.
const usualSites = 300

// Write returns a mission that runs.
func Write(ctx context.Context, request Request) (*Result, error) {
	d := &draft{Request: request, grid: fmt.Sprintf("{count: %d}", usualSites), startIsGuess: request.Start == ""}
	if !slices.Contains(Vehicles, d.Vehicle) {
		return nil, fault.New("", "there is no preset for %q", d.Vehicle).WithHint("the vehicles are %s", strings.Join(Vehicles, ", "))
	}
	if err := d.sortFiles(); err != nil {
		return nil, err
	}
	d.setField("matern32", 1, 1e9, 0.1)
	ground, err := d.loadGround()
	if err != nil {
		return nil, err
	}
	d.chooseGrid(ground)
	if err := errors.Join(d.chooseField(ctx, ground), d.chooseStart(ground)); err != nil {
		return nil, err
	}
	text, err := d.text(true)
	if err != nil {
		return nil, err
	}
	m, err := mission.Parse(text, d.Folder)
	if err != nil {
		return nil, withoutLine(err)
	}
	d.checkRange(m)
	return &Result{text, m, d.notes, slices.Concat(m.Warnings, d.warnings)}, nil
}

// loadGround loads the mission with a stand-in for its robot, which may have no start yet.
func (d *draft) loadGround() (*mission.Mission, error) {
	if d.Vehicle == "lunar_rover" && d.CRS == "" && (d.Elevation == "" || !statesCRS(d.Elevation)) && d.inDegrees() {
		d.CRS = "moon"
	}
	text, err := d.text(false)
	if err != nil {
		return nil, err
	}
	m, err := mission.ParseField(text, d.Folder)
	return m, withoutLine(err)
}

// withoutLine drops an error's position in a mission that the user has not seen.
func withoutLine(err error) error {
	if bad := (*fault.Error)(nil); errors.As(err, &bad) && bad.File == "mission" {
		bad.File, bad.Line, bad.Column = "", 0, 0
		bad.Hint = strings.NewReplacer("name it as value", "name it with --value", "such as crs: ", "such as --crs ", "or crs: ", "or --crs ",
			"paths are relative to the mission file", "check the path").Replace(bad.Hint)
	}
	return err
}

// extent returns the bounds of the targets, or of the sites where they are the targets.
func extent(m *mission.Mission) geo.Box {
	var points []geo.Point
	for _, target := range m.Targets {
		points = append(points, geo.Point{X: target.X, Y: target.Y})
	}
	for _, site := range m.Sites {
		if m.Targets == nil {
			points = append(points, geo.Point{X: site.X, Y: site.Y})
		}
	}
	return geo.Bounds(points)
}

func diagonal(box geo.Box) float64 { return math.Hypot(box.Max.X-box.Min.X, box.Max.Y-box.Min.Y) }

// chooseGrid turns the trial grid's spacing into a round one.
func (d *draft) chooseGrid(ground *mission.Mission) {
	if d.Spacing != "" || len(ground.Targets) < 2 {
		return
	}
	spacing := math.Inf(1)
	for i, target := range ground.Targets[1:] {
		spacing = min(spacing, math.Hypot(target.X-ground.Targets[i].X, target.Y-ground.Targets[i].Y))
	}
	power := math.Pow(10, math.Floor(math.Log10(spacing)))
	round := slices.MinFunc([]float64{1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10}, func(a, b float64) int {
		return cmp.Compare(math.Abs(a*power-spacing), math.Abs(b*power-spacing))
	})
	d.Spacing = length(round * power)
}

func length(metres float64) string {
	if metres >= 10_000 {
		return format.Number(metres/1000) + " km"
	}
	return format.Number(metres) + " m"
}

func (d *draft) setField(kernel string, variance, lengthScale, noise float64) {
	d.field = fmt.Sprintf("  kernel: %s\n  variance: %.4g\n  length_scale: %s\n  noise_variance: %.4g", kernel, variance, length(lengthScale), noise)
}

func (d *draft) chooseField(ctx context.Context, ground *mission.Mission) error {
	box := extent(ground)
	if len(ground.Observations) == 0 {
		d.setField("matern32", 1, max(diagonal(box)/8, 1), 0.1)
		d.fieldSource = "A GUESS, since there are no observations to fit it to. The length_scale matters most:\n# samples further apart than about twice that say little of each other."
		d.notes = append(d.notes, "the field is a guess; with --observations FILE --value COLUMN it is fitted")
		return nil
	}
	used := nearObservations(ground, box)
	field := ground.AllFields()[0]
	field.Observations = used
	fitted, err := fit.Field(ctx, ground, field, fit.Options{})
	if err != nil {
		return crs.InFile(d.Survey.File, err)
	}
	d.field = "  " + strings.Join(fit.Keys(fitted.Field), "\n  ")
	which := fmt.Sprintf("%d observations", len(used))
	if len(used) < len(ground.Observations) {
		which = fmt.Sprintf("the %d nearest of %d observations", len(used), len(ground.Observations))
	}
	d.fieldSource = fmt.Sprintf("Fitted to %s: the leave-one-out error is %s, against a spread of %s.",
		which, format.Number(*fitted.LeaveOneOut), format.Number(fitted.Spread))
	d.notes = append(d.notes, "the field is f"+strings.TrimSuffix(d.fieldSource[1:], "."))
	d.warnings = append(d.warnings, fitted.Warnings...)
	return nil
}

// nearObservations leaves out the far side of a survey of a whole world, since a plane is true only near its middle.
func nearObservations(ground *mission.Mission, box geo.Box) []mission.Observation {
	const flatMetres, enough = 200_000, 100
	away := func(o mission.Observation) float64 { return math.Hypot(o.X-box.Centre().X, o.Y-box.Centre().Y) }
	sorted := slices.SortedStableFunc(slices.Values(ground.Observations), func(a, b mission.Observation) int { return cmp.Compare(away(a), away(b)) })
	far := slices.IndexFunc(sorted, func(o mission.Observation) bool { return away(o) > max(flatMetres, diagonal(box)/2) })
	if far < 0 || ground.CRS() == "" {
		return ground.Observations
	}
	return sorted[:min(max(far, enough), len(sorted))]
}

// chooseStart stands in for a start that the user did not give: a site near the middle, on gentle ground if there is any.
func (d *draft) chooseStart(ground *mission.Mission) error {
	if !d.startIsGuess {
		return nil
	}
	box := extent(ground)
	unfitness := func(site mission.Site) float64 {
		return math.Hypot(site.X-box.Centre().X, site.Y-box.Centre().Y)/max(diagonal(box), 1) + roughness(ground.Terrain.Elevation, site)
	}
	best := slices.MinFunc(ground.Sites, func(a, b mission.Site) int { return cmp.Compare(unfitness(a), unfitness(b)) })
	d.notes = append(d.notes, "the start is a stand-in near the middle; set it with --start, or in the file")
	if d.Sites != "" {
		d.Start = best.ID
		return nil
	}
	own, err := ground.ToCRS([]mission.Point{{X: best.X, Y: best.Y}})
	if err != nil {
		return err
	}
	d.Start = fmt.Sprintf("x=%.2f,y=%.2f", own[0].X, own[0].Y)
	if system, err := crs.Parse(ground.CRS()); err == nil && system.IsGeographic() {
		d.Start = fmt.Sprintf("lon=%.7f,lat=%.7f", own[0].X, own[0].Y)
	}
	return nil
}

// roughness returns the steepest grade from a site to the ground a few cells round it, and much more where there is none.
func roughness(grid *mission.Elevation, site mission.Site) float64 {
	if grid == nil {
		return 0
	}
	const offMap = 100
	worst, here := 0.0, grid.Height(mission.Point{X: site.X, Y: site.Y})
	for turn := range 16 {
		sin, cos := math.Sincos(float64(turn) * math.Pi / 4)
		reach := max(grid.StepX, grid.StepY) * float64(1+2*(turn/8))
		if worst = max(worst, math.Abs(grid.Height(mission.Point{X: site.X + reach*cos, Y: site.Y + reach*sin})-here)/reach); math.IsNaN(worst) {
			return offMap
		}
	}
	return 3 * worst
}

// checkRange warns when the robot cannot get far among the sites.
func (d *draft) checkRange(m *mission.Mission) {
	robot := m.Robots[0]
	reach, size := (robot.EnergyBudget-robot.Reserve)/robot.Mass, diagonal(extent(m))
	if reach < size/3 {
		d.warnings = append(d.warnings, fmt.Sprintf("the energy_budget takes the %s about %s on the level, and the sites span %s; raise it or choose a smaller area",
			strings.ReplaceAll(d.Vehicle, "_", " "), length(reach), length(size)))
	}
}
