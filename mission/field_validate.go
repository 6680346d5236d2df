package mission

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/field/gp"
)

func (m *Mission) checkFields() {
	if at := under("fields"); len(m.Fields) > maxFields {
		refuse(at.fault("", "%d fields are too many: the limit is %d", len(m.Fields), maxFields).WithHint("keep those that matter most"))
	} else if len(m.Fields) > 0 && (m.Field != Field{} || len(m.Observations) > 0 || m.Transform != "") {
		refuse(at.fault("", "a mission has field or fields, not both").WithHint("move the field and its observations into the list"))
	}
	for i, target := range m.Targets {
		at := entry{"targets", i}
		at.finite("x", target.X)
		at.finite("y", target.Y)
		at.notNegative("weight", target.Weight)
	}
	if m.TargetIDs != nil && len(m.TargetIDs) != len(m.Targets) {
		refuse(under("targets").fault("", "%d targets have %d ids", len(m.Targets), len(m.TargetIDs)).WithHint("give one id for each target, or none"))
	}
	for i, f := range m.AllFields() {
		at, observations := under("field"), "observations"
		if len(m.Fields) > 0 {
			at = entry{"fields", i}
			observations = at.path("observations")
		}
		if f.Name != "" || len(m.Fields) > 0 {
			at.check("name", badName(f.Name))
		}
		if slices.ContainsFunc(m.Fields[:i], func(other NamedField) bool { return other.Name == f.Name }) {
			refuse(at.fault("name", "duplicate name %q", f.Name).WithHint("give each field a name of its own"))
		}
		f.checkProcess(at)
		f.checkObservations(observations)
		m.checkTrend(&f, at.path("trend"))
	}
}

func (f *NamedField) checkProcess(at entry) {
	at.choice("kernel", f.Kernel, gp.ShapeNames)
	at.positive("variance", f.Variance)
	at.positive("length_scale", f.LengthScale)
	at.notNegative("noise_variance", f.NoiseVariance)
	at.notNegative("nugget", f.Nugget)
	at.positive("weight", f.Weight)
	if f.Unit != "" {
		at.check("unit", badName(f.Unit))
	}
	if f.Mean != nil {
		if at.finite("mean", *f.Mean); len(f.Trend.Covariates()) > 0 {
			refuse(at.fault("mean", "a field with a trend has no one mean").WithHint("remove mean: it is estimated with the trend's coefficients"))
		}
	}
	if axes := f.Anisotropy; axes != nil {
		const leastRatio = 1e-6
		if at.finite("anisotropy.angle", axes.Angle); !(axes.Ratio >= leastRatio && axes.Ratio <= 1) {
			refuse(at.fault("anisotropy.ratio", "must lie between %g and 1, but is %g", leastRatio, axes.Ratio).
				WithHint("give the shortest length over the longest; angle is the direction of the longest"))
		}
	}
	if f.Threshold != nil {
		at.finite("threshold", *f.Threshold)
		if level := f.Transformed(*f.Threshold); !isFinite(level) {
			refuse(at.fault("threshold", "%g has no %s", *f.Threshold, f.Transform).WithHint("give it on the measured scale: %s", transformHint))
		} else if len(f.Observations) == 0 {
			refuse(at.fault("threshold", "without observations every target is equally undecided").WithHint("add observations, or remove the threshold"))
		}
	}
}

func (f *NamedField) checkObservations(list string) {
	under(list).choice("transform", cmp.Or(f.Transform, "none"), transforms)
	under(list).check("", atMost("observations", len(f.Observations), maxObservations))
	for i, observation := range f.Observations {
		at := entry{list, i}
		at.finite("x", observation.X)
		at.finite("y", observation.Y)
		at.finite("value", observation.Value)
	}
}

func (m *Mission) checkTrend(f *NamedField, list string) {
	covariates := f.Trend.Covariates()
	if len(covariates) > maxCovariates {
		refuse(under(list).fault("", "%d covariates are too many: the limit is %d", len(covariates), maxCovariates).WithHint("keep those that matter most"))
	}
	for i, c := range covariates {
		at := entry{list, i}
		at.check("name", badName(c.Name))
		if slices.ContainsFunc(covariates[:i], func(other Covariate) bool { return other.Name == c.Name }) {
			refuse(at.fault("", "the covariate %q is given twice", c.Name).WithHint("keep one, or give each a name of its own"))
		}
		at.positiveIfSet("prior_sd", c.PriorSD)
		if c.Bend != nil {
			at.finite("bend.at", c.Bend.At)
			at.notNegative("bend.width", c.Bend.Width)
			if at.positive("bend.prior_sd", c.Bend.PriorSD); c.Classes {
				refuse(at.fault("bend", "classes have no slope to bend").WithHint("remove bend"))
			}
		}
		if !c.isCoordinate() {
			m.checkCovariateValues(f, &c, at)
		} else if c.Classes {
			refuse(at.fault("classes", "a coordinate cannot be a class").WithHint("remove classes"))
		}
	}
}

func (m *Mission) checkCovariateValues(f *NamedField, c *Covariate, at entry) {
	if len(c.Labels) > maxClasses {
		refuse(at.fault("", "%q has %d classes: the limit is %d", c.Name, len(c.Labels), maxClasses).WithHint("merge rare classes, or use it as a number"))
	}
	for _, value := range c.Values {
		if at.finite("", value); c.Classes && (value != math.Trunc(value) || value < 0 || int(value) >= len(c.Labels)) {
			refuse(at.fault("", "%q has a value that is none of its %d classes", c.Name, len(c.Labels)).WithHint("give indices into Labels"))
		}
	}
	needed := slices.Concat(f.ObservedPlaces(), mapSlice(m.Targets, Target.place))
	for _, site := range m.Sites {
		if site.informs() {
			needed = append(needed, site.place())
		}
	}
	for _, p := range needed {
		if _, known := c.Values[p]; !known && (c.source == nil || len(c.Values) == 0) {
			refuse(at.fault("", "%q has no value at %g, %g", c.Name, p.X, p.Y).WithHint("a covariate is needed at every observation, site and target"))
		}
	}
}

// informs reports whether samples were or may be taken at the site.
func (s *Site) informs() bool { return !s.NoSampling || s.Taken > 0 }
