package lns

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel"
)

// usage is an amount of each thing that a robot has a limit on.
type usage struct{ energy, distance, time, load float64 }

func (u usage) plus(times float64, v usage) usage {
	return usage{u.energy + times*v.energy, u.distance + times*v.distance, u.time + times*v.time, u.load + times*v.load}
}

func (u usage) dot(v usage) float64 {
	return u.energy*v.energy + u.distance*v.distance + u.time*v.time + u.load*v.load
}

func (u usage) within(limit usage) bool {
	return u.energy <= limit.energy && u.distance <= limit.distance && u.time <= limit.time && u.load <= limit.load
}

// path is a route as it is stored: its stops, from the start to the end, and which of the robot's ways join them.
// Under free rules the sites that are only passed are left to the ways.
type path struct {
	site, count []int32
	haste       int
}

func (p *path) copyFrom(other *path) {
	p.site, p.count, p.haste = append(p.site[:0], other.site...), append(p.count[:0], other.count...), other.haste
}

// route is one robot's path with the running totals that price a change to it in O(1).
// It has at least two stops. A site has at most one stop that may take samples.
type route struct {
	*problem.Robot
	path
	index   int32
	allWays []*travel.Oracle
	ways    *travel.Oracle
	// first is the first stop that may take samples. The start does so only under strict rules, and not on a round trip.
	first int
	// loaded says that samples weigh something, timed that length matters, and plain that only cost does.
	loaded, timed, plain bool
	baseMass             float64

	leg []float64 // the cost from each stop to the next
	// For each stop: the cost so far and, if loaded, the energy of driving so far and the mass on leaving.
	driven, spent, mass []float64
	at                  []int32 // each site's stop, or -1
	samples             int32

	used, limit, perLimit usage
	// allowed is the limit for now, which may be stretched. weight turns a usage into a share of the budget.
	allowed, weight usage
	// price is roughly what the whole budget would buy at the margin. Drift charges toll times that.
	price, toll float64
	// perDetour is the worth of the budget that one unit of cost takes from the empty robot.
	perDetour float64

	changed  bool
	saved    path
	savedLeg []float64
	exits    [][]int32
}

func newRoute(s *Search, index int) route {
	p := s.problem
	robot := &p.Robots[index]
	r := route{Robot: robot, index: int32(index), first: 1, loaded: robot.SampleMass > 0, timed: timed(robot)}
	r.baseMass = robot.Mass + robot.StartLoad()
	r.plain = !r.loaded && robot.SampleEnergy == 0 && math.IsInf(robot.Time, 1)
	if p.Strict && robot.Start != robot.End {
		r.first = 0
	}
	for _, ways := range s.ways[index] {
		r.allWays = append(r.allWays, ways.Fork())
	}
	// Half of the evaluator's slack is left for the difference in rounding.
	const slack = 1 + problem.Slack/2
	r.limit = usage{robot.Energy * slack, robot.Distance * slack, robot.Time * slack, robot.Payload * slack}
	r.toll = 1
	const tiny = 1e-100 // a limit may be 0
	r.perLimit = usage{1 / (r.limit.energy + tiny), 1 / (r.limit.distance + tiny), 1 / (r.limit.time + tiny), 1 / (r.limit.load + tiny)}
	r.at = slices.Repeat([]int32{-1}, p.Sites())
	const usualStops = 16
	numbers, indices := make([]float64, 5*usualStops), make([]int32, 4*usualStops)
	for i, s := range []*[]float64{&r.leg, &r.driven, &r.spent, &r.mass, &r.savedLeg} {
		*s = numbers[i*usualStops:][:0:usualStops]
	}
	for i, s := range []*[]int32{&r.site, &r.count, &r.saved.site, &r.saved.count} {
		*s = indices[i*usualStops:][:0:usualStops]
	}
	return r
}

func (r *route) last() int { return len(r.site) - 1 }

func (r *route) massAt(stop int) float64 {
	if r.loaded {
		return r.mass[stop]
	}
	return r.baseMass
}

// toGo returns the cost from a stop to the end.
func (r *route) toGo(stop int) float64 { return r.used.distance - r.driven[stop] }

// sample returns what one sample uses, with so much cost still to go.
func (r *route) sample(toGo float64) usage {
	return usage{energy: r.SampleMass*toGo + r.SampleEnergy, time: r.SampleTime, load: r.SampleMass}
}

// setPath replaces the whole path.
func (r *route) setPath(p *path) {
	r.forget(0, len(r.site))
	r.copyFrom(p)
	r.ways = r.allWays[r.haste]
	r.relink(0, r.last())
}

func (r *route) forget(from, to int) {
	for _, site := range r.site[from:to] {
		r.at[site] = -1
	}
}

// relink looks up the legs between two stops again, and recounts everything.
func (r *route) relink(from, to int) {
	r.leg = grow(r.leg, r.last())
	for i := from; i < to; i++ {
		r.leg[i] = r.ways.Cost(r.site[i], r.site[i+1])
	}
	r.recount(from)
}

func (r *route) recount(from int) {
	r.samples = 0
	for _, count := range r.count {
		r.samples += count
	}
	r.total(from)
}

func resize[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

func grow(s []float64, length int) []float64 {
	if length > cap(s) {
		s = slices.Grow(s, length)
	}
	return s[:length]
}

// total brings the running totals up to date, given that nothing has changed before a stop or the leg that leaves it.
func (r *route) total(from int) {
	stops := len(r.site)
	r.driven = grow(r.driven, stops)
	r.driven[0] = 0
	if r.first == 0 {
		r.at[r.site[0]] = 0
	}
	driven, at, sites, sums := r.driven[from], r.at, r.site[from+1:], r.driven[from+1:]
	legs := r.leg[from:][:len(sites)]
	sums = sums[:len(sites)]
	for i, site := range sites {
		driven += legs[i]
		sums[i], at[site] = driven, int32(from+1+i)
	}
	samples := float64(r.samples)
	r.used = usage{driven * r.baseMass, driven, samples * r.SampleTime, (samples + float64(r.Aboard)) * r.SampleMass}
	if r.loaded {
		r.used.energy = r.carry(from)
	}
	r.used.energy += samples * r.SampleEnergy
	if r.timed {
		for i, site := range r.site[1:] {
			r.used.time += r.Pace * r.ways.Length(r.site[i], site)
		}
	}
}

// carry brings the masses up to date from a stop on, and returns the energy of driving.
func (r *route) carry(from int) float64 {
	r.mass, r.spent = grow(r.mass, len(r.site)), grow(r.spent, len(r.site))
	r.spent[0] = 0
	mass, spent, each := r.baseMass, r.spent[from], r.SampleMass
	if from > 0 {
		mass = r.mass[from-1]
	}
	legs := r.leg[from:]
	counts, masses, spents := r.count[from:][:len(legs)], r.mass[from:][:len(legs)], r.spent[from+1:][:len(legs)]
	for i, leg := range legs {
		mass += each * float64(counts[i])
		spent += leg * mass
		masses[i], spents[i] = mass, spent
	}
	return spent
}

// save keeps the route as it is before its first change on trial.
func (r *route) save() {
	if !r.changed {
		r.changed = true
		r.saved.copyFrom(&r.path)
		r.savedLeg = append(r.savedLeg[:0], r.leg...)
	}
}

// restore undoes the changes on trial.
func (r *route) restore() {
	same := 0
	for most := min(len(r.savedLeg), len(r.leg)) - 1; same < most && r.site[same] == r.saved.site[same] &&
		r.count[same] == r.saved.count[same] && r.leg[same] == r.savedLeg[same]; {
		same++
	}
	r.forget(same, len(r.site))
	r.path, r.saved, r.leg, r.savedLeg = r.saved, r.path, r.savedLeg, r.leg
	r.ways, r.changed = r.allWays[r.haste], false
	r.recount(max(0, same-1))
}

// insert adds a stop after the given one.
func (r *route) insert(after int, site, count int32) {
	r.save()
	r.site, r.count = insertAt(r.site, after+1, site), insertAt(r.count, after+1, count)
	r.leg = insertAt(r.leg, after, r.ways.Cost(r.site[after], site))
	r.leg[after+1] = r.ways.Cost(site, r.site[after+2])
	r.samples += count
	r.total(after)
}

func insertAt[T any](s []T, i int, value T) []T {
	s = append(s, value)
	copy(s[i+1:], s[i:])
	s[i] = value
	return s
}

// cut takes out the stops from one up to, but without, another.
func (r *route) cut(from, to int) {
	r.save()
	r.forget(from, to)
	for _, count := range r.count[from:to] {
		r.samples -= count
	}
	r.site, r.count = append(r.site[:from], r.site[to:]...), append(r.count[:from], r.count[to:]...)
	r.leg = append(r.leg[:from], r.leg[to:]...)
	r.leg[from-1] = r.ways.Cost(r.site[from-1], r.site[from])
	r.total(from - 1)
}

// add changes the samples at a stop.
func (r *route) add(stop int, samples int32) {
	r.save()
	r.count[stop] += samples
	r.samples += samples
	r.total(stop)
}

// reverse turns round the stops from one to another, both included.
func (r *route) reverse(from, to int) {
	r.save()
	slices.Reverse(r.site[from : to+1])
	slices.Reverse(r.count[from : to+1])
	r.relink(from-1, to+1)
}

// exchange swaps the stretch from one stop up to middle with the stretch from middle up to, but without, another.
func (r *route) exchange(from, middle, to int) {
	r.save()
	rotate(r.site[from:to], middle-from)
	rotate(r.count[from:to], middle-from)
	rotate(r.leg[from:to], middle-from)
	for _, i := range [...]int{from - 1, from + to - middle - 1, to - 1} {
		r.leg[i] = r.ways.Cost(r.site[i], r.site[i+1])
	}
	r.total(from - 1)
}

func rotate[T any](s []T, first int) {
	slices.Reverse(s[:first])
	slices.Reverse(s[first:])
	slices.Reverse(s)
}

func (r *route) feasible() bool { return r.used.within(r.limit) && r.used.distance <= math.MaxFloat64 }

// shares returns how much of each limit is used.
func (r *route) shares() usage {
	return usage{r.used.energy * r.perLimit.energy, r.used.distance * r.perLimit.distance, r.used.time * r.perLimit.time, r.used.load * r.perLimit.load}
}

// spare returns the share of its budget that the route leaves. Payload is left out, as no shorter route frees any.
func (r *route) spare() float64 {
	shares := r.shares()
	return 1 - max(shares.energy, shares.distance, shares.time)
}

// weigh sets the weights so that the limits that bind count most.
func (r *route) weigh() {
	shares := r.shares()
	most, sum := max(shares.energy, shares.distance, shares.time, shares.load, 1e-9), 0.0
	weight := func(share, limit float64) float64 {
		if limit <= 0 || math.IsInf(limit, 1) {
			return 0
		}
		share = 0.3 + 0.7*share/most
		share *= share
		share *= share
		sum += share * share
		return share * share / limit
	}
	r.weight = usage{weight(shares.energy, r.limit.energy), weight(shares.distance, r.limit.distance), weight(shares.time, r.limit.time), weight(shares.load, r.limit.load)}
	r.weight = usage{}.plus(1/max(sum, 1e-9), r.weight)
}
