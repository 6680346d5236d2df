package gain

import (
	"math"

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
	x, y      []float64
	scale     []float64 // the root of weight × the kernel's variance
	targets   []int32   // the model's targets that stand for them
	low, high geo.Point
}

func newField(from objective.Field) *field {
	model := from.Structure()
	f := &field{model: model, weights: from.TargetWeights(), curve: curveOf(model.Kernel)}
	f.noise, f.nugget = max(from.ErrorVariance(1)/model.Kernel.Variance, leastNoise), model.Nugget/model.Kernel.Variance
	f.negligible = 1e-6 * min(f.noise+f.nugget, 1)
	f.reach = reach(model.Kernel, f.negligible)
	points, weights, targets := model.Targets, f.weights, []int32(nil)
	if len(points) > manyTargets {
		points, weights, targets = f.mergeTargets()
	}
	var order []int32
	if len(points) > blockSize {
		order = kdtree.New(points, nil).Order()
	}
	for first := 0; first < len(points); first += blockSize {
		count := min(blockSize, len(points)-first)
		width := (count + 3) &^ 3
		numbers := make([]float64, 3*width)
		b := block{x: numbers[:width], y: numbers[width : 2*width], scale: numbers[2*width:], targets: make([]int32, count)}
		b.low, b.high = geo.Point{X: math.Inf(1), Y: math.Inf(1)}, geo.Point{X: math.Inf(-1), Y: math.Inf(-1)}
		for i := range count {
			t := int32(first + i)
			if order != nil {
				t = order[t]
			}
			p := points[t]
			b.x[i], b.y[i], b.scale[i], b.targets[i] = p.X, p.Y, math.Sqrt(weights[t]*model.Kernel.Variance), t
			if targets != nil {
				b.targets[i] = targets[t]
			}
			b.low = geo.Point{X: min(b.low.X, p.X), Y: min(b.low.Y, p.Y)}
			b.high = geo.Point{X: max(b.high.X, p.X), Y: max(b.high.Y, p.Y)}
		}
		f.blocks = append(f.blocks, b)
	}
	if model.SitesKnown != nil {
		f.known = newKnownCache(f)
	}
	return f
}

// reach returns a distance beyond which the kernel's correlation is below the given one, which is less than 1.
func reach(kernel gp.Kernel, correlation float64) float64 {
	decay := -math.Log(correlation)
	switch kernel.Shape {
	case gp.SquaredExponential:
		return kernel.Length * math.Sqrt(2*decay)
	case gp.Exponential:
		return kernel.Length * decay
	case gp.Matern32:
		return kernel.Length * (decay + math.Log(3+2*decay)) / math.Sqrt(3)
	case gp.Matern52:
		return kernel.Length * (decay + 2*math.Log(3+decay)) / math.Sqrt(5)
	default:
		return kernel.Length
	}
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

// curveOf returns the kernel's correlation in the form of the vector loop. It levels off at about 1e-30.
func curveOf(kernel gp.Kernel) linalg.Curve {
	const farthest = 75
	per := 1 / kernel.Length
	switch kernel.Shape {
	case gp.SquaredExponential:
		return linalg.Curve{PerDistance: per, Most: math.Sqrt(2 * farthest), E2: -0.5}
	case gp.Exponential:
		return linalg.Curve{PerDistance: per, Most: farthest, E1: -1}
	case gp.Matern32:
		return linalg.Curve{PerDistance: per * math.Sqrt(3), Most: farthest, P1: 1, E1: -1}
	case gp.Matern52:
		return linalg.Curve{PerDistance: per * math.Sqrt(5), Most: farthest, P1: 1, P2: 1.0 / 3, E1: -1}
	default:
		return linalg.Curve{PerDistance: per, Most: 1, P1: -1.5, P3: 0.5}
	}
}

// features sets out to a site's scaled covariances with a block's targets, unless they are all negligible.
func (f *field) features(out []float64, site int32, index int) (matter bool) {
	if f.known != nil {
		return f.known.features(out, site, index)
	}
	b, p := &f.blocks[index], f.model.Sites[site]
	dx, dy := max(b.low.X-p.X, p.X-b.high.X, 0), max(b.low.Y-p.Y, p.Y-b.high.Y, 0)
	if dx*dx+dy*dy > f.reach*f.reach {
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
