package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/units"
)

// Marshal returns the mission as JSON, which is also YAML. It loads back to the same numbers from any folder.
// Everything is written out, but for rasters that came from files, which are named by their absolute paths.
func (m *Mission) Marshal() ([]byte, error) {
	w := &writer{}
	if err := m.validate(len(m.Robots) > 0); err != nil {
		return nil, err
	}
	if err := catch(func() { w.mission(m) }); err != nil {
		return nil, err
	}
	return w.data, nil
}

func (w *writer) mission(m *Mission) {
	w.object("").line().number("version", Version)
	w.line().unlessEmpty("rules", string(m.Rules))
	w.line().flag("hand_overs", m.HandOvers)
	if m.MaxSamples != nil {
		w.line().number("max_samples", float64(*m.MaxSamples))
	}
	w.line().unlessZero("min_spacing", m.MinSpacing)
	if len(m.Fields) == 0 {
		w.line().object("field").field(&m.AllFields()[0]).end()
	} else {
		writeList(w, "fields", m.Fields, func(f NamedField) {
			w.object("").field(&f).unlessZero("weight", f.Weight).observations(f.Observations, f.Transform).end()
		})
	}
	writeList(w, "robots", m.Robots, w.robot)
	w.ground(m)
	w.observations(m.Observations, m.Transform)
	heights := m.Terrain.Elevation != nil || m.hasSiteHeights()
	writeList(w, "sites", m.Sites, func(s Site) { w.site(s, heights && !m.LacksHeight(s.ID)) })
	ids := m.TargetIDs
	writeList(w, "targets", m.Targets, func(t Target) {
		if w.object(""); ids != nil {
			w.unlessEmpty("id", ids[0])
			ids = ids[1:]
		}
		w.place(t.place()).number("weight", t.Weight).end()
	})
	writeList(w, "edges", m.Edges, func(e Edge) {
		w.object("").text("from", e.From).text("to", e.To).optional("cost", e.Cost).end()
	})
	w.close("\n}\n")
}

// ground writes the coordinate systems, the terrain, the flow and the outlines.
func (w *writer) ground(m *Mission) {
	named := m.CRS() != "" && m.PlaneCRS() != ""
	if w.mayNameFiles = named || m.plane == nil; named {
		w.line().text("crs", m.CRS()).line().text("plane", m.PlaneCRS())
	}
	if t := m.Terrain; t != (Terrain{}) {
		w.line().object("terrain").unlessZero("alpha", t.Alpha).elevation(t.Elevation).resistance(t.Resistance).end()
	}
	w.flow(m.Flow)
	writeList(w, "area", m.Area, w.polygon)
	writeList(w, "keep_out", m.KeepOut, w.polygon)
	writeList(w, "roads", m.Roads, func(road []Point) { w.points("", road) })
}

// site writes even a z of 0 where a missing one would be read as the map's, or as unknown.
func (w *writer) site(s Site, hasHeight bool) {
	if w.object("").text("id", s.ID).place(s.place()); hasHeight || s.Z != 0 {
		w.number("z", s.Z)
	}
	if s.NoSampling {
		w.raw("sample", "false")
	}
	w.flag("unload", s.Unload).flag("must_sample", s.MustSample)
	w.unlessZero("taken", float64(s.Taken)).unlessZero("measured", float64(s.Measured)).end()
}

func (w *writer) robot(r Robot) {
	w.object("").unlessEmpty("name", r.Name).unlessEmpty("vehicle", r.Vehicle).text("start", r.Start).unlessEmpty("end", r.End)
	w.number("mass", r.Mass).number("sample_mass", r.SampleMass).number("max_samples_per_site", float64(r.MaxSamplesPerSite))
	energyUnit := w.energies(&r)
	w.unlessZero("trips", float64(r.Trips)).unlessZero("load_exponent", r.LoadExponent).unlessZero("clearance", r.Clearance)
	if f := r.Flight; f != nil {
		w.object("flight").number("height", f.Height).number("sample_height", f.SampleHeight)
		w.number("climb_speed", f.ClimbSpeed).number("descent_speed", f.DescentSpeed).flag("airborne", f.Airborne).end()
	}
	if names := r.showIn(energyUnit); names != nil {
		w.texts("show_in", names)
	}
	w.underWay(r.UnderWay)
	w.optional("distance_budget", r.DistanceBudget).optional("max_payload", r.MaxPayload).optional("time_budget", r.TimeBudget)
	w.unlessZero("speed", r.Speed).unlessZero("sample_time", r.SampleTime).unlessZero("aboard", float64(r.Aboard))
	w.optional("alpha", r.Alpha).unlessZero("max_slope", r.MaxSlope)
	w.unlessZero("rolling_resistance", r.RollingResistance).unlessZero("joules_per_kg_m", r.Joules).end()
}

// energies writes watt-hours and watts where short figures give back the very same numbers, and else mass × cost.
// It returns the unit that it chose.
func (w *writer) energies(r *Robot) string {
	keys, values := []string{"energy_budget", "reserve", "sample_energy"}, []float64{r.EnergyBudget, r.Reserve, r.SampleEnergy}
	watts := math.Round(r.IdlePower*r.Joules*1e6) / 1e6
	inexact := func(energy float64) bool { return r.wattHours(energy)*units.WattHour/r.Joules != energy }
	if r.Joules == 0 || watts/r.Joules != r.IdlePower || slices.ContainsFunc(values, inexact) {
		w.number("energy_budget", r.EnergyBudget).unlessZero("reserve", r.Reserve).unlessZero("sample_energy", r.SampleEnergy)
		w.unlessZero("idle_power", r.IdlePower)
		return PlainEnergy
	}
	for i, key := range keys {
		if i == 0 || values[i] != 0 {
			w.text(key, formatNumber(r.wattHours(values[i]))+" Wh")
		}
	}
	if watts != 0 {
		w.text("idle_power", formatNumber(watts)+" W")
	}
	return "Wh"
}

func (w *writer) field(f *NamedField) *writer {
	w.unlessEmpty("name", f.Name).unlessEmpty("unit", f.Unit)
	w.text("kernel", f.Kernel).number("variance", f.Variance).number("length_scale", f.LengthScale)
	w.number("noise_variance", f.NoiseVariance).unlessZero("nugget", f.Nugget).optional("mean", f.Mean).optional("threshold", f.Threshold)
	if axes := f.Anisotropy; axes != nil {
		w.object("anisotropy").number("angle", axes.Angle).number("ratio", axes.Ratio).end()
	}
	writeList(w, "trend", f.Trend.Covariates(), w.covariate)
	return w
}

// covariate writes the values at the mission's places, so that no file is needed again.
func (w *writer) covariate(c Covariate) {
	w.object("").text("name", c.Name).unlessZero("prior_sd", c.PriorSD).flag("classes", c.Classes)
	if bend := c.Bend; bend != nil {
		w.object("bend").number("at", bend.At).number("width", bend.Width).number("prior_sd", bend.PriorSD).end()
	}
	writeList(w, "points", c.knownPlaces(), func(p Point) {
		if w.object("").place(p); c.Classes {
			w.text("value", c.Labels[int(c.Values[p])]).end()
		} else {
			w.number("value", c.Values[p]).end()
		}
	})
	w.end()
}

func (w *writer) observations(observations []Observation, transform string) *writer {
	if len(observations) == 0 && transform == "" {
		return w
	}
	w.line().object("observations").unlessEmpty("transform", transform).flag("transformed", true)
	writeList(w, "points", append([]Observation{}, observations...), func(o Observation) {
		w.object("").place(o.place()).number("value", o.Value).end()
	})
	return w.end()
}
