package plan

import (
	"fmt"
	"math"
)

// A reported figure may differ from the true one by agreement of itself, plus noise of the figure's scale.
const (
	agreement = 1e-6
	noise     = 1e-9
)

// figure is one number as a plan reports it, beside the true one.
type figure struct {
	key              string
	reported, actual float64
}

func (f figure) differs(scale float64) bool {
	return !(math.Abs(f.reported-f.actual) <= agreement*math.Abs(f.actual)+noise*scale)
}

func (f figure) String() string {
	return fmt.Sprintf("%s is given as %.10g, but is %.10g", f.key, f.reported, f.actual)
}

// Mismatches lists what p reports that is not true of actual, which holds the same routes and stops rescored.
// A figure that p's file left out is not a mismatch, and nor is a 0 in a plan that came from no file.
func (p *Plan) Mismatches(actual *Plan) []Breach {
	var found []Breach
	add := func(robot string, messages []string) {
		for _, message := range messages {
			found = append(found, Breach{Robot: robot, Rule: "figure", Message: message})
		}
	}
	for i := range min(len(p.Routes), len(actual.Routes)) {
		add(actual.Routes[i].Robot, p.routeMismatches(i, &actual.Routes[i]))
	}
	add("", p.mismatches("", actual.PriorVariance,
		figure{"prior_variance", p.PriorVariance, actual.PriorVariance},
		figure{"posterior_variance", p.PosteriorVariance, actual.PosteriorVariance}))
	add("", p.errorMismatches(actual))
	add("", p.falseClaims(actual))
	return found
}

// errorMismatches compares the typical errors, unless the variances that they follow from have been named already.
func (p *Plan) errorMismatches(actual *Plan) []string {
	if p.PosteriorVariance != 0 && (figure{"", p.PosteriorVariance, actual.PosteriorVariance}).differs(actual.PriorVariance) {
		return nil
	}
	// A root magnifies the rounding of a variance near 0.
	scale := 1 / math.Sqrt(noise)
	messages := p.mismatches("", scale*actual.PriorTypicalError,
		figure{"prior_typical_error", p.PriorTypicalError, actual.PriorTypicalError},
		figure{"typical_error", p.TypicalError, actual.TypicalError})
	for i := range min(len(p.Fields), len(actual.Fields)) {
		want := &actual.Fields[i]
		reported := figure{"typical_error", p.Fields[i].TypicalError, want.TypicalError}
		for _, message := range p.mismatches(fmt.Sprintf("fields[%d].", i), scale*want.PriorTypicalError, reported) {
			messages = append(messages, "for "+want.Name+", "+message)
		}
	}
	return messages
}

func (p *Plan) states(place string, value float64) bool { return value != 0 || p.zeros[place] }

func (p *Plan) mismatches(prefix string, scale float64, figures ...figure) (messages []string) {
	for _, f := range figures {
		if f.differs(scale) && p.states(prefix+f.key, f.reported) {
			messages = append(messages, f.String())
		}
	}
	return messages
}

func (p *Plan) routeMismatches(index int, actual *Route) []string {
	route, prefix := &p.Routes[index], fmt.Sprintf("routes[%d].", index)
	messages := p.mismatches(prefix, 0,
		figure{"energy", route.Energy, actual.Energy}, figure{"energy_wh", route.WattHours, actual.WattHours},
		figure{"distance", route.Distance, actual.Distance}, figure{"length", route.Length, actual.Length},
		figure{"time", route.Time, actual.Time})
	// One edit shifts the totals of all later stops, so only the first stop that differs is named.
	for i := range min(len(route.Stops), len(actual.Stops)) {
		given, want := &route.Stops[i], &actual.Stops[i]
		differing := p.mismatches(fmt.Sprintf("%sstops[%d].", prefix, i), actual.Length,
			figure{"x", given.X, want.X}, figure{"y", given.Y, want.Y}, figure{"z", given.Z, want.Z},
			degrees("lon", given.Lon, want.Lon), degrees("lat", given.Lat, want.Lat),
			figure{"load", given.Load, want.Load}, figure{"energy", given.Energy, want.Energy},
			figure{"distance", given.Distance, want.Distance}, figure{"length", given.Length, want.Length},
			figure{"arrive", given.Arrive, want.Arrive}, figure{"depart", given.Depart, want.Depart},
			figure{"wait", given.Wait, want.Wait}, figure{"unloaded", float64(given.Unloaded), float64(want.Unloaded)})
		for _, message := range differing {
			messages = append(messages, fmt.Sprintf("at stop %d (%s), %s", i+1, want.Site, message))
		}
		if differing != nil {
			break
		}
	}
	return messages
}

func degrees(key string, reported, actual *float64) figure {
	if reported == nil || actual == nil {
		return figure{key: key}
	}
	return figure{key, *reported, *actual}
}

// falseClaims sets the status, the bound and the gap against the true variance.
func (p *Plan) falseClaims(actual *Plan) (messages []string) {
	bound := figure{"lower_bound", p.LowerBound, actual.PosteriorVariance}
	bounded := p.states(bound.key, p.LowerBound)
	switch apart := bounded && bound.differs(actual.PriorVariance); {
	case p.Status == Optimal && !actual.Valid():
		messages = append(messages, "the status is optimal, but the plan breaks a rule of the mission")
	case apart && bound.reported > bound.actual && actual.Valid():
		messages = append(messages, fmt.Sprintf("lower_bound is %.10g, but this very plan reaches %.10g", bound.reported, bound.actual))
	case apart && p.Status == Optimal:
		messages = append(messages, fmt.Sprintf("the status is optimal, but lower_bound %.10g is under the variance %.10g", bound.reported, bound.actual))
	case p.Status == Optimal && p.Gap > agreement:
		messages = append(messages, fmt.Sprintf("the status is optimal, but gap is %.10g", p.Gap))
	case bounded && p.PosteriorVariance > 0:
		// The plan's own variance serves here: if that is wrong, it has been named already.
		gap := figure{"gap", p.Gap, max(0, 1-p.LowerBound/p.PosteriorVariance)}
		messages = p.mismatches("", agreement/noise, gap)
	}
	return messages
}
