package tidy

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/problem"
)

const (
	// neighbours is the number of near tasks that each is first tried next to.
	neighbours = 8
	// longestShift is the most tasks that one or-opt move takes elsewhere.
	longestShift = 3
	// Every move is tried on routes of up to mostScanned tasks, or mostScannedSlowly if ways are slow to find.
	mostScanned, mostScannedSlowly = 1000, 60
	// On routes of up to mostDriven tasks, a move across an unloading or a hand-over is tried even if it adds distance.
	mostDriven = 60
	// A route that is not short is perturbed perturbationWork / tasks times, but at most 4 × tasks times.
	perturbationWork = 40_000
	// longestPerturbation is the most tasks in each of the two stretches that a perturbation swaps.
	longestPerturbation = 30
)

// stretch is the tasks from one to another, both included. If first is the greater, they are done in reverse.
type stretch struct{ first, last int }

// totals holds sums over the legs of a route, as far as some task.
type totals struct {
	// moment sums each leg's cost × the load that the tasks before it took aboard.
	cost, length, moment float64
	missing              int
}

// descent is a local search on the order of a route's tasks, by 2-opt and or-opt moves.
type descent struct {
	*route
	// For each task: the sums over the legs before it, driven forward and backward; the load taken aboard so far,
	// and still aboard; and the number of tasks so far that unload or hand over.
	forward, backward []totals
	taken, aboard     []float64
	drops             []int

	place   []int   // by id
	near    [][]int // by id
	pending []int   // the ids of the tasks next to which the route has changed
	trial   []task
}

// improve reorders the tasks by iterated local search, until no reversal or move of a few of them saves energy.
// If the exact search is to follow, a route that it orders easily is not perturbed.
func (r *route) improve(exact bool) {
	r.dropIdleTasks()
	d := &descent{route: r}
	d.listNeighbours()
	d.recount()
	d.descend()
	if n := len(r.tasks); n-2 > shortRoute && (!exact || n-2 > easyRoute) && !r.handsOver {
		random := rand.New(rand.NewPCG(1, 1))
		for range min(4*n, perturbationWork/n) {
			d.perturb(random)
		}
	}
	for d.scan() {
		d.descend()
	}
	r.dropIdleTasks()
}

// accept makes an order the route's own if it fits and saves energy.
func (r *route) accept(tasks []task) bool {
	energy, fits := r.drive(tasks)
	// Only the evaluator knows whether hand-overs still work, and what they make the robots wait.
	if !fits || energy >= r.energy*clearlyLess || r.handsOver && !r.team.offer(map[int]problem.Route{r.index: r.stops(tasks)}) {
		return false
	}
	r.tasks, r.energy = append(r.tasks[:0], tasks...), energy
	return true
}

// dropIdleTasks leaves out the stops without samples or hand-overs that only cost energy.
func (r *route) dropIdleTasks() {
	for i := len(r.tasks) - 2; i > 0; i-- {
		if r.tasks[i].Samples == 0 && r.tasks[i].Transfers == "" {
			r.accept(slices.Concat(r.tasks[:i], r.tasks[i+1:]))
		}
	}
}

func (d *descent) listNeighbours() {
	n := len(d.tasks)
	d.forward, d.backward, d.drops = make([]totals, n), make([]totals, n), make([]int, n)
	d.taken, d.aboard, d.place, d.near = make([]float64, n), make([]float64, n), make([]int, n), make([][]int, n)
	points := make([]geo.Point, n)
	for i := range d.tasks {
		d.tasks[i].id, points[i], d.pending = i, d.team.problem.Places[d.tasks[i].Site], append(d.pending, i)
	}
	tree, found := kdtree.New(points, nil), make([]kdtree.Found, 0, neighbours+1)
	for id, point := range points {
		for _, other := range tree.Nearest(found, point) {
			d.near[id] = append(d.near[id], int(other.Index))
		}
	}
}

// recount brings the sums up to date.
func (d *descent) recount() {
	taken, aboard, drops := 0.0, d.StartLoad(), 0
	plus := func(sums totals, from, to int) totals {
		if leg := d.leg(from, to); !math.IsInf(leg.Cost, 1) {
			return totals{sums.cost + leg.Cost, sums.length + leg.Length, sums.moment + leg.Cost*taken, sums.missing}
		}
		sums.missing++
		return sums
	}
	for i, one := range d.tasks {
		if i > 0 {
			d.forward[i], d.backward[i] = plus(d.forward[i-1], d.tasks[i-1].Site, one.Site), plus(d.backward[i-1], one.Site, d.tasks[i-1].Site)
		}
		taken, aboard = taken+one.load, aboard+one.load
		if d.team.problem.Unloads(one.Site) {
			aboard, drops = 0, drops+1
		} else if one.Transfers != "" {
			drops++
		}
		d.place[one.id], d.taken[i], d.aboard[i], d.drops[i] = i, taken, aboard, drops
	}
}

// price returns, in O(1), the energy and the cost of going from the task before from, through the stretches,
// to the task after to. The energy holds only if nothing is dropped on the way.
func (d *descent) price(from, to int, stretches ...stretch) (energy, cost float64) {
	now, at := progress{load: d.aboard[from-1]}, d.tasks[from-1].Site
	for _, s := range stretches {
		low, high := min(s.first, s.last), max(s.first, s.last)
		sums := d.forward
		if s.first > s.last {
			sums = d.backward
		}
		if sums[high].missing > sums[low].missing {
			return math.Inf(1), math.Inf(1)
		}
		inner, moment := sums[high].cost-sums[low].cost, sums[high].moment-sums[low].moment
		carrying := moment - inner*d.taken[low-1]
		if s.first > s.last {
			carrying = inner*d.taken[high] - moment
		}
		now = d.travel(now, d.leg(at, d.tasks[s.first].Site))
		now.energy += inner*(d.Mass+now.load) + carrying + (sums[high].length-sums[low].length)*d.EnergyPerLength()
		now.distance += inner
		now.load, at = now.load+d.taken[high]-d.taken[low-1], d.tasks[s.last].Site
	}
	now = d.travel(now, d.leg(at, d.tasks[to+1].Site))
	return now.energy, now.distance
}

// rearranged returns the tasks with those from one to another replaced by the stretches, and makes those pending
// that get new neighbours. The result lasts until the next call.
func (d *descent) rearranged(from, to int, stretches ...stretch) []task {
	d.trial, d.pending = append(d.trial[:0], d.tasks[:from]...), append(d.pending, d.tasks[from-1].id, d.tasks[to+1].id)
	for _, s := range stretches {
		d.pending = append(d.pending, d.tasks[s.first].id, d.tasks[s.last].id)
		begin := len(d.trial)
		if d.trial = append(d.trial, d.tasks[min(s.first, s.last):max(s.first, s.last)+1]...); s.first > s.last {
			slices.Reverse(d.trial[begin:])
		}
	}
	d.trial = append(d.trial, d.tasks[to+1:]...)
	return d.trial
}

// tryRange makes the first move that saves energy among those that change the legs into task from and out of task to:
// reversing the tasks between, or taking up to so many from one end to the other.
func (d *descent) tryRange(from, to, longest int) bool {
	if from < 1 || from >= to || to > len(d.tasks)-2 {
		return false
	}
	energy, cost := d.price(from, to, stretch{from, to})
	drops := d.drops[to] > d.drops[from-1]
	try := func(stretches ...stretch) bool {
		newEnergy, newCost := d.price(from, to, stretches...)
		if !drops && !(newEnergy < energy*clearlyLess) || drops && !(newCost < cost || len(d.tasks) <= mostDriven) {
			return false
		}
		if marked := len(d.pending); !d.accept(d.rearranged(from, to, stretches...)) {
			d.pending = d.pending[:marked]
			return false
		}
		d.recount()
		return true
	}
	if try(stretch{to, from}) {
		return true
	}
	for more := range min(longest, to-from) {
		head, tail := from+more, to-more
		if try(stretch{head + 1, to}, stretch{from, head}) || try(stretch{tail, to}, stretch{from, tail - 1}) ||
			more > 0 && (try(stretch{head + 1, to}, stretch{head, from}) || try(stretch{to, tail}, stretch{from, tail - 1})) {
			return true
		}
	}
	return false
}

// descend tries the moves that put a pending task next to a near one, until none saves energy.
func (d *descent) descend() {
	for len(d.pending) > 0 {
		id := d.pending[len(d.pending)-1]
		if d.pending = d.pending[:len(d.pending)-1]; slices.Contains(d.pending[max(0, len(d.pending)-16):], id) {
			continue
		}
		for _, other := range d.near[id] {
			low, high := min(d.place[id], d.place[other]), max(d.place[id], d.place[other])
			if d.tryRange(low+1, high, longestShift) || d.tryRange(low, high-1, longestShift) {
				break
			}
		}
	}
}

// scan tries the moves between all tasks, if there are not too many, and reports whether one saved energy.
func (d *descent) scan() (improved bool) {
	n, longest := len(d.tasks), longestShift
	if n > mostScanned || n > mostScannedSlowly && d.oracle.Slow() {
		return d.tryRange(1, n-2, longest)
	}
	if n > mostDriven {
		longest = 1
	}
	for from := 1; from < n; from++ {
		for to := from + 1; to < n; to++ {
			improved = d.tryRange(from, to, longest) || improved
		}
	}
	return improved
}

// perturb swaps two neighbouring stretches (a double bridge), descends, and keeps the result if it needs less energy.
func (d *descent) perturb(random *rand.Rand) {
	last := len(d.tasks) - 2
	from := 1 + random.IntN(last-1)
	middle := from + 1 + random.IntN(min(longestPerturbation, last-from))
	to := middle + random.IntN(min(longestPerturbation, last-middle+1))
	// The limits are lifted meanwhile, as a perturbed route is over them unless there is much to spare.
	robot, kept, least := d.Robot, slices.Clone(d.tasks), d.energy
	unlimited := *robot
	unlimited.Energy, unlimited.Distance, unlimited.Time = math.Inf(1), math.Inf(1), math.Inf(1)
	d.Robot = &unlimited
	if energy, fits := d.drive(d.rearranged(from, to, stretch{middle, to}, stretch{from, middle - 1})); fits {
		d.tasks, d.trial, d.energy = d.trial, d.tasks, energy
		d.recount()
		d.descend()
	}
	d.Robot, d.pending = robot, d.pending[:0]
	if _, fits := d.drive(d.tasks); !fits || d.energy >= least*clearlyLess {
		d.tasks, d.energy = kept, least
		d.recount()
	}
}
