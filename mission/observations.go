package mission

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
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
	r := &reader{m: &Mission{}}
	defer r.closeRasters()
	err = catch(func() {
		v := node{must(document.Parse("", data))}
		r.fields = []*draftField{{observationsAt: v.Get("observations"), covariates: r.readTrend(v.Get("trend"))}}
		r.readObservations(r.fields[0])
		r.readCovariateMaps()
		r.project(v.Get("plane"))
		r.buildFields(false)
	})
	// The document is not the user's, so its lines and keys would mean nothing.
	if cause, ok := errors.AsType[*Error](err); ok && cause.File == "" {
		return nil, &Error{Message: cause.Message, Hint: cause.Hint}
	} else if err != nil {
		return nil, err
	}
	return r.m, nil
}

// readObservations reads a file, points, or a list of files and points.
func (r *reader) readObservations(f *draftField) {
	v, written := f.observationsAt, r.withColumns(&observationShape)
	for _, entry := range v.oneOrList("observations", maxObservations) {
		if !v.isList() || entry.namesFile() || entry.has("points") {
			r.readSurvey(f, entry)
		} else if r.writtenObservation(f, entry, written, ""); f.Transform != "" {
			refuse(entry.Fault("this value has no transform, and the observations before it have %s", f.Transform).
				WithHint("write {transform: %s, points: [...]}", f.Transform))
		}
	}
	v.check(atMost("observations", len(pointsOf(f.observed)), maxObservations))
}

func (r *reader) readSurvey(f *draftField, v node) {
	at, transform := v.Get("transform"), ""
	if at.Given() && at.text() != "none" {
		if transform = at.Text(); !slices.Contains(transforms, transform) {
			refuse(at.Fault("%s is unknown", at.Describe()).WithHint("%s", choiceHint(transform, transforms)))
		}
	}
	if f.observed != nil && transform != f.Transform {
		refuse(at.Fault("these observations have the transform %s, and those before them %s", cmp.Or(transform, "none"), cmp.Or(f.Transform, "none")).
			WithHint("give every entry the same transform"))
	}
	if f.Transform = transform; !v.has("points") {
		r.surveyFile(f, v)
		return
	}
	if v.expect(&surveyListShape); v.Get("transformed").flag() {
		transform = ""
	}
	written := r.withColumns(&observationShape)
	for _, point := range v.Get("points").list("observations", maxObservations) {
		r.writtenObservation(f, point, written, transform)
	}
}

func (r *reader) writtenObservation(f *draftField, v node, s *shape, transform string) {
	f.observed = r.appendWritten(f.observed, v, s, "observations")
	run, measured := f.observed[len(f.observed)-1], v.Get("value")
	value := transformed(transform, measured.number())
	if !isFinite(value) {
		refuse(measured.Fault("%s has no %s", measured.Text(), transform).WithHint(transformHint))
	}
	run.values = append(run.values, value)
}

// surveyFile reads the rows of a file that have a value.
func (r *reader) surveyFile(f *draftField, v node) {
	run := r.pointFile(v, &surveyFileShape, "observations")
	t, column := run.table, run.findColumn(v.Get("value"), "value")
	if !v.has("value") && f.Name != "" && t.Find(f.Name) >= 0 {
		column = t.Find(f.Name)
	}
	if column < 0 {
		refuse(v.Fault("which column of %s holds the measurements?", run.file).WithHint("name it as value: the columns are %s", format.List(t.Header)))
	}
	values, warnings, err := t.Measurements(column)
	v.check(err)
	r.warnAll(warnings...)
	var rows []int
	run.points = nil
	for row, measured := range values {
		if math.IsNaN(measured) {
			continue
		}
		value := transformed(f.Transform, measured)
		if !isFinite(value) {
			refuse(t.Fault(row, column, "%g has no %s", measured, f.Transform).WithHint(transformHint))
		} else if math.Abs(value) > largest {
			refuse(t.Fault(row, column, "%g is too large to be a measurement", measured).WithHint("leave the cell empty if it stands for no value"))
		}
		rows, run.points, run.values = append(rows, row), append(run.points, run.features.XY[row]), append(run.values, value)
	}
	name := t.Header[column]
	if len(rows) == 0 {
		refuse(v.Fault("no row of %s has a value of %q", run.file, name).WithHint("check the column and the filters"))
	} else if len(rows) < len(values) {
		r.warn("%s: skipped %s with no value of %q", run.file, format.Count(len(values)-len(rows), "row"), name)
	}
	run.table, run.valueColumn = t.Select(rows), column
	f.observed = append(f.observed, run)
	f.nameAfter(table.SplitUnit(name))
}

// buildObservations keeps the observations that still have a value, and looks them over.
func (r *reader) buildObservations(f *draftField) {
	var records []*record
	for _, run := range f.observed {
		for row, p := range run.points {
			if value := run.values[row]; !math.IsNaN(value) {
				records = append(records, &record{p, value, run, row})
				f.Observations = append(f.Observations, Observation{p.X, p.Y, value})
			}
		}
	}
	if records != nil {
		r.screenObservations(f, records)
	}
}
