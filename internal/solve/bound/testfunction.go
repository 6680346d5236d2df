package bound

import (
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
)

// testFunction is a round bump h about a target. No samples leave the target a variance below
// h(target)² / (‖h‖² + Σ precision × h(site)²), where the norm is the kernel's.
//
// It is the target's covariance with its surroundings once the field is known on rings about it,
// as well as an even spread of samples would tell. For such a spread the bound is tight.
type testFunction struct {
	peak, norm float64 // h(target) and ‖h‖²
	// squares holds the largest h² in each step of distance, as far as the test function's radius. Beyond, h² is at most tail.
	squares      []float64
	perStep      float64
	radius, tail float64
}

const (
	testRings = 14
	testSteps = 500
	// testAngles is the number of points on half a ring in the numerical integrals.
	testAngles = 32
)

// ringCovariance returns the covariance of the field's mean on a ring with the field at a distance from its centre.
func ringCovariance(kernel gp.Kernel, ring, distance float64, cosines []float64) float64 {
	sum := 0.0
	for _, cosine := range cosines {
		sum += kernel.At(math.Sqrt(max(0, ring*ring+distance*distance-2*ring*distance*cosine)))
	}
	return sum / float64(len(cosines))
}

// rings is the function h: the kernel about the target, less a weight of each ring's covariance.
type rings struct {
	kernel                  gp.Kernel
	radii, weights, cosines []float64
}

func halfRing(angles int) (cosines []float64) {
	for i := range angles {
		cosines = append(cosines, math.Cos(math.Pi*(float64(i)+0.5)/float64(angles)))
	}
	return cosines
}

// newRings conditions on rings so far apart, with the given precision for each unit of area.
func newRings(kernel gp.Kernel, density, apart float64, angles int) *rings {
	r := &rings{kernel: kernel, cosines: halfRing(angles)}
	system := linalg.NewTriangle(testRings)
	for i, row := range system {
		radius := (float64(i) + 0.5) * apart
		r.radii, r.weights = append(r.radii, radius), append(r.weights, kernel.At(radius))
		for j := range row {
			row[j] = ringCovariance(kernel, radius, r.radii[j], r.cosines)
		}
		row[i] += 1 / (density * 2 * math.Pi * radius * apart)
	}
	if system.Factorise(context.Background(), 0) != nil {
		clear(r.weights) // any weights give a valid testFunction
		return r
	}
	system.Solve(r.weights)
	system.SolveTransposed(r.weights)
	return r
}

func (r *rings) squaredNorm() float64 {
	norm := r.at(0)
	for i, weight := range r.weights {
		norm -= weight * r.at(r.radii[i])
	}
	return norm
}

func (r *rings) at(distance float64) float64 {
	h := r.kernel.At(distance)
	for i, weight := range r.weights {
		h -= weight * ringCovariance(r.kernel, r.radii[i], distance, r.cosines)
	}
	return h
}

// beyond returns a size that h does not exceed at any greater distance, which must be outside the rings.
func (r *rings) beyond(distance float64) float64 {
	size := r.kernel.At(distance)
	for i, weight := range r.weights {
		size += math.Abs(weight) * r.kernel.At(distance-r.radii[i])
	}
	return size
}

// fittedRings spaces the rings to resolve the bump, whose area is about 1 / (density × peak).
func fittedRings(kernel gp.Kernel, density float64, angles int) *rings {
	apart := kernel.Length / 4
	for range 2 {
		peak := max(newRings(kernel, density, apart, angles).at(0), 1e-4*kernel.Variance)
		apart = min(kernel.Length/4, math.Sqrt(1/(math.Pi*density*peak))/3)
	}
	return newRings(kernel, density, apart, angles)
}

// newTestFunction returns the test function for a precision per area. Its tail is about the share negligible of its peak's square.
func newTestFunction(kernel gp.Kernel, density, negligible float64) *testFunction {
	r := fittedRings(kernel, density, testAngles)
	p := &testFunction{peak: r.at(0), norm: r.squaredNorm()}
	outer := 1.5 * r.radii[testRings-1]
	p.perStep = testSteps / outer
	inner := p.peak * p.peak
	for step := range testSteps {
		h := r.at(float64(step+1) / p.perStep)
		p.squares, inner = append(p.squares, max(inner, h*h)), h*h
	}
	p.tail = negligible * p.peak * p.peak
	for ; math.Pow(r.beyond(outer), 2) > p.tail; outer *= 1.02 {
		p.tail = max(p.tail, math.Pow(r.at(outer), 2))
	}
	slices.Reverse(p.squares)
	if small := slices.IndexFunc(p.squares, func(square float64) bool { return square > p.tail }); small > 0 {
		p.squares = p.squares[small:]
	}
	slices.Reverse(p.squares)
	p.radius = float64(len(p.squares)) / p.perStep
	return p
}

// above returns how far h² at a distance can be above the tail.
func (p *testFunction) above(distance float64) float64 {
	if step := distance * p.perStep; step < float64(len(p.squares)) {
		if excess := p.squares[int(step)] - p.tail; excess > 0 {
			return excess
		}
	}
	return 0
}
