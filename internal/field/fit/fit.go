// Package fit estimates a field from measured samples.
//
// With a few dozen samples the likeliest field is often far too smooth, and promises errors that do not come true.
// So the fit weighs the restricted likelihood with weak priors, and takes the centre of the posterior, not its peak.
// With thousands of samples the two agree.
package fit

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/mission"
)

// Options narrow a fit. The zero value suits most data.
type Options struct {
	// Kernels names those to try; all when empty.
	Kernels []string
	// SamplingError is the standard deviation between samples taken at one spot, on the transformed scale.
	// When nil it is estimated from such repeats, or taken as 0 without enough of them.
	SamplingError *float64
	// Isotropic rules out anisotropy.
	Isotropic bool
}

func (o *Options) shapes() ([]gp.Shape, error) {
	if e := o.SamplingError; e != nil && !(*e >= 0 && *e < 1e15) {
		return nil, fault.New("", "%g is no sampling error", *e).At("--sampling-error").WithHint("give a standard deviation of 0 or more")
	}
	var shapes []gp.Shape
	for shape, name := range gp.ShapeNames {
		if len(o.Kernels) == 0 || slices.Contains(o.Kernels, name) {
			shapes = append(shapes, gp.Shape(shape))
		}
	}
	for _, name := range o.Kernels {
		if !slices.Contains(gp.ShapeNames, name) {
			return nil, fault.New("", "the kernel %q is unknown", name).At("--kernel").WithHint("choose from %s", strings.Join(gp.ShapeNames, ", "))
		}
	}
	return shapes, nil
}

// Check reports options that no data could make sense of.
func (o *Options) Check() error {
	_, err := o.shapes()
	return err
}

// Field fits the observations of one of a mission's fields, with the covariates of its trend. It ignores the field's
// own figures and priors, but keeps its threshold. Data that cannot be fitted get a *fault.Error that names no file.
func Field(ctx context.Context, m *mission.Mission, field mission.NamedField, options Options) (*Result, error) {
	shapes, err := options.shapes()
	if err != nil {
		return nil, err
	}
	data, err := newSurvey(&field, options.SamplingError)
	if err != nil {
		return nil, err
	}
	data.weighRepeats(ctx)
	posteriors, err := data.explore(ctx, shapes, axes{})
	if err == nil && !options.Isotropic {
		if found := data.findAxes(ctx, posteriors[0]); found != (axes{}) {
			posteriors, err = data.explore(ctx, shapes, found)
		}
	}
	if err != nil {
		return nil, err
	}
	return data.describe(ctx, m, posteriors)
}

// explore returns the posterior of each shape, the most probable first.
func (s *survey) explore(ctx context.Context, shapes []gp.Shape, along axes) ([]*posterior, error) {
	posteriors := make([]*posterior, len(shapes))
	err := parallel.For(ctx, len(shapes), func(i int) {
		posteriors[i] = s.newLikelihood(ctx, shapes[i]).climb(along)
	})
	if err != nil {
		return nil, err
	}
	best := slices.Max(each(posteriors, func(p *posterior) float64 { return p.peak.logPosterior }))
	// A peak so far below the best cannot win, however broad it is.
	const hopeless = 12
	err = parallel.For(ctx, len(shapes), func(i int) { posteriors[i].integrate(posteriors[i].peak.logPosterior > best-hopeless) })
	slices.SortStableFunc(posteriors, func(a, b *posterior) int { return cmp.Compare(b.logMass, a.logMass) })
	return posteriors, cmp.Or(err, ctx.Err())
}
