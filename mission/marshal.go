package mission

import (
	"encoding/json"
	"math"
	"strconv"
)

// Marshal returns the mission as JSON, which is also YAML. It loads back to the same numbers from any folder.
// Everything is written out, but for rasters that came from files, which are named by their absolute paths.
func (m *Mission) Marshal() ([]byte, error) {
	if err := m.validate(len(m.Robots) > 0); err != nil {
		return nil, err
	}
	w := &writer{}
	w.open("{")
	w.key("version").number(Version)
	if m.Rules != "" {
		w.line().key("rules").text(string(m.Rules))
	}
	if m.HandOvers {
		w.line().key("hand_overs").raw("true")
	}
	w.surveyLimits(m)
	w.fields(m)
	writeList(w, "robots", m.Robots, w.robot)
	named := m.CRS() != "" && m.PlaneCRS() != ""
	if named {
		w.line().key("crs").text(m.CRS()).line().key("plane").text(m.PlaneCRS())
	}
	if err := m.checkOverlaysNamed(named || m.plane == nil); err != nil {
		return nil, err
	}
	w.ground(m, named || m.plane == nil)
	w.observations(m.Observations, m.Transform)
	heights := m.Terrain.Elevation != nil || m.hasSiteHeights()
	writeList(w, "sites", m.Sites, func(s Site) { w.site(s, heights && !m.LacksHeight(s.ID)) })
	w.targets(m)
	writeList(w, "edges", m.Edges, func(e Edge) {
		w.open("{").key("from").text(e.From).key("to").text(e.To).optional("cost", e.Cost).close("}")
	})
	return w.close("\n}\n").data, nil
}

// writer appends JSON with one entry of a list to a line, so that people can read and edit it.
type writer struct {
	data []byte
	// comma says that a value has just ended, and indent is the white space before the next.
	comma  bool
	indent string
}

func (w *writer) line() *writer {
	w.indent = "\n  "
	return w
}

func (w *writer) separate() {
	if w.comma {
		if w.data = append(w.data, ','); w.indent == "" {
			w.indent = " "
		}
	}
	w.data, w.comma, w.indent = append(w.data, w.indent...), false, ""
}

func (w *writer) open(bracket string) *writer {
	w.separate()
	if len(w.data) == 0 {
		w.line()
	}
	w.data = append(w.data, bracket...)
	return w
}

func (w *writer) close(bracket string) *writer {
	w.data, w.comma = append(w.data, bracket...), true
	return w
}

func (w *writer) key(name string) *writer { return w.open(`"` + name + `": `) }

func (w *writer) raw(value string) *writer {
	w.separate()
	return w.close(value)
}

func (w *writer) text(value string) *writer {
	quoted, _ := json.Marshal(value) //nolint:errchkjson // A string always marshals.
	return w.raw(string(quoted))
}

func (w *writer) number(value float64) *writer { return w.raw(formatNumber(value)) }

// formatNumber gives the shortest text that reads back the same, with an exponent only where digits would sprawl.
func formatNumber(value float64) string {
	if size := max(value, -value); size != 0 && (size < 1e-6 || size > 1e15) {
		return strconv.FormatFloat(value, 'e', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func (w *writer) optional(key string, value *float64) *writer {
	if value != nil {
		w.key(key).number(*value)
	}
	return w
}

func (w *writer) unlessZero(key string, value float64) *writer {
	if value != 0 {
		w.key(key).number(value)
	}
	return w
}

func (w *writer) unlessEmpty(key, value string) *writer {
	if value != "" {
		w.key(key).text(value)
	}
	return w
}

func writeList[T any](w *writer, key string, list []T, write func(T)) {
	if list == nil {
		return
	}
	w.line().key(key).open("[")
	for _, entry := range list {
		w.indent = "\n    "
		write(entry)
	}
	w.close("\n  ]")
}

func (w *writer) pair(x, y float64) *writer { return w.open("[").number(x).number(y).close("]") }

// site writes even a z of 0 where a missing one would be read as the map's, or as unknown.
func (w *writer) site(s Site, hasHeight bool) {
	if w.open("{").key("id").text(s.ID).key("x").number(s.X).key("y").number(s.Y); hasHeight || s.Z != 0 {
		w.key("z").number(s.Z)
	}
	if s.NoSampling {
		w.key("sample").raw("false")
	}
	if s.Unload {
		w.key("unload").raw("true")
	}
	if s.MustSample {
		w.key("must_sample").raw("true")
	}
	w.unlessZero("taken", float64(s.Taken)).unlessZero("measured", float64(s.Measured)).close("}")
}

func (w *writer) robot(r Robot) {
	w.open("{").unlessEmpty("name", r.Name).unlessEmpty("vehicle", r.Vehicle).key("start").text(r.Start).unlessEmpty("end", r.End)
	w.key("mass").number(r.Mass).key("sample_mass").number(r.SampleMass).key("max_samples_per_site").number(float64(r.MaxSamplesPerSite))
	inWattHours := w.energies(r)
	w.vehicle(r, inWattHours)
	w.shownUnits(r, inWattHours)
	w.underWay(r.UnderWay)
	w.optional("distance_budget", r.DistanceBudget).optional("max_payload", r.MaxPayload).optional("time_budget", r.TimeBudget)
	w.unlessZero("speed", r.Speed).unlessZero("sample_time", r.SampleTime).unlessZero("aboard", float64(r.Aboard))
	w.optional("alpha", r.Alpha).unlessZero("max_slope", r.MaxSlope)
	w.unlessZero("rolling_resistance", r.RollingResistance).unlessZero("joules_per_kg_m", r.Joules).close("}")
}

// energies writes watt-hours where a short figure gives back the very same numbers, and else mass × cost.
func (w *writer) energies(r Robot) (inWattHours bool) {
	const joulesPerWattHour = 3600
	keys, values := []string{"energy_budget", "reserve", "sample_energy"}, []float64{r.EnergyBudget, r.Reserve, r.SampleEnergy}
	wattHours, exact := make([]float64, len(values)), r.Joules > 0 && watts(r)/r.Joules == r.IdlePower
	for i, value := range values {
		wattHours[i] = math.Round(value*r.Joules/joulesPerWattHour*1e6) / 1e6
		exact = exact && wattHours[i]*joulesPerWattHour/r.Joules == value
	}
	for i, key := range keys {
		switch {
		case i > 0 && values[i] == 0:
		case exact:
			w.key(key).text(formatNumber(wattHours[i]) + " Wh")
		default:
			w.key(key).number(values[i])
		}
	}
	return exact
}
