package lns

// usage is an amount of each thing that a robot has a limit on.
type usage struct{ energy, distance, time, load float64 }

// times returns u scaled by a factor.
func (u usage) times(factor float64) usage { return usage{}.plus(factor, u) }

// plus returns u + times × v.
func (u usage) plus(times float64, v usage) usage {
	return usage{u.energy + times*v.energy, u.distance + times*v.distance, u.time + times*v.time, u.load + times*v.load}
}

// dot returns the sum of the products of u and v.
func (u usage) dot(v usage) float64 {
	return u.energy*v.energy + u.distance*v.distance + u.time*v.time + u.load*v.load
}

// within reports whether u keeps all the limits.
func (u usage) within(limit usage) bool {
	return u.energy <= limit.energy && u.distance <= limit.distance && u.time <= limit.time && u.load <= limit.load
}

// each applies a function to each amount of u, with the same one of v.
func (u usage) each(v usage, f func(a, b float64) float64) usage {
	return usage{f(u.energy, v.energy), f(u.distance, v.distance), f(u.time, v.time), f(u.load, v.load)}
}

// sum adds the amounts up.
func (u usage) sum() float64 { return u.energy + u.distance + u.time + u.load }

// excess returns the sum of the shares of u that lie over the limits; 0 if none does.
func (u usage) excess(limit usage) float64 {
	if u.within(limit) {
		return 0
	}
	return 1e-9 + u.each(limit, func(used, limit float64) float64 { return max(used-limit, 0) / (used + 1e-300) }).sum()
}
