package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/field/evidence"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/mission"
)

// Candidate is the fit of one kernel.
type Candidate struct {
	// Field has no mean, so that a mission with observations allows for the mean's error.
	Field mission.Field `json:"field"`
	// LeaveOneOut is the root mean square error of predicting each sample from those at all other places.
	// Beyond 2,000 places only the chosen kernel has one.
	LeaveOneOut *float64 `json:"loo_rmse,omitempty"`
	// LogLikelihood is the restricted one, of the places' means.
	LogLikelihood float64 `json:"log_likelihood"`
	// Probability is the kernel's among those tried, given the data and the priors.
	Probability float64 `json:"probability"`
}

// Result is a fitted field, with what it is worth. Its figures are on the transformed scale.
type Result struct {
	// Candidate is the first of Kernels, which are in falling order of probability.
	Candidate
	// Name and Unit are those of the values' column.
	Name      string `json:"name,omitempty"`
	Unit      string `json:"unit,omitempty"`
	Transform string `json:"transform,omitempty"`
	// Mean is the field's estimated one, and Spread the standard deviation of the values.
	Mean   float64 `json:"mean"`
	Spread float64 `json:"standard_deviation"`
	// Calibration is the mean of the squared leave-one-out errors over their predicted variances: near 1 when those are right.
	Calibration float64 `json:"loo_mean_squared_z"`
	Samples     int     `json:"samples"`
	Places      int     `json:"places"`
	// Approximate says that the likelihood was taken over neighbourhoods, since there are many places.
	Approximate bool `json:"approximate_likelihood"`
	// NoiseSource is "repeats", "given", or "unknown" where nothing told noise from nugget.
	NoiseSource string      `json:"noise_source"`
	Intervals   Intervals   `json:"intervals"`
	Effects     []Effect    `json:"effects,omitempty"`
	Kernels     []Candidate `json:"kernels"`
	Variogram   []Bin       `json:"variogram"`
	// Notes say what was assumed, and Warnings what may make the fit unsound.
	Notes    []string `json:"notes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// InMetres says that lengths are known to be in metres.
	InMetres bool `json:"-"`
}

// Intervals says how unsure a fit is. Each range holds the true value with a probability of about 90%, if the kernel is right.
type Intervals struct {
	Variance       [2]float64 `json:"variance"`
	LengthScale    [2]float64 `json:"length_scale"`
	NuggetAndNoise [2]float64 `json:"nugget_and_noise"`
	// ErrorFactor is the range of a map's true typical error, over the one that this field promises.
	ErrorFactor [2]float64 `json:"error_factor"`
}

// describe turns the posteriors into fields on the user's scale, and tests them.
func (s *survey) describe(ctx context.Context, m *mission.Mission, posteriors []*posterior) (*Result, error) {
	r := &Result{
		Name: s.field.Name, Unit: s.field.Unit, Transform: s.field.Transform, Spread: s.spread, Samples: len(s.values), Places: len(s.spots),
		Approximate: len(s.groups) > 1, NoiseSource: s.source, InMetres: m.PlaneCRS() != "",
	}
	for i, probability := range normalised(each(posteriors, func(p *posterior) float64 { return p.logMass })) {
		p := posteriors[i]
		found := p.products(p.centre)
		if found == nil {
			return nil, cmp.Or(ctx.Err(), fmt.Errorf("cannot fit the kernel %s: the covariance matrix is singular", p.shape))
		}
		steps := s.effects(found)
		fitted := s.regress(found, steps)
		candidate := Candidate{
			Field: s.fieldAt(p, s.varianceOf(fitted), steps), Probability: probability,
			LogLikelihood: fitted.logLikelihood - float64(len(s.places)-1)*math.Log(s.spread),
		}
		const mostToValidateAll = 2000
		if i == 0 || len(s.spots) <= mostToValidateAll {
			tested, err := s.validate(ctx, candidate.Field)
			if err != nil {
				return nil, err
			}
			if candidate.LeaveOneOut = &tested.rootMeanSquare; i == 0 {
				r.Candidate, r.Mean, r.Calibration, r.Effects = candidate, tested.mean, tested.calibration, tested.effects
				r.Intervals = p.intervals(&candidate.Field, tested.kurtosis)
				r.Variogram = s.variogram(fitted.coefficients(), p.centre.axes.anisotropy())
			}
		}
		r.Kernels = append(r.Kernels, candidate)
	}
	r.Notes, r.Warnings = s.notes(r), s.warnings(m, r, posteriors[0])
	return r, nil
}

// fieldAt returns the field at a posterior's centre, for samples with the given scaled variance about the trend.
func (s *survey) fieldAt(p *posterior, variance float64, steps []float64) mission.Field {
	kernel, scale := p.centre.kernel(p.shape), s.spread*s.spread
	nugget, noise := s.split(variance * p.centre.share())
	field := mission.Field{
		Kernel: p.shape.String(), Variance: kernel.Variance * variance * scale, LengthScale: kernel.Length,
		NoiseVariance: noise * scale, Nugget: nugget * scale, Trend: s.trendWith(steps, math.Sqrt(variance*scale)), Threshold: s.field.Threshold,
	}
	if p.centre.axes != (axes{}) {
		field.Anisotropy = new(mission.Anisotropy(p.centre.axes.anisotropy()))
	}
	return field
}

// validation is how a field fares when it predicts each sample from those at the other places.
type validation struct {
	rootMeanSquare, calibration float64
	// kurtosis is that of the standardised errors: 3 if they are normal.
	kurtosis float64
	mean     float64
	effects  []Effect
}

func (s *survey) validate(ctx context.Context, field mission.Field) (*validation, error) {
	named := s.field
	named.Field = field
	kriging, err := gp.Krige(ctx, evidence.Of(&named, nil))
	if err != nil {
		return nil, err
	}
	means, variances, err := kriging.LeaveOut(ctx)
	if err != nil {
		return nil, err
	}
	var squares, scores, fourths float64
	for i, observation := range named.Observations {
		miss := observation.Value - means[s.spotOf[i]]
		score := miss * miss / (variances[s.spotOf[i]] + field.Nugget + field.NoiseVariance)
		squares, scores, fourths = squares+miss*miss, scores+score, fourths+score*score
	}
	count := float64(len(named.Observations))
	effects, err := effectsOf(ctx, field.Trend, kriging)
	return &validation{math.Sqrt(squares / count), scores / count, count * fourths / (scores * scores), kriging.Mean(), effects}, err
}

// intervals takes the logs of the figures as normal. Heavy tails make a variance less sure than the likelihood says.
func (p *posterior) intervals(field *mission.Field, kurtosis float64) Intervals {
	const z90 = 1.645
	ofScale := 2 / float64(len(p.places)-1)
	if kurtosis > 3 {
		ofScale *= (kurtosis - 1) / 2
	}
	around := func(value, more float64, of func(point) float64) [2]float64 {
		_, variance := moments(p.lattice, func(at point) float64 { return math.Log(of(at)) })
		factor := math.Exp(z90 * math.Sqrt(max(0, variance)+more))
		return [2]float64{value / factor, value * factor}
	}
	return Intervals{
		Variance:       around(field.Variance, ofScale, func(at point) float64 { return at.variance * (1 - at.share()) }),
		LengthScale:    around(field.LengthScale, 0, func(at point) float64 { return math.Exp(at.logLength) }),
		NuggetAndNoise: around(field.Nugget+field.NoiseVariance, ofScale, func(at point) float64 { return at.variance * at.share() }),
		// A map's error follows the semivariance at the distance between neighbours.
		ErrorFactor: around(1, ofScale/4, func(at point) float64 { return math.Sqrt(at.variance * (1 - at.kernel(p.shape).At(p.spacing))) }),
	}
}
