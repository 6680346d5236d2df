package mission

func (w *writer) fields(m *Mission) {
	if len(m.Fields) == 0 {
		w.line().key("field").open("{").field(&m.AllFields()[0]).close("}")
		return
	}
	writeList(w, "fields", m.Fields, func(f NamedField) {
		w.open("{").field(&f).unlessZero("weight", f.Weight).observations(f.Observations, f.Transform).close("}")
	})
}

func (w *writer) field(f *NamedField) *writer {
	w.unlessEmpty("name", f.Name).unlessEmpty("unit", f.Unit)
	w.key("kernel").text(f.Kernel).key("variance").number(f.Variance).key("length_scale").number(f.LengthScale)
	w.key("noise_variance").number(f.NoiseVariance).unlessZero("nugget", f.Nugget).optional("mean", f.Mean).optional("threshold", f.Threshold)
	if axes := f.Anisotropy; axes != nil {
		w.key("anisotropy").open("{").key("angle").number(axes.Angle).key("ratio").number(axes.Ratio).close("}")
	}
	writeList(w, "trend", f.Trend.Covariates(), w.covariate)
	return w
}

// covariate writes the values at the mission's places, so that no file is needed again.
func (w *writer) covariate(c Covariate) {
	if w.open("{").key("name").text(c.Name).unlessZero("prior_sd", c.PriorSD); c.Classes {
		w.key("classes").raw("true")
	}
	if bend := c.Bend; bend != nil {
		w.key("bend").open("{").key("at").number(bend.At).key("width").number(bend.Width).key("prior_sd").number(bend.PriorSD).close("}")
	}
	writeList(w, "points", c.knownPlaces(), func(p Point) {
		if w.open("{").key("x").number(p.X).key("y").number(p.Y).key("value"); c.Classes {
			w.text(c.Labels[int(c.Values[p])])
		} else {
			w.number(c.Values[p])
		}
		w.close("}")
	})
	w.close("}")
}

func (w *writer) observations(observations []Observation, transform string) *writer {
	if len(observations) == 0 && transform == "" {
		return w
	}
	w.line().key("observations").open("{").unlessEmpty("transform", transform).key("transformed").raw("true")
	writeList(w, "points", append([]Observation{}, observations...), func(o Observation) {
		w.open("{").key("x").number(o.X).key("y").number(o.Y).key("value").number(o.Value).close("}")
	})
	return w.close("}")
}

func (w *writer) targets(m *Mission) {
	ids := m.TargetIDs
	writeList(w, "targets", m.Targets, func(t Target) {
		if w.open("{"); ids != nil {
			w.unlessEmpty("id", ids[0])
			ids = ids[1:]
		}
		w.key("x").number(t.X).key("y").number(t.Y).key("weight").number(t.Weight).close("}")
	})
}
