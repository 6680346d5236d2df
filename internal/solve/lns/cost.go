package lns

// The methods here say what a change to a route would use, without making it.

// massAt returns the robot's mass on leaving a stop.
func (r *route) massAt(stop int) float64 {
	if r.loaded {
		return r.totals[stop].mass
	}
	return r.baseMass
}

// toGo returns the cost over which the robot carries a sample that it takes at a stop, or brings there.
func (r *route) toGo(stop int) float64 {
	if r.carrying {
		return r.used.distance - r.totals[stop].driven
	}
	return r.figures[stop].taken.cost
}

// sample returns what one sample uses, with so much cost still to go.
func (r *route) sample(toGo float64) usage {
	return usage{energy: r.SampleMass*toGo + r.EnergyPerSample(), time: r.SampleTime, load: r.SampleMass}
}

// driving returns what so much more cost and length use, with a mass.
func (r *route) driving(cost, length, mass float64) usage {
	return usage{energy: cost*mass + length*r.EnergyPerLength(), distance: cost, time: length * r.Pace}
}

// length returns that of the way between two sites, or 0 if it does not matter.
func (r *route) length(from, to int32) float64 {
	if !r.timed {
		return 0
	}
	return r.ways.Length(from, to)
}

// with returns what a route adds with a new stop of so many samples.
func (r *route) with(c *candidate, count int32) usage {
	driving := r.driving(c.detour, c.extraLength, r.massAt(int(c.after)))
	return driving.plus(float64(count), r.sample(c.onward+r.toGo(int(c.after)+1)))
}

// bypass returns the driving that is saved by going straight past a stop, apart from carrying its samples.
func (r *route) bypass(stop int) usage {
	from, v, next := r.site(stop-1), &r.visits[stop], &r.visits[stop+1]
	return r.driving(v.cost+next.cost-r.ways.Cost(from, next.site), v.length+next.length-r.length(from, next.site), r.massAt(stop-1))
}

// without returns what a route saves without a stop.
func (r *route) without(stop int) usage {
	return r.bypass(stop).plus(float64(r.count(stop)), r.sample(r.toGo(stop)))
}

// added returns in O(1) what a move would add, if the legs that it reverses cost the same both ways.
func (r *route) added(m move) usage {
	from, to, after := m.from, m.to, m.after
	head, tail := r.site(from), r.site(to)
	if m.reversed {
		head, tail = tail, head
	}
	before, behind, arriving := r.massAt(from-1), r.massAt(to), r.massAt(after)
	load, next, length := behind-before, r.site(after+1), 0.0
	if after == from-1 {
		next = r.site(to + 1)
	} else if after > to {
		arriving -= load
	}
	in, out := r.ways.Cost(r.site(after), head), r.ways.Cost(tail, next)
	cost := in + out - r.leg(from-1) - r.leg(to)
	energy := in*arriving + out*(arriving+load) - r.leg(from-1)*before - r.leg(to)*behind
	if r.timed {
		length = r.length(r.site(after), head) + r.length(tail, next) - r.length(r.site(from-1), r.site(from)) - r.length(r.site(to), r.site(to+1))
	}
	if after != from-1 {
		// The gap closes, and the stretch's samples ride along the legs that they pass, or no longer do.
		closing := r.ways.Cost(r.site(from-1), r.site(to+1))
		cost += closing - r.leg(after)
		energy += (arriving-before)*(r.totals[to].driven-r.totals[from].driven) - r.leg(after)*r.massAt(after)
		if after > to {
			energy += closing*before - load*(r.totals[after].driven-r.totals[to+1].driven)
		} else {
			energy += closing*behind + load*(r.totals[from-1].driven-r.totals[after+1].driven)
		}
		if r.timed {
			length += r.length(r.site(from-1), r.site(to+1)) - r.length(r.site(after), next)
		}
	}
	if m.reversed && r.loaded {
		energy += (r.totals[to].driven-r.totals[from].driven)*(before+behind) - 2*(r.totals[to].spent-r.totals[from].spent)
	}
	added := r.driving(cost, length, 0)
	added.energy += energy
	return added
}

// backward returns what the legs that a move reverses add by costing more one way than the other.
func (r *route) backward(m move) (added usage) {
	leaving := r.massAt(m.after) // the mass at the end of the reversed stretch
	if m.after < m.from {
		leaving += r.massAt(m.to) - r.massAt(m.from-1)
	}
	for i := m.from; i < m.to && m.reversed; i++ {
		a, b := r.site(i), r.site(i+1)
		added = added.plus(1, r.driving(r.ways.Cost(b, a)-r.leg(i), r.length(b, a)-r.length(a, b), leaving+r.massAt(m.from-1)-r.massAt(i)))
	}
	return added
}
