package teamplan

import (
	"math"

	"github.com/lipp-planner/lipp/internal/solve/lns/frame"
)

// place is where samples could go: a visit that exists, or a new one with that number.
type place struct {
	route *route
	visit int
	fresh bool
	// fixed is the price of the visit, each that of one sample, and most the number of samples that fit.
	fixed, each float64
	most        int32
}

// begin starts a trial.
func (w *Worker) begin() {
	w.Begin()
	if w.Noise, w.blink = settings.noise*w.Unit(), 0; w.Chance(settings.blinking) {
		w.blink = settings.blink * w.Unit()
	}
}

// fill adds samples at the wanted sites, always those that give the most for their price, until none fits or
// reaches the ratio floor.
func (w *Worker) fill(floor float64) {
	var at place
	var samples int32
	rerate := func(i int) {
		at = w.bestPlace(w.Wanted[i])
		w.ratings[i], samples = w.rate(i, &at)
	}
	w.ratings, w.biases = w.ratings[:0], w.biases[:0]
	w.foresee()
	for rounds := 1; rounds%64 != 0 || !w.Clock.Over(); rounds++ {
		for i := len(w.ratings); i < len(w.Wanted); i++ {
			w.ratings, w.biases = append(w.ratings, 0), append(w.biases, w.Bias())
			rerate(i)
		}
		best := frame.Choose(w.ratings, floor, rerate)
		if best < 0 {
			return
		}
		put := w.put(w.Wanted[best], &at, samples)
		if w.foresee(); !put {
			w.ratings[best] = 0
		} else if at.fresh {
			w.reconsider(at.route, at.visit)
			w.WantNear(w.Wanted[best], 2)
		}
	}
}

// put takes samples at a place, unless that turns out to overrun a limit after all.
func (w *Worker) put(site int32, at *place, samples int32) bool {
	r := at.route
	if at.fresh {
		w.insert(r, at.visit, site)
		samples -= r.visits[at.visit].Samples
	}
	if w.take(r, at.visit, samples); w.drive() && w.excess() == 0 {
		return true
	}
	if at.fresh {
		w.remove(r, at.visit)
	} else {
		w.take(r, at.visit, -samples)
	}
	w.drive()
	return false
}

// reconsider raises the guesses of candidates that fit well next to a new visit.
func (w *Worker) reconsider(r *route, visit int) {
	for i, site := range w.Wanted {
		if most := w.roomFor(r, site); most > 0 && w.mayVisit(r, site) {
			at := place{fixed: math.Inf(1)}
			w.tryLegs(&at, r, site, most, visit, visit+2)
			ratio, _ := w.rate(i, &at)
			w.ratings[i] = max(w.ratings[i], ratio)
		}
	}
}

// rate returns the best ratio of gain to price that a place offers a wanted site, and with how many samples.
func (w *Worker) rate(wanted int, at *place) (ratio float64, samples int32) {
	for count := int32(1); count <= at.most && w.Wanted[wanted] != w.Banned; count++ {
		price := max(at.fixed+float64(count)*at.each, 1e-9*w.Worth)
		next := w.biases[wanted] * w.Gain(w.Wanted[wanted], count) / price
		if next <= ratio {
			break
		}
		ratio, samples = next, count
	}
	return ratio, samples
}

// bestPlace finds where one more sample from a site has the lowest price.
func (w *Worker) bestPlace(site int32) place {
	at := place{fixed: math.Inf(1)}
	for k := range w.routes {
		r := &w.routes[k]
		most := w.roomFor(r, site)
		if most <= 0 {
			continue
		}
		if r.own[site] > 0 || w.Problem.HandOvers || w.unloads(site) || int(site) == r.Start || int(site) == r.End {
			w.tryVisits(&at, r, site, most)
		}
		if w.mayVisit(r, site) {
			w.tryLegs(&at, r, site, most, 1, len(r.visits))
		}
	}
	return at
}

func (w *Worker) tryVisits(at *place, r *route, site, most int32) {
	for i := range r.visits {
		if r.visits[i].Site != site || i == 0 && r.visits[1].Site == site {
			continue
		}
		f := &r.figures[i]
		if each := r.samplePrice(f.taken); each <= at.fixed+at.each {
			w.offer(at, place{route: r, visit: i, each: each}, r.fitting(most, f.taken, 0, f.lateIn))
		}
	}
}

// tryLegs tries a new visit with each number from one up to another.
func (w *Worker) tryLegs(at *place, r *route, site, most int32, from, to int) {
	spare := min((r.limit.Energy-r.used.Energy)/r.Mass, r.limit.Distance-r.used.Distance)
	tabled := r.oracles[0].Tabled()
	for i := from; i < to; i++ {
		before, after, f := &r.visits[i-1], &r.visits[i], &r.figures[i-1]
		if f.carried.headroom < r.SampleMass || before.Site == site || after.Site == site {
			continue
		}
		perCost := r.price.Energy*(r.Mass+f.load) + r.price.Distance
		if !tabled {
			least := w.Ways.AtLeast(r.index, before.Site, site) + w.Ways.AtLeast(r.index, site, after.Site) - after.cost
			if least > spare || least*perCost >= at.fixed+at.each || w.Narrowed() && !w.Open[before.Site] && !w.Open[after.Site] && w.plain(before) {
				continue
			}
		}
		detour, onward := r.detour(i, site)
		fixed := detour * perCost
		if !(detour <= spare && fixed < at.fixed+at.each) { // a missing leg can make them NaN
			continue
		}
		delay := 0.0
		if w.timed && r.Pace > 0 {
			oracle := r.oracles[after.Way]
			delay = r.Pace * (oracle.Length(before.Site, site) + oracle.Length(site, after.Site) - after.length)
		}
		shorter := onward - after.cost
		ahead := outlook{f.carried.cost + shorter, f.carried.price + shorter*r.price.Energy, f.carried.headroom}
		if fixed, each := fixed+delay*r.perSecond(), r.samplePrice(ahead); fixed+each < at.fixed+at.each {
			w.offer(at, place{r, i, true, fixed, each, 0}, r.fitting(most, ahead, detour*(r.Mass+f.load), f.lateOut-delay))
		}
	}
}

func (w *Worker) offer(at *place, better place, most int32) {
	if most > 0 && (w.blink == 0 || !w.Chance(w.blink)) {
		*at, at.most = better, most
	}
}

func (r *route) samplePrice(ahead outlook) float64 {
	return r.SampleMass*ahead.price + r.SampleEnergy*r.price.Energy + r.SampleTime*r.perSecond() + r.perSample
}

// fitting returns how many samples with a given outlook fit, up to most, beside so much more energy and in so much time.
func (r *route) fitting(most int32, ahead outlook, energy, time float64) int32 {
	for _, limit := range [...]struct{ space, each float64 }{
		{r.limit.Energy - r.used.Energy - energy, r.SampleMass*ahead.cost + r.SampleEnergy},
		{ahead.headroom, r.SampleMass},
		{time, r.SampleTime},
	} {
		if limit.space < 0 {
			return 0
		}
		if limit.each*float64(most) > limit.space {
			most = int32(limit.space / limit.each)
		}
	}
	return most
}
