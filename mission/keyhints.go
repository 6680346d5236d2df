package mission

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/lazy"
)

// keyHome is a place in a mission, in words that follow "belongs", and its keys.
type keyHome struct {
	where string
	keys  []string
}

func keyHomes() []keyHome {
	return []keyHome{
		{"at the top of the mission", missionShape.keys}, {"on a robot", robotShape.keys}, {"under field", fieldShape.keys},
		{"under terrain", terrainShape.keys}, {"under a robot's flight", flightShape.keys}, {"under the field's anisotropy", anisotropyShape.keys},
		{"on a site", siteShape.keys}, {"under sites or targets", siteGridShape.keys}, {"on a target", targetShape.keys},
		{"beside the file of the observations", surveyFileShape.keys}, {"beside the file of the sites or the elevation", []string{"height_unit"}},
	}
}

// sameMeaning gives, for a word in lipp's keys, the others that people use for it.
var sameMeaning = sync.OnceValue(func() map[string]string {
	return map[string]string{
		"max":    "maximum limit budget cap capacity most total number num n count allowed",
		"min":    "minimum least",
		"sample": "core specimen sampling",
		"energy": "battery charge fuel",
		"mass":   "weight",
		"time":   "duration",
		"must":   "required mandatory always force forced",
		"site":   "location point station waypoint stop",
		"robot":  "vehicle rover drone agent",
		"speed":  "velocity",
		"slope":  "grade gradient incline",
		"":       "of per the in kg g m km wh kwh j s sec deg w",
	}
})

// otherNames gives, for a key, the names that people try for it. Where two keys share one, the key that fits the place wins.
var otherNames = sync.OnceValue(func() map[string]string {
	return map[string]string{
		"max_samples":          "samples sample_size lab_limit lab_samples max_lab_samples max_analyses",
		"max_samples_per_site": "samples_per_site replicates max_replicates repeats",
		"min_spacing":          "spacing min_distance separation min_separation min_gap sample_spacing site_spacing min_sample_distance",
		"must_sample":          "required must_visit required_sites must_sample_sites",
		"energy_budget":        "energy budget",
		"distance_budget":      "distance range max_range max_length",
		"time_budget":          "time endurance max_hours shift deadline max_flight_time",
		"max_payload":          "payload load max_load max_mass capacity carrying_capacity",
		"mass":                 "weight robot_mass empty_mass base_mass dry_mass",
		"sample_mass":          "lambda",
		"sample_time":          "dwell dwell_time hold hold_time service_time",
		"speed":                "max_speed cruise_speed airspeed",
		"max_slope":            "slope max_tilt",
		"reserve":              "energy_reserve margin safety_margin",
		"clearance":            "buffer margin standoff setback safety_distance radius",
		"trips":                "max_trips sorties flights tours recharges batteries",
		"idle_power":           "power hotel_load hotel_power standby_power base_power hover_power",
		"start":                "home base depot origin start_site launch from",
		"end":                  "finish goal destination end_site to",
		"vehicle":              "type kind platform",
		"robots":               "team fleet crew crews",
		"sites":                "candidates nodes",
		"targets":              "test_points prediction_points grid",
		"observations":         "data measurements samples survey prior_samples existing_samples",
		"area":                 "boundary boundaries region fence geofence aoi polygon extent bounds",
		"keep_out":             "obstacles no_go no_go_zones no_fly no_fly_zones exclude exclusion exclusions exclusion_zones keep_out_zones avoid hazards",
		"roads":                "tracks paths trails lanes",
		"flow":                 "wind current currents",
		"elevation":            "dem dtm dsm height_map elevation_map heights",
		"resistance":           "friction land_cover cost_map",
		"crs":                  "epsg srs srid projection proj coordinate_system datum",
		"unload":               "depot depots drop_off",
		"field":                "gp variogram model",
		"kernel":               "model covariance type",
		"variance":             "sill psill partial_sill signal_variance",
		"length_scale":         "range length correlation_length scale",
		"noise_variance":       "noise error_variance measurement_error measurement_noise",
		"trend":                "covariates drift predictors",
		"file":                 "path filename source",
		"layer":                "sheet worksheet table folder",
		"where":                "filter filters select",
		"value":                "column variable attribute property",
		"height_unit":          "unit units z_unit vertical_unit elevation_unit",
		"height":               "altitude alt agl flight_height",
		"weight":               "priority importance",
		"spacing":              "step resolution cell_size grid grid_spacing",
		"id":                   "name label",
		"name":                 "id label",
		"lon":                  "longitude long lng",
		"lat":                  "latitude",
		"x":                    "easting east",
		"y":                    "northing north",
		"z":                    "elevation elev height altitude alt",
	}
})

// planFlags are settings of a search, which people look for in the mission.
var planFlags = []string{"precision", "seed", "method", "threads", "gap"}

// meaning reduces a key to its sorted words in lipp's own terms, so that "sample_limit" equals "max_samples".
func meaning(key string) string {
	var words []string
	for word := range strings.FieldsFuncSeq(strings.ToLower(camelHump().ReplaceAllString(key, "${1}_$2")), func(r rune) bool { return !unicode.IsLetter(r) }) {
		if len(word) > 3 && !strings.HasSuffix(word, "ss") {
			word = strings.TrimSuffix(word, "s")
		}
		for usual, others := range sameMeaning() {
			if slices.Contains(strings.Fields(others), word) {
				word = usual
			}
		}
		words = append(words, word)
	}
	slices.Sort(words)
	return strings.TrimSpace(strings.Join(slices.Compact(words), " "))
}

var camelHump = lazy.Regexp(`(\p{Ll})(\p{Lu})`)

// keyHint leads from an unknown key to the right one, among the keys here or elsewhere. It is empty where none comes near.
func keyHint(name string, here []string) string {
	homes := append([]keyHome{{"", here}}, keyHomes()...)
	meant := meaning(name)
	spelt := func(other string) bool { return format.Key(other) == format.Key(name) }
	means := func(other string) bool { return meant != "" && meaning(other) == meant }
	slip := func(other string) bool { return fault.Nearest(name, []string{other}) != "" }
	anyOther := func(key string, fits func(string) bool) bool {
		return slices.ContainsFunc(strings.Fields(otherNames()[key]), fits)
	}
	if slices.ContainsFunc(planFlags, spelt) {
		return fmt.Sprintf("that is a flag of the command and no key: lipp plan --%s", format.Key(name))
	}
	nearest := fault.Nearest(name, here)
	for _, fits := range []func(home keyHome, key string) bool{
		func(home keyHome, key string) bool { return home.where == "" && (spelt(key) || anyOther(key, spelt)) },
		func(_ keyHome, key string) bool { return spelt(key) },
		func(home keyHome, key string) bool { return home.where == "" && key == nearest && len(name) > 4 },
		func(_ keyHome, key string) bool { return anyOther(key, spelt) },
		func(_ keyHome, key string) bool { return means(key) },
		func(_ keyHome, key string) bool { return anyOther(key, means) },
		func(_ keyHome, key string) bool { return len(name) > 5 && (slip(key) || anyOther(key, slip)) },
	} {
		for _, home := range homes {
			if at := slices.IndexFunc(home.keys, func(key string) bool { return fits(home, key) }); at >= 0 {
				return home.hint(name, home.keys[at])
			}
		}
	}
	return ""
}

func (h keyHome) hint(name, key string) string {
	switch {
	case h.where == "":
		return fmt.Sprintf("did you mean %q?", key)
	case key == "max_samples" && name == "max_samples":
		return `"max_samples" belongs at the top of the mission, for all robots together; max_payload limits what one robot carries`
	case key == "max_samples":
		return `did you mean "max_samples"? It belongs at the top of the mission; max_payload limits what one robot carries`
	case key == name:
		return fmt.Sprintf("%q belongs %s; check the indentation", key, h.where)
	case key == "time_budget" && format.Key(name) == "timelimit":
		return `did you mean "time_budget"? It belongs on a robot; the search's own limit is lipp plan --time-limit`
	}
	return fmt.Sprintf("did you mean %q? It belongs %s", key, h.where)
}
