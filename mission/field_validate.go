package mission

import (
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/field/gp"
)

// ValidateField is [Mission.Validate] for predicting the field: the mission needs no sites or robots.
func (m *Mission) ValidateField() error {
	if err := m.validate(false); err != nil {
		return err
	}
	return nil
}

func (v *validator) checkField(m *Mission) {
	if v.enter("fields", -1); len(m.Fields) > maxFields {
		v.fail("", "%d fields are too many: the limit is %d", len(m.Fields), maxFields).hint("keep those that matter most")
	} else if len(m.Fields) > 0 && (m.Field != Field{} || len(m.Observations) > 0 || m.Transform != "") {
		v.fail("", "a mission has field or fields, not both").hint("move the field and its observations into the list")
	}
	for i, target := range m.Targets {
		v.enter("targets", i)
		v.finite("x", target.X)
		v.finite("y", target.Y)
		v.notNegative("weight", target.Weight)
	}
	if v.enter("targets", -1); m.TargetIDs != nil && len(m.TargetIDs) != len(m.Targets) {
		v.fail("", "%d targets have %d ids", len(m.Targets), len(m.TargetIDs)).hint("give one id for each target, or none")
	}
	for i, f := range m.AllFields() {
		at, observationsAt := "field", "observations"
		if len(m.Fields) > 0 {
			at = fmt.Sprintf("fields[%d]", i)
			observationsAt = at + ".observations"
		}
		if v.enter(at, -1); f.Name != "" || len(m.Fields) > 0 {
			v.name("name", f.Name)
		}
		if slices.ContainsFunc(m.Fields[:i], func(other NamedField) bool { return other.Name == f.Name }) {
			v.fail("name", "duplicate name %q", f.Name).hint("give each field a name of its own")
		}
		v.checkProcess(&f)
		v.checkObservations(observationsAt, &f)
		v.checkTrend(at+".trend", m, &f)
	}
}

func (v *validator) checkProcess(f *NamedField) {
	v.choice("kernel", f.Kernel, gp.ShapeNames)
	v.positive("variance", f.Variance)
	v.positive("length_scale", f.LengthScale)
	v.notNegative("noise_variance", f.NoiseVariance)
	v.notNegative("nugget", f.Nugget)
	v.positive("weight", f.Weight)
	if f.Unit != "" {
		v.name("unit", f.Unit)
	}
	if f.Mean != nil {
		if v.finite("mean", *f.Mean); len(f.Trend.Covariates()) > 0 {
			v.fail("mean", "a field with a trend has no one mean").hint("remove mean: it is estimated with the trend's coefficients")
		}
	}
	if axes := f.Anisotropy; axes != nil {
		const leastRatio = 1e-6
		if v.finite("anisotropy.angle", axes.Angle); !(axes.Ratio >= leastRatio && axes.Ratio <= 1) {
			v.fail("anisotropy.ratio", "must lie between %g and 1, but is %g", leastRatio, axes.Ratio).
				hint("give the shortest length over the longest; angle is the direction of the longest")
		}
	}
	if f.Threshold != nil {
		v.finite("threshold", *f.Threshold)
		if level := f.Transformed(*f.Threshold); math.IsNaN(level) || math.IsInf(level, 0) {
			v.fail("threshold", "%g has no %s", *f.Threshold, f.Transform).hint("give it on the measured scale: " + transformHint)
		} else if len(f.Observations) == 0 {
			v.fail("threshold", "without observations every target is equally undecided").hint("add observations, or remove the threshold")
		}
	}
}

func (v *validator) checkObservations(at string, f *NamedField) {
	if v.enter(at, -1); f.Transform != "" {
		v.choice("transform", f.Transform, transforms)
	}
	if len(f.Observations) > maxObservations && v.err == nil {
		v.err = tooMany("observations", len(f.Observations), maxObservations).At("%s", at)
	}
	for i, observation := range f.Observations {
		v.enter(at, i)
		v.finite("x", observation.X)
		v.finite("y", observation.Y)
		v.finite("value", observation.Value)
	}
}

func (v *validator) checkTrend(at string, m *Mission, f *NamedField) {
	covariates := f.Trend.Covariates()
	if v.enter(at, -1); len(covariates) > maxCovariates {
		v.fail("", "%d covariates are too many: the limit is %d", len(covariates), maxCovariates).hint("keep those that matter most")
	}
	for i, c := range covariates {
		v.enter(at, i)
		if v.name("name", c.Name); slices.ContainsFunc(covariates[:i], func(other Covariate) bool { return other.Name == c.Name }) {
			v.fail("", "the covariate %q is given twice", c.Name).hint("keep one, or give each a name of its own")
		}
		if c.PriorSD != 0 {
			v.positive("prior_sd", c.PriorSD)
		}
		if c.Bend != nil {
			v.finite("bend.at", c.Bend.At)
			v.notNegative("bend.width", c.Bend.Width)
			if v.positive("bend.prior_sd", c.Bend.PriorSD); c.Classes {
				v.fail("bend", "classes have no slope to bend").hint("remove bend")
			}
		}
		if c.isCoordinate() {
			if c.Classes {
				v.fail("classes", "a coordinate cannot be a class").hint("remove classes")
			}
			continue
		}
		v.checkCovariateValues(&c, m, f)
	}
}

func (v *validator) checkCovariateValues(c *Covariate, m *Mission, f *NamedField) {
	if len(c.Labels) > maxClasses {
		v.fail("", "%q has %d classes: the limit is %d", c.Name, len(c.Labels), maxClasses).hint("merge rare classes, or use it as a number")
	}
	for _, value := range c.Values {
		if v.finite("", value); c.Classes && (value != math.Trunc(value) || value < 0 || int(value) >= len(c.Labels)) {
			v.fail("", "%q has a value that is none of its %d classes", c.Name, len(c.Labels)).hint("give indices into Labels")
		}
	}
	need := func(p Point) {
		if _, known := c.Values[p]; !known && (c.source == nil || len(c.Values) == 0) {
			v.fail("", "%q has no value at %g, %g", c.Name, p.X, p.Y).hint("a covariate is needed at every observation, site and target")
		}
	}
	for _, p := range f.ObservedPlaces() {
		need(p)
	}
	for _, target := range m.Targets {
		need(Point{X: target.X, Y: target.Y})
	}
	for _, site := range m.Sites {
		if site.informs() {
			need(Point{X: site.X, Y: site.Y})
		}
	}
}

// informs reports whether samples were or may be taken at the site.
func (s *Site) informs() bool { return !s.NoSampling || s.Taken > 0 }
