package lns

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
	"github.com/lipp-planner/lipp/internal/travel"
)

// path is a route's stops, from the start to the end, and which of the robot's ways join them.
// Under free rules the sites that are only passed are left to the ways.
type path struct {
	site, count []int32
	way         int8
}

func (p *path) copyFrom(other *path) {
	p.site, p.count, p.way = append(p.site[:0], other.site...), append(p.count[:0], other.count...), other.way
}

// route is one robot's path with the running totals that price a change to it in O(1).
// It has at least two stops. A site has at most one stop that may take samples.
type route struct {
	*problem.Robot
	path
	index   int
	allWays []*travel.Oracle
	ways    *travel.Oracle
	// first is the first stop that may take samples. The start does so only under strict rules, and not on a round trip.
	first int
	// loaded says that samples weigh something, timed that length matters, and plain that only cost does.
	loaded, timed, plain bool
	baseMass             float64

	leg []float64 // the cost from each stop to the next
	// For each stop: the cost so far; if loaded, the energy of driving so far and the mass on leaving; if timed, the length so far.
	driven, spent, mass, along []float64
	at                         []int32 // each site's stop, or -1
	samples                    int32

	used, limit, perLimit usage
	// allowed is the limit for now, which may be stretched. weight turns a usage into a share of the budget.
	allowed, weight usage
	// price is roughly what the whole budget would buy at the margin. The Metropolis phase charges multiplier times that.
	price, multiplier float64
	// perDetour is the worth of the budget that one unit of cost takes from the empty robot.
	perDetour float64
	// perSample is the share of the budget that a sample takes by counting against max_samples.
	perSample float64

	changed  bool
	saved    path
	savedLeg []float64
}

func newRoute(p *problem.Problem, index int, ways []*travel.Oracle) route {
	robot := &p.Robots[index]
	r := route{Robot: robot, index: index, allWays: ways, first: 1, multiplier: 1, baseMass: robot.Mass + robot.StartLoad()}
	r.loaded, r.timed = robot.SampleMass > 0, robot.Pace > 0 && (!math.IsInf(robot.Time, 1) || robot.IdlePower > 0)
	r.plain = !r.loaded && robot.SampleEnergy == 0 && math.IsInf(robot.Time, 1) && robot.IdlePower == 0 && p.MaxSamples == nil
	if p.Strict && robot.Start != robot.End {
		r.first = 0
	}
	r.limit, r.at = frame.Limits(robot), slices.Repeat([]int32{-1}, p.Sites())
	r.perLimit = r.limit.Each(r.limit, func(limit, _ float64) float64 { return 1 / (limit + 1e-100) }) // a limit may be 0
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
func (r *route) toGo(stop int) float64 { return r.used.Distance - r.driven[stop] }

// sample returns what one sample uses, with so much cost still to go.
func (r *route) sample(toGo float64) usage {
	return usage{Energy: r.SampleMass*toGo + r.EnergyPerSample(), Time: r.SampleTime, Load: r.SampleMass}
}

// setWay joins the stops by one of the robot's kinds of way.
func (r *route) setWay(way int8) {
	r.way, r.ways = way, r.allWays[way]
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
	r.used = usage{Energy: driven * r.baseMass, Distance: driven, Time: samples * r.SampleTime, Load: (samples + float64(r.Aboard)) * r.SampleMass}
	if r.loaded {
		r.used.Energy = r.carry(from)
	}
	if r.timed {
		r.along = grow(r.along, stops)
		for i := from + 1; i < stops; i++ {
			r.along[i] = r.along[i-1]
			if length := r.ways.Length(r.site[i-1], r.site[i]); length <= math.MaxFloat64 { // a gap counts once it is closed
				r.along[i] += length
			}
		}
		r.used.Time += r.Pace * r.along[stops-1]
	}
	r.used.Energy += samples*r.SampleEnergy + r.IdlePower*r.used.Time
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
	for most := min(len(r.savedLeg), len(r.leg)) - 1; same < most && r.way == r.saved.way && r.site[same] == r.saved.site[same] &&
		r.count[same] == r.saved.count[same] && r.leg[same] == r.savedLeg[same]; {
		same++
	}
	r.forget(same, len(r.site))
	r.path, r.saved, r.leg, r.savedLeg = r.saved, r.path, r.savedLeg, r.leg
	r.ways, r.changed = r.allWays[r.way], false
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

// move changes the order of the stops.
func (r *route) move(m frame.Move) {
	r.save()
	frame.Apply(r.site, m)
	frame.Apply(r.count, m)
	frame.Apply(r.leg, m)
	first, closed := m.After+1, m.To // where the stretch now starts, and the leg across the gap that it left
	if m.After > m.To {
		first, closed = m.After-(m.To-m.From), m.From-1
	}
	r.leg[closed] = r.ways.Cost(r.site[closed], r.site[closed+1])
	for i := first - 1; i <= first+m.To-m.From; i++ {
		r.leg[i] = r.ways.Cost(r.site[i], r.site[i+1])
	}
	r.total(min(m.From-1, m.After))
}

// joined reports whether a way leads from each stop to the next.
func (r *route) joined() bool { return r.used.Distance <= math.MaxFloat64 }

func (r *route) feasible() bool { return r.used.Within(r.limit) && r.joined() }

// driving returns what so much more cost and length use, with a mass.
func (r *route) driving(cost, length, mass float64) usage {
	return usage{Energy: cost*mass + length*r.EnergyPerLength(), Distance: cost, Time: length * r.Pace}
}

// length returns that of the way between two sites, or 0 if it does not matter.
func (r *route) length(from, to int32) float64 {
	if !r.timed {
		return 0
	}
	return r.ways.Length(from, to)
}

// tightest returns the largest share of a limit that a usage takes.
func (r *route) tightest(u usage) float64 {
	most := u.Energy * r.perLimit.Energy
	for _, share := range [...]float64{u.Distance * r.perLimit.Distance, u.Time * r.perLimit.Time, u.Load * r.perLimit.Load} {
		if share > most {
			most = share
		}
	}
	return most
}

// spare returns the share of its budget that the route leaves. Payload is left out, as no shorter route frees any.
func (r *route) spare() float64 {
	return 1 - r.tightest(usage{Energy: r.used.Energy, Distance: r.used.Distance, Time: r.used.Time})
}

// weigh sets the weights so that the limits that bind count most. The team uses the share count of max_samples,
// of which one sample takes perSample; +Inf without that limit.
func (r *route) weigh(count, perSample float64) {
	most, sum := max(r.tightest(r.used), count, 1e-9), 0.0
	weight := func(share, per float64) float64 {
		if per == 0 || math.IsInf(per, 1) {
			return 0
		}
		weight := math.Pow(0.3+0.7*share/most, 8)
		sum += weight
		return weight * per
	}
	r.weight = r.used.Each(r.limit, func(used, limit float64) float64 { return weight(used/limit, 1/limit) })
	r.perSample = weight(count, perSample)
	sum = max(sum, 1e-9)
	r.weight, r.perSample = r.weight.Times(1/sum), r.perSample/sum
	if math.IsInf(r.limit.Energy, 1) && r.used.Energy > 0 {
		r.weight.Energy = 1e-5 / r.used.Energy // enough to keep the route short
	}
}

// sampleShare returns the share of the budget that one sample takes, given what it uses.
func (r *route) sampleShare(each usage) float64 { return r.weight.Dot(each) + r.perSample }
