package bound

import "math"

// loadCurve is a guess at the load aboard when so much cost is still to go: height × (1 - toGo / reach)^power.
//
// Left alone, the relaxation would take every sample just before the end. The curve charges each stop for the
// segment of the route that it takes up there, and gives back its whole area, since segments do not overlap.
// That is valid for any convex, falling curve, and tightest for the true load.
type loadCurve struct{ height, reach, power float64 }

// profile adjusts the guess: by e-folds of its height, of its reach, and of its power less one.
type profile [3]float64

// expectedLoad guesses the load of a route that spends the robot's energy on average sites.
func (s *survey) expectedLoad(m *member, shape profile) loadCurve {
	r, size, visits := m.Robot, 0.0, 0.0
	for _, site := range s.Sites {
		if m.Most[site] > 0 {
			size, visits = size+m.segment(m.costs, site).size, visits+1
		}
	}
	if size == 0 || r.SampleMass == 0 || math.IsInf(r.Energy, 1) || r.Energy == 0 {
		return loadCurve{reach: 1, power: 2}
	}
	size /= visits
	// So many stops use stops × size × (mass + stops × sample mass / 2) of energy.
	mass := r.Mass + r.StartLoad()
	stops := min(visits, (math.Sqrt(mass*mass+2*r.SampleMass*r.Energy/size)-mass)/r.SampleMass+1)
	return loadCurve{stops * r.SampleMass * math.Exp(shape[0]), stops * size * math.Exp(shape[1]), 1 + 0.3*math.Exp(shape[2])}
}

func (c loadCurve) area() float64 { return c.height * c.reach / (c.power + 1) }

// cheapest returns the least that a stop pays, wherever it falls in the route, for carrying mass to the end
// and for its segment under the curve. At least toEnd is still to go from it.
func (c loadCurve) cheapest(s segment, mass, toEnd float64) float64 {
	if c.height == 0 || s.size == 0 {
		return mass * toEnd
	}
	// The sum is convex in the cost to go, and least where the curve falls as fast as the carrying rises.
	steepest := s.size * c.height * c.power / c.reach
	toGo := max(toEnd, c.reach*(1-math.Pow(mass/steepest, 1/(c.power-1)))-s.lean)
	return mass*toGo + s.size*c.height*math.Pow(max(0, 1-(toGo+s.lean)/c.reach), c.power)
}

// tune searches for the profile with the highest score, one coordinate at a time, until score says to stop.
func tune(score func(profile) (value float64, more bool)) profile {
	var shape profile
	best, more := score(shape)
	for _, step := range []float64{0.4, 0.4, 0.2, 0.1} {
		for axis := range shape {
			for _, direction := range []float64{step, -step} {
				if !more {
					return shape
				}
				tried := shape
				if tried[axis] += direction; axis == 2 {
					tried[axis] += 2 * direction // the power matters least
				}
				var value float64
				if value, more = score(tried); value > best {
					shape, best = tried, value
					break
				}
			}
		}
	}
	return shape
}
