package gain

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem/objective"
)

const (
	// leastNoise, as a share of the kernel's variance, keeps the rounding of downdates far below the gains.
	leastNoise = 1e-6
	// littleNoise is the share below which rounding builds up fast.
	littleNoise = 1e-3
	// blockSize is the number of neighbouring targets whose covariances are computed together.
	blockSize = 128
	// manyTargets is the number above which targets that lie close together are merged.
	manyTargets = 2048
)

// field is one field of the objective, made ready for pools.
type field struct {
	model   *gp.Covariance
	weights []float64
	// noise and nugget are shares of the kernel's variance, like all covariances here.
	noise, nugget float64
	// negligible is the correlation that counts as none, and reach the distance at which the kernel falls to it.
	negligible, reach float64
	curve             linalg.Curve
	blocks            []block
	known             *knownCache
}

// block is a run of targets that lie close together.
type block struct {
	x, y    []float64
	scale   []float64 // the root of weight × the kernel's variance
	targets []int32   // the model's targets that stand for them
	box     geo.Box
}

func newField(from objective.Field) *field {
	model := from.Structure()
	f := &field{model: model, weights: from.TargetWeights()}
	f.noise, f.nugget = max(from.ErrorVariance(1)/model.Kernel.Variance, leastNoise), model.Nugget/model.Kernel.Variance
	f.negligible = 1e-6 * min(f.noise+f.nugget, 1)
	f.curve, f.reach = curveOf(model.Kernel, f.negligible)
	points, weights, targets := model.Targets, f.weights, inOrder(len(model.Targets))
	if len(points) > manyTargets {
		points, weights, targets = f.mergeTargets()
	}
	order := inOrder(len(points))
	if len(points) > blockSize {
		order = kdtree.New(points, nil).Order()
	}
	for members := range slices.Chunk(order, blockSize) {
		width := (len(members) + 3) &^ 3
		b := block{x: make([]float64, width), y: make([]float64, width), scale: make([]float64, width), box: geo.Bounds(points[members[0]:][:1])}
		for i, t := range members {
			b.x[i], b.y[i], b.scale[i] = points[t].X, points[t].Y, math.Sqrt(weights[t]*model.Kernel.Variance)
			b.targets, b.box = append(b.targets, targets[t]), b.box.With(points[t])
		}
		f.blocks = append(f.blocks, b)
	}
	if model.SitesKnown != nil {
		f.known = newKnownCache(f)
	}
	return f
}

func inOrder(count int) (numbers []int32) {
	for number := range int32(count) {
		numbers = append(numbers, number)
	}
	return numbers
}

// mergeTargets replaces the targets in each square of a fifth of the kernel's length by one at their centre of weight.
// With observations, which are known only at the model's own targets, it takes the target nearest to that centre.
func (f *field) mergeTargets() (points []geo.Point, weights []float64, targets []int32) {
	model := f.model
	side := model.Kernel.Length / 5
	if model.Kernel.Shape == gp.Spherical {
		side /= 3 // its length is its whole range
	}
	cells, cellOf := map[[2]float64]int{}, make([]int, len(model.Targets))
	for t, p := range model.Targets {
		key := [2]float64{math.Floor(p.X / side), math.Floor(p.Y / side)}
		cell, seen := cells[key]
		if !seen {
			cell, cells[key] = len(points), len(points)
			points, weights, targets = append(points, p), append(weights, 0), append(targets, int32(t))
		}
		cellOf[t] = cell
		if weight := f.weights[t]; weight > 0 {
			weights[cell] += weight
			points[cell].X += (p.X - points[cell].X) * weight / weights[cell]
			points[cell].Y += (p.Y - points[cell].Y) * weight / weights[cell]
		}
	}
	if model.TargetsKnown == nil {
		return points, weights, targets
	}
	for t, cell := range cellOf {
		if model.Targets[t].Distance(points[cell]) < model.Targets[targets[cell]].Distance(points[cell]) {
			targets[cell] = int32(t)
		}
	}
	for cell, t := range targets {
		points[cell] = model.Targets[t]
	}
	return points, weights, targets
}

// curveOf returns the kernel's correlation in the form of the vector loop, which levels off at about 1e-30,
// and a distance beyond which it is below a given one that is less than 1.
func curveOf(kernel gp.Kernel, correlation float64) (curve linalg.Curve, reach float64) {
	const farthest = 75
	length, per, decay := kernel.Length, 1/kernel.Length, -math.Log(correlation)
	switch kernel.Shape {
	case gp.SquaredExponential:
		return linalg.Curve{PerDistance: per, Most: math.Sqrt(2 * farthest), E2: -0.5}, length * math.Sqrt(2*decay)
	case gp.Exponential:
		return linalg.Curve{PerDistance: per, Most: farthest, E1: -1}, length * decay
	case gp.Matern32:
		reach = length * (decay + math.Log(3+2*decay)) / math.Sqrt(3)
		return linalg.Curve{PerDistance: per * math.Sqrt(3), Most: farthest, P1: 1, E1: -1}, reach
	case gp.Matern52:
		reach = length * (decay + 2*math.Log(3+decay)) / math.Sqrt(5)
		return linalg.Curve{PerDistance: per * math.Sqrt(5), Most: farthest, P1: 1, P2: 1.0 / 3, E1: -1}, reach
	default:
		return linalg.Curve{PerDistance: per, Most: 1, P1: -1.5, P3: 0.5}, length
	}
}

// features sets out to a site's scaled covariances with a block's targets, unless they are all negligible.
func (f *field) features(out []float64, site int32, index int) (matter bool) {
	if f.known != nil {
		return f.known.features(out, site, index)
	}
	b, p := &f.blocks[index], f.model.Sites[site]
	if apart := p.Minus(b.box.Nearest(p)); apart.Dot(apart) > f.reach*f.reach {
		return false
	}
	linalg.Correlate(out, b.x, b.y, b.scale, &f.curve, p.X, p.Y)
	return true
}

func (f *field) rough() bool { return f.noise < littleNoise || len(f.model.Targets) > manyTargets }

func (f *field) fillCost(sites int) float64 {
	n, length := float64(sites), float64(len(f.blocks)*blockSize)
	if f.known != nil {
		length += float64(f.known.rank)
	}
	return n * (n/2 + 30) * (length + n)
}
