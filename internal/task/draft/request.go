package draft

import (
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/mission"
)

// Request is what the user gave. Every field may be left out. Paths are relative to the working folder.
// Quantities are text as a mission takes it, such as "25 m". A place is "lon=5.74,lat=50.97", "x=120,y=45" or a site's id.
type Request struct {
	// Files have no stated role, and get one by what they hold.
	Files []string
	// Area and KeepOut hold polygons, and Roads lines. Elevation is a map, or its tiles.
	Area                      string
	KeepOut, Roads, Elevation []string
	// Resistance lists maps of factors on the cost of ground, each as FILE, FILE:PROPERTY or FILE:FACTOR.
	Resistance []string
	// Flow is a current or wind: "east=2,north=0", "from=270,speed=2" or a raster of two bands.
	Flow string
	// CRS is the system of plain x and y.
	CRS string

	// Sites and Targets hold points. Without them there are grids, whose sites are Spacing apart.
	Sites, Targets, Spacing string

	// Observations hold earlier samples, and Values names their columns: a field for each.
	Observations []string
	Values       []Value
	// Rows says how to read the observations. Only its Where, X, Y, Layer and Encoding count.
	Rows mission.Survey
	// Trend lists the covariates of every field, as from [mission.ParseCovariate].
	Trend mission.Trend
	// Isotropic fits no preferred direction.
	Isotropic bool

	// MaxSamples is the laboratory's limit; 0 for none. MustSample lists places.
	MaxSamples int
	MustSample []string
	MinSpacing string
	// Precision is the typical error that the mission will be planned to; 0 for none.
	Precision float64

	// Vehicle names a preset. The default is a rover, or a walk with no limit of its own
	// if there is a MaxSamples or a Precision and nothing describes a vehicle.
	Vehicle    string
	Start, End string
	// Robot holds values that replace the preset's, by their keys, such as "energy_budget": "300 Wh".
	Robot map[string]string

	// Folder is where the mission will be saved. Its paths are written relative to that.
	Folder string
}

// Value is one measured quantity.
type Value struct {
	// Column holds the measurements, and Transform is log, log10, log1p, sqrt or empty.
	Column, Transform string
	// SamplingError is the standard deviation between samples at one spot, on the transformed scale; nil when unknown.
	SamplingError *float64
}

// check refuses what no files could make sense of.
func (r *Request) check() error {
	switch {
	case r.Vehicle != "" && !slices.Contains(Vehicles, r.Vehicle):
		return fault.New("", "there is no preset for %q", r.Vehicle).WithHint("the vehicles are %s", strings.Join(Vehicles, ", "))
	case r.MaxSamples < 0:
		return fault.New("", "%d is no number of samples", r.MaxSamples).At("--max-samples").WithHint("give 1 or more")
	case !(r.Precision >= 0) || math.IsInf(r.Precision, 0):
		return fault.New("", "%g is no typical error", r.Precision).At("--precision").WithHint("give a number above 0")
	case isNumber(r.Robot["energy_budget"]):
		return fault.New("", "--energy needs a unit").WithHint("give, say, --energy %sWh", r.Robot["energy_budget"])
	}
	if spacing, err := parseLength(r.Spacing); r.Spacing != "" && (err != nil || spacing <= 0) {
		return fault.New("", "%q is no length above 0", r.Spacing).At("--spacing").WithHint("give, say, 25 or 80ft")
	}
	for key := range r.Robot {
		if !slices.ContainsFunc(presets, func(row presetRow) bool { return row.key == key }) {
			return fault.New("", "the presets have no key %q", key).WithHint("add it to the mission's text")
		}
	}
	_, err := parseFlow(r.Flow)
	return err
}

// describesVehicle reports whether anything was given that only a vehicle with budgets could use.
func (r *Request) describesVehicle() bool {
	for key, value := range r.Robot {
		if value != "" && !slices.Contains([]string{"max_slope", "clearance", "speed"}, key) {
			return true
		}
	}
	return r.Flow != ""
}
