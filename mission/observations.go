package mission

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var (
	surveyFileShape  = fileShape("{file: cores.csv, value: zinc, transform: log}", "value", "transform")
	surveyListShape  = shape{[]string{"points", "transform", "transformed"}, 1, surveyFileShape.example}
	observationShape = shape{[]string{"value", "x", "y", "lon", "lat"}, 1, "{x: 10, y: 20, value: 5.4}"}
)

// transforms names what can be applied to measured values.
var transforms = []string{"none", "log", "log10", "log1p", "sqrt"}

func transformed(name string, value float64) float64 {
	switch name {
	case "log":
		return math.Log(value)
	case "log10":
		return math.Log10(value)
	case "log1p":
		return math.Log1p(value)
	case "sqrt":
		return math.Sqrt(value)
	}
	return value
}

const transformHint = "log and log10 need values above 0; log1p and sqrt also take 0"

// Survey names a file of measured samples, as the key observations does. Only File and Value are needed.
type Survey struct {
	File string `json:"file"`
	// Value is the column of measurements, and Transform is log, log10, log1p or sqrt.
	Value     string `json:"value,omitempty"`
	Transform string `json:"transform,omitempty"`
	// Where keeps the rows whose columns have these values.
	Where map[string]string `json:"where,omitempty"`
	// X and Y name the coordinate columns, and CRS their system.
	X   string `json:"x,omitempty"`
	Y   string `json:"y,omitempty"`
	CRS string `json:"crs,omitempty"`
	// Layer is a workbook's sheet or a file's layer, and Encoding that of text which is not Unicode.
	Layer    string `json:"layer,omitempty"`
	Encoding string `json:"encoding,omitempty"`
}

// LoadSurvey returns a mission that holds nothing but the survey's observations, on a plane of their own.
func LoadSurvey(survey Survey) (*Mission, error) {
	data, err := json.Marshal(survey)
	if err != nil {
		return nil, err
	}
	v, err := document.Parse("", data)
	if err != nil {
		return nil, err
	}
	r := &reader{m: &Mission{}}
	draft := r.readObservations(v)
	r.project(v.Get("plane"))
	if r.err != nil {
		return nil, r.err
	}
	r.buildObservations(draft)
	return r.m, nil
}

// draftObservations is the observations as read, before they are on the plane.
type draftObservations struct {
	layers []*layer
	values []float64
}

func (r *reader) readObservations(v document.Value) *draftObservations {
	draft := &draftObservations{}
	if transform := v.Get("transform"); transform.Given() && r.text(transform) != "none" {
		if r.m.Transform = transform.Text(); !slices.Contains(transforms, r.m.Transform) {
			r.fail(transform, "%s is unknown", transform.Describe()).hint("%s", choiceHint(r.m.Transform, transforms))
		}
	}
	switch {
	case !v.Given():
	case v.Kind() == document.List:
		r.writtenObservations(v, "", draft)
	case !v.Get("points").Given():
		r.surveyFile(v, draft)
	case !r.object(v, &surveyListShape):
	case r.flag(v.Get("transformed"), false):
		r.writtenObservations(v.Get("points"), "", draft)
	default:
		r.writtenObservations(v.Get("points"), r.m.Transform, draft)
	}
	return draft
}

func (r *reader) writtenObservations(list document.Value, transform string, draft *draftObservations) {
	r.list(list, "observations", maxObservations)
	var run *layer
	for _, v := range list.Items() {
		if !r.object(v, &observationShape) {
			return
		}
		point, degrees := r.place(v)
		if run == nil || run.degrees != degrees {
			run = r.newLayer(layer{at: v, degrees: degrees})
			draft.layers = append(draft.layers, run)
		}
		value := transformed(transform, r.number(v.Get("value"), 1))
		if math.IsNaN(value) || math.IsInf(value, 0) {
			r.fail(v.Get("value"), "%s has no %s", v.Get("value").Text(), transform).hint(transformHint)
		}
		run.points, draft.values = append(run.points, point), append(draft.values, value)
	}
}

func (r *reader) surveyFile(v document.Value, draft *draftObservations) {
	file, l := r.pointFile(v, &surveyFileShape)
	if file == nil {
		return
	}
	attributes := file.Attributes
	column := r.findColumn(attributes, v.Get("value"), "value")
	if column < 0 {
		r.fail(v, "which column of %s holds the measurements?", file.File).hint("name it as value: the columns are %s", table.List(attributes.Header))
		return
	}
	values, warnings, err := attributes.Measurements(column)
	if !r.keep(err) {
		return
	}
	r.warnAll(warnings)
	draft.layers, l.points = []*layer{l}, nil
	for row, measured := range values {
		if math.IsNaN(measured) {
			continue
		}
		value := transformed(r.m.Transform, measured)
		if math.IsNaN(value) || math.IsInf(value, 0) {
			r.keep(attributes.Fault(row, column, "%g has no %s", measured, r.m.Transform).WithHint(transformHint))
		} else if math.Abs(value) > largest {
			r.keep(attributes.Fault(row, column, "%g is too large to be a measurement", measured).WithHint("leave the cell empty if it stands for no value"))
		}
		l.points, draft.values = append(l.points, file.XY[row]), append(draft.values, value)
	}
	switch name := attributes.Header[column]; {
	case len(l.points) == 0:
		r.fail(v, "no row of %s has a value of %q", file.File, name).hint("check the column and the filters")
	case len(l.points) > maxObservations:
		r.failWith(v, tooMany("observations", len(l.points), maxObservations))
	case len(l.points) < len(values):
		r.warn("%s: skipped %s with no value of %q", file.File, table.Count(len(values)-len(l.points), "row"), name)
	}
}

func (r *reader) buildObservations(draft *draftObservations) {
	for _, l := range draft.layers {
		for _, p := range l.points {
			r.m.Observations = append(r.m.Observations, Observation{p.X, p.Y, draft.values[len(r.m.Observations)]})
		}
	}
}

// checkObservationsNear warns of observations too far from the targets to tell anything, as after a wrong crs.
func (r *reader) checkObservationsNear(draft *draftObservations) {
	var observed, wanted []geo.Point
	for _, l := range draft.layers {
		observed = append(observed, l.points...)
	}
	if observed == nil {
		return
	}
	for _, target := range r.m.Targets {
		wanted = append(wanted, geo.Point{X: target.X, Y: target.Y})
	}
	for _, site := range r.m.Sites {
		wanted = append(wanted, geo.Point{X: site.X, Y: site.Y})
	}
	box := geo.Bounds(wanted)
	if gap := apart(geo.Bounds(observed), box); wanted != nil && gap > max(5*r.m.Field.LengthScale, diagonal(box)) {
		r.warn("the observations lie at least %.0f away from every site and target, too far to say anything of them; check their coordinate system", gap)
	}
}
