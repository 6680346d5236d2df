package draft

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/field/fit"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/mission"
)

// field is one quantity of the mission.
type field struct {
	Value
	surveys []survey
	model   mission.Field
	// trendKeys holds, by a covariate's name, the keys for reading its file that a mission.Covariate has no room for.
	trendKeys map[string][]string
	// origin says where the model's figures come from.
	origin string
}

// listFields gives each value its files of observations, its covariates and a stand-in model.
func (d *draft) listFields() error {
	values := d.Values
	if len(values) == 0 {
		values = []Value{{}}
	}
	for i, value := range values {
		f := &field{Value: value, model: mission.Field{Kernel: "matern32", Variance: 1, LengthScale: 1e9, Nugget: 0.1}}
		for _, s := range d.surveys {
			if value.Column == "" || s.has(value.Column) {
				f.surveys = append(f.surveys, s)
			}
		}
		if slices.ContainsFunc(values[:i], func(other Value) bool { return format.Key(other.Column) == format.Key(value.Column) }) {
			return fault.New("", "%q is given twice", value.Column).At("--value").WithHint("name each column once")
		}
		if f.surveys == nil && (value.Column != "" || value.Transform != "" || len(d.Rows.Where) > 0) {
			return d.noSuchColumn(value.Column)
		}
		if err := (&fit.Options{SamplingError: value.SamplingError}).Check(); err != nil {
			return err
		}
		d.chooseTrend(f)
		d.fields = append(d.fields, f)
	}
	for _, s := range d.surveys {
		if !slices.ContainsFunc(d.fields, func(f *field) bool { return slices.Contains(f.surveys, s) }) {
			_, err := s.columns.Column(values[0].Column)
			return err
		}
	}
	return nil
}

// noSuchColumn blames the file of points that was most likely meant to have the column.
func (d *draft) noSuchColumn(column string) error {
	columns := d.columnsOf(d.Sites, d.sitesLayer)
	if d.surveys != nil {
		columns = d.surveys[0].columns
	}
	if columns != nil && column != "" {
		if _, err := columns.Column(column); err != nil {
			return err
		}
	}
	return fault.New("", "--value, --transform and --where need a file of observations").WithHint("add it, as in --observations cores.csv")
}

func (d *draft) chooseFields(ctx context.Context, trial *mission.Mission) error {
	for i, loaded := range trial.AllFields() {
		if len(loaded.Observations) == 0 {
			d.guessField(d.fields[i], trial)
		} else if err := d.fitField(ctx, d.fields[i], trial, loaded); err != nil {
			return err
		}
	}
	if !d.repeatsHelp() {
		d.note("nothing shows how much samples at one spot differ, so repeats are not counted on and max_samples_per_site is 1; if you know, give --sampling-error")
	}
	return nil
}

// repeatsHelp reports whether a second sample at a site would lower any variance.
func (d *draft) repeatsHelp() bool {
	return slices.ContainsFunc(d.fields, func(f *field) bool { return f.model.NoiseVariance > 0 })
}

// guessField takes the length on which the fit's own prior is centred.
func (d *draft) guessField(f *field, trial *mission.Mission) {
	f.model.LengthScale = roundLength(max(extent(trial).Diagonal()/8, 1))
	if f.SamplingError != nil {
		f.model.NoiseVariance = *f.SamplingError * *f.SamplingError
	}
	f.origin = "A GUESS, since there are no observations to fit it to. The length_scale matters most:\n" +
		"samples further apart than about twice that say little of each other."
	d.note("the field is a guess, since there are no old samples: it is assumed that places within about %s are alike, "+
		"and that a tenth of the variation has no pattern; errors are then shares of the field's standard deviation. "+
		"With --observations FILE --value COLUMN it is fitted", length(f.model.LengthScale))
}

func (d *draft) fitField(ctx context.Context, f *field, trial *mission.Mission, loaded mission.NamedField) error {
	subject, prefix, all := "the field", "", len(loaded.Observations)
	if len(d.fields) > 1 {
		subject, prefix = f.Column, f.Column+": "
	}
	loaded.Observations = nearObservations(trial, loaded.Observations)
	fitted, err := fit.Field(ctx, trial, loaded, fit.Options{SamplingError: f.SamplingError, Isotropic: d.Isotropic})
	if err != nil {
		if cause, ok := errors.AsType[*fault.Error](err); ok {
			cause.Message = prefix + cause.Message
		}
		return crs.InFile(f.surveys[0].file, err)
	}
	which := fmt.Sprintf("%d observations", all)
	if used := len(loaded.Observations); used < all {
		which = fmt.Sprintf("the %d nearest of %s", used, which)
	}
	worth := fmt.Sprintf("%s: the leave-one-out error is %s, against a spread of %s", which, format.Number(*fitted.LeaveOneOut), format.Number(fitted.Spread))
	doubt := fmt.Sprintf("map's true error may be %.2f to %.2f times the promised one", fitted.Intervals.ErrorFactor[0], fitted.Intervals.ErrorFactor[1])
	f.model, f.origin = fitted.Field, "Fitted to "+worth+".\nA "+doubt+"."
	d.note("%s is fitted to %s; a %s", subject, worth, doubt)
	for _, note := range fitted.Notes {
		// What follows from unknown noise is said once, for all fields.
		if note = strings.ReplaceAll(note, "\n", " "); fitted.NoiseSource != fit.NoiseUnknown || !strings.Contains(note, "--sampling-error") {
			d.note("%s%s", prefix, strings.ToLower(note[:1])+strings.TrimSuffix(note[1:], "."))
		}
	}
	for _, warning := range fitted.Warnings {
		d.warn("%s%s", prefix, warning)
	}
	return nil
}

// nearObservations leaves out the far side of a survey of a whole world, since a plane is true only near its middle.
func nearObservations(trial *mission.Mission, all []mission.Observation) []mission.Observation {
	const flatMetres, enough = 200_000, 100
	box := extent(trial)
	away := func(o mission.Observation) float64 { return math.Hypot(o.X-box.Centre().X, o.Y-box.Centre().Y) }
	sorted := slices.SortedStableFunc(slices.Values(all), func(a, b mission.Observation) int { return cmp.Compare(away(a), away(b)) })
	far := slices.IndexFunc(sorted, func(o mission.Observation) bool { return away(o) > max(flatMetres, box.Diagonal()/2) })
	if far < 0 || trial.CRS() == "" {
		return all
	}
	return sorted[:min(max(far, enough), len(sorted))]
}
