package mission

import (
	"cmp"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/document"
)

const (
	maxFields    = 16
	fieldExample = "{kernel: matern32, variance: 1, length_scale: 50, noise_variance: 0.05}"
)

var (
	fieldShape = shape{[]string{
		"kernel", "variance", "length_scale", "noise_variance", "nugget", "mean", "anisotropy", "trend", "threshold", "unit", "name",
	}, 4, fieldExample}
	namedFieldShape = shape{
		slices.Concat([]string{"name"}, fieldShape.keys[:len(fieldShape.keys)-1], []string{"weight", "observations"}), 5,
		"{name: zinc, " + fieldExample[1:],
	}
	anisotropyShape = shape{[]string{"angle", "ratio"}, 2, "{angle: 30, ratio: 0.5}"}
)

// draftField is a field as read, before its observations and covariates are on the plane.
type draftField struct {
	NamedField
	// observationsAt is where the mission gives its observations.
	observationsAt document.Value
	observed       []*places
	values         []float64
	covariates     []*draftCovariate
}

// readFields reads the key field or the key fields. It comes before the places, whose keys a trend adds to.
func (r *reader) readFields(root document.Value) {
	one, several := root.Get("field"), root.Get("fields")
	switch {
	case one.Given() && several.Given():
		r.fail(several, "a mission has field or fields, not both").hint("move the field into the list, with a name")
	case one.Given():
		r.readField(one, &fieldShape, root.Get("observations"))
	case !several.Given():
		r.fail(root, "%q is missing", "field").hint("write, say, field: %s", fieldExample)
	case root.Get("observations").Given():
		r.fail(root.Get("observations"), "with fields, each field has its own observations").
			hint("move them into the field: {name: zinc, observations: {file: cores.csv, value: zinc}, ...}")
	case r.list(several, "fields", maxFields) == 0:
		r.fail(several, "the list of fields is empty").hint("list one or more, such as %s", namedFieldShape.example)
	default:
		for _, v := range several.Items() {
			r.readField(v, &namedFieldShape, v.Get("observations"))
		}
	}
}

func (r *reader) readField(v document.Value, s *shape, observations document.Value) {
	if !r.object(v, s) {
		return
	}
	f := &draftField{observationsAt: observations, covariates: r.readTrend(v.Get("trend"))}
	f.Name, f.Unit = r.text(v.Get("name")), r.text(v.Get("unit"))
	f.Field = Field{
		Kernel:        r.text(v.Get("kernel")),
		Variance:      r.number(v.Get("variance"), 0),
		LengthScale:   r.quantity(v.Get("length_scale"), units.Length),
		NoiseVariance: r.number(v.Get("noise_variance"), 0),
		Nugget:        r.number(v.Get("nugget"), 0),
		Mean:          r.optionalNumber(v.Get("mean")),
		Threshold:     r.optionalNumber(v.Get("threshold")),
	}
	if axes := v.Get("anisotropy"); axes.Given() && r.object(axes, &anisotropyShape) {
		f.Anisotropy = &Anisotropy{r.number(axes.Get("angle"), 0), r.number(axes.Get("ratio"), 1)}
	}
	if weight := v.Get("weight"); weight.Given() {
		f.Weight = r.aboveZero(weight, r.number(weight, 1))
	}
	r.fields = append(r.fields, f)
}

// readFieldFiles reads every field's observations.
func (r *reader) readFieldFiles() {
	for _, f := range r.fields {
		r.readObservations(f)
	}
}

// buildFields completes the fields once all places are on the plane. Wanted are the sites and the targets.
func (r *reader) buildFields(several bool, wanted []*places) {
	for _, f := range r.fields {
		if r.err != nil {
			return
		}
		if r.buildTrend(f, wanted); r.err != nil {
			return
		}
		r.buildObservations(f)
		r.screenObservations(f)
		r.checkObservationsNear(f)
		if r.giveMissingPriors(f, wanted); several {
			r.m.Fields = append(r.m.Fields, f.NamedField)
		} else {
			r.m.Field, r.m.Observations, r.m.Transform = f.Field, f.Observations, f.Transform
			r.m.FieldName, r.m.FieldUnit = f.Name, f.Unit
		}
	}
}

// nameAfter gives a field that lacks them the name and the unit of its observations' column.
func (f *draftField) nameAfter(name, unit string) {
	if isName(name) {
		f.Name = cmp.Or(f.Name, name)
	}
	if isName(unit) {
		f.Unit = cmp.Or(f.Unit, unit)
	}
}

func isName(text string) bool {
	v := &validator{}
	v.name("", text)
	return v.err == nil
}
