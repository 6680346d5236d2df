package mission

import (
	"cmp"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/units"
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
	observationsAt node
	observed       []*places
	covariates     []*draftCovariate
}

// readFields reads the key field or the key fields. It comes before the places, whose keys a trend adds to.
func (r *reader) readFields(root node) {
	one, several := root.Get("field"), root.Get("fields")
	switch {
	case one.Given() && several.Given():
		refuse(several.Fault("a mission has field or fields, not both").WithHint("move the field into the list, with a name"))
	case one.Given():
		r.readField(one, &fieldShape, root.Get("observations"))
	case !several.Given():
		refuse(root.Fault("%q is missing", "field").WithHint("write, say, field: %s", fieldExample))
	case root.has("observations"):
		refuse(root.Get("observations").Fault("with fields, each field has its own observations").
			WithHint("move them into the field: {name: zinc, observations: {file: cores.csv, value: zinc}, ...}"))
	case several.length("fields", maxFields) == 0:
		refuse(several.Fault("the list of fields is empty").WithHint("list one or more, such as %s", namedFieldShape.example))
	}
	for _, v := range several.list("fields", maxFields) {
		r.readField(v, &namedFieldShape, v.Get("observations"))
	}
}

func (r *reader) readField(v node, s *shape, observations node) {
	v.expect(s)
	f := &draftField{observationsAt: observations, covariates: r.readTrend(v.Get("trend"))}
	f.Name, f.Unit = v.Get("name").text(), v.Get("unit").text()
	f.Field = Field{
		Kernel:        v.Get("kernel").text(),
		Variance:      v.Get("variance").number(),
		LengthScale:   v.Get("length_scale").quantity(units.Length),
		NoiseVariance: v.Get("noise_variance").number(),
		Nugget:        v.Get("nugget").number(),
		Mean:          v.Get("mean").optionalNumber(),
		Threshold:     v.Get("threshold").optionalNumber(),
	}
	if axes := v.Get("anisotropy"); axes.givenAs(&anisotropyShape) {
		f.Anisotropy = &Anisotropy{axes.Get("angle").number(), axes.Get("ratio").number()}
	}
	f.Weight = v.Get("weight").positiveNumber()
	r.fields = append(r.fields, f)
}

// buildFields completes the fields once all places are on the plane.
func (r *reader) buildFields(several bool) {
	for _, f := range r.fields {
		r.buildTrend(f)
		r.buildObservations(f)
		if r.giveMissingPriors(f); several {
			r.m.Fields = append(r.m.Fields, f.NamedField)
		} else {
			r.m.Field, r.m.Observations, r.m.Transform = f.Field, f.Observations, f.Transform
			r.m.FieldName, r.m.FieldUnit = f.Name, f.Unit
		}
	}
}

// nameAfter gives a field that lacks them the name and the unit of its observations' column.
func (f *draftField) nameAfter(name, unit string) {
	if badName(name) == nil {
		f.Name = cmp.Or(f.Name, name)
	}
	if badName(unit) == nil {
		f.Unit = cmp.Or(f.Unit, unit)
	}
}
