package mission

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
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
func LoadSurvey(survey Survey) (*Mission, error) { return LoadSurveys([]Survey{survey}, nil) }

// LoadSurveys is [LoadSurvey] for one quantity in several files. It also loads a trend's covariates
// at the observations, as the mission's Field.Trend. Paths are relative to the working directory.
func LoadSurveys(surveys []Survey, trend Trend) (*Mission, error) {
	data, err := json.Marshal(map[string]any{"observations": surveys, "trend": trend})
	if err != nil {
		return nil, err
	}
	v, err := document.Parse("", data)
	if err != nil {
		return nil, err
	}
	r := &reader{m: &Mission{}}
	defer r.closeRasters()
	r.fields = []*draftField{{observationsAt: v.Get("observations"), covariates: r.readTrend(v.Get("trend"))}}
	r.readFieldFiles()
	r.readCovariateMaps()
	r.project(v.Get("plane"))
	if r.buildFields(false, nil); r.err != nil {
		// The document is not the user's, so its lines and keys would mean nothing.
		if cause, ok := errors.AsType[*Error](r.err); ok && cause.File == "" {
			return nil, &Error{Message: cause.Message, Hint: cause.Hint}
		}
		return nil, r.err
	}
	return r.m, nil
}

// readObservations reads a file, points, or a list of files and points.
func (r *reader) readObservations(f *draftField) {
	switch v := f.observationsAt; {
	case !v.Given():
	case v.Kind() == document.List:
		r.list(v, "observations", maxObservations)
		written := r.withColumns(&observationShape)
		for _, entry := range v.Items() {
			if namesFile(entry) || entry.Get("points").Given() {
				r.readSurvey(f, entry)
			} else if r.writtenObservation(f, entry, written, ""); f.Transform != "" {
				r.fail(entry, "this value has no transform, and the observations before it have %s", f.Transform).
					hint("write {transform: %s, points: [...]}", f.Transform)
			}
		}
	default:
		r.readSurvey(f, v)
	}
	if len(f.values) > maxObservations {
		r.failWith(f.observationsAt, tooMany("observations", len(f.values), maxObservations))
	}
}

func (r *reader) readSurvey(f *draftField, v document.Value) {
	at, transform := v.Get("transform"), ""
	if at.Given() && r.text(at) != "none" {
		if transform = at.Text(); !slices.Contains(transforms, transform) {
			r.fail(at, "%s is unknown", at.Describe()).hint("%s", choiceHint(transform, transforms))
		}
	}
	if f.observed != nil && transform != f.Transform {
		r.fail(at, "these observations have the transform %s, and those before them %s", cmp.Or(transform, "none"), cmp.Or(f.Transform, "none")).
			hint("give every entry the same transform")
	}
	if f.Transform = transform; !v.Get("points").Given() {
		r.surveyFile(f, v)
	} else if r.object(v, &surveyListShape) {
		if r.flag(v.Get("transformed"), false) {
			transform = ""
		}
		r.list(v.Get("points"), "observations", maxObservations)
		written := r.withColumns(&observationShape)
		for _, point := range v.Get("points").Items() {
			r.writtenObservation(f, point, written, transform)
		}
	}
}

func (r *reader) writtenObservation(f *draftField, v document.Value, s *shape, transform string) {
	f.observed = r.appendWritten(f.observed, v, s, "observations")
	value := transformed(transform, r.number(v.Get("value"), 1))
	if math.IsNaN(value) || math.IsInf(value, 0) {
		r.fail(v.Get("value"), "%s has no %s", v.Get("value").Text(), transform).hint(transformHint)
	}
	f.values = append(f.values, value)
}

func (r *reader) surveyFile(f *draftField, v document.Value) {
	file, l := r.pointFile(v, &surveyFileShape)
	if file == nil {
		return
	}
	attributes := file.Attributes
	column := r.findColumn(attributes, v.Get("value"), "value")
	if !v.Get("value").Given() && f.Name != "" && attributes.Find(f.Name) >= 0 {
		column = attributes.Find(f.Name)
	}
	if column < 0 {
		r.fail(v, "which column of %s holds the measurements?", file.File).hint("name it as value: the columns are %s", format.List(attributes.Header))
		return
	}
	values, warnings, err := attributes.Measurements(column)
	if !r.keep(err) {
		return
	}
	r.warnAll(warnings)
	var rows []int
	l.points = nil
	for row, measured := range values {
		if math.IsNaN(measured) {
			continue
		}
		value := transformed(f.Transform, measured)
		if math.IsNaN(value) || math.IsInf(value, 0) {
			r.keep(attributes.Fault(row, column, "%g has no %s", measured, f.Transform).WithHint(transformHint))
		} else if math.Abs(value) > largest {
			r.keep(attributes.Fault(row, column, "%g is too large to be a measurement", measured).WithHint("leave the cell empty if it stands for no value"))
		}
		rows, l.points, f.values = append(rows, row), append(l.points, file.XY[row]), append(f.values, value)
	}
	name := attributes.Header[column]
	if len(rows) == 0 {
		r.fail(v, "no row of %s has a value of %q", file.File, name).hint("check the column and the filters")
	} else if len(rows) < len(values) {
		r.warn("%s: skipped %s with no value of %q", file.File, format.Count(len(values)-len(rows), "row"), name)
	}
	f.observed = append(f.observed, &places{layer: l, what: "observations", table: attributes.Select(rows), valueColumn: column})
	f.nameAfter(table.SplitUnit(name))
}

func (r *reader) buildObservations(f *draftField) {
	values := f.values
	for _, run := range f.observed {
		for i, p := range run.points {
			if !math.IsNaN(values[i]) {
				f.Observations = append(f.Observations, Observation{p.X, p.Y, values[i]})
			}
		}
		values = values[len(run.points):]
	}
}

// checkObservationsNear warns of observations too far from the targets to tell anything, as after a wrong crs.
func (r *reader) checkObservationsNear(f *draftField) {
	if f.Observations == nil {
		return
	}
	var wanted []geo.Point
	for _, target := range r.m.Targets {
		wanted = append(wanted, geo.Point{X: target.X, Y: target.Y})
	}
	for _, site := range r.m.Sites {
		wanted = append(wanted, geo.Point{X: site.X, Y: site.Y})
	}
	box := geo.Bounds(wanted)
	if gap := apart(geo.Bounds(f.ObservedPlaces()), box); wanted != nil && gap > max(5*f.LengthScale, diagonal(box)) {
		r.warn("the observations lie at least %.0f away from every site and target, too far to say anything of them; check their coordinate system", gap)
	}
}
